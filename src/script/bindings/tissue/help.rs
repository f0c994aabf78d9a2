//! Help for tissues, runs, states and failures.

use crate::script::help::{Entry, Topic};

/// An example that starts by making the paper's tumour.
macro_rules! with_tumour {
    ($rest:literal) => {
        concat!("let tumour = spheroid(#{ R0: 1.3, K: 2, beta: 0.3, L: 0.3, gamma: |c| 0.2 * c - 0.1 });\n", $rest)
    };
}

const OPTIONS: &[(&str, &str)] = &[
    ("R0", "The stress-free radius at the start. Required."),
    ("K", "The bulk modulus; `inf` is incompressible. Required."),
    ("beta", "The fluidity, zero or more; also `β`. Required."),
    ("gamma", "The growth rate; also `γ`. Required."),
    ("mu", "The shear modulus; also `μ`. Default 1."),
    ("t0", "The start time. Default 0."),
    (
        "L",
        "The diffusion length of the growth factor. Setting it provides `c`.",
    ),
    (
        "turnover",
        "The growth factor's turnover rate λ. Default `inf`, which keeps it quasi-steady.",
    ),
    ("c_surface", "The growth factor at the surface. Default 1."),
    ("pressure", "The pressure on the surface. Default 0."),
    (
        "gel",
        "The shear modulus of a surrounding gel; `inf` is a fixed boundary. Default 0.",
    ),
    (
        "gel_radius",
        "The radius at which the gel is relaxed. In a change, a law is read once, at that moment. Default `R0`.",
    ),
    (
        "tension",
        "The surface tension of the outer surface. Default 0.",
    ),
    (
        "anisotropy",
        "Radial minus hoop rate of growth, which must vanish at the centre. Default 0.",
    ),
    (
        "hole",
        "The stress-free radius of a lumen or a wound, through which no species passes. Setting it provides `R_hole`.",
    ),
    ("hole_pressure", "The pressure in the hole. Default 0."),
    (
        "rearrangement",
        "`\"map\"` (the default), or `\"stress\"`, which has no `y` or `Jg`.",
    ),
    (
        "compression",
        "`\"quadratic\"` (the default), or `\"logarithmic\"`, which cannot collapse.",
    ),
    (
        "species",
        "A map of chemicals that diffuse and react, by name.",
    ),
    (
        "carried",
        "A map of states that belong to the cells, by name.",
    ),
    (
        "variables",
        "A map of numbers for the whole tissue, by name.",
    ),
    (
        "params",
        "A map of your own named numbers, which laws can ask for.",
    ),
    ("model", "`\"nonlinear\"` (the default) or `\"linear\"`."),
];

pub(in crate::script) const SPECIES_KEYS: &[(&str, &str)] = &[
    ("D", "The diffusivity. Required."),
    ("reaction", "The net rate of production. Default 0."),
    ("surface", "Its value outside the tissue. Default 1."),
    (
        "permeability",
        "The flux inwards is this times (`surface` − its value); 0 seals the tissue. Default `inf`.",
    ),
    (
        "start",
        "Its first profile. Giving it makes the species depend on time; without it, it is quasi-steady.",
    ),
    (
        "advected",
        "`true` if the flow carries it, as an amount per unit of mass. It needs `start`.",
    ),
];

pub(in crate::script) const CARRIED_KEYS: &[(&str, &str)] = &[
    ("start", "Its first profile. Default 0."),
    (
        "rate",
        "Its rate of change, following the material. Default 0.",
    ),
];

pub(in crate::script) const VARIABLE_KEYS: &[(&str, &str)] = &[
    ("start", "Its first value. Default 0."),
    ("rate", "Its rate of change. Default 0."),
    (
        "average",
        "A law whose average over the present volume it is.",
    ),
    (
        "total",
        "A law whose integral over the present volume it is.",
    ),
    ("min", "A law whose least value it is."),
    ("max", "A law whose greatest value it is."),
];

pub(super) const SOLVER_KEYS: &[(&str, &str)] = &[
    (
        "tol",
        "The relative error allowed in R, from 1e-12 to 1e-2; profiles are allowed 100 times as much. Default 1e-6.",
    ),
    (
        "until",
        "A condition, as for `when`, that ends a run early when it first holds. Its time is checked to the tolerance.",
    ),
];

