// Supplement Fig. 2: with a prescribed growth rate, a disc's size depends on K and β.

let tissue = disc(#{ R0: 1.45, K: 2, beta: 10, gamma: |r| 0.1 * (1 - r) });
let stages = [#{ K: 2, beta: 10 }, #{ K: 2, beta: 1 }, #{ K: 2, beta: 0.2 }, #{ K: 10, beta: 0.2 }, #{ K: 100, beta: 0.2 }];
let scheduled = tissue.at(200, #{ beta: 1 }).at(400, #{ beta: 0.2 }).at(600, #{ K: 10 }).at(800, #{ K: 100 });

let radii = plot();
let discs = [];
for stage in stages {
    let name = `K = ${stage.K}, β = ${stage.beta}`;
    radii += tissue.copy(stage).simulate(1000).plot(#{ label: name, dash: if stage.K == 2 { "dashed" } else { "dotted" } });
    discs.push(tissue.copy(stage).equilibrium().section("Je", name));
}

let r = linspace(0, 1.55, 50);
panels([
    [radii + scheduled.simulate(1000).plot(#{ label: "scheduled", colour: "black" })],
    [plot(r, 0.1 * (1 - r)).hline(0).xlabel("distance from centre r").ylabel("growth rate γ")],
    [overlay(discs)],
]).size(860, 860)
