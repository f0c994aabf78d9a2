// Cells die where the growth factor falls below a threshold, so a necrotic core forms and halts growth.

let threshold = setting("threshold", 0.3);
let ball = spheroid(#{
    R0: 0.3, K: 20, beta: 1, L: 0.3,
    gamma: |c| if c > threshold { 0.1 * c } else { -0.15 },
});

let run = ball.simulate(150);
let steady = ball.equilibrium();
print(`at equilibrium R = ${fixed(steady.R, 4)}, and the core reaches r = ${fixed(interp(threshold, steady.c, steady.r), 3)}`);

panels([run.spacetime("c"), steady.section("gamma"), steady.plot("gamma"), steady.plot(["sigma_rr", "sigma_tt"])], 2)
