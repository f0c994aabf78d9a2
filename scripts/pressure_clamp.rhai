// A spheroid is squeezed by a constant pressure, which slows its growth, and then released.

let free = spheroid(#{
    R0: 0.5, K: 10, beta: 0.5, L: 0.3,
    gamma: |c, p| 0.2 * c * exp(-p) - 0.05,
});
let pressure = setting("pressure", 0.6);
let run = free.at(40, #{ pressure: pressure }).at(140, #{ pressure: 0 }).simulate(300);

print(`R is ${fixed(run.state(139.999).R, 4)} under pressure, and ${fixed(run.state(140).R, 4)} on release`);
panels([
    run.plot(#{ label: "clamped" }) + free.simulate(300).plot(#{ label: "free", dash: "dashed" }),
    run.spacetime("gamma"),
])
