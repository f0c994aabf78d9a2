//! Time steps for a disturbance.
//!
//! The equations are linear, so a step is one solve. Steady growth is taken out as an exponential, which
//! lets steps lengthen, and the disturbance is kept at unit size, so that it never overflows on the way.

use std::iter::zip;

use super::changes::Disturbed;
use super::curve::{Knot, Piece};
use super::gauge::{Gauge, Sizes, Tails};
use super::job::{Job, Solution};
use super::round::Moment;
use super::tuning::{
    FIRST_STEP_SHARE, HIDDEN_SHARE, HIGHEST_ORDER, INTERPOLATION_WEIGHT, LONGEST_STEP_SHARE,
    OPENING, ORDER_PATIENCE, ROUND_STEPS_SPANNED, STEADY_GROWTH,
};
use super::unknowns::Pace;
use crate::solver::fault::Fault;
use crate::solver::integration::{History, StepControl, step_ratio};
use crate::solver::numeric::Lanes;
use crate::solver::trajectory::Segment;
use crate::solver::tuning::{SHORTEST_STEP, STEP_SAFETY};

/// The end of a step, with all that later steps need of it.
struct Past {
    knot: Knot,
    state: Vec<Lanes>,
}

pub(super) struct ModeStepper<'a, 'b> {
    job: &'b Job<'a>,
    segment: &'b Segment,
    now: &'b mut Disturbed<'a>,
    gauge: Gauge,
    /// The times of the round run's steps.
    marks: Vec<f64>,
    /// The latest comes first.
    past: Vec<Past>,
    /// The past of the round tissue, where its rates are needed.
    watched: History,
    control: StepControl,
}

/// A step that has been solved, and may yet be thrown away.
struct Trial {
    reached: Past,
    watched: Vec<Lanes>,
    per_step: f64,
    /// The past, with its growth taken out. Each state is followed by its amplitude.
    history: History,
    /// The size of the new state, and the amplitude of each past one beside that.
    size: f64,
    heights: Vec<f64>,
}

impl<'a, 'b> ModeStepper<'a, 'b> {
    /// At the start of a `segment`, where the disturbance is `now` times e to the `log_size`.
    pub(super) fn new(
        job: &'b Job<'a>,
        segment: &'b Segment,
        now: &'b mut Disturbed<'a>,
        (sizes, log_size): (&Sizes, f64),
    ) -> Result<Self, Fault> {
        let gauge = Gauge::new(job.n, (&now.round, &now.base), sizes);
        let size = gauge.size(&now.state);
        if !size.is_normal() {
            return Err(job.stuck("its forces could not be balanced"));
        }
        let first = Past {
            knot: Knot {
                elapsed: 0.0,
                amplitude: now.state[0][0] * now.system.amplitude / size,
                log_size: log_size + size.ln(),
                order: 0,
                shift: 0.0,
            },
            state: now.state.iter().map(|part| *part / size).collect(),
        };
        let span = segment.end.min(job.end) - segment.start;
        let step = FIRST_STEP_SHARE * span.min(1.0 / now.system.growth_rate);
        let mut control = StepControl::new(step);
        control.reuses_matrix = false;
        Ok(Self {
            watched: History::through([(0.0, now.base.watched(job.plan))], step),
            control,
            job,
            segment,
            now,
            gauge,
            marks: segment.step_times().map(|it| it - segment.start).collect(),
            past: vec![first],
        })
    }

    fn elapsed(&self) -> f64 {
        self.past[0].knot.elapsed
    }

    /// The rate of growth, if it has been steady.
    fn shift(&self) -> f64 {
        let rate = |pair: &[Past]| {
            let [late, early] = [pair[0].knot, pair[1].knot];
            (late.log_size - early.log_size) / (late.elapsed - early.elapsed)
        };
        let mut rates = self.past.windows(2).map(rate);
        match (rates.next(), rates.next()) {
            (Some(last), Some(before)) if (last - before).abs() < STEADY_GROWTH * last.abs() => {
                last
            }
            _ => 0.0,
        }
    }

    /// The end of the round run's step that comes `ahead` of the present one.
    fn mark(&self, ahead: usize) -> f64 {
        let place = self.marks.partition_point(|mark| *mark <= self.elapsed());
        self.marks
            .get(place + ahead)
            .map_or(f64::INFINITY, |it| *it)
    }

    fn longest_step(&self) -> f64 {
        let rate = self.now.system.growth_rate + self.shift().abs();
        let careful = (1.0 / rate).max(LONGEST_STEP_SHARE * self.elapsed());
        let spanned = self.mark(ROUND_STEPS_SPANNED - 1) - self.elapsed();
        let is_opening = self.elapsed() < OPENING[0] * self.span();
        careful.min(spanned.max(f64::from(is_opening) * OPENING[1] * self.elapsed()))
    }

