// Fits Greenspan's model, and a better one, to the three radii of spheroids from two melanoma cell lines.
// Data: Browning et al., eLife 10:e73020 (2021), CC BY 4.0. Give their folder with --set data=FOLDER,
// and --set lines=983b for one line alone.

let folder = setting("data", "");
if folder == "" { print("Give the folder of browning2021_confocal.csv with --set data=FOLDER."); return; }

let data = read_table(`${folder}/browning2021_confocal.csv`);
let data = data.with_column("necrotic", data.R * data["η"]).with_column("inhibited", data.R * data["ϕ"]);

let options = #{
    time: "Day", radius: "R", by: "InitialCondition", starts: 1,
    free: #{ Rc: [50, 400], Q: [0.2, 1], s: [0.05, 5], loss: [0.01, 10] },
    each: #{ R0: [50, 400] },
};

// Living cells use oxygen up. The centre dies at R = Rc, and stops dividing at R = Q Rc.
let greenspan = spheroid(#{
    R0: 150, t0: 3, K: inf, beta: 1,
    params: #{ Rc: 220, Q: 0.8, s: 0.25, loss: 0.3 },
    species: #{ oxygen: #{ D: 1, reaction: |oxygen, Rc| if oxygen > 0 { -6 / Rc ^ 2 } else { 0 } } },
    gamma: |oxygen, Q, s, loss| if oxygen > 1 - Q ^ 2 { s } else if oxygen > 0 { 0 } else { -loss },
});
let greenspan_options = options + #{
    tol: 1e-5,   // sharp fronts make each further digit costly
    observe: #{
        inhibited: |state| state.radius_of(|oxygen, Q| oxygen <= 1 - Q ^ 2),
        necrotic: |state| state.radius_of(|oxygen| oxygen <= 0),
    },
};

// The whole spheroid makes a waste, its core included. Cells respond by degrees, and are slow to stop dividing.
fn response(level) { level ^ 4 / (1 + level ^ 4) }
let waste = spheroid(#{
    // The search starts large, since a layer that has yet to appear gives it no slope to follow.
    R0: 230, t0: 3, K: inf, beta: 1,
    params: greenspan.params + #{ lag: 1 },
    species: #{ waste: #{ D: 1, surface: 0, reaction: |Rc| 6 / Rc ^ 2 } },
    carried: #{ arrest: #{ rate: |arrest, waste, Q, lag| (waste / Q ^ 2 - arrest) / lag } },
    gamma: |arrest, waste, s, loss| s * (1 - response(arrest)) - loss * response(waste),
});
let waste_options = options + #{
    free: options.free + #{ lag: [0.01, 10] },
    observe: #{
        inhibited: |state| state.radius_of(|arrest| arrest >= 1),
        necrotic: |state| state.radius_of(|waste| waste >= 1),
    },
};

for line in setting("lines", "983b,793b").split(",") {
    let rows = data.filter(|row| row.CellLine == line);
    let fits = #{ greenspan: fit(greenspan, rows, greenspan_options), waste: fit(waste, rows, waste_options) };
    for name in fits.keys() {
        print(`${line}, ${name}: ${fits[name]}`);
        display(fits[name].plot());
    }
    print(compare_fits(fits));
}
