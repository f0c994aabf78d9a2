//! The tuning numbers of shape modes, each with its reason.

// Checking an answer.

/// The relative error allowed unless another is chosen. Rounding and the round run bar any below the range.
pub(super) const DEFAULT_TOLERANCE: f64 = 1e-4;
pub(super) const TOLERANCES: std::ops::RangeInclusive<f64> = 1e-7..=1e-2;
/// Two solves can agree by chance, so no error is stated as less than this share of the tolerance.
pub(super) const LEAST_ERROR_SHARE: f64 = 0.3;
/// Where a law has a kink, errors fall unevenly. The difference of two solves counts so many times, and the least share is this.
pub(super) const CORNER_SAFETY: f64 = 2.0;
pub(super) const CORNER_ERROR_SHARE: f64 = 0.5;
pub(super) const MOST_LEVELS: usize = 6;
/// Beyond this the bumps of any real tissue are finer than its cells.
pub(super) const HIGHEST_MODE: usize = 1000;
/// A round solve is not refined beyond this aim, at which rounding decides its error.
pub(super) const FINEST_AIM: f64 = 1e-10;
/// A field can stay disturbed long after the bump has gone. Rounding then swamps an A below this share of the whole.
pub(super) const HIDDEN_SHARE: f64 = 1e-9;

// Limits on work, counted in elements factorised so that answers repeat exactly.

/// No finer level is tried after this much, a few seconds' worth, and a solve gives up at about a minute's.
pub(super) const EFFORT_BUDGET: usize = 60_000;
pub(super) const EFFORT_LIMIT: usize = 600_000;

// The mesh.

/// A mode fades as rⁿ. The outermost element spans this many of its decay lengths, and each is so much wider than the last.
pub(super) const DECAY_LENGTHS: f64 = 4.0;
pub(super) const GRADE: f64 = 2.5;
/// The first mesh is this much coarser than the round run's, and each level at least as much finer again.
pub(super) const MESH_REFINEMENT: f64 = 1.4;
/// The round run chases corners with tiny elements. But for a rim that lasts, the first mesh stops at
/// this width, and at the centre at the second.
pub(super) const FIRST_NARROWEST: f64 = 0.04;
pub(super) const CORE_WIDTH: f64 = 0.15;
/// An element is narrowed, by at most the factor, until its highest terms are this many tolerances of the disturbance.
pub(super) const TAIL_ALLOWANCE: f64 = 2.0;
pub(super) const MOST_NARROWING: f64 = 3.0;
pub(super) const MOST_ELEMENTS: usize = 300;

// Time steps.

/// The error allowed in one step at the first level, in tolerances, and how much less at each level after.
pub(super) const STEP_ERROR: f64 = 0.02;
pub(super) const STEP_REFINEMENT: f64 = 8.0;
/// Higher orders amplify what the flow carries.
pub(super) const HIGHEST_ORDER: usize = 5;
/// The steps after which the next order is tried, whatever its estimate.
pub(super) const ORDER_PATIENCE: usize = 8;
/// The round run's steps hide no pulse in a law, so a step spans at most this many of them.
pub(super) const ROUND_STEPS_SPANNED: usize = 3;
/// In the first share of a segment it is chasing a layer that passes, and a step may add the second to the time regardless.
pub(super) const OPENING: [f64; 2] = [0.01, 0.4];
/// Long implicit steps damp a faint instability. One lasts at most a time of growth, or this share of the time so far.
pub(super) const LONGEST_STEP_SHARE: f64 = 0.1;
/// The first step's share of a time of growth, or of its segment.
pub(super) const FIRST_STEP_SHARE: f64 = 1e-3;
/// What A misses its prediction by counts for this much beside the error that lasts, so that it can be read between steps.
pub(super) const INTERPOLATION_WEIGHT: f64 = 0.3;
/// Growth is taken out as an exponential once its rate in two steps agrees to this share.
pub(super) const STEADY_GROWTH: f64 = 0.2;
/// A is infinite where its mode buckles, so it is followed to within this share of the time until then.
pub(super) const BUCKLING_MARGIN: f64 = 0.01;

// The search for buckling.

/// This mode stands for n → ∞, from which it differs by about its reciprocal.
pub(super) const WRINKLES: usize = 1_000_000;
/// By Korn's inequality no mode buckles while the stress is under about 0.4 of the softest modulus.
pub(super) const MILD_STRESS: f64 = 0.15;
/// A tissue that would stand this multiple of its strain is safe until its state has changed by the share.
pub(super) const SAFE_STRAIN: f64 = 2.0;
pub(super) const SAFE_CHANGE: f64 = 0.3;
/// It is near to buckling if it would not stand this multiple. The modes between those tried are then tried too.
pub(super) const NEAR_STRAIN: f64 = 1.03;
/// One that is not safe is tested again after the first change, or after the second if it is near.
pub(super) const TESTED_CHANGES: [f64; 2] = [0.015, 1e-5];
/// The fewest times at which a segment is looked at, and how many more are where it has come near and drawn back.
pub(super) const FEWEST_SAMPLES: f64 = 48.0;
pub(super) const PEAK_SAMPLES: usize = 24;
/// The solves that confirm buckling go on this share further.
pub(super) const BUCKLING_OVERRUN: f64 = 0.05;
/// How closely buckling is placed, as a share of the time until then.
pub(super) const BUCKLING_RESOLUTION: f64 = 1e-7;

// Rates.

/// The sizes of Krylov space that are tried in turn.
pub(super) const DEPTHS: [usize; 3] = [24, 48, 96];
/// An estimate is a candidate once its residual is under the first share of it, and an answer under the second.
pub(super) const RESIDUALS: [f64; 2] = [1e-2, 1e-8];
/// A disturbance that moves the surface by less than this share of its size does not show in A.
pub(super) const LEAST_VISIBLE: f64 = 1e-7;
/// Near zero, a rate's error counts against this share of the tissue's fastest growth.
pub(super) const SLOW_RATE_SHARE: f64 = 0.1;
