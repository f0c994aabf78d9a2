// Fig. 2: with a prescribed growth rate, a spheroid's size depends on K and β.

let tissue = spheroid(#{ R0: 1.3, K: 2, beta: 0.3, gamma: |r| 0.1 * (1 - r) });
let stages = [#{ K: 2, beta: 10 }, #{ K: 2, beta: 1 }, #{ K: 2, beta: 0.3 }, #{ K: 100, beta: 0.3 }, #{ K: 100, beta: 10 }];

let R = linspace(1.32, 1.365, 50);
let criterion = plot(R, R.to_list().map(|R| tissue.criterion(R)), #{ colour: "black" }).hline(0);
criterion = criterion.key("equilibria in (a)", #{ marker: "circle", hollow: true, dash: "none" });
let radii = plot();
let discs = [];
let scheduled = tissue.copy(stages[0]);
for (stage, i) in stages {
    let name = `K = ${stage.K}, β = ${stage.beta}`;
    let steady = tissue.copy(stage).equilibrium();
    radii += tissue.copy(stage).simulate(1000).plot(#{ label: name, dash: if stage.K == 2 { "dashed" } else { "dotted" }, colour: i });
    discs.push(steady.section("rho", name));
    criterion = criterion.points([steady.R], [tissue.criterion(steady.R)], #{ colour: i, hollow: true, size: 6 + 2 * i });
    if i > 0 {
        let changed = if stage.K != stages[i - 1].K { #{ K: stage.K } } else { #{ beta: stage.beta } };
        scheduled = scheduled.at(200 * i, changed);
    }
}

let r = linspace(0, 1.4, 50);
panels([
    [radii + scheduled.simulate(1000).plot(#{ label: "scheduled", colour: "black" })],
    [overlay(discs)],
    [
        plot(r, 0.1 * (1 - r)).hline(0).xlabel("distance from centre r").ylabel("growth rate γ"),
        criterion.xlabel("radius R").ylabel("criterion G(R)"),
    ],
])
