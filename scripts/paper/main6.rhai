// Fig. 6: stress and elastic volume at equilibrium in the tumour, beside the linear model.

let tissue = spheroid(#{ R0: 1.3, K: 2, beta: 1, L: 0.3, gamma: |c| 0.2 * c - 0.1 });

let fields = ["sigma_rr", "sigma_tt", "Je"];
let figures = fields.map(|field| plot());
for (beta, colour) in [10, 1, 0.3] {
    let full = tissue.copy(#{ beta: beta }).equilibrium();
    let linear = tissue.copy(#{ beta: beta, model: "linear" }).equilibrium();
    let r = linspace(0, linear.R, 12);
    for (field, i) in fields {
        figures[i] += full.plot(field, #{ label: `β = ${beta}`, colour: colour });
        figures[i] = figures[i].points(r, linear.sample(field, r), #{ colour: colour, hollow: true });
    }
}
figures[0] = figures[0].key("linear model", #{ marker: "circle", hollow: true, dash: "none" });
panels(figures, 3)
