//! Help for sweeps, fits, roots and saved files.

use crate::script::help::{Entry, Topic};

type Keys = &'static [(&'static str, &'static str)];

#[rustfmt::skip]
pub(super) const FIT_KEYS: Keys = &[
    ("time", "the column of times, as numbers or dates"),
    ("radius", "the column of radii, or a list of columns with one for each well"),
    ("diameter", "the same for diameters"),
    ("area", "the same for areas, πR²"),
    ("volume", "the same for volumes, 4πR³/3"),
    ("observe", "other columns, each with what it measures in a state: `#{ load: |s| s.p[0] }`; the size is then optional"),
    ("skip_zeros", "`true` takes a size of zero as missing"),
    ("free", "the numbers to fit, each with its bounds, which may be infinite: `#{ lp: [0.1, 10], la: [0, inf] }`"),
    ("by", "the column, or columns, whose values are the conditions"),
    ("each", "numbers fitted for each condition: `#{ R0: [10, 200] }`, or `#{ gel: #{ bounds: [0.1, 10], only: [0.5, 1] } }`; or for each group of them: `#{ kill: #{ bounds: [0, 5], by: \"treatment\" } }`"),
    ("columns", "numbers read from the data: `#{ pressure: \"pressure_pa\" }`"),
    ("tissues", "a tissue of its own for some conditions: `#{ treated: drugged }`"),
    ("weights", "a column that multiplies each squared residual"),
    ("sigma", "a column of standard deviations, in the unit of the size"),
    ("relative", "`true` if the errors of the size are in proportion to it"),
    ("time_unit", "for dates, the unit of the model's time; \"days\" by default"),
    ("time_origin", "for dates, the one at which t = 0; the earliest by default"),
    ("starts", "how many descents to make; 8 by default"),
    ("seed", "places the starts; 0 by default"),
    ("tol", "the solver's tolerance for the standard errors; 1e-8 by default, 1e-6 with `observe`, and 1e-5 if a species can run out"),
];
#[rustfmt::skip]
pub(super) const EACH_KEYS: Keys = &[("bounds", "lower and upper"), ("by", "the columns that make its groups"), ("only", "the conditions or groups")];

/// An example that begins with a small fit called `best`.
macro_rules! with_fit {
    ($rest:literal) => {
        concat!(
            "let data = table(#{ day: [1, 2, 3, 4], size: [111, 121, 136, 149] });\n",
            "let tissue = spheroid(#{ R0: 100, K: inf, beta: 1, gamma: 0.1 });\n",
            "let best = fit(tissue, data, #{ time: \"day\", radius: \"size\", free: #{ gamma: [0, 1] } });\n",
            $rest
        )
    };
}

#[rustfmt::skip]
pub(super) const SWEEPS: Topic = Topic {
    title: "Sweeps",
    introduction: "A sweep measures a tissue at every combination of some settings, on all cores.",
    entries: &[
        Entry::new(
            "sweep(tissue, grid, measure)",
            "A table with a row for each combination of the values in `grid`. `measure` takes a copy of the tissue, and gives \
             a number (the column `value`), a map (a column for each key), a state or a run. Where a point fails, the column \
             `error` says why. Names are in alphabetical order, capitals first, and the last varies fastest.",
            "let tissue = spheroid(#{ R0: 1, K: 10, beta: 1, gamma: 0.3 });\n\
             sweep(tissue, #{ R0: [1, 2], gamma: [0, 0.3] }, |x| round(100 * x.simulate(10).last.R) / 100)",
        ),
        Entry::new(
            "join_shards(path)\njoin_shards(pieces)",
            "The whole table of a sweep that was run with `--shard` and saved to `path`; or from a list of its files or tables. \
             It is an error if a shard is missing, repeated, or from another sweep.",
            "try { join_shards(\"sizes.csv\") } catch (error) { print(error.message) }",
        ),
        Entry::new(
            "is_shard()",
            "Whether the script was run with `--shard`, so that its sweeps hold only some of their points.",
            "if !is_shard() { print(\"this is the whole sweep\") }",
        ),
    ],
};

