// Supplement Fig. 3: a disc's equilibrium size does not depend on its starting size.

let tissue = disc(#{ R0: 1.45, K: 2, beta: 0.2, gamma: |r| 0.1 * (1 - r) });
let starts = [[1.45, "solid"], [1.5, "dashed"], [1.55, "dashdot"]];

let panel = |name, values| {
    let figure = plot();
    for (value, colour) in values {
        for start in starts {
            let changes = #{ R0: start[0] };
            changes[name] = value;
            let run = tissue.copy(changes).simulate(150);
            figure += run.plot(#{ label: `${name} = ${value}`, colour: colour, dash: start[1] });
        }
    }
    for start in starts { figure = figure.key(`R_0 = ${start[0]}`, #{ dash: start[1] }); }
    figure
};

panels([panel("β", [0.2, 1, 10]).title("K = 2"), panel("K", [2, 10, 100]).title("β = 0.2")])