    fn attempt(&mut self, elapsed: f64) -> Result<Trial, Fault> {
        let (shift, order, latest) = (self.shift(), self.control.order, self.past[0].knot);
        let log_size = latest.log_size + shift * (elapsed - latest.elapsed);
        let scale =
            |knot: Knot| (knot.log_size - log_size + shift * (elapsed - knot.elapsed)).exp();
        let point = |Past { knot, state }: &Past| {
            let (scale, amplitude) = (scale(*knot), [Lanes::splat(knot.amplitude)]);
            let parts = state.iter().chain(&amplitude).map(|part| *part * scale);
            (knot.elapsed, parts.collect::<Vec<_>>())
        };
        let used = self.past.iter().take(order + 2);
        let history = History::through(used.rev().map(point), self.control.step);
        let per_step = history.per_step(elapsed, order);
        // The rate at the end of the step is `per_step` times the value there, less this.
        let from_past = |history: &History| {
            let [values, rates] = history.predict(elapsed, order - 1);
            zip(values, rates).map(|(value, rate)| value * per_step - rate)
        };

        let (job, now) = (self.job, &mut *self.now);
        let moment = Moment::during(job.trajectory, self.segment, elapsed);
        now.base = now.round.base(&moment)?;
        let watched = now.base.watched(job.plan);
        let both = watched.iter().zip(from_past(&self.watched));
        let rates: &Vec<_> = &both.map(|(value, past)| *value * per_step - past).collect();
        let pace = Pace::Step {
            per_step: per_step + shift,
            rates,
        };
        let system = &mut now.system;
        system.prepare(job.n, (&mut now.round, &now.base), pace)?;
        let past: Vec<_> = from_past(&history).take(self.past[0].state.len()).collect();
        let mut state = system.solve(job.plan, &past);
        let size = self.gauge.size(&state);
        state.iter_mut().for_each(|part| *part = *part / size);
        let knot = Knot {
            elapsed,
            amplitude: state[0][0] * system.amplitude,
            log_size: log_size + size.ln(),
            order,
            shift,
        };
        let height = |Past { knot, .. }: &Past| (knot.amplitude * scale(*knot) / size).abs();
        Ok(Trial {
            reached: Past { knot, state },
            heights: self.past.iter().map(height).collect(),
            watched,
            per_step,
            history,
            size,
        })
    }

    /// How many times as long the step could have been at this `order`.
    fn ratio_at(&self, trial: &Trial, order: usize) -> f64 {
        let (Past { knot, state }, used) = (&trial.reached, self.past.len().min(order + 1));
        let [predicted, _] = trial.history.predict(knot.elapsed, order);
        let miss = zip(state, &predicted).map(|(part, predicted)| *part - *predicted / trial.size);
        // What the forces undo at once, or what relaxes within the step, does not last.
        let lasting = self.now.system.solve(self.job.plan, &Vec::from_iter(miss));
        let recent = trial.heights[..used].iter().copied();
        let height = recent.fold(knot.amplitude.abs().max(HIDDEN_SHARE), f64::max);
        let in_bump = (lasting[0][0] * self.now.system.amplitude).abs() / height;
        let lasting = trial.per_step * (self.gauge.size(&lasting) + in_bump) / 2.0;
        let between = (knot.amplitude - predicted[state.len()][0] / trial.size).abs() / height;
        // The round run has ripples on the scale of its own steps, which shorter ones must not chase.
        let step = self.control.step;
        let round_step = self.mark(1).min(self.span()) - self.elapsed();
        let miss = lasting + INTERPOLATION_WEIGHT * (step / round_step).min(1.0) * between;
        let error = match used {
            1 => miss * miss,
            _ => miss * step / (knot.elapsed - self.past[used - 1].knot.elapsed),
        };
        step_ratio(error / self.job.step_error, order).max(0.0)
    }

    fn span(&self) -> f64 {
        self.segment.end.min(self.job.end) - self.segment.start
    }

    fn choose_next(&mut self, trial: &Trial, ratio: f64, was_retried: bool) {
        let order = self.control.order;
        // A low order's own errors spoil the estimate for the next, so that is tried now and then regardless.
        let is_due = order == 1 || self.control.steps_at_order + 1 >= ORDER_PATIENCE;
        if is_due && order < HIGHEST_ORDER.min(self.past.len()) {
            let most = if was_retried { 1.0 } else { f64::INFINITY };
            self.control.raise_order((STEP_SAFETY * ratio).min(most));
            self.control.steps_at_order = 0;
            return;
        }
        let ratio_at = |order| match order < self.past.len() {
            true => self.ratio_at(trial, order),
            false => 0.0,
        };
        self.control = (self.control).next(ratio, 2..=HIGHEST_ORDER, was_retried, ratio_at);
    }

    /// Steps to the end of the segment.
    pub(super) fn follow(&mut self, solution: &mut Solution) -> Result<Piece, Fault> {
        let (job, span, mut tails) = (self.job, self.span(), Tails::new(&self.now.round));
        let mut knots = vec![self.past[0].knot];
        let mut failures = 0;
        while self.elapsed() < span {
            job.check(solution, self.past[0].knot.log_size)?;
            let shortest = SHORTEST_STEP * self.elapsed().max(1e-3 * span);
            self.control.step = self.control.step.min(self.longest_step()).max(shortest);
            let is_shortest = self.control.step <= shortest;
            let elapsed = self.control.aim(self.elapsed(), span);
            let trial = self.attempt(elapsed)?;
            solution.effort += self.now.base.shells.len();
            let ratio = self.ratio_at(&trial, self.control.order);
            if is_shortest && ratio == 0.0 {
                return Err(job.stuck("its equations could not be solved"));
            }
            if !is_shortest && ratio < 1.0 {
                self.control.reject([ratio, 0.0], 2, failures);
                failures += 1;
                continue;
            }
            self.choose_next(&trial, ratio, std::mem::take(&mut failures) > 0);
            let share = (elapsed - self.elapsed()) / span;
            tails.observe((job.plan, &self.gauge), &trial.reached.state, share);
            knots.push(trial.reached.knot);
            self.past.truncate(HIGHEST_ORDER);
            self.past.insert(0, trial.reached);
            self.watched.try_point(elapsed, &trial.watched);
            self.watched.accept(elapsed);
            solution.time = self.segment.start + elapsed;
        }
        self.now.state.clone_from(&self.past[0].state);
        solution.tails.extend(tails.on(&self.now.round));
        Ok(Piece {
            start: self.segment.start,
            end: self.segment.end.min(job.end),
            knots,
        })
    }
}
