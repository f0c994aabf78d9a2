//! The solver's tuning numbers, each with its reason. They trade work against error, and none is physics.
//!
//! `aim` is the scale of every allowance at one [level](super::level::Level) of accuracy.

// Checking an answer.

/// How much finer each level is than the one before, and how many are tried.
pub(super) const REFINEMENT: f64 = 16.0;
pub(super) const MOST_LEVELS: usize = 5;
/// How many times less error a level is taken to have than the one before, at the most: where the solution is
/// smooth, and where it is rough. The survey sets these.
pub(super) const SMOOTH_GAIN: f64 = 4.0;
pub(super) const ROUGH_GAIN: f64 = 2.0;
/// The least that it is taken to gain, when three levels show less.
pub(super) const LEAST_GAIN: f64 = 1.5;
/// How many instants in a segment have their profiles compared, at the least.
pub(super) const PROFILES_COMPARED: usize = 5;
/// How closely two solves must agree on the way to a collapse, and on its time, for it to be believed.
pub(super) const BREAKDOWN_AGREEMENT: f64 = 0.02;

// Limits on work, which is counted in evaluations of one element so that runs repeat exactly.

/// No finer level is tried once this much, some seconds' worth, has gone into an answer.
pub(super) const EFFORT_BUDGET: u64 = 4_000_000;
/// Six digits can take many seconds for a law that switches. Unless a tolerance was asked for, such a
/// run goes beyond this one only while that is quick. A jump with stress, or in a modulus, starts from it.
pub(super) const SWITCH_TOLERANCE: f64 = 1e-4;
pub(super) const QUICK_BUDGET: u64 = 350_000;
/// One solve gives up at this much: about a minute's.
pub(super) const EFFORT_LIMIT: u64 = 60_000_000;
/// It has stalled if this much adds less than this share to its time.
pub(super) const STALL_EFFORT: u64 = 3_000_000;
pub(super) const STALL_PROGRESS: f64 = 0.02;
/// What new derivatives, and a new factorisation of the old ones, cost in evaluations.
pub(super) const JACOBIAN_EFFORT: u64 = 12;
pub(super) const FACTORISATION_EFFORT: u64 = 4;
/// The most blocks of unknowns that one solve keeps: 512 MB.
pub(super) const MOST_STORED: usize = 1 << 23;

// The mesh.

pub(super) const MOST_ELEMENTS: usize = 400;
/// Rounding swamps the halves of an element that is this share of its s.
pub(super) const NARROWEST: f64 = 1e-11;
/// An element more than this many times wider than a neighbour could let a front in unseen by any node.
pub(super) const STEEPEST_GRADE: f64 = 7.0;
/// Time steps of high order slowly amplify ripples that the flow carries through small elements, so
/// there the highest terms decay, this many times faster than the flow crosses the element.
pub(super) const DAMPING: f64 = 20.0;
pub(super) const DAMPED_WIDTH: f64 = 0.1;
/// Steps between looks for elements that can be joined. They are if each is under the first share of
/// its allowance and the two together under the second, so that they are not soon split again.
pub(super) const JOIN_INTERVAL: usize = 12;
pub(super) const JOIN_SHARES: [f64; 2] = [0.05, 0.1];
/// A step is taken again on a finer mesh if an element is this many times over its allowance.
pub(super) const RETAKEN_EXCESS: f64 = 10.0;
/// This many times over, an element has missed something altogether.
pub(super) const LOST_EXCESS: f64 = 100.0;
/// A corner cannot be resolved, and costs dear to follow closely. Once a law has switched, errors count
/// for less in elements narrower than this: for a jump, for a kink, and for either if nothing moves.
pub(super) const JUMP_ZONE: f64 = 0.16;
pub(super) const KINK_ZONE: f64 = 0.06;
pub(super) const STEADY_ZONE: f64 = 0.01;
/// Profiles with corners are allowed 100 times the error, so a stress that has no effect on growth counts for as much less.
pub(super) const CORNER_STRESS_CARE: f64 = 0.01;
/// Steps keep to a lower order there, whose errors in R add up more evenly.
pub(super) const CORNER_RADIUS_CARE: f64 = 4.0;
/// Those zones shrink with a layer that holds the growth, down to this width in s.
pub(super) const THINNEST_LAYER: f64 = 1e-6;
/// However little its errors count, no step may be out by more than this share of a profile's size.
pub(super) const GROSS_ERROR: f64 = 0.03;
/// A jump in a modulus errs in proportion to the width of its element, which is kept to this many aims.
pub(super) const MODULUS_JUMP_WIDTH: f64 = 250.0;
/// The same for a jump in the first profile of a species, as a share of the radius. Diffusion soon smooths it.
pub(super) const SPECIES_JUMP_WIDTH: f64 = 1e-3;
/// A step at the surface starts as a layer of no thickness, which cannot be resolved and need not be.
/// Errors in a species count in full only in elements wider than this share of the thinnest layer that lasts.
pub(super) const PASSING_LAYER: f64 = 1.0 / 30.0;

