//! Thin layers and starved cores, which the solver treats specially for speed.

use auxo::solver::{Options, Run};

use crate::tissues::*;

#[test]
fn a_core_agrees_with_a_share_at_each_node() {
    // A finite permeability, however great, takes the general way.
    for shape in ["spheroid", "disc"] {
        let [core, shares] = ["inf", "1e12"].map(|permeability| {
            let tissue = scripted(&format!("{shape}(#{{ R0: 100, K: 10, beta: 1, gamma: |o| if o > 0 {{ 0.3 }} else {{ -0.3 }},
                species: #{{ o: #{{ D: 1, permeability: {permeability}, reaction: |o| if o > 0 {{ -6 / 150 ^ 2 }} else {{ 0 }} }} }} }})
                .at(9, #{{ o_surface: 0 }}).at(10, #{{ o_surface: 0.5 }}).at(12, #{{ o_surface: 10 }})"));
            tissue.simulate(14.0).unwrap()
        });
        for time in [8.0, 9.5, 11.0, 14.0] {
            let [ours, theirs] = [&core, &shares].map(|run| run.state(time).unwrap());
            assert_close(ours.radius(), theirs.radius(), 2e-5);
            assert_close(named_at(&ours, "o", 0.9), named_at(&theirs, "o", 0.9), 1e-3);
        }
    }
}

#[test]
fn the_edge_of_a_core_is_where_the_closed_form_puts_it() {
    let tissue = scripted(
        "spheroid(#{ R0: 300, K: inf, beta: 1, gamma: 0,
        species: #{ o: #{ D: 1, reaction: |o| if o > 0 { -6 / 150 ^ 2 } else { 0 } } } })",
    );
    let state = tissue
        .simulate_with(0.0, &Options::new().tol(1e-6))
        .unwrap()
        .last();
    // The share x of the radius has 1 − 3x² + 2x³ = (150/R)².
    let share = 0.5 + ((2.0 * 0.25f64 - 1.0).acos() / 3.0 - std::f64::consts::TAU / 3.0).cos();
    assert_close(
        state.radius_of(1.0 - above("o", 0.0)).unwrap(),
        300.0 * share,
        1e-6,
    );
}

/// A drug that has soaked into a ball of unit radius for the time `t`, with D = 1.
fn soaked(r: f64, t: f64) -> f64 {
    libm::erfc((1.0 - r) / (2.0 * t.sqrt())) / r
}

#[test]
fn a_young_layer_is_as_accurate_as_its_state_says() {
    let run = scripted(
        "spheroid(#{ R0: 1, K: inf, beta: 1, gamma: 0, species: #{ d: #{ D: 1, start: 0 } } })",
    )
    .simulate(1.0)
    .unwrap();
    let loaded: Run = serde_json::from_str(&serde_json::to_string(&run).unwrap()).unwrap();
    for time in [1e-7, 1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 1e-2] {
        let state = loaded.state(time).unwrap();
        assert_eq!(state.warning().is_some(), time < 2e-3, "{time}");

        for depth in [0.3, 1.0, 2.0, 4.0] {
            let r = 1.0 - depth * time.sqrt();
            assert_close(
                named_at(&state, "d", r),
                soaked(r, time),
                state.accuracy().profile_error(),
            );
        }
    }
}

#[test]
fn a_clone_that_makes_a_signal_does_not_ring_through_the_mesh() {
    let run = scripted("spheroid(#{ R0: 300, K: inf, beta: 1, gamma: 0.1, carried: #{ clone: #{ start: |r| r < 100 } },
        species: #{ signal: #{ D: 200, start: 0, surface: 0, reaction: |signal, clone| 20 * clone - 2 * signal } } })").simulate(20.0).unwrap();
    assert_eq!(run.warning(), None);
    assert_close(named_at(&run.last(), "signal", 0.35), 1.194242, 1e-5);
    assert!(run.report().work.most_elements < 40);
}

#[test]
fn a_core_may_come_and_go_many_times() {
    let dosed = |permeability: &str| {
        scripted(&format!("spheroid(#{{ R0: 100, K: inf, beta: 1, variables: #{{ d: #{{ rate: |d| -d }} }},
        species: #{{ o: #{{ D: 2000, surface: 100, permeability: {permeability}, reaction: |o| if o > 0 {{ -20 }} else {{ 0 }} }} }},
        gamma: |o, d| (if o > 0 {{ 0.3 }} else {{ -0.1 }}) - d }}).whenever(|R| R > 300, #{{ d: |d| d + 2 }})"))
    };
    let [core, shares] = ["inf", "1e12"].map(|it| dosed(it).simulate(40.0).unwrap());
    assert_eq!(core.warning(), None);
    assert_close(core.last().radius(), shares.last().radius(), 2e-5);
    assert!(
        dosed("inf")
            .equilibrium()
            .unwrap_err()
            .to_string()
            .contains("a cycle")
    );
}