#[rustfmt::skip]
pub(super) const FITS: Topic = Topic {
    title: "Fits",
    introduction: "A fit finds the numbers that best explain growth curves, and says how well they are known. \
        A number fitted for one condition has a label such as `R0[0.5]`.",
    entries: &[
        Entry::new(
            "fit(tissue, data, options)",
            "Bounded maximum likelihood for the radius and any observed columns, each with its own size of error. \
             It searches from the tissue's own values and other seeded starts, on all cores. \
             It warns of any parameter that is on a bound or that the data cannot determine, and of a search that did not converge.",
            with_fit!("round(100 * best.params.gamma) / 100"),
        ).with_keys(FIT_KEYS),
        Entry::new(
            "fit.params\nfit.stderr\nfit.table()",
            "The best values and their standard errors as maps, or together as a table. A number fitted for each condition \
             is a map in turn: `best.params.R0[\"0.5\"]`. A standard error is `inf` where the data say nothing.",
            with_fit!("round(1000 * best.params.gamma) / 1000"),
        ),
        Entry::new(
            "fit.rmse\nfit.aic\nfit.points\nfit.dof",
            "The root mean squared residual of the radius, Akaike's criterion (lower is better), the number of \
             measurements, and the degrees of freedom. Zeros that the model gives exactly count in neither `aic` nor `dof`, so \
             if only some fits give them, rank them with `compare_fits`.",
            with_fit!("[best.rmse < 1, best.points, best.dof]"),
        ),
        Entry::new(
            "fit.errors",
            "A table with a row for the radius and for each observed column: its `points`, its `rmse`, and `sigma`, the estimated \
             standard deviation of one measurement.",
            with_fit!("best.errors.select([\"column\", \"points\"])"),
        ),
        Entry::new(
            "fit.interval(name)\nfit.interval(name, level)\nfit.intervals()\nfit.intervals(level)\nfit.intervals(names)\nfit.intervals(names, level)",
            "The profile-likelihood interval of one parameter as `[low, high]`, or of all, or of a list, as a table. The level is 0.95 by \
             default. Trust these over standard errors when a parameter is poorly known. An end that is set by a bound or by the \
             model failing, and not by the data, gets a note and a warning.",
            with_fit!("round(1000 * best.interval(\"gamma\")) / 1000"),
        ),
        Entry::new(
            "fit.correlations\nfit.residuals\nfit.band",
            "Tables of the correlations between the estimates; of each measurement beside the model; and of the fitted \
             curve with its 95% prediction band (`low`, `high`) and confidence band (`curve_low`, `curve_high`). \
             With `observe`, the last two say in `column` what each row is of.",
            with_fit!("best.residuals.names"),
        ),
        Entry::new(
            "fit.tissue\nfit.tissues",
            "The tissue with the best values, to simulate further; or a map with one for each condition.",
            with_fit!("round(best.tissue.simulate(10).last.R)"),
        ),
        Entry::new(
            "fit.predict(tissue, times)",
            "A table of what `tissue` does with the fitted values put into it: `t`, `radius` and each observed column. Each has 95% \
             bands for a new measurement (`radius_low`, `radius_high`) and for the true value (`radius_curve_low`, `radius_curve_high`). \
             For the numbers fitted to one condition, give it that condition's tissue from `fit.tissues`.",
            with_fit!("round(best.predict(tissue.at(4, #{ gamma: 0 }), [2, 4, 6]).radius)"),
        ),
        Entry::new(
            "compare_fits(fits)",
            "A table of a map or a list of fits, the lowest AIC first, with each one's `delta_aic`, Akaike `weight` and rmse. \
             It is an error if they are not fits to the same measurements.",
            with_fit!("let richer = fit(tissue, data, #{ time: \"day\", radius: \"size\", free: #{ gamma: [0, 1], R0: [50, 200] } });\n\
                       compare_fits(#{ simple: best, richer: richer }).select([\"fit\", \"parameters\"])"),
        ),
        Entry::new(
            "fit.observing(functions)",
            "A loaded fit with the functions of `observe` given again, since a file keeps no code. `intervals` and `predict` need them. \
             It is an error if they do not give the fitted values.",
            "let data = table(#{ day: [1, 2, 3], cells: [5.6, 7.7, 10.3] });\nlet observed = #{ cells: |s| s.mass };\n\
             let tissue = spheroid(#{ R0: 1, K: inf, beta: 1, gamma: 0.1 });\n\
             fit(tissue, data, #{ time: \"day\", observe: observed, free: #{ gamma: [0, 1] } }).save(\"fit.json\");\n\
             round(load(\"fit.json\").observing(observed).predict(tissue, [4]).cells)",
        ),
        Entry::new(
            "fit.plot()\nfit.plot_residuals()",
            "The data with the fitted curves and their 95% prediction bands; or the residuals against time. Each column has its own \
             panel, and more than seven conditions are shared among small panels, by treatment if they have one.",
            with_fit!("best.plot()"),
        ),
        Entry::new("fit.warnings", "What the fit warned of, as a list.", with_fit!("best.warnings")),
    ],
};

#[rustfmt::skip]
pub(super) const ROOTS: Topic = Topic {
    title: "Roots",
    introduction: "The function may be any calculation, a solve included.",
    entries: &[Entry::new(
        "find_root(f, from, to)\nfind_root(f, bracket)\nfzero(f, from, to)\nfzero(f, bracket)",
        "An x at which `f(x)` is zero, between two ends at which it has opposite signs; `bracket` is `[from, to]`. Of several \
         roots it gives one. It is an error if the signs are alike, if `f` gives NaN or is zero over a range, or if the sign \
         changes at a pole or a jump.",
        "let run = spheroid(#{ R0: 1, K: 10, beta: 1, gamma: 0.3 }).simulate(10);\n\
         fixed(find_root(|t| run.state(t).R - 2, 0, 10), 3)",
    )],
};

#[rustfmt::skip]
pub(super) const FILES: Topic = Topic {
    title: "Saved runs and fits",
    introduction: "Runs and fits are saved as versioned JSON, with their settings and the text of their laws.",
    entries: &[Entry::new(
        "run.save(path)\nfit.save(path)\nload(path)",
        "Writes a `.json` file whole or not at all, or opens one. What is loaded gives the same numbers and figures, and loading executes nothing.",
        "let run = spheroid(#{ R0: 1, K: 10, beta: 1, gamma: |r| 0.1 * (1 - r) }).simulate(10);\n\
         run.save(\"run.json\");\nload(\"run.json\").state(5).R == run.state(5).R",
    )],
};
