// Fits a growth law to a table of radii, and draws the curve over the data.
// For your own data: --set file=growth.xlsx --set time=Day --set radius=Radius

// Synthetic data: lp = 1.2, la = 0.22, L = 35 and R0 = 75, with normal errors of 4 µm.
let synthetic = `day,radius (µm)
0,75.4
1,99.0
2,110.7
3,139.6
4,155.8
6,197.1
8,244.3
10,272.4
13,317.6
16,359.4
20,402.5
24,430.0
28,457.2
32,470.0
36,487.0
40,497.8`;
let file = setting("file", "");
let data = if file == "" { parse_table(synthetic) } else { read_table(file) };

// Lengths are in µm and times in days; change the bounds for other units.
let tumour = spheroid(#{
    R0: 50, K: inf, beta: 1, L: 50,
    params: #{ lp: 1, la: 0.1 },
    gamma: |c, lp, la| lp * c - la,
});
let best = fit(tumour, data, #{
    time: setting("time", "day"), radius: setting("radius", "radius"),
    free: #{ R0: [1, 1000], lp: [0.05, 50], la: [0.01, 5], L: [2, 500] },
});
print(best);
print(best.intervals());
best.plot()
