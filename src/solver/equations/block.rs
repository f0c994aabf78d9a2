//! One element's part of the Newton matrix, reduced to how it answers its neighbours.

use super::tangent::{Change, WholeChange};
use super::{Equations, SHEAR, carry};
use crate::solver::laws::{Material, Response};
use crate::solver::numeric::{Lanes, NODES, Quad, Square, combine, eliminate, mix};

/// The eight carried numbers, then the four of g.
const LINKS: usize = 12;

/// How four numbers depend on what passes inwards through an edge, and on g.
#[derive(Clone, Copy, Default)]
pub(super) struct Dependence {
    pub(super) inward: Square,
    pub(super) whole: Square,
}

impl Dependence {
    #[inline(always)]
    pub(super) fn on(&self, inward: Quad, whole: Quad) -> Quad {
        self.inward * inward + self.whole * whole
    }
}

/// Only the rows of z depend on α, so the other unknowns are eliminated once, and each α costs one small inverse.
#[derive(Clone)]
pub(super) struct Block<const BLOCKS: usize> {
    /// From z and the other rows' right-hand sides, to the rows of z and the other unknowns.
    own: [[[Lanes; BLOCKS]; NODES]; BLOCKS],
    /// What the element hands on for each unknown. The part for z includes what follows from it.
    hands_on: [[[Lanes; 1]; NODES]; BLOCKS],
    /// For each link that is not idle, with z held: the rows of z, how far the other unknowns fall, and what is handed on.
    pushes: [[Lanes; BLOCKS]; LINKS],
    direct: [Lanes; LINKS],
    is_idle: [bool; LINKS],
    inverse: [[[Lanes; 1]; NODES]; 1],
    /// How far z falls with each link.
    response: [[Lanes; 1]; LINKS],
    /// What enters from the inner neighbour, by what goes back to it.
    pub(super) entering: Dependence,
    /// What goes to the inner neighbour, by what comes from the outer one.
    pub(super) leaving: Dependence,
    /// How what enters from the inner neighbour is passed on outwards, and is sent back.
    pub(super) passed: Square,
    pub(super) returned: Square,
    /// Sums the echoes between this element and all those further in.
    pub(super) echoes: Square,
    /// The parts of `entering` and `leaving` that come from the right-hand side.
    pub(super) offsets: [Quad; 2],
}

impl<const BLOCKS: usize> Block<BLOCKS> {
    pub(super) fn blank() -> Self {
        Self {
            own: [[[Lanes::ZERO; BLOCKS]; NODES]; BLOCKS],
            pushes: [[Lanes::ZERO; BLOCKS]; LINKS],
            direct: [Lanes::ZERO; LINKS],
            is_idle: [false; LINKS],
            inverse: [[[Lanes::ZERO]; NODES]],
            hands_on: [[[Lanes::ZERO]; NODES]; BLOCKS],
            response: [[Lanes::ZERO]; LINKS],
            entering: Dependence::default(),
            leaving: Dependence::default(),
            passed: Square::default(),
            returned: Square::default(),
            echoes: Square::default(),
            offsets: Default::default(),
        }
    }

    /// Takes the derivatives of the element's equations, or gives false if they are singular.
    #[inline(always)]
    pub(super) fn differentiate(
        &mut self,
        equations: &Equations,
        place: usize,
        response: &Response,
        per_step: Option<f64>,
        whole: &[WholeChange; 4],
    ) -> bool {
        let coefficients = equations.coefficients(place);
        self.is_idle[carry::UPTAKE] = BLOCKS == 2;
        self.is_idle[carry::FACTOR] = BLOCKS == 2;
        self.is_idle[LINKS - 1] = whole[3].material == Material::default();
        for column in 0..BLOCKS * NODES + LINKS {
            let link = column.checked_sub(BLOCKS * NODES);
            let mut own = [Lanes::ZERO; BLOCKS];
            let mut change = Change {
                own: &[],
                shears: column < NODES,
                carried: Lanes::ZERO,
                whole: WholeChange::default(),
            };
            match link {
                None => own[column / NODES] = Lanes::unit(column % NODES),
                Some(link) if self.is_idle[link] => continue,
                Some(link) if link < NODES => change.carried = Lanes::unit(link),
                Some(link) => change.whole = whole[link - NODES],
            }
            change.own = &own;
            let (rows, handed_on) =
                equations.tangent::<BLOCKS>(place, &coefficients, response, per_step, &change);
            match link {
                None => {
                    (
                        self.own[column / NODES][column % NODES],
                        self.hands_on[column / NODES][column % NODES],
                    ) = (rows, [handed_on])
                }
                Some(link) => (self.pushes[link], self.direct[link]) = (rows, handed_on),
            }
        }
        for block in (SHEAR + 1..BLOCKS).rev() {
            if !eliminate(&mut self.own, block) {
                return false;
            }
        }
        for node in 0..NODES {
            let followed = self.handed_by_others(&self.own[SHEAR][node]);
            self.hands_on[SHEAR][node][0] += followed;
        }
        for link in 0..LINKS {
            if !self.is_idle[link] {
                let pushes = self.with_shear_held(&self.pushes[link]);
                self.direct[link] -= self.handed_by_others(&pushes);
                self.pushes[link] = pushes;
            }
        }
        true
    }

