//! Following a disturbance through a run, one segment after another.

use super::changes::Disturbed;
use super::gauge::Sizes;
use super::job::{Job, Solution};
use super::round::Moment;
use super::stepping::ModeStepper;
use crate::solver::fault::Fault;

impl<'a> Job<'a> {
    fn sizes(&self) -> Sizes {
        let (mut sizes, conditions) = (Sizes::new(self.plan), self.tissue.conditions());
        let names = self.plan.names(conditions);
        for segment in self
            .trajectory
            .segments
            .iter()
            .filter(|_| !names.is_empty())
        {
            for steps in &segment.steps {
                for point in 0..steps.times.len() {
                    sizes.include(&names, &segment.layout, steps.point(point));
                }
            }
        }
        sizes
    }

    /// The solution, and the disturbance at its end, which is of unit size.
    pub(super) fn solve(&self) -> Result<(Solution, Disturbed<'a>), Fault> {
        let mut solution = Solution {
            time: self.trajectory.start(),
            ..Solution::default()
        };
        match self.follow(&mut solution) {
            Ok(last) => Ok((solution, last)),
            Err(fault) => Err(fault.at_time(solution.time)),
        }
    }

    fn follow(&self, solution: &mut Solution) -> Result<Disturbed<'a>, Fault> {
        let (mode, sizes) = ((self.n, self.plan, self.spacing), self.sizes());
        let (protocol, events) = (self.tissue.protocol(), &self.trajectory.events);
        let mut last = Disturbed::at_start(mode, self.tissue, self.trajectory)?;
        let (mut made, mut log_size) = (0, 0.0);
        let segments = self.trajectory.segments.iter();
        for segment in segments.take_while(|segment| segment.start <= self.end) {
            let mut now = Disturbed::bump(mode, &Moment::during(self.trajectory, segment, 0.0))?;
            let due = events[made..segment.changes_made].iter();
            let changes: Vec<_> = due.map(|event| &protocol[event.change].settings).collect();
            match &mut last {
                Some(before) => now = before.carried_into(now, &changes, segment.start)?,
                None => drop(now.balance(&now.held())?),
            }
            let piece =
                ModeStepper::new(self, segment, &mut now, (&sizes, log_size))?.follow(solution)?;
            (made, log_size) = (
                segment.changes_made,
                piece.knots[piece.knots.len() - 1].log_size,
            );
            self.check(solution, log_size)?;
            solution.curve.0.push(piece);
            last = Some(now);
        }
        last.ok_or_else(|| Fault::invalid("the run is empty"))
    }
}
