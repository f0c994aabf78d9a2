// The paper's tumour spheroid, through scheduled changes of stiffness and fluidity.

let tumour = spheroid(#{
    R0: setting("R0", 1.3),
    K: setting("K", 2),           // bulk modulus, in units of the shear modulus
    beta: setting("beta", 0.3),   // fluidity
    L: 0.3,                       // how far the growth factor c diffuses
    params: #{ lp: 0.2, la: 0.1 },
    gamma: |c, lp, la| lp * c - la,
});

let run = tumour.at(200, #{ K: 100 }).at(400, #{ beta: 10 }).simulate(600);

for t in [0, 199, 200, 400, 600] {
    print(`t = ${t}: R = ${fixed(run.state(t).R, 6)}`);
}

display(run.plot());
display(run.state(199).section("rho"));
run.state(199).plot()