    /// For the right-hand side `rows`: what is left in the rows of z, and the other unknowns.
    #[inline(always)]
    fn with_shear_held(&self, rows: &[Lanes]) -> [Lanes; BLOCKS] {
        let mut held = apply(&self.own[SHEAR + 1..], &rows[SHEAR + 1..]);
        held[SHEAR] = rows[SHEAR] - held[SHEAR];
        held
    }

    #[inline(always)]
    fn handed_by_others(&self, unknowns: &[Lanes]) -> Lanes {
        apply(&self.hands_on[SHEAR + 1..], &unknowns[SHEAR + 1..])[0]
    }

    /// The z that meets what is `left` in its rows, and what that hands on.
    #[inline(always)]
    fn shear_for(&self, left: Lanes) -> (Lanes, Lanes) {
        let shear = apply(&self.inverse, &[left]);
        (shear[0], apply(&self.hands_on[..=SHEAR], &shear)[0])
    }

    /// Eliminates z too, with α raised by `shift`. Gives what the element then hands on for each link.
    #[inline(always)]
    pub(super) fn condense(&mut self, shift: f64) -> Option<[Lanes; LINKS]> {
        for node in 0..NODES {
            self.inverse[0][node] = [self.own[SHEAR][node][SHEAR] + Lanes::unit(node) * shift];
        }
        if !eliminate(&mut self.inverse, 0) {
            return None;
        }
        let mut handed_on = [Lanes::ZERO; LINKS];
        for (link, handed_on) in handed_on.iter_mut().enumerate() {
            if self.is_idle[link] {
                (self.response[link], self.pushes[link]) = ([Lanes::ZERO], [Lanes::ZERO; BLOCKS]);
            } else {
                let (shear, handed) = self.shear_for(self.pushes[link][SHEAR]);
                (self.response[link], *handed_on) = ([shear], self.direct[link] - handed);
            }
        }
        Some(handed_on)
    }

    /// Starts to solve for `rows` as if the element were alone. Gives what it would hand on.
    #[inline(always)]
    pub(super) fn solve_alone(&self, rows: &mut [Lanes]) -> Lanes {
        let held = self.with_shear_held(rows);
        let (shear, handed) = self.shear_for(held[SHEAR]);
        rows.copy_from_slice(&held);
        rows[SHEAR] = shear;
        handed + self.handed_by_others(&held)
    }

    /// Finishes [`Self::solve_alone`], now that the `links` are known.
    #[inline(always)]
    pub(super) fn solve_linked(&self, unknowns: &mut [Lanes], links: &[f64]) {
        unknowns[SHEAR] -= combine(&self.response, links)[0];
        let followed = combine(&self.own[SHEAR], &unknowns[SHEAR].0);
        let fallen = combine(&self.pushes, links);
        for block in SHEAR + 1..BLOCKS {
            unknowns[block] += followed[block] - fallen[block];
        }
    }

    /// Takes in how the elements further in answer, and gives the same for the next edge out.
    #[inline(always)]
    pub(super) fn link(
        &mut self,
        entering: Dependence,
        direct: &[Lanes; LINKS],
    ) -> Option<Dependence> {
        let (inner, outer, whole) = (&direct[..4], &direct[4..8], &direct[8..]);
        (self.entering, self.passed, self.returned) = (entering, part(inner, 0), part(inner, 1));
        self.echoes = (Square::IDENTITY - self.returned * entering.inward).inverse()?;
        self.leaving = Dependence {
            inward: self.echoes * part(outer, 1),
            whole: self.echoes * (part(whole, 1) + self.returned * entering.whole),
        };
        let reflected = self.passed * entering.inward;
        Some(Dependence {
            inward: part(outer, 0) + reflected * self.leaving.inward,
            whole: part(whole, 0) + self.passed * entering.whole + reflected * self.leaving.whole,
        })
    }
}

/// What is handed outwards (`half` 0) or inwards (1) for each of four `links`.
#[inline(always)]
fn part(links: &[Lanes], half: usize) -> Square {
    let mut square = Square::default();
    for (column, link) in square.0.iter_mut().zip(links) {
        *column = Quad::halves(*link)[half];
    }
    square
}

#[inline(always)]
fn apply<const ROWS: usize>(matrix: &[[[Lanes; ROWS]; NODES]], vector: &[Lanes]) -> [Lanes; ROWS] {
    let mut sum = [Lanes::ZERO; ROWS];
    for (columns, weights) in matrix.iter().zip(vector) {
        let weights = weights.kept();
        for (row, sum) in sum.iter_mut().enumerate() {
            *sum += mix(
                #[inline(always)]
                |j| columns[j][row],
                &weights,
            );
        }
    }
    sum
}
