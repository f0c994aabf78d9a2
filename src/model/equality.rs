//! Tests of equality that can hold only in passing, such as R == 200.

use super::{Binary, Comparison, Conditions, Kind, Law, Property, Rule, Term};

/// How a term's value can change.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Motion {
    /// Not at all, or in steps, as a param or floor(t) does.
    Stepwise,
    /// Continuously, but it can stay at one value, as max(c − 0.5, 0) does.
    WithPauses,
    Continuous,
}

impl Conditions {
    fn motion_of(&self, name: &str) -> Motion {
        let Some(own) = self.own_named(name) else {
            return self
                .input(name)
                .map_or(Motion::Stepwise, |_| Motion::Continuous);
        };
        let is_kept = own.evolves()
            && own.kind != Kind::Species
            && own
                .law(Property::Rate)
                .is_none_or(|law| law.as_number() == Some(0.0));
        match own.law(Property::Start) {
            // A counter, which only changes set, or a label such as that of a clone.
            Some(start) if is_kept && own.kind == Kind::Carried => {
                start.motion(self).unwrap_or(Motion::Continuous)
            }
            _ if is_kept => Motion::Stepwise,
            _ if self.levels_that_hold(name).is_empty() => Motion::Continuous,
            _ => Motion::WithPauses,
        }
    }

    /// The value of a term of `law` that is a number or a param.
    fn number_in(&self, law: &Law, term: &Term) -> Option<f64> {
        match *term {
            Term::Constant(value) => Some(value),
            Term::Argument(place) => self.constant(&law.arguments()[place]),
            _ => None,
        }
    }

    /// The numbers with which a field's own law compares it, and so at which it may be held.
    fn levels_that_hold(&self, name: &str) -> Vec<f64> {
        let law = self.own_named(name).and_then(|own| own.law(own.source()));
        let Some((law, Rule::Formula(formula))) = law.map(|law| (law, law.rule())) else {
            return Vec::new();
        };
        let terms = &formula.0;
        let level = |(field, level): (usize, usize)| match terms[field] {
            Term::Argument(place) if law.arguments()[place] == name => {
                self.number_in(law, &terms[level])
            }
            _ => None,
        };
        let sides = terms.iter().filter_map(|term| match *term {
            Term::Compare(_, a, b) => Some([(a, b), (b, a)]),
            _ => None,
        });
        sides.flatten().filter_map(level).collect()
    }
}

impl Law {
    /// Whether this is a formula that compares a continuously changing quantity with `==`.
    pub(crate) fn tests_passing_equality(&self, conditions: &Conditions) -> bool {
        self.motion(conditions).is_none()
    }

    /// How its value can change, unless it makes such a test.
    fn motion(&self, conditions: &Conditions) -> Option<Motion> {
        let formula = match self.rule() {
            Rule::Formula(formula) => formula,
            Rule::Constant(_) => return Some(Motion::Stepwise),
            Rule::Function(_) => return Some(Motion::Continuous),
        };
        let terms = &formula.0;
        let mut motions: Vec<Motion> = Vec::with_capacity(terms.len());
        // The numbers at which some part of the formula can pause.
        let (mut pauses, mut has_table) = (vec![0.0], false);
        pauses.extend(
            self.arguments()
                .iter()
                .flat_map(|name| conditions.levels_that_hold(name)),
        );
        for term in terms {
            let fastest = |operands: &[usize]| {
                let each = operands.iter().map(|operand| motions[*operand]);
                each.fold(Motion::Stepwise, |a, b| if a > b { a } else { b })
            };
            let pausing = |operands: &[usize]| match fastest(operands) {
                Motion::Stepwise => Motion::Stepwise,
                _ => Motion::WithPauses,
            };
            motions.push(match *term {
                Term::Argument(place) => conditions.motion_of(&self.arguments()[place]),
                Term::Unary(function, _) if function.is_staircase() => Motion::Stepwise,
                Term::Compare(Comparison::Equal, a, b) if a != b => {
                    let misses_pauses = |side: usize| {
                        matches!(terms[side], Term::Constant(value) if !pauses.contains(&value))
                    };
                    let is_passing = match fastest(&[a, b]) {
                        _ if terms[b] == Term::Constant(f64::INFINITY) => false,
                        Motion::Stepwise => false,
                        Motion::WithPauses => !has_table && (misses_pauses(a) || misses_pauses(b)),
                        Motion::Continuous => true,
                    };
                    if is_passing { return None; }
                    Motion::Stepwise
                }
                Term::Compare(..) => Motion::Stepwise,
                Term::Select(_, a, b) | Term::Binary(Binary::Min | Binary::Max, a, b) => {
                    pauses.extend([a, b].iter().filter_map(|side| match terms[*side] {
                        Term::Constant(value) => Some(value),
                        _ => None,
                    }));
                    pausing(&[a, b])
                }
                Term::Interpolate(_, a) => {
                    has_table = true;
                    pausing(&[a])
                }
                _ => fastest(&term.operands().collect::<Vec<_>>()),
            });
        }
        motions.pop()
    }
}
