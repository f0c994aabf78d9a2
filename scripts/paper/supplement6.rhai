// Supplement Fig. 6: a disc fed by a diffusing growth factor, for three pairs of K and β.

let tissue = disc(#{ R0: 1.45, K: 2, beta: 10, L: 0.5, gamma: |c| 0.2 * c - 0.1 });
let stages = [#{ K: 2, beta: 10 }, #{ K: 2, beta: 0.3 }, #{ K: 100, beta: 0.3 }];
let scheduled = tissue.at(400, #{ beta: 0.3 }).at(800, #{ K: 100 }).simulate(1200);

let radii = plot();
let rates = plot();
let stresses = plot();
let discs = [];
for (stage, i) in stages {
    let name = `K = ${stage.K}, β = ${stage.beta}`;
    let steady = tissue.copy(stage).equilibrium();
    radii += tissue.copy(stage).simulate(1200).plot(#{ label: name, dash: if stage.K == 2 { "dashed" } else { "dotted" }, colour: i });
    rates += steady.plot("gamma", #{ label: name, colour: i, dash: if i == 2 { "dashed" } else { "solid" } });
    stresses = stresses
        .line(steady.r, steady.sigma_rr, #{ colour: i })
        .line(steady.r, steady.sigma_tt, #{ colour: i, dash: "dashed" });
    discs.push(steady.section("Je", name));
}
stresses = stresses.key("σ_rr", #{ dash: "solid" }).key("σ_θθ", #{ dash: "dashed" });

panels([
    [radii + scheduled.plot(#{ label: "scheduled", colour: "black" })],
    [rates.hline(0), stresses.xlabel("distance from centre r").ylabel("stress")],
    [overlay(discs)],
])
