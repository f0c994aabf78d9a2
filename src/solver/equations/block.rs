//! One element's part of the Newton matrix, reduced to how it answers its neighbours.

use super::tangent::{Change, WholeChange};
use super::{Equations, SHEAR, carry};
use crate::solver::laws::{Material, Response};
use crate::solver::numeric::{Lanes, NODES, Quad, Square, combine, eliminate};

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

#[derive(Clone)]
pub(super) struct Block<const BLOCKS: usize> {
    /// The derivatives of the element's equations, and of what it hands on, in its own unknowns.
    own: [[[Lanes; BLOCKS]; NODES]; BLOCKS],
    pub(super) hands_on: [[[Lanes; 1]; NODES]; BLOCKS],
    /// The same two in each link that is not idle.
    pushes: [[Lanes; BLOCKS]; LINKS],
    direct: [Lanes; LINKS],
    is_idle: [bool; LINKS],
    pub(super) inverse: [[[Lanes; BLOCKS]; NODES]; BLOCKS],
    /// How far the unknowns fall with each link.
    pub(super) response: [[Lanes; BLOCKS]; LINKS],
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
            inverse: [[[Lanes::ZERO; BLOCKS]; NODES]; BLOCKS],
            hands_on: [[[Lanes::ZERO]; NODES]; BLOCKS],
            response: [[Lanes::ZERO; BLOCKS]; LINKS],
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
        // The rows of z are the only ones left to depend on α.
        for block in (SHEAR + 1..BLOCKS).rev() {
            if !eliminate(&mut self.own, block) {
                return false;
            }
        }
        true
    }

    /// Eliminates the element's own unknowns, with α raised by `shift`. Gives what it then hands on for each link.
    #[inline(always)]
    pub(super) fn condense(&mut self, shift: f64) -> Option<[Lanes; LINKS]> {
        self.inverse = self.own;
        for node in 0..NODES {
            self.inverse[SHEAR][node][SHEAR] += Lanes::unit(node) * shift;
        }
        if !eliminate(&mut self.inverse, SHEAR) {
            return None;
        }
        let mut handed_on = [Lanes::ZERO; LINKS];
        for (link, handed_on) in handed_on.iter_mut().enumerate() {
            if self.is_idle[link] {
                self.response[link] = [Lanes::ZERO; BLOCKS];
            } else {
                self.response[link] = apply(&self.inverse, &self.pushes[link]);
                *handed_on = self.direct[link] - apply(&self.hands_on, &self.response[link])[0];
            }
        }
        Some(handed_on)
    }

    /// Takes in how the elements further in answer, and gives the same for the next edge out.
    #[inline(always)]
    pub(super) fn link(
        &mut self,
        entering: Dependence,
        direct: &[Lanes; LINKS],
    ) -> Option<Dependence> {
        let part = |half: usize, first: usize| {
            Square(std::array::from_fn(|j| {
                Quad::halves(direct[first + j])[half]
            }))
        };
        (self.entering, self.passed, self.returned) = (entering, part(0, 0), part(1, 0));
        self.echoes = (Square::IDENTITY - self.returned * entering.inward).inverse()?;
        self.leaving = Dependence {
            inward: self.echoes * part(1, 4),
            whole: self.echoes * (part(1, 8) + self.returned * entering.whole),
        };
        let reflected = self.passed * entering.inward;
        Some(Dependence {
            inward: part(0, 4) + reflected * self.leaving.inward,
            whole: part(0, 8) + self.passed * entering.whole + reflected * self.leaving.whole,
        })
    }
}

#[inline(always)]
pub(super) fn apply<const ROWS: usize, const BLOCKS: usize>(
    matrix: &[[[Lanes; ROWS]; NODES]; BLOCKS],
    vector: &[Lanes],
) -> [Lanes; ROWS] {
    let mut sum = [Lanes::ZERO; ROWS];
    for (columns, weights) in matrix.iter().zip(vector) {
        for (sum, part) in sum.iter_mut().zip(combine(columns, &weights.0)) {
            *sum += part;
        }
    }
    sum
}
