//! Help for figures.

use super::style;
use crate::script::help::{Entry, Topic};

/// An example that starts from a short run.
macro_rules! with_run {
    ($code:literal) => {
        concat!(
            "let run = spheroid(#{ R0: 1.3, K: 2, beta: 0.3, gamma: |r| 0.1 * (1 - r) })\n    .at(50, #{ K: 100 }).simulate(100);\n",
            $code
        )
    };
}

pub(super) const HELP: Topic = Topic {
    title: "Figures",
    introduction: "A figure is a value: each method gives a new one, and on a figure of several panels it applies to each. A `style` is a map with the keys listed under `plot`, or text for the label alone wherever text does not name a field; it can always be left out. In labels, `R_eq` and `x_{any text}` give subscripts, and `m^2` and `x^{any text}` give superscripts.",
    entries: &[
        Entry::new(
            "plot(x, y, style)\nplot(y)\nplot()",
            "A line through the points, which breaks at any that is not finite. `plot(y)` counts x from 0, and `plot()` gives empty axes to add to.",
            "let x = linspace(0, 10, 200);\nplot(x, sin(x), #{ label: \"sine\", dash: \"dashed\" })",
        )
        .with_keys(style::KEYS),
        Entry::new(
            "run.plot(style)\nrun.plot(field, times)",
            "The radius against time, with each scheduled change marked and labelled. Given a field, its profile at each of `times`, or at six even times.",
            with_run!("panels([run.plot(), run.plot(\"sigma_tt\", [5, 50, 100])])"),
        )
        .with_keys(style::KEYS),
        Entry::new(
            "run.spacetime(field)",
            "A field as colour over time and radius, under the curve R(t).",
            with_run!("run.spacetime(\"sigma_tt\")"),
        ),
        Entry::new(
            "run.layers(conditions)",
            "The outer radius against time, and within it the radius of the region where each of a map of conditions holds.",
            "let run = spheroid(#{ R0: 0.3, K: 2, beta: 0.3, L: 0.3, gamma: |c| 0.2 * c - 0.1 }).simulate(150);\nrun.layers(#{ inhibited: |c| c < 0.5, necrotic: |c| c < 0.2 })",
        ),
        Entry::new(
            "state.plot(field, style)\nstate.plot(fields)\nstate.plot()",
            "Profiles from the centre to the surface. Fields with the same units share axes, and the rest get panels. With no field, it shows the stresses, density, velocity and growth rate.",
            with_run!("run.last.plot([\"sigma_rr\", \"sigma_tt\"])"),
        )
        .with_keys(style::KEYS),
        Entry::new(
            "state.section(field)\nstate.section(field, caption)",
            "The tissue as a disc coloured by a field, with arrows for its flow. Overlaid sections stand side by side, on the same scales of colour, length and speed.",
            with_run!("run.state(49).section(\"rho\") + run.last.section(\"rho\")"),
        ),
        Entry::new(
            "heatmap(x, y, z)",
            "Coloured cells with a colour bar. `z` is a list with a row for each `y`, and each row has a value for each `x`. Cells that are not finite are blank.",
            "let x = linspace(-1, 1, 30);\nheatmap(x, x, x.to_list().map(|y| x * y)).zlabel(\"x y\")",
        ),
        Entry::new(
            "figure.line(x, y, style)\nfigure.plot(x, y, style)\nfigure.points(x, y, style)",
            "Adds a line, or a marker at each point.",
            "plot().line([0, 3], [0, 6], \"model\").points([1, 2], [2.2, 3.9], \"data\")",
        )
        .with_keys(style::KEYS),
        Entry::new(
            "figure.error_bars(x, y, error, style)",
            "Adds markers with bars that reach `error` above and below: a number, an array, or two arrays as `[below, above]`.",
            "plot().error_bars([1, 2, 3], [2, 4, 5], [0.2, 0.5, 0.4])",
        )
        .with_keys(style::KEYS),
        Entry::new(
            "figure.band(x, low, high, style)",
            "Shades the area between two curves, in the colour of the series before it.",
            "let x = linspace(0, 2, 50);\nplot(x, exp(x)).band(x, 0.9 * exp(x), 1.1 * exp(x))",
        )
        .with_keys(style::KEYS),
        Entry::new(
            "figure.hline(y, style)\nfigure.vline(x, style)\nfigure.shade(from, to, style)",
            "Adds a reference line with its label beside it, or shades a range of x.",
            "plot([1, 3, 2, 4]).hline(2.5, \"mean\").vline(0.5, \"start\").shade(1, 2, \"drug\")",
        )
        .with_keys(style::KEYS),
        Entry::new(
            "figure.annotate(x, y, text, style)",
            "Writes text beside a point, on a side that is clear of the data. A `marker` in the style marks the point.",
            "plot([1, 3, 2]).annotate(1, 3, \"peak\", #{ marker: \"circle\" })",
        )
        .with_keys(style::KEYS),
        Entry::new(
            "figure.key(label, style)",
            "Adds an entry with no data to the legend, to say what a dash or a marker means.",
            "plot([1, 3, 2], #{ dash: \"dashed\" }).key(\"linear model\", #{ dash: \"dashed\" })",
        )
        .with_keys(style::KEYS),
        Entry::new(
            "figure.style(style)",
            "Restyles every series in the figure.",
            "plot([1, 3, 2]).style(#{ colour: \"black\", width: 3 })",
        )
        .with_keys(style::KEYS),
        Entry::new(
            "figure.title(text)\nfigure.xlabel(text)\nfigure.ylabel(text)\nfigure.zlabel(text)",
            "Sets the title, or the label of an axis. z is the colour bar.",
            "plot([1, 3, 2]).title(\"Relaxation\").xlabel(\"time t (h)\").ylabel(\"σ_rr (kPa)\")",
        ),
        Entry::new(
            "verbatim(text)",
            "A label, or part of one, that is shown as it is written, with no italics or subscripts. The figures of tables and fits do this for all that comes from data.",
            "plot([0, 1], [1, 3], verbatim(\"B_1\")).title(\"R_eq of \" + verbatim(\"B_1\"))",
        ),
        Entry::new(
            "figure.xlim(from, to)\nfigure.ylim(from, to)\nfigure.zlim(from, to)",
            "Sets the ends of an axis. `inf` leaves an end to the data, and `from` above `to` reverses the axis.",
            "plot([1, 3, 2]).ylim(0, inf)",
        ),
        Entry::new(
            "figure.logx()\nfigure.logy()\nfigure.logz()",
            "Makes an axis logarithmic, which leaves out values that are not above zero.",
            "let x = logspace(-2, 2, 50);\nplot(x, x ^ 2).logx().logy()",
        ),
        Entry::new(
            "figure.legend(place)",
            "Puts the legend at the top left, top right, bottom left or bottom right; outside, to the right or above; or nowhere, with none or `false`. The default, auto, keeps clear of the data. A figure with no `size` of its own grows to hold a long legend.",
            "plot([0, 1], [1, 3], \"data\").legend(\"above\")",
        ),
        Entry::new(
            "figure.colour_map(name)\nfigure.color_map(name)",
            "Chooses viridis, magma, cividis, grey or diverging. The default is diverging for values of both signs, and otherwise viridis.",
            "heatmap([1, 2], [1, 2], [[1, 2], [3, 4]]).colour_map(\"magma\")",
        ),
        Entry::new(
            "figure.overlay(other)\noverlay(figures)",
            "Draws figures on the same axes, as `a + b` does. Figures with the same number of panels are overlaid panel by panel.",
            "let x = linspace(0, 1, 50);\noverlay([1, 2, 3].map(|n| plot(x, x ^ n, `n = ${n}`)))",
        ),
        Entry::new(
            "panels(figures)\npanels(figures, columns)\npanels(rows)\nfigure.letters(shown)",
            "Sets figures in a grid, lettered (a), (b) and so on unless `letters(false)` follows. In a list of rows, each row fills the whole width.",
            "let f = plot([1, 3, 2]);\npanels([[f], [f.logy(), f.ylim(0, 5)]])",
        ),
        Entry::new(
            "figure.size(width, height)",
            "Sets the size in pixels of 1/96 inch. Text keeps its size. In panels, set it on the whole.",
            "plot([1, 3, 2]).size(340, 240)",
        ),
        Entry::new(
            "figure.save(path)",
            "Writes an SVG, a PNG (which states its 300 dots to the inch) or a PDF, as the extension says. Missing folders are made.",
            "plot([1, 3, 2]).save(\"figure.pdf\");",
        ),
    ],
};