pub(super) const TISSUES: Topic = Topic {
    title: "Tissues",
    introduction: "A tissue describes an experiment. It never changes: each method gives a new one. Any consistent units work.",
    entries: &[
        Entry::new(
            "spheroid(options)\ndisc(options)",
            "A ball (d = 3) or a flat disc (d = 2) of growing tissue.\n\nA law is a number, or a function that asks for what it needs by naming its arguments. Any law may ask for `R0` and `params`, and any but `L`, `turnover` and `gel` for `t`, `R`, `R_hole` and variables. `K` and `mu` may also ask for `r`, `c`, species and carried fields. `gamma`, `beta` and `anisotropy` may ask for those, and for `sigma_rr`, `sigma_tt`, `p`, `Je`, `rho` and `W`.",
            "spheroid(#{\n    R0: 1.3, K: 2, beta: 0.3, L: 0.3,\n    params: #{ lp: 0.2, la: 0.1 },\n    gamma: |c, lp, la| lp * c - la,\n})",
        )
        .with_keys(OPTIONS),
        Entry::new(
            "tissue.copy(changes)",
            "A tissue that starts with other options or params, both given by their bare names, or with more fields. It keeps the scheduled changes.",
            with_tumour!("tumour.copy(#{ K: inf })"),
        ),
        Entry::new(
            "tissue.at(t, changes)\ntissue.at(times, changes)",
            "A tissue with changes scheduled for time `t`, or for each of a list of times. Any param, or number or law of an option or a field, can change, except `R0`, `t0`, `hole` and a `start`. The name of a carried field, a variable or a time-dependent species sets it at once, to a number or a law of the values just before.",
            with_tumour!("tumour.at(50, #{ pressure: 0.5 }).at(100, #{ pressure: 0 })"),
        ),
        Entry::new(
            "tissue.when(condition, changes)",
            "A tissue with changes made once, at the moment when a condition first holds. The condition asks for its arguments as a law does. One that asks for a field such as `c` holds as soon as it does anywhere. Write `R >= 2`: a changing quantity is never exactly equal to anything, so `R == 2` is refused.",
            "let ball = spheroid(#{ R0: 1, K: 2, beta: 1, gamma: 0.1 });\nround(ball.when(|R| R > 2, #{ gamma: 0 }).simulate(50).last.R, 4)",
        ),
        Entry::new(
            "tissue.whenever(condition, changes)",
            "A tissue with changes made each time that a condition comes to hold, the start included. Rules that undo each other with no time in between are an error.",
            "let ball = spheroid(#{ R0: 100, K: inf, beta: 1, gamma: 0.3 });\nlet adaptive = ball.whenever(|R| R > 200, #{ gamma: -0.3 }).whenever(|R| R < 150, #{ gamma: 0.3 });\nround(adaptive.simulate(30).last.R, 2)",
        ),
        Entry::new(
            "tissue.params\ntissue.model\ntissue.d",
            "The params as a map, the name of the model, and the number of dimensions. The starting value of any option or param is a property too, such as `tissue.K`; a law comes as a value that another tissue can take.",
            with_tumour!("[tumour.K, tumour.d, tumour.model]"),
        ),
        Entry::new(
            "law.is_compiled\nlaw.reason\nlaw.text\nlaw.evaluate(values)",
            "Whether a tissue's law was compiled, why not if it is interpreted, its text, and its value for a map of the things it asks for.",
            with_tumour!("print(tumour.gamma.evaluate(#{ c: 1 }));\ntumour.copy(#{ gamma: |r| [1, 2].map(|k| k * r).sum() }).gamma"),
        ),
        Entry::new(
            "tissue.simulate(t_end)\ntissue.simulate(t_end, options)",
            "The run from `t0` to `t_end`. The solver chooses its own grid and steps, and warns if it could not meet the tolerance.",
            with_tumour!("round(tumour.simulate(50).last.R, 4)"),
        )
        .with_keys(SOLVER_KEYS),
        Entry::new(
            "tissue.settle()\ntissue.settle(options)",
            "A run that lasts until every scheduled change is made and nothing changes any more.",
            with_tumour!("round(tumour.settle().last.R, 4)"),
        )
        .with_keys(SOLVER_KEYS),
        Entry::new(
            "tissue.equilibrium()\ntissue.equilibrium(options)",
            "The steady state that the round tissue comes to, or an error that says \"no equilibrium\" and why. It is stable to round disturbances, such as a change of size. `mode_rate` says whether it keeps its shape.",
            with_tumour!("round(tumour.equilibrium().R, 4)"),
        )
        .with_keys(SOLVER_KEYS),
        Entry::new(
            "tissue.criterion(R)",
            "The net growth G(R) of a tissue of radius `R`, or of each of an array of radii. Its root is the equilibrium radius of the linear model.",
            "spheroid(#{ R0: 1, K: 2, beta: 1, gamma: |r| 0.1 * (1 - r) }).criterion([1, 2])",
        ),
    ],
};

