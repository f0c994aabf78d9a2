//! Solving with ∂F/∂y + α ∂F/∂ẏ, in time proportional to the number of elements.
//!
//! An element meets the rest only through four numbers from each neighbour and four for the whole
//! tissue, g = (ln R, J̄(1), γ̄(1), t). Its own unknowns are eliminated first. A sweep outwards then
//! expresses what passes outwards through each edge by what passes inwards, the surface closes the
//! system, and a sweep inwards recovers everything.

use nalgebra::{Matrix6, Vector6};

use super::block::{Block, Dependence};
use super::tangent::WholeChange;
use super::{Equations, LOG_LAG, LOG_RADIUS, LOG_SIZE, carry};
use crate::solver::fault::Fault;
use crate::solver::laws::{Material, Response};
use crate::solver::numeric::{Lanes, Quad, Square, vectorised};

/// The equations that close the system, in the unknowns (g, ln S, ln(S/Y)).
#[derive(Default)]
struct Surface {
    /// What enters the outermost element from outside, by g. The lag enters as well.
    entering: Square,
    inverse: Matrix6<f64>,
    /// The weights that make the rows for ln S and ln(S/Y) of order one.
    row_scales: [f64; 2],
}

impl Surface {
    fn new(
        equations: &Equations,
        per_step: Option<f64>,
        whole: &[WholeChange; 4],
        leaving: &Dependence,
    ) -> Option<Self> {
        let entering = Square(whole.map(|change| {
            Quad([
                -change.material.load,
                0.0,
                0.0,
                change.material.surface_factor,
            ])
        }));
        let (d, fluidity, hoop) = (
            equations.frame.dimension(),
            equations.material.fluidity,
            equations.surface_hoop_stretch,
        );
        let relaxing = fluidity * ((hoop - 1.0) * equations.frame.nonlinear() + 1.0);
        let row_scales = per_step.map_or([1.0; 2], |per_step| {
            [1.0 / per_step, 1.0 / (per_step + relaxing)]
        });
        let moving = f64::from(per_step.is_some());
        let handed_out = leaving.inward * entering + leaving.whole;
        let mut matrix = Matrix6::identity();
        for (j, change) in whole.iter().enumerate() {
            matrix[(0, j)] -= change.log_swelling / d;
            matrix[(1, j)] -= handed_out.0[j].0[carry::SWELLING];
            matrix[(2, j)] -= handed_out.0[j].0[carry::GROWTH];
            matrix[(4, j)] = -moving * row_scales[0] * change.mean_growth / d;
            let lag = (relaxing * change.log_swelling - change.mean_growth) / d
                + change.material.fluidity * (hoop - 1.0);
            matrix[(5, j)] = moving * row_scales[1] * lag;
        }
        let by_lag = leaving.inward.0[carry::LAG - 4].0;
        (matrix[(0, 4)], matrix[(1, 5)], matrix[(2, 5)]) =
            (-1.0, -by_lag[carry::SWELLING], -by_lag[carry::GROWTH]);
        Some(Self {
            entering,
            inverse: matrix.try_inverse()?,
            row_scales,
        })
    }
}

#[derive(Default)]
pub(crate) struct NewtonMatrix {
    plain: Vec<Block<2>>,
    diffusing: Vec<Block<4>>,
    surface: Surface,
    whole: [WholeChange; 4],
    response: Box<Response>,
}

impl NewtonMatrix {
    /// The lane, in the whole-tissue block of a right-hand side, that asks for a change in time.
    pub(crate) const TIME: usize = 3;

    /// Factorises at the point where `equations` were last evaluated, with α = `per_step`.
    /// Without it the tissue is held still, and the rows of its state become the identity.
    pub(crate) fn factorise(
        &mut self,
        equations: &mut Equations,
        per_step: Option<f64>,
    ) -> Result<(), Fault> {
        let share = equations.easing.map_or(1.0, |(_, share)| share);
        let slopes = equations
            .material_laws
            .slopes(equations.time, equations.radius)?;
        let [in_time, in_radius] = slopes.map(|slope| slope.mixed(share, Material::default(), 0.0));
        let none = WholeChange::default();
        self.whole = [
            WholeChange {
                log_radius: 1.0,
                material: in_radius,
                ..none
            },
            WholeChange {
                log_swelling: 1.0
                    / (1.0 + equations.frame.nonlinear() * equations.surface().swelling.outer),
                ..none
            },
            WholeChange {
                mean_growth: 1.0,
                ..none
            },
            if per_step.is_none() {
                WholeChange {
                    material: in_time,
                    ..none
                }
            } else {
                none
            },
        ];
        if equations.blocks() == 2 {
            self.diffusing.clear();
            // α is added afterwards, so that these derivatives can serve another.
            differentiate(
                &mut self.plain,
                equations,
                &mut self.response,
                per_step.map(|_| 0.0),
                &self.whole,
            )?;
        } else {
            self.plain.clear();
            differentiate(
                &mut self.diffusing,
                equations,
                &mut self.response,
                per_step,
                &self.whole,
            )?;
        }
        self.eliminate(equations, per_step)
    }

