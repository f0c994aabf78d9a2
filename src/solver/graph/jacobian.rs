//! The derivatives of a graph's nodes in all that one element depends on, by one sweep forwards.

use std::cell::Cell;
use std::ops::Range;

use super::operators::Handed;
use super::partials::Partials;
use super::{Graph, INWARD, Node, OUTWARD, Operation};
use crate::model::Binary;
use crate::solver::fault::Fault;
use crate::solver::layout::Place;
use crate::solver::mesh::Mesh;
use crate::solver::numeric::{Lanes, NODES, vectorised};

/// Something that an element's equations depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Source {
    /// One of the element's own blocks, through all of its nodes.
    Block(Block),
    /// A number from a neighbour: its direction, and its place among those that go that way.
    Link(usize, usize),
    /// An unknown for the whole tissue, or its rate.
    Whole(usize),
    WholeRate(usize),
    /// What an outward link comes to at the surface.
    Overall(usize),
    /// A block through the same node alone, so that one column holds the diagonal of the derivative.
    SameNode(Block),
}

/// One of an element's blocks, or its rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Block {
    pub(crate) place: u32,
    pub(crate) is_rate: bool,
}

impl Source {
    /// How many columns a derivative in it has.
    #[inline(always)]
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Block(_) => NODES,
            _ => 1,
        }
    }

    /// What it becomes in an operation that `mixes` the nodes, or in one that does not.
    fn through(self, mixes: bool) -> Self {
        match self {
            Self::SameNode(block) if mixes => Self::Block(block),
            other => other,
        }
    }
}

/// A run of columns of an operand's derivative, which add to as many of the node's own.
struct Chain {
    operand: usize,
    from: u32,
    to: u32,
    width: u32,
    is_first: bool,
    /// Whether it is one diagonal, which fills a block's columns.
    spreads: bool,
}

/// How to differentiate one node.
struct Task {
    node: Node,
    chains: Range<usize>,
    /// For each direction in which it has a link: the link's place, and the column for it.
    links: [Option<(usize, usize)>; 2],
}

/// An operator's link: the profile that it acts on, and the number that enters at the surface.
pub(crate) struct Link {
    pub(crate) operand: Node,
    pub(crate) boundary: Option<Node>,
    /// The place of the same operator's link in each direction.
    pub(crate) siblings: [Option<usize>; 2],
}

/// What each node depends on, and where those derivatives are kept.
#[derive(Default)]
pub(crate) struct Sparsity {
    parts: Vec<(Source, usize)>,
    spans: Vec<Range<usize>>,
    chains: Vec<Chain>,
    /// For the uniform nodes, and for the rest.
    tasks: [Vec<Task>; 2],
    pub(crate) links: [Vec<Link>; 2],
    columns: usize,
    /// Which sources of the node in hand have been given a chain.
    is_reached: Vec<bool>,
    /// The nodes that take the lesser or the greater of two others.
    kinks: Vec<Node>,
}

/// The first column holds a one at every node.
const ONES: usize = 0;

impl Sparsity {
    pub(crate) fn new(graph: &Graph, order: &[Node]) -> Self {
        let mut new = Self {
            parts: Vec::with_capacity(8 * order.len()),
            chains: Vec::with_capacity(4 * order.len()),
            spans: vec![0..0; graph.steps.len()],
            tasks: [(); 2].map(|()| Vec::with_capacity(order.len())),
            columns: ONES + 1,
            ..Self::default()
        };
        let (mut sources, mut outward_links) = (Vec::new(), vec![None; graph.steps.len()]);
        for &node in order {
            let (step, start) = (&graph.steps[node.0], new.parts.len());
            let leaf = match step.operation {
                Operation::Unknown(Place::Block(place)) | Operation::Rate(Place::Block(place)) => {
                    let is_rate = matches!(step.operation, Operation::Rate(_));
                    let place = place as u32;
                    Some(Source::SameNode(Block { place, is_rate }))
                }
                Operation::Unknown(Place::Whole(index)) => Some(Source::Whole(index)),
                Operation::Rate(Place::Whole(index)) => Some(Source::WholeRate(index)),
                Operation::Overall => outward_links[step.operands[0].0].map(Source::Overall),
                Operation::Line([1.0, _]) => {
                    new.spans[node.0] = new.spans[step.operands[0].0].clone();
                    continue;
                }
                _ => {
                    outward_links[node.0] = new.plan(graph, node, &mut sources);
                    None
                }
            };
            new.parts.extend(leaf.zip(Some(ONES)));
            new.spans[node.0] = start..new.parts.len();
        }
        new
    }