pub(super) const FIELDS: Topic = Topic {
    title: "Your own fields",
    introduction: "A tissue may have up to 24 species, carried fields and variables in all. Laws ask for them by name, and a `reaction` or a carried field's `rate` may also ask for `gamma`. `NAME_KEY`, such as `oxygen_D`, names one of their numbers or laws in `copy`, `at`, `sweep` and `fit`. Each name is a property of a state, and works in `sample`, tables and plots. A variable, like `R_hole`, is also an array on a run.",
    entries: &[
        Entry::new(
            "species",
            "An option of a tissue: chemicals that diffuse and react, each a map of these keys.",
            "let tumour = spheroid(#{\n    R0: 1.3, K: 4, beta: 0.3,\n    species: #{ oxygen: #{ D: 0.09, reaction: |oxygen| -0.6 * oxygen / (0.2 + oxygen) } },\n    gamma: |oxygen| 0.2 * oxygen - 0.1,\n});\nround(tumour.simulate(30).last.oxygen[0], 4)",
        )
        .with_keys(SPECIES_KEYS),
        Entry::new(
            "carried",
            "An option of a tissue: states that belong to the cells, each a map of these keys. An edge in a first profile stays sharp.",
            "let ball = spheroid(#{\n    R0: 1, K: inf, beta: 1,\n    carried: #{ clone: #{ start: |r| r < 0.5 } },\n    gamma: |clone| 0.05 + 0.25 * clone,\n});\nround(ball.simulate(8).last.average(|clone| clone), 4)",
        )
        .with_keys(CARRIED_KEYS),
        Entry::new(
            "variables",
            "An option of a tissue: numbers for the whole of it. Each has `start` and `rate`, which cannot ask for a field, or else one of the other keys.",
            "let ball = spheroid(#{\n    R0: 100, K: inf, beta: 1,\n    variables: #{ dose: #{ rate: |dose| -2 * dose } },\n    gamma: |dose| 0.2 - dose,\n});\nround(ball.at([1, 3], #{ dose: |dose| dose + 1 }).simulate(4).dose[-1], 4)",
        )
        .with_keys(VARIABLE_KEYS),
        Entry::new(
            "state.average(law)\nstate.total(law)\nstate.radius_of(condition)",
            "The average and the integral of a law over the present volume, and the radius of a ball or disc as large as the region where a condition holds, which is 0 for none. Where a field is held at a threshold it has reached it, so with no oxygen left `oxygen <= 0` holds.",
            with_tumour!("let state = tumour.simulate(50).last;\nround([state.average(|c| c), state.radius_of(|gamma| gamma < 0)], 4)"),
        ),
    ],
};