    /// Factorises for another α, keeping the derivatives of the last factorisation where they allow it.
    pub(crate) fn refactorise(
        &mut self,
        equations: &mut Equations,
        per_step: f64,
    ) -> Result<(), Fault> {
        if self.diffusing.is_empty() {
            self.eliminate(equations, Some(per_step))
        } else {
            self.factorise(equations, Some(per_step))
        }
    }

    fn eliminate(&mut self, equations: &Equations, per_step: Option<f64>) -> Result<(), Fault> {
        let leaving = if self.diffusing.is_empty() {
            sweep(&mut self.plain, per_step.unwrap_or(0.0))
        } else {
            sweep(&mut self.diffusing, 0.0)
        };
        let surface =
            leaving.and_then(|leaving| Surface::new(equations, per_step, &self.whole, &leaving));
        self.surface = surface.ok_or_else(Fault::inadmissible)?;
        Ok(())
    }

    /// Replaces a right-hand side with the solution.
    pub(crate) fn solve(&mut self, vector: &mut [Lanes]) {
        if self.diffusing.is_empty() {
            solve(&mut self.plain, &self.surface, vector);
        } else {
            solve(&mut self.diffusing, &self.surface, vector);
        }
    }
}

fn differentiate<const BLOCKS: usize>(
    blocks: &mut Vec<Block<BLOCKS>>,
    equations: &mut Equations,
    response: &mut Response,
    per_step: Option<f64>,
    whole: &[WholeChange; 4],
) -> Result<(), Fault> {
    blocks.resize_with(equations.mesh.len(), Block::blank);
    for (place, block) in blocks.iter_mut().enumerate() {
        if per_step.is_some() {
            let mut inputs = equations.gather(place, equations.growth_law.law.uses());
            equations
                .growth_law
                .respond(&mut inputs, &equations.fields[place].cuts, response)?;
        }
        if !vectorised(
            #[inline(always)]
            || block.differentiate(equations, place, response, per_step, whole),
        ) {
            return Err(Fault::inadmissible());
        }
    }
    Ok(())
}

/// Gives how what leaves through the surface depends on what enters there.
fn sweep<const BLOCKS: usize>(blocks: &mut [Block<BLOCKS>], shift: f64) -> Option<Dependence> {
    vectorised(
        #[inline(always)]
        || {
            let mut entering = Dependence::default();
            for block in blocks {
                let handed_on = block.condense(shift)?;
                entering = block.link(entering, &handed_on)?;
            }
            Some(entering)
        },
    )
}