    /// Plans the derivative of a node that is not a leaf. Gives the place of its outward link.
    fn plan(&mut self, graph: &Graph, node: Node, sources: &mut Vec<Source>) -> Option<usize> {
        let (step, (operands, used)) = (&graph.steps[node.0], graph.operands(node));
        let mixes = graph.may_mix(node);
        sources.clear();
        for operand in &operands[..used] {
            let parts = self.parts(*operand).iter();
            sources.extend(parts.map(|(source, _)| source.through(mixes)));
        }
        let mut siblings = [None; 2];
        let varies = operands.iter().any(|node| !self.parts(*node).is_empty());
        if let (Operation::Across(operator), true) = (step.operation, varies) {
            siblings =
                [OUTWARD, INWARD].map(|way| operator.links()[way].then_some(self.links[way].len()));
            for (way, link) in siblings.into_iter().enumerate() {
                sources.extend(link.map(|link| Source::Link(way, link)));
                self.links[way].extend(link.map(|_| Link {
                    operand: operands[0],
                    boundary: operator.has_boundary().then_some(step.operands[1]),
                    siblings,
                }));
            }
        }
        if sources.is_empty() {
            return None;
        }
        if used > 1 || mixes {
            sources.sort_unstable();
            sources.dedup();
        }
        let start = self.parts.len();
        for source in sources.iter() {
            self.parts.push((*source, self.columns));
            self.columns += source.width();
        }
        let first_chain = self.chains.len();
        self.is_reached.clear();
        self.is_reached.resize(sources.len(), false);
        let position = |source: Source| sources.partition_point(|other| *other < source);
        for (operand, given) in operands[..used].iter().enumerate() {
            for &(source, from) in &self.parts[self.spans[given.0].clone()] {
                let place = position(source.through(mixes));
                let chain = Chain {
                    operand,
                    from: from as u32,
                    to: self.parts[start + place].1 as u32,
                    width: source.width() as u32,
                    is_first: !std::mem::replace(&mut self.is_reached[place], true),
                    spreads: source.through(mixes) != source,
                };
                match self.chains[first_chain..].last_mut() {
                    Some(last)
                        if (last.operand, last.is_first) == (operand, chain.is_first)
                            && !(last.spreads || chain.spreads)
                            && (last.from + last.width, last.to + last.width)
                                == (chain.from, chain.to) =>
                    {
                        last.width += chain.width;
                    }
                    _ => self.chains.push(chain),
                }
            }
        }
        let column = |way: usize, link| self.parts[start + position(Source::Link(way, link))].1;
        let task = Task {
            node,
            chains: first_chain..self.chains.len(),
            links: [OUTWARD, INWARD].map(|way| siblings[way].map(|link| (link, column(way, link)))),
        };
        self.tasks[usize::from(!graph.is_uniform(node))].push(task);
        if let Operation::Binary(Binary::Min | Binary::Max) = step.operation {
            self.kinks.push(node);
        }
        siblings[OUTWARD]
    }

    /// What `node` depends on, each with the first column of its derivative.
    #[inline(always)]
    pub(crate) fn parts(&self, node: Node) -> &[(Source, usize)] {
        &self.parts[self.spans[node.0].clone()]
    }

    pub(crate) fn has_kinks(&self) -> bool {
        !self.kinks.is_empty()
    }

    /// Which side of each kink the element at `place` was last on, hashed.
    pub(crate) fn branches(&self, graph: &Graph, place: usize) -> u64 {
        self.kinks.iter().fold(0, |hash, &kink| {
            let first = graph.at(graph.steps[kink.0].operands[0], place);
            let taken = first.0.into_iter().zip(graph.at(kink, place).0);
            taken.fold(hash.wrapping_mul(0x9e37_79b9_7f4a_7c15), |hash, (a, b)| {
                hash.rotate_left(1) ^ u64::from(a == b)
            })
        })
    }
}

/// The derivatives for the uniform nodes and for one element.
#[derive(Default)]
pub(crate) struct Jacobian {
    pub(crate) columns: Vec<Lanes>,
    /// For each link in each direction.
    pub(crate) handed: [Vec<Handed>; 2],
    partials: Box<Partials>,
}

impl Jacobian {
    /// Differentiates the uniform nodes, or after them those of one `element`.
    pub(crate) fn differentiate(
        &mut self,
        graph: &mut Graph,
        sparsity: &Sparsity,
        mesh: &Mesh,
        element: Option<usize>,
    ) -> Result<(), Fault> {
        vectorised(
            #[inline(always)]
            || self.sweep(graph, sparsity, mesh, element),
        )
    }

    #[inline(always)]
    fn sweep(
        &mut self,
        graph: &mut Graph,
        sparsity: &Sparsity,
        mesh: &Mesh,
        element: Option<usize>,
    ) -> Result<(), Fault> {
        if element.is_none() {
            let count = self.columns.len().max(sparsity.columns);
            self.columns.resize(count, Lanes::ZERO);
            self.columns[ONES] = Lanes::ONE;
            for (handed, links) in self.handed.iter_mut().zip(&sparsity.links) {
                handed.resize(links.len(), Handed::default());
            }
        }
        for task in &sparsity.tasks[usize::from(element.is_some())] {
            let place = (mesh, element.unwrap_or_default());
            graph.linearise(task.node, place, false, &mut self.partials)?;
            let operation = graph.steps[task.node.0].operation;
            let columns = Cell::from_mut(&mut self.columns[..]).as_slice_of_cells();
            for chain in &sparsity.chains[task.chains.clone()] {
                let run =
                    |start: u32| &columns[start as usize..start as usize + chain.width as usize];
                let pairs = run(chain.to).iter().zip(run(chain.from));
                macro_rules! chain {
                    (|$from:ident| $part:expr) => {
                        if chain.is_first {
                            for (to, $from) in pairs {
                                to.set($part);
                            }
                        } else {
                            for (to, $from) in pairs {
                                to.set(to.get() + $part);
                            }
                        }
                    };
                }
                match graph.partial(operation, chain.operand, &self.partials) {
                    slope if chain.spreads => {
                        let diagonal = columns[chain.from as usize].get();
                        for (lane, to) in columns[chain.to as usize..][..NODES].iter().enumerate() {
                            let column =
                                slope.map_or_else(|it| it * Lanes::unit(lane), |it| it.0[lane]);
                            let before = if chain.is_first {
                                Lanes::ZERO
                            } else {
                                to.get()
                            };
                            to.set(before + column * diagonal[lane]);
                        }
                    }
                    Ok(matrix) => chain!(|from| matrix.times(from.get())),
                    Err(factor) => chain!(|from| factor * from.get()),
                }
            }
            for (way, link) in task.links.into_iter().enumerate() {
                if let Some((link, column)) = link {
                    self.columns[column] = self.partials.linked.by_link[way];
                    self.handed[way][link] = self.partials.linked.handed[way];
                }
            }
        }
        Ok(())
    }
}
