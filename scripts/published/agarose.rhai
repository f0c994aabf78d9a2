// Fits spheroids growing in 0, 0.5 and 1% agarose, with growth that slows under pressure.
// Data: Helmlinger et al., Nature Biotechnology 15 (1997), Fig. 1a. Give their folder with --set data=FOLDER.

let folder = setting("data", "");
if folder == "" { print("Give the folder of helmlinger1997_agarose.csv with --set data=FOLDER."); return; }

let data = read_table(`${folder}/helmlinger1997_agarose.csv`).filter(|row| row.agarose_percent in [0, 0.5, 1]);
let tumour = spheroid(#{
    R0: 30, K: inf, beta: 5, L: 50,
    params: #{ lp: 1, la: 0.2, b: 1 },
    gamma: |c, p, lp, la, b| lp * c * exp(-b * p) - la,
});
let best = fit(tumour, data, #{
    time: "day", radius: "radius_um", by: "agarose_percent",
    free: #{ lp: [0.05, 50], la: [0.01, 5], L: [2, 500], b: [0.01, 100] },
    each: #{ R0: [1, 100], gel: #{ bounds: [0.01, 100], only: [0.5, 1] } },
});
print(best);
best.plot()