// Regions, whose borders follow the edges in carried fields.

pub(super) const MOST_REGIONS: usize = 64;
/// Once ln g differs by this much between regions, s is made to go by mass again. Beyond it r(s) bends sharply.
pub(super) const MOST_DENSITY_SPREAD: f64 = 1.0;
/// A region is dropped when its width is this share of its s, or of the radius if it is at the centre.
pub(super) const THINNEST_REGION: f64 = 1e-9;
/// The mesh within this s goes with a central region, and so does the last of the stress around it.
pub(super) const LOST_CENTRE: f64 = 1e-3;
/// An edge this near a border, in s, is that border seen through the error of the mesh.
pub(super) const SAME_BORDER: f64 = 1e-7;

// The user's own fields.

/// How much more closely than stress a field is followed, since growth answers to it directly: one that
/// has a history, and one that is quasi-steady, whose errors do not add up and largely cancel in a mean.
pub(super) const EVOLVING_CARE: f64 = 20.0;
pub(super) const QUASI_STEADY_CARE: f64 = 4.0;
/// The same for a species that diffuses in time. Diffusion soon undoes its errors.
pub(super) const DIFFUSING_CARE: f64 = 2.0;
/// A sudden change starts a layer of no thickness in such a species, and an error made at a tenth of some age
/// has a tenth of the effect then. So errors count in full only after this share of the species' time scale.
pub(super) const YOUNG_LAYER: f64 = 1e-2;
/// How much more again in a step, for a carried field, since those errors add up in R.
pub(super) const STEPPING_CARE: f64 = 3.0;

/// How much more for a carried field in the outermost element. Material never leaves the surface, so
/// errors add up there, and a growing rim spreads them through the tissue.
pub(super) const SURFACE_CARE: f64 = 30.0;
/// Errors count against a field's present size until it has faded to this share of its greatest.
pub(super) const FADED: f64 = 1e-3;
/// The same for one that can regrow. Each tenfold fall takes some twenty steps.
pub(super) const EXTINCT: f64 = 1e-100;
/// A field that rises from nothing has no size to go by. It takes what its rate gives in this share of the time scale.
pub(super) const ONSET: f64 = 1e-5;
/// Nor can a step's error in it be less than its rate gives in this share, which rounding in t would swamp.
pub(super) const SHORTEST_ONSET: f64 = 1e-11;
/// Where a level that is named lies far below a field's size, errors count against this many times its local size.
pub(super) const LOCAL_ALLOWANCE: f64 = 10.0;
/// The leading edge of a species that multiplies is followed down to this share of its size, at the most.
pub(super) const FAINTEST_EDGE: f64 = 1e-30;
/// No field is smaller than this, in any units, so a pulse need not be followed through its whole tail.
pub(super) const LEAST_SIZE: f64 = 1e-30;
/// Polynomials dip below zero beside a field that is zero, by up to this share of its size.
pub(super) const RIPPLE: f64 = 1e-3;
/// Below this many aims of a species' size its reaction is taken to be straight, as a square root's is not.
pub(super) const REACTION_FLOOR: f64 = 1.0;
/// A held field is within this share of its size from its threshold, which settles the share when nothing else does.
pub(super) const HOLDING_GAP: f64 = 1e-10;
/// Large, so that Newton's method tries holding a node before it flips it, and does not go round in circles.
pub(super) const HOLDING_SCALE: f64 = 1e3;
/// A field has gone past a threshold on which it rests only beyond this many aims of its size, which clears its ripples.
pub(super) const PASSING_MARGIN: f64 = 20.0;
/// A permeability beyond this is as good as infinite, and still a number.
pub(super) const GREATEST_PERMEABILITY: f64 = 1e100;

// Fronts, where a species comes to be held at a threshold. Errors there fall only as the square of the width.

/// The default tolerance, since a sixth digit takes ten times as long.
pub(super) const FRONT_TOLERANCE: f64 = 1e-5;

/// How much more closely than stress the mesh follows such a species, since its flux errs as its polynomial does.
pub(super) const HELD_CARE: f64 = 10.0;
/// Every rate jitters as the front passes each node, and the jitter cancels in R. So a step's errors count
/// for less in a quasi-steady species, and in a stress that has no effect on growth.
pub(super) const FRONT_CARE: f64 = 0.003;

// Time steps.

