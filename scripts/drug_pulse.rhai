// A drug kills dividing cells for a while after each dose, and the spheroid regrows.

const DOSES = [100, 130, 160];

// Each dose appears at once and is cleared exponentially.
fn drug(t, half_life) {
    let level = 0;
    for given in DOSES {
        if t >= given { level += 0.5 ^ ((t - given) / half_life); }
    }
    level
}

let treated = spheroid(#{
    R0: 0.5, K: 10, beta: 1, L: 0.3,
    params: #{ kill: setting("kill", 2), half_life: 3 },
    gamma: |t, c, kill, half_life| 0.2 * c * (1 - kill * drug(t, half_life)) - 0.08,
});
let run = treated.simulate(350);
let control = treated.copy(#{ kill: 0 }).simulate(350);

// The points of `run.R` are close enough to plot, but may straddle a trough.
let least = min(run.radius(linspace(DOSES[0], 350, 10000)));
print(`the doses shrink it to R = ${fixed(least, 4)}`);
let figure = run.plot(#{ label: "treated" }) + control.plot(#{ label: "untreated", dash: "dashed" });
for given in DOSES { figure = figure.vline(given, "dose"); }
figure
