// Supplement Fig. 4: a disc's stress, elastic volume and flow at equilibrium, beside the linear model.

let tissue = disc(#{ R0: 1.45, K: 2, beta: 1, gamma: |r| 0.1 * (1 - r) });

let fields = ["sigma_rr", "sigma_tt", "Je"];
let figures = fields.map(|field| plot());
let flow = plot().xlabel("distance from centre r").ylabel("compressibility of flow ∇·v − γ").ylim(-0.0002, 0.0065);
for (beta, colour) in [10, 1, 0.2] {
    let full = tissue.copy(#{ beta: beta }).equilibrium();
    let linear = tissue.copy(#{ beta: beta, model: "linear" }).equilibrium();
    let r = linspace(0, linear.R, 12);
    for (field, i) in fields {
        figures[i] += full.plot(field, #{ label: `β = ${beta}`, colour: colour });
        figures[i] = figures[i].points(r, linear.sample(field, r), #{ colour: colour, hollow: true });
    }
    flow = flow.line(full.r, full.div_v - full.gamma, #{ label: `β = ${beta}`, colour: colour });
}
figures[0] = figures[0].key("linear model", #{ marker: "circle", hollow: true, dash: "none" });
panels(figures + [flow], 2)
