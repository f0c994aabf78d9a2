// Fits two melanoma cell lines, each seeded at three densities and measured in replicate.
// Data: Browning et al., eLife 10:e73020 (2021), CC BY 4.0. Give their folder with --set data=FOLDER.

let folder = setting("data", "");
if folder == "" { print("Give the folder of browning2021_confocal.csv with --set data=FOLDER."); return; }

let data = read_table(`${folder}/browning2021_confocal.csv`);
let tumour = spheroid(#{
    R0: 200, t0: 3, K: inf, beta: 1, L: 50,
    params: #{ lp: 1, la: 0.3 },
    gamma: |c, lp, la| lp * c - la,
});
for line in data.distinct("CellLine") {
    let best = fit(tumour, data.filter(|row| row.CellLine == line), #{
        time: "Day", radius: "R", by: "InitialCondition",
        free: #{ lp: [0.05, 20], la: [0.01, 5], L: [5, 1000] },
        each: #{ R0: [50, 400] },
    });
    print(`${line}: ${best}`);
    display(best.plot());
}
