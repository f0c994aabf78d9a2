//! The factorised matrix of a tissue's equations.

use std::sync::Arc;

use super::pattern::Pattern;
use super::surface::Surface;
use crate::solver::equations::{Equations, Rows};
use crate::solver::fault::Fault;
use crate::solver::graph::Jacobian;
use crate::solver::mesh::{Mesh, Remesh};
use crate::solver::numeric::{Lanes, NODES, vectorised};

/// Room for the numbers, which outlasts one set of equations. Each has a run for every element.
#[derive(Default)]
struct Storage {
    jacobian: Jacobian,
    /// The matrices as far as they can be eliminated without α, and the sides of the kinks that they are for.
    /// An element that is new has none.
    lasting: Vec<Lanes>,
    branches: Vec<Option<u64>>,
    factors: Vec<Lanes>,
    linked: Vec<Lanes>,
    handed: Vec<Lanes>,
    /// The links and the shared numbers that one element is given, and the next.
    known: [Vec<f64>; 2],
}

struct Factorisation {
    rows: Arc<Rows>,
    pattern: Pattern,
    surface: Surface,
    storage: Storage,
    per_step: f64,
}

/// One factorisation for a tissue that is held still, and one for a tissue that moves.
#[derive(Default)]
pub(crate) struct NewtonMatrix {
    both: [Option<Factorisation>; 2],
    latest: usize,
    /// Whether the last new derivatives could be factorised.
    is_sound: bool,
}

impl NewtonMatrix {
    /// Factorises at the point where `equations` were last evaluated, with α = `per_step`.
    /// Without it the tissue is held still, and the rows of what has a history become the identity.
    pub(crate) fn factorise(
        &mut self,
        equations: &mut Equations,
        per_step: Option<f64>,
    ) -> Result<(), Fault> {
        self.latest = usize::from(per_step.is_some());
        let (slot, rows) = (&mut self.both[self.latest], &equations.rows[self.latest]);
        let stale = slot.take_if(|known| !Arc::ptr_eq(&known.rows, rows) && known.rows != *rows);
        let factorisation = slot.get_or_insert_with(|| {
            let pattern = Pattern::new(&equations.graph, rows);
            Factorisation {
                rows: rows.clone(),
                surface: Surface::new(&pattern, rows),
                pattern,
                storage: stale.map(|stale| stale.storage).unwrap_or_default(),
                per_step: 0.0,
            }
        });
        (factorisation.rows, factorisation.per_step) = (rows.clone(), per_step.unwrap_or(0.0));
        let outcome = factorisation.update(equations, &|_, _| true, true);
        self.is_sound = outcome.is_ok();
        outcome
    }

    /// Whether it holds these smooth `equations` still on their present mesh, as it does after balancing them.
    pub(crate) fn holds_still(&self, equations: &Equations) -> bool {
        let serves = |known: &Factorisation| {
            Arc::ptr_eq(&known.rows, &equations.rows[0])
                && known.storage.branches.len() == equations.mesh.len()
                && !known.pattern.sparsity.has_kinks()
        };
        self.latest == 0 && self.is_sound && self.both[0].as_ref().is_some_and(serves)
    }

    /// Factorises for another α, keeping the derivatives of the last factorisation.
    pub(crate) fn refactorise(
        &mut self,
        equations: &mut Equations,
        per_step: f64,
    ) -> Result<(), Fault> {
        let (1, Some(factorisation)) = (self.latest, &mut self.both[1]) else {
            return self.factorise(equations, Some(per_step));
        };
        factorisation.per_step = per_step;
        factorisation.update(equations, &|then, _| then.is_none(), true)
    }

    /// Takes new derivatives in each element that has crossed a kink. Gives whether any had.
    pub(crate) fn follow_kinks(&mut self, equations: &mut Equations) -> Result<bool, Fault> {
        let Some(factorisation) = &mut self.both[self.latest] else {
            return Ok(false);
        };
        let Factorisation {
            pattern, storage, ..
        } = &*factorisation;
        let mut known = storage.branches.iter().enumerate();
        if !pattern.sparsity.has_kinks()
            || known
                .all(|(at, known)| *known == Some(pattern.sparsity.branches(&equations.graph, at)))
        {
            return Ok(false);
        }
        let is_new_mesh = storage.branches.contains(&None);
        factorisation.update(equations, &|then, now| then != now, is_new_mesh)?;
        Ok(true)
    }

    /// Keeps the derivatives of the elements that `plan` keeps. [`Self::follow_kinks`] takes those of the rest.
    pub(crate) fn remesh(&mut self, plan: &[Remesh]) {
        let Some(Factorisation { storage, .. }) = &mut self.both[self.latest] else {
            return;
        };
        let width = storage.lasting.len() / storage.branches.len();
        let mut lasting = Vec::with_capacity(storage.lasting.len() + 4 * width);
        let mut branches = Vec::new();
        for (place, action) in Mesh::actions(plan) {
            for _ in 0..1 + usize::from(action == Remesh::Split) {
                lasting.extend_from_slice(&storage.lasting[place * width..][..width]);
                branches.push(storage.branches[place].filter(|_| action == Remesh::Keep));
            }
        }
        (storage.lasting, storage.branches) = (lasting, branches);
        storage.factors.clear();
    }

