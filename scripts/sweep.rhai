// Maps the tumour's equilibrium radius over bulk modulus and fluidity, on all cores.

// --set n=100 makes the grid finer, --set save=sizes.csv keeps the table, and --shard I/N splits the work.
let tumour = spheroid(#{
    R0: 1.3, K: 2, beta: 0.3, L: 0.3,
    params: #{ lp: 0.2, la: 0.1 },
    gamma: |c, lp, la| lp * c - la,
});
let n = setting("n", 8);
let grid = #{ K: logspace(log10(2), 2, n), beta: logspace(log10(0.3), 1, n) };
let sizes = sweep(tumour, grid, |x| #{ R: x.equilibrium().R });

let file = setting("save", "");
if file != "" { sizes.save(file); }
if !is_shard() {
    print(sizes);
    display(sizes.heatmap());
}
