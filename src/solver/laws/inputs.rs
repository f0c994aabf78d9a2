//! The values that a law is given, and sets of the things that it asks for.

use std::cell::RefCell;
use std::ops;

use crate::model::Input;
use crate::solver::numeric::{Lanes, NODES};

/// The value of every input at eight points.
#[derive(Debug, Default)]
pub(crate) struct Inputs(pub(super) Vec<Lanes>);

thread_local! {
/// Laws copy their inputs at every switch, and aligned memory is slow to get: a tenth of such a solve.
static SPARE: RefCell<Vec<Vec<Lanes>>> = const { RefCell::new(Vec::new()) }; }

const MOST_SPARE: usize = 32;

impl Clone for Inputs {
    fn clone(&self) -> Self {
        let mut values = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        values.clone_from(&self.0);
        Self(values)
    }
}

impl Drop for Inputs {
    fn drop(&mut self) {
        // The list has gone if the thread is ending.
        let _ = SPARE.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            if spare.len() < MOST_SPARE {
                spare.push(std::mem::take(&mut self.0));
            }
        });
    }
}

impl Inputs {
    pub(crate) fn zeros(count: usize) -> Self {
        Self(vec![Lanes::ZERO; count])
    }

    /// Eight copies of a point at the surface of a tissue that has no stress.
    pub(crate) fn at_rest(count: usize, time: f64, radius: f64) -> Self {
        let mut inputs = Self::zeros(count);
        inputs[Input::Time] = Lanes::splat(time);
        (inputs[Input::Radius], inputs[Input::Position]) =
            (Lanes::splat(radius), Lanes::splat(radius));
        inputs[Input::GrowthFactor] = Lanes::ONE;
        inputs.loaded(0.0, 1.0)
    }

    /// The same points under a uniform `pressure`, which leaves them with J_e = `volume`.
    pub(crate) fn loaded(mut self, pressure: f64, volume: f64) -> Self {
        self[Input::Pressure] = Lanes::splat(pressure);
        self[Input::RadialStress] = Lanes::splat(0.0 - pressure);
        self[Input::HoopStress] = Lanes::splat(0.0 - pressure);
        self[Input::ElasticVolume] = Lanes::splat(volume);
        self[Input::Density] = Lanes::splat(1.0 / volume);
        self
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, index: usize, values: Lanes) {
        self.0[index] = values;
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.0.iter().all(|values| values.is_finite())
    }

    #[inline(always)]
    pub(super) fn is_one_instant(&self) -> bool {
        [Input::Time, Input::Radius]
            .iter()
            .all(|input| self[*input][0] == self[*input][NODES - 1])
    }
}

impl ops::Index<Input> for Inputs {
    type Output = Lanes;

    #[inline(always)]
    fn index(&self, input: Input) -> &Lanes {
        &self.0[input.index()]
    }
}

impl ops::IndexMut<Input> for Inputs {
    #[inline(always)]
    fn index_mut(&mut self, input: Input) -> &mut Lanes {
        &mut self.0[input.index()]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct InputSet {
    members: u64,
    /// Those that are the same throughout the tissue.
    uniform: u64,
}

impl InputSet {
    pub(crate) const NONE: Self = Self {
        members: 0,
        uniform: 0,
    };

    #[inline(always)]
    pub(crate) fn of(input: Input) -> Self {
        let members = 1 << input.index();
        let is_uniform = matches!(
            input,
            Input::Time | Input::Radius | Input::HoleRadius | Input::Variable(_)
        );
        Self {
            members,
            uniform: if is_uniform { members } else { 0 },
        }
    }

    #[inline(always)]
    fn masked(self, mask: u64) -> Self {
        Self {
            members: self.members & mask,
            uniform: self.uniform & mask,
        }
    }

    #[inline(always)]
    pub(crate) fn with(self, input: Input) -> Self {
        self.union(Self::of(input))
    }

    #[inline(always)]
    pub(crate) fn without(self, input: Input) -> Self {
        self.masked(!Self::of(input).members)
    }

    #[inline(always)]
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            members: self.members | other.members,
            uniform: self.uniform | other.uniform,
        }
    }

    pub(crate) fn shared_with(self, other: Self) -> Self {
        self.masked(other.members)
    }

    #[inline(always)]
    pub(crate) fn has(self, input: Input) -> bool {
        self.members & Self::of(input).members != 0
    }

    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        self.members == 0
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        self.members & !other.members == 0
    }

    /// Whether it has nothing, or nothing but `input`.
    #[inline(always)]
    pub(crate) fn is_only(self, input: Input) -> bool {
        self.without(input).is_empty()
    }

    pub(crate) fn has_stress(self) -> bool {
        let (first, last) = (Input::RadialStress.index(), Input::Energy.index());
        self.members & ((2 << last) - (1 << first)) != 0
    }

    #[inline(always)]
    pub(crate) fn has_fields(self) -> bool {
        self.members != self.uniform
    }

    /// The members that vary from place to place.
    #[inline(always)]
    pub(crate) fn fields(self) -> Self {
        self.masked(!self.uniform)
    }

    /// The members that are not built in.
    pub(crate) fn own(self) -> Self {
        self.masked(u64::MAX << Input::BUILT_IN.len())
    }

    #[inline(always)]
    pub(crate) fn iter(self) -> impl Iterator<Item = Input> {
        let mut left = self.members;
        std::iter::from_fn(move || {
            let index = (left != 0).then(|| left.trailing_zeros() as usize)?;
            left &= left - 1;
            Some(match index.checked_sub(Input::BUILT_IN.len()) {
                None => Input::BUILT_IN[index],
                Some(own) if self.uniform >> index & 1 == 1 => Input::Variable(own as u8),
                Some(own) => Input::Field(own as u8),
            })
        })
    }
}

impl FromIterator<Input> for InputSet {
    fn from_iter<T: IntoIterator<Item = Input>>(inputs: T) -> Self {
        inputs.into_iter().fold(Self::NONE, Self::with)
    }
}
