//! Help for shape modes.

use crate::script::help::{Entry, Topic};

/// An example that starts by making the paper's tumour.
macro_rules! with_tumour {
    ($rest:literal) => {
        concat!("let tumour = spheroid(#{ R0: 1.3, K: 2, beta: 0.3, L: 0.3, gamma: |c| 0.2 * c - 0.1 });\n", $rest)
    };
}

/// An example that starts with a run of an elastic disc whose rim outgrows its centre.
macro_rules! with_elastic_run {
    ($rest:literal) => {
        concat!("let run = disc(#{ R0: 1, K: inf, beta: 0, gamma: |r| 0.2 * r ^ 2 - 0.1 }).simulate(13);\n", $rest)
    };
}

pub(super) const KEYS: &[(&str, &str)] = &[(
    "tol",
    "The relative error allowed, from 1e-7 to 1e-2. Default 1e-4.",
)];

pub(super) const SECTION_KEYS: &[(&str, &str)] = &[
    ("t", "The time. Default: the end."),
    (
        "bump",
        "The height at which the bump is drawn, as a share of the radius, up to 0.4. Default 0.1, or less for a high mode.",
    ),
];

pub(super) const SHAPE: Topic = Topic {
    title: "Shape",
    introduction: "A mode is a small bump on the surface: r = R (1 + ε A(t) Y), where Y is cos nθ on a disc and the Legendre polynomial Pₙ(cos θ) on a spheroid, for n from 2 to 1000. The stress-free shape at the start has A = 1. A gel, a hole, the linear model and a law that jumps inside the tissue are refused.",
    entries: &[
        Entry::new(
            "run.mode(n)\nrun.mode(n, options)",
            "The amplitude of one mode through the run. It warns if the tolerance was not met, or if another mode buckles during the run. If this one does, it is an error of kind \"buckling\".",
            with_tumour!("round(tumour.simulate(30).mode(8).amplitude[-1], 1)"),
        )
        .with_keys(KEYS),
        Entry::new(
            "mode.n\nmode.t\nmode.amplitude\nmode.error\nmode.amplitude(t)",
            "Which mode it is; times and A as arrays, dense enough to plot; the estimated relative error in A; and A at any time, or array of times.",
            with_tumour!("round(tumour.simulate(20).mode(2).amplitude([0, 10, 20]), 3)"),
        ),
        Entry::new(
            "mode.plot()\nmode.plot(style)",
            "A against time, labelled by n so that several can be overlaid.",
            with_tumour!("let run = tumour.simulate(30);\noverlay([2, 4, 8].map(|n| run.mode(n).plot())).logy()"),
        ),
        Entry::new(
            "mode.section(field)\nmode.section(field, options)",
            "The bumpy tissue cut through its axis, coloured by a stress, `p`, `rho`, `Je`, `Jg`, `W`, `gamma`, `c` or a field of your own. The round outline is dotted.",
            with_tumour!("tumour.simulate(20).mode(6).section(\"sigma_tt\", #{ t: 10 })"),
        )
        .with_keys(SECTION_KEYS),
        Entry::new(
            "tissue.mode_rate(n)\ntissue.mode_rate(n, options)",
            "The rate at which A grows in the long run, at the equilibrium. It is negative if the bump dies away. A list or a range of n gives an array.",
            with_tumour!("round(tumour.copy(#{ beta: 1, tension: 0.02 }).mode_rate([2, 5, 40]), 4)"),
        )
        .with_keys(KEYS),
        Entry::new(
            "tissue.dispersion(modes)\ntissue.dispersion(modes, options)",
            "The same rates with their errors, ready to plot.",
            with_tumour!("tumour.copy(#{ beta: 1, tension: 0.02 }).dispersion(2..=20).plot()"),
        )
        .with_keys(KEYS),
        Entry::new(
            "dispersion.n\ndispersion.rate\ndispersion.error\ndispersion.frequency\ndispersion.fastest\ndispersion.plot()\ndispersion.plot(style)",
            "Arrays of the modes, their rates, the estimated error in each rate, and the angular frequency of any that oscillates, or NaN if that is in doubt; the n with the greatest rate; and the rate against n.",
            with_tumour!("tumour.copy(#{ beta: 1, tension: 0.02 }).dispersion(2..=20).fastest"),
        ),
        Entry::new(
            "run.buckling()\nrun.buckling(options)",
            "When the tissue first gives way elastically, or `()` if it never does in this run. It is a map of the time `t`, its estimated relative `error`, and the mode `n`, which is `inf` for short wrinkles of the surface. It warns if the surface may crease first.",
            with_elastic_run!("let first = run.buckling();\n[round(first.t, 2), first.n]"),
        )
        .with_keys(KEYS),
        Entry::new(
            "error.mode",
            "In an error of kind \"buckling\", the mode until just before that, or `()` if it came at the very start.",
            with_elastic_run!("try {\n    run.mode(6);\n} catch (error) {\n    print(round(error.mode.amplitude(10), 1));\n}"),
        ),
    ],
};
