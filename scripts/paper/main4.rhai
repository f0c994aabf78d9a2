// Fig. 4: a tumour fed by a diffusing growth factor is largest when it is both soft and solid.

let tumour = spheroid(#{ R0: 1.3, K: 2, beta: 0.3, L: 0.3, gamma: |c| 0.2 * c - 0.1 });
let prescribed = tumour.copy(#{ gamma: |r| 0.1 * (1 - r) });
let stages = [#{ K: 2, beta: 10 }, #{ K: 2, beta: 0.3 }, #{ K: 100, beta: 0.3 }];

let R = linspace(0, 1.7, 100);
let criterion = plot()
    .line(R, R.to_list().map(|R| prescribed.criterion(R)), #{ label: "prescribed", colour: "grey" })
    .line(R, R.to_list().map(|R| tumour.criterion(R)), #{ label: "growth factor", colour: "black", dash: "dashed" })
    .hline(0);
criterion = criterion.key("equilibria in (a)", #{ marker: "circle", hollow: true, dash: "none" });
let radii = plot();
let rates = plot();
let discs = [];
for (stage, i) in stages {
    let name = `K = ${stage.K}, β = ${stage.beta}`;
    let steady = tumour.copy(stage).equilibrium();
    radii += tumour.copy(stage).simulate(1200).plot(#{ label: name, dash: if stage.K == 2 { "dashed" } else { "dotted" }, colour: i });
    rates += steady.plot("gamma", #{ label: name, colour: i, dash: if i == 2 { "dashed" } else { "solid" } });
    discs.push(steady.section("rho", name));
    for tissue in [prescribed, tumour] {
        let R = tissue.copy(stage).equilibrium().R;
        criterion = criterion.points([R], [tissue.criterion(R)], #{ colour: i, hollow: true, size: 6 + 2 * i });
    }
}

let scheduled = tumour.copy(stages[0]).at(400, #{ beta: 0.3 }).at(800, #{ K: 100 }).simulate(1200);
panels([
    [radii + scheduled.plot(#{ label: "scheduled", colour: "black" })],
    [overlay(discs)],
    [rates.hline(0), criterion.xlabel("radius R").ylabel("criterion G(R)")],
])
