//! Which unknowns a tissue has, by name. Nothing else counts them.

use std::sync::Arc;

use super::mesh::Shape;
use super::numeric::{Lanes, NODES};
use crate::model::Input;

/// The first numbers of every layout, which are [`Quantity::Size`], [`Quantity::Lag`] and [`Quantity::Radius`].
pub(crate) const LOG_SIZE: usize = 0;
pub(crate) const LOG_LAG: usize = 1;
pub(crate) const LOG_RADIUS: usize = 2;

/// How the name ends of the unknown for the edge of a core.
pub(crate) const CORE: &str = " core";

/// What an unknown stands for. `docs/method.md` defines the symbols.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    /// ln(S/R0), where S is the radius that the tissue would have without stress.
    Size,
    /// ln(S/Y), where Y is the radius of the reference configuration.
    Lag,
    /// ln(R/R0).
    Radius,
    /// ln(R_hole/`hole`).
    Hole,
    /// The pressure from a fixed boundary.
    Wall,
    /// q: the mean of the normal stresses.
    Stress,
    /// z: the logarithm of radial over hoop stretch, less the part due to compression.
    Shear,
    /// ln(r/(s R0)).
    Spread,
    /// ln J_g.
    Growth,
    /// ln g: how much mass a region holds for its width in s.
    Density,
    /// A species, a carried field or a variable.
    Own(Input),
    /// A species just inside a surface that resists it.
    Surface(Input),
    /// The share of a field that is above a threshold, or the edge of the core that is held there, by the input that gives it.
    Share(Input),
    /// Known only by its name, as in a saved file.
    Saved,
}

impl Quantity {
    /// Its name in saved files. The space keeps it apart from any of the user's.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Size => "log size",
            Self::Lag => "log lag",
            Self::Radius => "log radius",
            Self::Hole => "log hole",
            Self::Wall => "wall pressure",
            Self::Stress => "mean stress",
            Self::Shear => "shear strain",
            Self::Spread => "log spread",
            Self::Growth => "log growth",
            Self::Density => "log density",
            _ => "",
        }
    }
}

/// What decides an unknown's course in time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Course {
    /// The rest of the tissue, at each instant.
    Instant,
    /// Its own history, by an equation ẏ = f.
    Explicit,
    /// Its own history, by any other equation.
    Implicit,
}

/// What an unknown's errors are measured against. Step control, the mesh and the check of an answer go by this alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scale {
    /// One, and as closely as R: it is the logarithm of a length or a mass.
    Length,
    /// One, as for any other logarithm.
    Unit,
    /// The greatest strain, or the greatest stress, in the tissue.
    Strain,
    Stress,
    /// The size of this species, carried field or variable.
    Field(Input),
    /// Nothing: it follows from the rest, and is worked out afresh for a state.
    Derived,
}

#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    pub(crate) name: Arc<str>,
    pub(crate) quantity: Quantity,
    pub(crate) course: Course,
    pub(crate) scale: Scale,
}

impl Unknown {
    /// One that is known only by its name.
    pub(crate) fn named(name: &str) -> Self {
        Self {
            name: name.into(),
            quantity: Quantity::Saved,
            course: Course::Instant,
            scale: Scale::Derived,
        }
    }

    /// Whether it has a history, and so stays as it is through a sudden change.
    #[inline(always)]
    pub(crate) fn evolves(&self) -> bool {
        self.course != Course::Instant
    }
}

/// Where an unknown stands in a vector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    Whole(usize),
    Block(usize),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    /// One number each.
    pub(crate) whole: Vec<Unknown>,
    /// A value at every node, in the order in which they are eliminated.
    pub(crate) blocks: Vec<Unknown>,
}

impl Layout {
    pub(crate) fn of_names(whole: &[&str], blocks: &[&str]) -> Self {
        let unknown = |name: &&str| Unknown::named(name);
        Self {
            whole: whole.iter().map(unknown).collect(),
            blocks: blocks.iter().map(unknown).collect(),
        }
    }

    #[inline(always)]
    pub(crate) fn shape(&self) -> Shape {
        Shape {
            head: self.whole.len().div_ceil(NODES),
            blocks: self.blocks.len(),
        }
    }

    /// The blocks, then the numbers for the whole tissue.
    #[inline(always)]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Place, &Unknown)> {
        let blocks = self.blocks.iter().enumerate();
        let whole = self.whole.iter().enumerate();
        blocks
            .map(|(block, unknown)| (Place::Block(block), unknown))
            .chain(whole.map(|(index, unknown)| (Place::Whole(index), unknown)))
    }

    /// The species, carried fields and variables among them.
    #[inline(always)]
    pub(crate) fn fields(&self) -> impl Iterator<Item = (Place, &Unknown, Input)> {
        self.iter()
            .filter_map(|(place, unknown)| match unknown.scale {
                Scale::Field(field) => Some((place, unknown, field)),
                _ => None,
            })
    }

    #[inline(always)]
    pub(crate) fn at(&self, place: Place) -> &Unknown {
        match place {
            Place::Whole(index) => &self.whole[index],
            Place::Block(block) => &self.blocks[block],
        }
    }

    pub(crate) fn find(&self, quantity: Quantity) -> Option<Place> {
        let found = self.iter().find(|(_, known)| known.quantity == quantity);
        found.map(|(place, _)| place)
    }

    pub(crate) fn named(&self, name: &str) -> Option<Place> {
        let found = self.iter().find(|(_, known)| &*known.name == name);
        found.map(|(place, _)| place)
    }

    /// The values of one unknown in the element at `element`.
    #[inline(always)]
    pub(crate) fn get(&self, vector: &[Lanes], place: Place, element: usize) -> Lanes {
        match place {
            Place::Whole(index) => Lanes::splat(vector[index / NODES][index % NODES]),
            Place::Block(block) => vector[self.shape().row(element, block)],
        }
    }

    /// Replaces the values of one unknown, given the element and those that were there.
    #[inline(always)]
    pub(crate) fn update(
        &self,
        vector: &mut [Lanes],
        place: Place,
        mut new: impl FnMut(usize, Lanes) -> Lanes,
    ) {
        match place {
            Place::Whole(index) => {
                let number = &mut vector[index / NODES][index % NODES];
                *number = new(0, Lanes::splat(*number))[0];
            }
            Place::Block(block) => {
                for (element, values) in self.shape().block_mut(vector, block).enumerate() {
                    *values = new(element, *values);
                }
            }
        }
    }

    /// The greatest magnitude of one unknown.
    #[inline(always)]
    pub(crate) fn peak(&self, vector: &[Lanes], place: Place) -> f64 {
        match place {
            Place::Whole(_) => self.get(vector, place, 0)[0].abs(),
            Place::Block(block) => self.shape().peak(vector, block),
        }
    }

    /// A `vector` of the `other` layout in this one, and the places of the unknowns that it lacks.
    pub(crate) fn adopt(&self, other: &Self, vector: &[Lanes]) -> (Vec<Lanes>, Vec<Place>) {
        let elements = (vector.len() - other.shape().head) / other.blocks.len().max(1);
        let (mut adopted, mut lacking) = (vec![Lanes::ZERO; self.shape().len(elements)], vec![]);
        for (place, unknown) in self.iter() {
            match other.named(&unknown.name) {
                Some(from) => self.update(&mut adopted, place, |element, _| {
                    other.get(vector, from, element)
                }),
                None => lacking.push(place),
            }
        }
        (adopted, lacking)
    }
}