pub(super) const RUNS: Topic = Topic {
    title: "Runs and states",
    introduction: "A run is a tissue's history, and a state is the tissue at one moment.",
    entries: &[
        Entry::new(
            "run.t\nrun.R\nrun.radius(t)",
            "Times and radii as arrays, dense enough to plot; and the radius at any time, or array of times, at the solver's accuracy.",
            with_tumour!("round(tumour.simulate(50).radius([0, 25, 50]), 4)"),
        ),
        Entry::new(
            "run.state(t)\nrun.last",
            "The state at any time in the run, or at its end. At the time of a change, it is the state just after.",
            with_tumour!("round(tumour.simulate(50).state(20).R, 4)"),
        ),
        Entry::new(
            "run.extend(t_end)\nrun.extend(t_end, changes)\nrun.extend(t_end, changes, options)",
            "The whole run, with any changes made at its end and then carried on until `t_end`. It keeps its tolerance unless `options` give another.",
            with_tumour!("round(tumour.simulate(50).extend(100, #{ K: 100 }).last.R, 4)"),
        ),
        Entry::new(
            "run.settle()\nrun.settle(changes)\nrun.settle(changes, options)",
            "The whole run, with any changes made at its end and then carried on until nothing changes any more.",
            with_tumour!("round(tumour.simulate(50).settle(#{ beta: 10 }).last.R, 4)"),
        ),
        Entry::new(
            "run.tissue\nrun.changes",
            "The tissue that the run follows, and the changes that were made, as a list of maps with `t` and `label`.",
            with_tumour!("tumour.at(10, #{ K: 100 }).simulate(20).changes"),
        ),
        Entry::new(
            "run.report\nstate.report",
            "A map with the tolerance `tol`, the estimated relative `error` in R and `profile_error`, and `tol_met`. `time_error` is that in the times at which conditions were met, as a share of the time since the start. Where a law switches inside the tissue, `worst_profile_error` is the larger error next to the switch. A run's also has why it stopped (`stop` is \"finished\", \"settled\", \"until\" or \"failed\") and the work done: `steps`, `rejected_steps`, `evaluations` and `factorisations`.",
            with_tumour!("let report = tumour.simulate(50).report;\n[report.stop, report.tol_met]"),
        ),
        Entry::new(
            "state.t\nstate.R\nstate.R_hole\nstate.volume\nstate.mass\nstate.energy\nstate.dissipation",
            "The time (`inf` for an equilibrium), the radius, that of the hole (0 for none), the volume (for a disc, the area), the mass in units of the starting density, the stored elastic energy, and the rate at which rearrangement dissipates it.",
            with_tumour!("round(tumour.simulate(50).last.mass, 2)"),
        ),
        Entry::new(
            "state.r\nstate.v\nstate.y\nstate.Jg\nstate.Je\nstate.rho\nstate.sigma_rr\nstate.sigma_tt\nstate.p\nstate.gamma\nstate.c\nstate.div_v\nstate.W",
            "Arrays from the centre to the surface, at the radii `r`: the velocity, the reference map, the volume ratios of growth and of elasticity, the density ρ/ρ0, the radial and hoop stresses, the pressure, the growth rate, the growth factor, the divergence of the velocity, and the strain energy per unit of stress-free volume. With a hole they start there. The radii need not be evenly spaced.",
            with_tumour!("round(tumour.simulate(50).last.sigma_tt[-1], 3)"),
        ),
        Entry::new(
            "state.sample(field, r)",
            "A field at any radius, or array of radii, at the solver's accuracy.",
            with_tumour!(
                "let state = tumour.simulate(50).last;\nround(state.sample(\"c\", linspace(0, state.R, 3)), 3)"
            ),
        ),
    ],
};

pub(super) const FAILURES: Topic = Topic {
    title: "Failures",
    introduction: "`try { ... } catch (error) { ... }` handles an error. Ctrl-C and endless recursion cannot be caught.",
    entries: &[Entry::new(
        "error.message\nerror.kind\nerror.time\nerror.place\nerror.run",
        "Whatever is caught has a `message`. When a solve breaks down, `kind` is \"collapse\", \"force_balance\", \"runaway\", \"vanished\", \"no_equilibrium\", \"no_profile\", \"closed\", \"burst\", \"buckling\", \"law\" or \"numerical\"; for a wrong request it is \"invalid\". `time` and `place` say when, and how far from the centre, and `run` holds everything up to the failure. Each of these three is `()` where it does not apply.",
        with_tumour!(
            "try {\n    tumour.copy(#{ beta: 0.2 }).simulate(500);\n} catch (error) {\n    print(`${error.kind} at R = ${round(error.run.last.R, 1)}`);\n}"
        ),
    )],
};