/// The most that a step may lengthen at each order. High orders are stable only if it changes gently.
pub(super) const MOST_GROWTH: [f64; 6] = [10.0, 4.0, 2.5, 1.7, 1.5, 1.4];
/// The highest order is stable only while the flow crosses elements slowly, so it is kept for meshes this small.
pub(super) const SMALL_MESH: usize = 5;
/// The share of the longest step that its error allows which is tried next: after a success, and a failure.
pub(super) const STEP_SAFETY: f64 = 0.83;
pub(super) const RETRY_SAFETY: f64 = 0.75;
/// A step that would change by a factor in this range is kept, so that the matrix can be kept too.
pub(super) const KEPT_STEP: std::ops::Range<f64> = 0.92..1.3;
pub(super) const MOST_ATTEMPTS: usize = 200;
/// Within this share of an unstable balance, an ordinary step would be long enough to damp the instability.
pub(super) const UNSTABLE_REACH: f64 = 1e-4;
/// The most that ln R may change in a step: under a law that could hide anything, one that bends, and any other.
pub(super) const STRIDES: [f64; 3] = [0.02, 0.2, 1.0];
/// A step that crosses a switch may change ln R, the mass anywhere, or a field by this much.
pub(super) const CROSSING_STRIDE: f64 = 1e-3;
/// Rounding in t swamps a step shorter than this share of it.
pub(super) const SHORTEST_STEP: f64 = 1e-12;
/// A law whose workings cannot be seen is searched in space when ln R has moved this far, or after this many steps.
pub(super) const SEARCH_STRIDE: f64 = 0.1;
pub(super) const SEARCH_INTERVAL: usize = 64;

// Newton's method in a step.

/// How far α may drift from the one in the factorised matrix.
pub(super) const STALE_RATIO: f64 = 1.15;
/// How much of a step's allowed error may be left unsolved. More makes the error estimates noisy.
pub(super) const NEWTON_SHARE: f64 = 0.07;
/// New derivatives are taken when corrections shrink by less than this, or by the second when α is new anyway.
pub(super) const SLOW_CONTRACTION: [f64; 2] = [0.1, 0.07];
/// The contraction expected of a new matrix, and how that grows with each step in which it is not measured.
pub(super) const FRESH_CONTRACTION: f64 = 0.01;
pub(super) const UNMEASURED_DECAY: f64 = 1.1;
/// Two corrections to one unknown that differ by less than this share show that the derivatives are stale.
pub(super) const REPEATED_CORRECTION: f64 = 0.3;
/// The most iterations, besides those in which a threshold moves from node to node.
pub(super) const MOST_ITERATIONS: usize = 5;
pub(super) const MOST_THRESHOLD_MOVES: usize = 40;

// Protocols.

/// Laws are read this share of the time inside a segment, so that a switch at either end is not seen.
pub(super) const MARGIN: f64 = 1e-15;
/// The same at t = 0, in units of time or of the run if that is shorter, and the least it may become.
pub(super) const FIRST_MARGIN: f64 = 1e-14;
pub(super) const LEAST_MARGIN: f64 = 1e-60;
/// Events within this share of the time so far are one instant, since a new mesh can move a condition so far.
pub(super) const SAME_INSTANT: f64 = 1e-7;

// Waiting for rest.

/// The most steps to spend on the laws of time before a wait for rest, and in that wait.
pub(super) const MOST_STEPS_BEFORE_REST: usize = 200_000;
pub(super) const MOST_WAITING_STEPS: usize = 30_000;
/// How many of its time scales a tissue usually takes to come to rest, and how many of its slowest it is given.
pub(super) const USUAL_WAIT: f64 = 30.0;
pub(super) const PATIENCE: f64 = 1e12;
/// How many times longer than it took to become still it must stay so.
pub(super) const CONFIRMATION: f64 = 1e5;
/// Where steps cannot lengthen, as at a threshold, this will do once so many have been taken.
pub(super) const LEAST_CONFIRMATION: f64 = 3.0;
pub(super) const MOST_CONFIRMING_STEPS: usize = 500;
/// The shares of the tolerance that the present rates may add up to, and that the tissue may then move by.
pub(super) const STILL_SHARE: f64 = 0.5;
pub(super) const DRIFT_SHARE: f64 = 0.2;
/// A step may add this share to the time. Longer ones would find rest late, damp a faint instability,
/// and overshoot a radius at which growth only touches zero.
pub(super) const WAITING_STEP: f64 = 0.2;
/// After this many steps of a wait, a tissue that moves by less than so many allowances in a step is stepped at
/// order two. Higher orders are unstable for a lightly damped swing, and keep it going at about that size.
pub(super) const STEPS_BEFORE_DAMPING: usize = 300;
pub(super) const NUMERICAL_SWING: f64 = 300.0;