fn solve<const BLOCKS: usize>(
    blocks: &mut [Block<BLOCKS>],
    surface: &Surface,
    vector: &mut [Lanes],
) {
    let Some((overall, rest)) = vector.split_first_mut() else {
        return;
    };
    vectorised(
        #[inline(always)]
        || {
            let mut outward = Quad::default();
            for (block, own) in blocks.iter_mut().zip(rest.chunks_exact_mut(BLOCKS)) {
                let [out, back] = Quad::halves(block.solve_alone(own));
                let inward = block.echoes * (back + block.returned * outward);
                block.offsets = [outward, inward];
                outward = out + block.passed * (outward + block.entering.inward * inward);
            }
            let closed = surface.inverse
                * Vector6::new(
                    overall[LOG_RADIUS],
                    outward.0[carry::SWELLING],
                    outward.0[carry::GROWTH],
                    overall[NewtonMatrix::TIME],
                    overall[LOG_SIZE] * surface.row_scales[0],
                    overall[LOG_LAG] * surface.row_scales[1],
                );
            *overall = Lanes::ZERO;
            (overall[LOG_RADIUS], overall[LOG_SIZE], overall[LOG_LAG]) =
                (closed[0], closed[4], closed[5]);
            let whole = Quad([closed[0], closed[1], closed[2], closed[3]]);
            let mut from_outside = surface.entering * whole + Quad([0.0, closed[5], 0.0, 0.0]);
            for (block, own) in blocks.iter().zip(rest.chunks_exact_mut(BLOCKS)).rev() {
                let inward = block.offsets[1] + block.leaving.on(from_outside, whole);
                let from_inside = block.offsets[0] + block.entering.on(inward, whole);
                block.solve_linked(own, [from_inside.0, from_outside.0, whole.0].as_flattened());
                from_outside = inward;
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Comparison, Expr, Geometry, Law, Model, Settings, Tissue, Unary};
    use crate::solver::equations::{Frame, Mesh};
    use crate::solver::laws::Softening;

    fn growth_laws() -> [Law; 3] {
        let x = Expr::named;
        let smooth = x("c") * (-x("p")).apply(Unary::Exp)
            + 0.1 * (x("sigma_rr") * x("r") + x("sigma_tt") * x("rho") - x("Je") * x("R"));
        let jump = Expr::select(x("c").compare(Comparison::Greater, 0.6), 0.3 + x("p"), -0.2);
        [
            smooth.into(),
            jump.into(),
            Law::function(&["r"], |x| if x[0] < 0.7 { 0.2 * x[0] } else { -0.1 }),
        ]
    }

    #[test]
    fn the_matrix_is_the_derivative_of_the_residual() {
        let mut random = fastrand::Rng::with_seed(4);
        for case in 0..24 {
            let geometry = [Geometry::Spheroid, Geometry::Disc][case % 2];
            let radius = Expr::named("R");
            let options = Settings::new()
                .model([Model::Nonlinear, Model::Linear][case / 2 % 2])
                .set("turnover", [f64::INFINITY, 0.7][case / 4 % 2])
                .set("gamma", growth_laws()[case / 8].clone())
                .set("R0", 1.2)
                .set("L", 0.4)
                .set("gel", 0.3)
                .set("K", 3.0 * radius.clone())
                .set("mu", 1.5 * radius.clone())
                .set("beta", 0.4 * radius.clone())
                .set("pressure", 0.1 * radius.clone())
                .set("c_surface", 0.8 * radius);
            let tissue = Tissue::new(geometry, options).unwrap();
            let mesh = Mesh::with_edges(&[0.0, 0.25, 0.5, 1.0], 0.5, geometry.dimension());
            let softening = Softening {
                width: 1e-7,
                ..Softening::NONE
            };
            let mut equations = Equations::new(
                Frame::of(&tissue).unwrap(),
                mesh.clone(),
                tissue.conditions(),
                &softening,
            )
            .unwrap();
            equations.cut_resolution = 1e-13;
            let blocks = equations.blocks();
            let mut profiles = |size: f64| {
                let mut all = vec![Lanes::from_fn(|i| {
                    if i < 3 { size * random.f64() } else { 0.0 }
                })];
                for element in &mesh.elements {
                    all.extend((0..blocks).map(|block| {
                        element.s
                            * element.s
                            * size
                            * (if block == 2 { 4.0 } else { 0.5 + random.f64() })
                    }));
                }
                all
            };
            let (unknowns, rates, direction) = (profiles(0.2), profiles(0.1), profiles(1.0));
            let mut residual_at = |step: f64| {
                let moved = |from: &[Lanes], by: f64| {
                    from.iter()
                        .zip(&direction)
                        .map(|(y, d)| *y + *d * by)
                        .collect::<Vec<_>>()
                };
                let mut residual = unknowns.clone();
                equations
                    .evaluate(
                        0.0,
                        &moved(&unknowns, step),
                        Some(&moved(&rates, 2.0 * step)),
                        &mut residual,
                    )
                    .unwrap();
                residual
            };
            let mut change: Vec<Lanes> = residual_at(1e-5)
                .into_iter()
                .zip(residual_at(-1e-5))
                .map(|(a, b)| (a - b) / 2e-5)
                .collect();
            residual_at(0.0);
            let mut matrix = NewtonMatrix::default();
            matrix.factorise(&mut equations, Some(2.0)).unwrap();
            matrix.solve(&mut change);
            let miss = change
                .iter()
                .zip(&direction)
                .map(|(a, b)| (*a - *b).peak())
                .fold(0.0, f64::max);
            // A jump's slope is only as exact as its place.
            assert!(
                miss < if case < 8 { 1e-7 } else { 2e-3 },
                "case {case} is out by {miss}"
            );
        }
    }
}
