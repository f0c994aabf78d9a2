// Fig. 5: the tumour's equilibrium radius against its bulk modulus, for several fluidities.

let tumour = spheroid(#{ R0: 1.3, K: 2, beta: 0.3, L: 0.3, gamma: |c| 0.2 * c - 0.1 });

let K = logspace(log10(2), 2, 40);
let figure = plot();
for beta in [0.3, 0.5, 1, 10] {
    let sizes = sweep(tumour.copy(#{ beta: beta }), #{ K: K }, |x| x.equilibrium().R);
    figure = figure.line(K, sizes.value, `β = ${beta}`);
}

let root = tumour.copy(#{ model: "linear" }).equilibrium().R;
figure.hline(root).key("root of G", #{ colour: "grey", dash: "dashed" })
    .logx().xlabel("bulk modulus K").ylabel("equilibrium radius R_eq")