    /// Replaces a right-hand side with the solution.
    pub(crate) fn solve(&mut self, vector: &mut [Lanes]) {
        if let Some(factorisation) = &mut self.both[self.latest] {
            vectorised(
                #[inline(always)]
                // Most tissues have one group of links, for which the loops over groups compile away.
                || match factorisation.pattern.groups {
                    1 => factorisation.solve(1, vector),
                    groups => factorisation.solve(groups, vector),
                },
            );
        }
    }
}

impl Factorisation {
    /// Differentiates the elements that are `stale`, judging by their branches then and now.
    /// Factorises those, or with a new α all of them.
    fn update(
        &mut self,
        equations: &mut Equations,
        stale: &dyn Fn(Option<u64>, Option<u64>) -> bool,
        has_new_step: bool,
    ) -> Result<(), Fault> {
        let (pattern, storage, count) = (&self.pattern, &mut self.storage, equations.mesh.len());
        let kept = pattern.len + pattern.rates.len() * NODES;
        let linked = pattern.groups * pattern.linked_width();
        storage.lasting.resize(count * kept, Lanes::ZERO);
        storage.branches.resize(count, None);
        let is_same_mesh = !storage.factors.is_empty();
        storage.factors.resize(count * pattern.len, Lanes::ZERO);
        storage.linked.resize(count * linked, Lanes::ZERO);
        let (graph, mesh, sparsity) = (&mut equations.graph, &equations.mesh, &pattern.sparsity);
        let singular = |done: Option<()>| done.ok_or_else(Fault::inadmissible);
        vectorised(
            #[inline(always)]
            || {
                let mut has_uniform_part = false;
                for place in 0..count {
                    let lasting = &mut storage.lasting[place * kept..][..kept];
                    let branches = Some(sparsity.branches(graph, place));
                    let is_stale = stale(storage.branches[place], branches);
                    if is_stale {
                        if !std::mem::replace(&mut has_uniform_part, true) {
                            storage
                                .jacobian
                                .differentiate(graph, sparsity, mesh, None)?;
                        }
                        storage
                            .jacobian
                            .differentiate(graph, sparsity, mesh, Some(place))?;
                        storage.branches[place] = branches;
                        pattern.assemble(&storage.jacobian, lasting);
                        singular(pattern.eliminate(0..pattern.lasting, lasting))?;
                    }
                    let factors = &mut storage.factors[place * pattern.len..][..pattern.len];
                    if is_stale || has_new_step {
                        let from = if is_same_mesh && !is_stale {
                            pattern.changing
                        } else {
                            0
                        };
                        factors[from..].copy_from_slice(&lasting[from..pattern.len]);
                        for &(from, to) in &pattern.rates {
                            for column in 0..NODES {
                                factors[to + column] += lasting[from + column] * self.per_step;
                            }
                        }
                        let rest = pattern.lasting..pattern.pivots.len();
                        singular(pattern.eliminate(rest, factors))?;
                    }
                    let (inner, own) = storage.linked.split_at_mut(place * linked);
                    let inner = &inner[place.saturating_sub(1) * linked..];
                    singular(match pattern.groups {
                        1 => pattern.link(1, factors, inner, &mut own[..linked]),
                        groups => pattern.link(groups, factors, inner, &mut own[..linked]),
                    })?;
                }
                let outermost = &storage.linked[(count - 1) * linked..];
                let parts = (pattern, &*self.rows, &storage.jacobian);
                singular(self.surface.factorise(parts, outermost, self.per_step))
            },
        )
    }

    #[inline(always)]
    fn solve(&mut self, groups: usize, vector: &mut [Lanes]) {
        let (pattern, storage) = (&self.pattern, &mut self.storage);
        let (count, blocks) = (storage.branches.len(), pattern.pivots.len());
        let (head, rest) = vector.split_at_mut(vector.len() - count * blocks);
        let width = groups * pattern.linked_width();
        let factors = |place: usize| &storage.factors[place * pattern.len..][..pattern.len];
        let linked = |place: usize| &storage.linked[place * width..][..width];
        // The first run stands for the nothing that comes from the centre.
        storage.handed.clear();
        storage.handed.resize((count + 1) * groups, Lanes::ZERO);
        for (place, rows) in rest.chunks_exact_mut(blocks).enumerate() {
            let (inner, own) = storage.handed[place * groups..][..2 * groups].split_at_mut(groups);
            pattern.solve_alone(factors(place), rows, own);
            pattern.link_solution((factors(place), linked(place)), inner, own);
        }
        let ([outward, inward], [known, further_in]) = (pattern.links, &mut storage.known);
        known.resize(pattern.width(), 0.0);
        let outermost = &mut storage.handed[count * groups..][..groups];
        self.surface.solve(pattern, head, outermost, known);
        pattern.hand_on(linked(count - 1), &known[outward..], outermost);
        further_in.clone_from(known);
        for (place, rows) in rest.chunks_exact_mut(blocks).enumerate().rev() {
            let (inner, own) = storage.handed[place * groups..][..2 * groups].split_at_mut(groups);
            for link in outward..outward + inward {
                further_in[link] = own[link / NODES][link % NODES];
            }
            if place > 0 {
                pattern.hand_on(linked(place - 1), &further_in[outward..], inner);
            }
            for (link, known) in known[..outward].iter_mut().enumerate() {
                *known = inner[link / NODES][link % NODES];
            }
            pattern.solve_linked(factors(place), rows, known);
            std::mem::swap(known, further_in);
        }
    }
}
