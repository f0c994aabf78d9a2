// Supplement Fig. 5: the bulk modulus hardly changes a disc's stresses at equilibrium.

let tissue = disc(#{ R0: 1.45, K: 2, beta: 0.2, gamma: |r| 0.1 * (1 - r) });

let radial = plot();
let hoop = plot();
for (K, i) in [2, 10, 100] {
    let steady = tissue.copy(#{ K: K }).equilibrium();
    let style = #{ label: `K = ${K}`, dash: ["solid", "dashed", "dotted"][i] };
    radial += steady.plot("sigma_rr", style);
    hoop += steady.plot("sigma_tt", style);
}
panels([radial, hoop])
