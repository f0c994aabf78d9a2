// Fits spheroids growing under four applied pressures, each read from the data.
// Data: Montel et al., Physical Review Letters 107, 188102 (2011), Fig. 1b. Give their folder with --set data=FOLDER.

let folder = setting("data", "");
if folder == "" { print("Give the folder of montel2011_pressure.csv with --set data=FOLDER."); return; }

let data = read_table(`${folder}/montel2011_pressure.csv`);
// Stresses are in pascals. Pressure takes away at most the share `most` of proliferation.
let tumour = spheroid(#{
    R0: 100, K: inf, beta: 5, mu: 1000, L: 50,
    params: #{ lp: 1, la: 0.1, most: 0.5, half: 1000 },
    gamma: |c, p, lp, la, most, half| lp * c * (1 - most * (1 - 2 ** (-p / half))) - la,
});
let best = fit(tumour, data, #{
    time: "day", diameter: "diameter_um", columns: #{ pressure: "pressure_pa" },
    free: #{ lp: [0.05, 20], la: [0.001, 2], L: [5, 500], most: [0, 1], half: [100, 20000] },
});
print(best);
best.plot()
