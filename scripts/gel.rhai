// Spheroids embedded in gels of several stiffnesses, which limit their size through stress.

let ball = spheroid(#{
    R0: 0.5, K: 10, beta: 0.5, L: 0.3,
    gamma: |c, p| 0.2 * c * exp(-p) - 0.05,
});

let radii = plot();
let pressures = plot();
for gel in [0, 0.1, 0.3, 1] {
    let run = ball.copy(#{ gel: gel }).simulate(300);
    print(`gel = ${gel}: R = ${fixed(run.last.R, 4)}`);
    radii += run.plot(#{ label: `gel = ${gel}` });
    pressures += run.last.plot("p", `gel = ${gel}`);
}
panels([radii, pressures])
