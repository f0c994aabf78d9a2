//! The benchmark's tumour on a general stiff integrator and one fixed Chebyshev grid, for `docs/speed.md`.
//!
//! The unknowns are ln J_g and the hoop stretch at each node of the reference coordinate, then ln Y.

use std::f64::consts::PI;
use std::time::Instant;

use diffsol::{NalgebraLU, NalgebraMat, OdeBuilder, OdeSolverMethod};

const K: f64 = 2.0;
const BETA: f64 = 0.3;
const L: f64 = 0.3;
const CONVERGED: f64 = 1.608_891_315_4;

struct Grid<const N: usize> {
    nodes: [f64; N],
    derivative: [[f64; N]; N],
    to_surface: [[f64; N]; N],
}

impl<const N: usize> Grid<N> {
    fn new() -> Self {
        let angle = |i: usize| PI * (N - 1 - i) as f64 / (N - 1) as f64;
        let halved = |i: usize| if i == 0 || i == N - 1 { 0.5 } else { 1.0 };
        let nodes: [f64; N] = std::array::from_fn(|i| (0.5 + 0.5 * angle(i).cos()).max(1e-30));
        let weight = |i: usize| halved(i) * if i.is_multiple_of(2) { 1.0 } else { -1.0 };
        let off = |i: usize, j: usize| {
            if i == j {
                0.0
            } else {
                weight(j) / weight(i) / (nodes[i] - nodes[j])
            }
        };
        let derivative = std::array::from_fn(|i| {
            std::array::from_fn(|j| {
                if i == j {
                    -(0..N).map(|k| off(i, k)).sum::<f64>()
                } else {
                    off(i, j)
                }
            })
        });
        // ∫ cos(kθ) sin θ dθ from 0 to θ, a term at a time.
        let rise = |m: f64, theta: f64| {
            if m == 0.0 {
                0.0
            } else {
                (1.0 - (m * theta).cos()) / m
            }
        };
        let term = |i: usize, j: usize, k: usize| {
            let share = 2.0 * halved(j) * halved(k) * (k as f64 * angle(j)).cos() / (N - 1) as f64;
            0.25 * share * (rise(1.0 + k as f64, angle(i)) + rise(1.0 - k as f64, angle(i)))
        };
        let to_surface =
            std::array::from_fn(|i| std::array::from_fn(|j| (0..N).map(|k| term(i, j, k)).sum()));
        Self {
            nodes,
            derivative,
            to_surface,
        }
    }

    fn rates(&self, x: &[f64], out: &mut [f64]) {
        let dot = |row: &[f64; N], values: &[f64]| {
            row.iter().zip(values).map(|(a, b)| a * b).sum::<f64>()
        };
        let (g, h, size) = (&x[..N], &x[N..2 * N], x[2 * N].exp());
        let (radius, mut force) = (size * h[N - 1], [0.0; N]);
        let surface = radius / (radius / L).sinh();
        for i in 0..N {
            let slope = dot(&self.derivative[i], h);
            let (radial, r) = (h[i] + self.nodes[i] * slope, self.nodes[i] * size * h[i]);
            let (volume, growth) = (radial * h[i] * h[i], g[i].exp());
            let modulus = growth * volume.powf(-5.0 / 3.0);
            force[i] = 2.0 * modulus * radial / h[i] * (radial + h[i]) * slope;
            let drift = self.nodes[i] * (h[i] - h[N - 1]) * dot(&self.derivative[i], g);
            out[i] = 0.2 * surface * (r / L).sinh() / r
                - 0.1
                - BETA * (drift + radial + 2.0 * h[i] - 3.0);
            out[N + i] =
                volume / growth - 1.0 + 2.0 / 3.0 * modulus * (radial * radial - h[i] * h[i]) / K;
        }
        for i in 0..N {
            out[N + i] -= dot(&self.to_surface[i], &force) / K;
        }
        out[2 * N] = BETA * (h[N - 1] - 1.0);
    }

    fn final_radius(&self, tolerance: f64) -> Result<f64, Box<dyn std::error::Error>> {
        let along = |x: &[f64], _: &[f64], _: f64, v: &[f64], out: &mut [f64]| {
            let (moved, mut here): (Vec<f64>, _) = (
                x.iter().zip(v).map(|(x, v)| x + 1e-8 * v).collect(),
                x.to_vec(),
            );
            self.rates(&moved, out);
            self.rates(x, &mut here);
            out.iter_mut()
                .zip(here)
                .for_each(|(out, here)| *out = (*out - here) / 1e-8);
        };
        let is_stretch = |i: usize| (N..2 * N).contains(&i);
        let problem = OdeBuilder::<NalgebraMat<f64>>::new()
            .rtol(tolerance)
            .atol([tolerance / 10.0])
            .rhs_implicit(|x, _, _, out| self.rates(x, out), along)
            .mass(|x, _, _, keep, out| {
                (0..=2 * N)
                    .for_each(|i| out[i] = keep * out[i] + if is_stretch(i) { 0.0 } else { x[i] })
            })
            .init(
                |_, _, x| {
                    (0..=2 * N).for_each(|i| {
                        x[i] = if i == 2 * N {
                            1.3f64.ln()
                        } else {
                            f64::from(is_stretch(i))
                        }
                    })
                },
                2 * N + 1,
            )
            .build()?;
        let mut solver = problem.bdf::<NalgebraLU<f64>>()?;
        while solver.state().t < 500.0 {
            solver.step()?;
        }
        let last = solver.interpolate(500.0)?;
        Ok(last[2 * N].exp() * last[2 * N - 1])
    }
}

fn measure<const N: usize>(tolerance: f64) -> Result<(), Box<dyn std::error::Error>> {
    let (grid, mut seconds, mut radius) = (Grid::<N>::new(), Vec::new(), 0.0);
    for _ in 0..41 {
        let began = Instant::now();
        radius = grid.final_radius(tolerance)?;
        seconds.push(began.elapsed().as_secs_f64());
    }
    seconds.sort_by(f64::total_cmp);
    println!(
        "degree {}: {:.2} ms, error {:.0e}",
        N - 1,
        1e3 * seconds[20],
        (radius / CONVERGED - 1.0).abs()
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    measure::<13>(1e-7)?;
    measure::<17>(1e-8)
}
