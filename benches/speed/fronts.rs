//! The cost of thresholds, doses and clones, which put sharp fronts and layers in a tissue.

use auxo::script::Session;

use super::{Outcome, baseline, in_a_child, number, scripted, side_by_side};

const ROUNDS: usize = 7;

const RIM: &str =
    "spheroid(#{ R0: 120, K: inf, beta: 1, L: 50, gamma: |c| if c > 0.4 { 0.5 } else { -0.5 } })";
const SOFT_RIM: &str =
    "disc(#{ R0: 120, K: 20, beta: 1, L: 50, gamma: |c| if c > 0.4 { 0.5 } else { -0.5 } })";
const DOSES: &str = "spheroid(#{ R0: 200, K: inf, beta: 0.05,
    variables: #{ blood: #{ rate: |blood| -0.2 * blood } },
    species: #{
        agent: #{ D: 30000, start: 0, surface: |blood| blood, reaction: |agent| -1.5 * agent },
        o2: #{ D: 7e6, surface: 40, reaction: |o2| -1e4 * o2 / (2 + o2) } },
    gamma: |o2, agent| 0.03 * o2 / (5 + o2) - 0.005 - 0.06 * agent / (1 + agent) })
    .at(24 * linspace(1, 28, 28), #{ blood: |blood| blood + 1 })";
const CLONE: &str = "spheroid(#{ R0: 250, K: inf, beta: 1, gamma: 0.1,
    carried: #{ mutant: #{ start: |r| r < 80 } },
    species: #{ factor: #{ D: 150, start: 0, surface: 0, reaction: |factor, mutant| 10 * mutant - factor } } })";

pub fn against_the_baseline() -> Outcome<()> {
    for (name, tissue, end, repeats) in [
        ("a growing rim", RIM, 20, 15),
        ("the same in a compressible disc", SOFT_RIM, 20, 5),
        ("a clone that signals", CLONE, 20, 9),
        ("28 doses", DOSES, 960, 1),
    ] {
        let (mut session, run) = (Session::new(), format!("{tissue}.simulate({end})"));
        let radius = number(&mut session, &format!("{run}.last.R"))?;
        let tighter = format!("{tissue}.simulate({end}, #{{ tol: 1e-8 }}).last.R");
        let error = (radius / number(&mut session, &tighter)? - 1.0).abs();
        let (theirs, ours) =
            side_by_side(ROUNDS, baseline, || scripted(&mut session, &run, repeats))?;
        println!(
            "{name}: {:.1} ms (error {error:.0e}) and {:.0} MB, or {:.1} baseline runs",
            1e3 * ours,
            in_a_child(1, &run)?.1,
            ours / theirs
        );
    }
    Ok(())
}
