//! Where each derivative goes in an element's matrix, and which parts of that stay zero.
//!
//! The rows are the element's blocks, and then its links in groups of eight. Each row is stored as the
//! columns of the blocks that it meets, and then one for each link and each number for the whole tissue.

use std::ops::Range;

use crate::solver::equations::Rows;
use crate::solver::graph::{Graph, INWARD, OUTWARD, Source, Sparsity};
use crate::solver::numeric::NODES;

/// Columns of a derivative, and where they go.
pub(super) struct Move {
    pub(super) from: Range<usize>,
    pub(super) to: usize,
    /// Whether it is one column, which adds to the diagonal of a tile.
    pub(super) is_diagonal: bool,
}

/// One link's row: its lane, where its operand's derivatives go, and where those in its own links do.
pub(super) struct Handing {
    pub(super) way: usize,
    pub(super) link: usize,
    pub(super) lane: usize,
    pub(super) moves: Vec<Move>,
    pub(super) by_link: [Option<usize>; 2],
}

/// The elimination of one block.
pub(super) struct Pivot {
    pub(super) diagonal: usize,
    /// The later blocks that its row meets. Their columns follow the diagonal, and the scalars' follow those.
    pub(super) later: Vec<usize>,
    /// Each later row that meets it: the row, that tile, and the start of each of its parts that then changes.
    pub(super) below: Vec<(usize, usize, Vec<usize>)>,
}

pub(super) struct Pattern {
    pub(super) sparsity: Sparsity,
    /// How many links go each way, and how many groups they fill.
    pub(super) links: [usize; 2],
    pub(super) groups: usize,
    /// The numbers for the whole tissue that elements depend on.
    pub(super) shared: Vec<Source>,
    /// Where the columns for the links, and then for those numbers, start in each row.
    pub(super) scalars: Vec<usize>,
    pub(super) moves: Vec<Move>,
    pub(super) handings: Vec<Handing>,
    /// The tiles that α multiplies, which are kept after the matrix, and the ones that they add to.
    pub(super) rates: Vec<(usize, usize)>,
    pub(super) pivots: Vec<Pivot>,
    /// How many of the first pivots α does not touch.
    pub(super) lasting: usize,
    /// Where the rows after those start.
    pub(super) changing: usize,
    pub(super) len: usize,
}

impl Pattern {
    pub(super) fn new(graph: &Graph, rows: &Rows) -> Self {
        let results = rows.whole.iter().chain(&rows.blocks).copied();
        let sparsity = Sparsity::new(graph, &graph.needed_for(results));
        let links = [OUTWARD, INWARD].map(|way| sparsity.links[way].len());
        let (blocks, groups) = (rows.blocks.len(), (links[0] + links[1]).div_ceil(NODES));
        let all_links = sparsity.links.iter().flatten().enumerate();
        let link_rows = all_links.map(|(link, it)| (blocks + link / NODES, it.operand));
        let all_rows = rows.blocks.iter().copied().enumerate().chain(link_rows);

        let mut meets = vec![vec![false; blocks]; blocks + groups];
        let (mut shared, mut with_rates) = (Vec::new(), Vec::new());
        for (row, node) in all_rows {
            for &(source, _) in sparsity.parts(node) {
                match source {
                    Source::Block(block) | Source::SameNode(block) => {
                        let tile = (row, block.place as usize);
                        meets[row][tile.1] = true;
                        if block.is_rate && !with_rates.contains(&tile) {
                            with_rates.push(tile);
                        }
                    }
                    Source::Link(..) => {}
                    _ => shared.extend(Some(source).filter(|it| !shared.contains(it))),
                }
            }
        }
        for pivot in 0..blocks {
            meets[pivot][pivot] = true;
            let (above, below) = meets.split_at_mut(pivot + 1);
            for row in below.iter_mut().filter(|row| row[pivot]) {
                (pivot + 1..blocks).for_each(|block| row[block] |= above[pivot][block]);
            }
        }

        let (mut len, mut tiles, mut scalars) = (0, Vec::new(), Vec::new());
        for row in &meets {
            for is_met in row {
                tiles.push(len);
                len += usize::from(*is_met) * NODES;
            }
            scalars.push(len);
            len += links[0] + links[1] + shared.len();
        }
        let tile = |row: usize, block: usize| tiles[row * blocks + block];
        let rate_tile = |row: usize, block: usize| {
            let earlier = with_rates.iter().take_while(|it| **it != (row, block));
            len + NODES * earlier.count()
        };
        let column = |row: usize, source: Source| match source {
            Source::Block(block) | Source::SameNode(block) => match block.is_rate {
                true => rate_tile(row, block.place as usize),
                false => tile(row, block.place as usize),
            },
            Source::Link(way, link) => scalars[row] + way * links[OUTWARD] + link,
            _ => {
                let place = shared.iter().take_while(|it| **it != source).count();
                scalars[row] + links[0] + links[1] + place
            }
        };
        let moves = |row: usize, node| {
            let parts = sparsity.parts(node).iter();
            parts.map(move |&(source, from)| Move {
                from: from..from + source.width(),
                to: column(row, source),
                is_diagonal: matches!(source, Source::SameNode(_)),
            })
        };
        let handing = |way: usize, link: usize| {
            let (it, place) = (&sparsity.links[way][link], way * links[OUTWARD] + link);
            let row = blocks + place / NODES;
            Handing {
                way,
                link,
                lane: place % NODES,
                moves: moves(row, it.operand).collect(),
                by_link: [OUTWARD, INWARD]
                    .map(|way| Some(column(row, Source::Link(way, it.siblings[way]?)))),
            }
        };
        let pivot = |pivot: usize| {
            let later: Vec<usize> = (pivot + 1..blocks).filter(|j| meets[pivot][*j]).collect();
            let changed = |row: usize| {
                let parts = later.iter().map(|block| tile(row, *block));
                (row, tile(row, pivot), parts.chain([scalars[row]]).collect())
            };
            let below = (pivot + 1..blocks + groups).filter(|row| meets[*row][pivot]);
            Pivot {
                diagonal: tile(pivot, pivot),
                below: below.map(changed).collect(),
                later,
            }
        };
        let own_rows = rows.blocks.iter().enumerate();
        let first_rates = with_rates.iter().map(|(row, block)| *row.min(block));
        let lasting = first_rates.min().unwrap_or(blocks);
        let rate = |&(row, block): &_| (rate_tile(row, block), tile(row, block));
        Self {
            moves: own_rows.flat_map(|(row, node)| moves(row, *node)).collect(),
            handings: [OUTWARD, INWARD]
                .into_iter()
                .flat_map(|way| (0..links[way]).map(move |link| handing(way, link)))
                .collect(),
            rates: with_rates.iter().map(rate).collect(),
            pivots: (0..blocks).map(pivot).collect(),
            lasting,
            changing: tiles.get(lasting * blocks).copied().unwrap_or(len),
            sparsity,
            links,
            groups,
            shared,
            scalars,
            len,
        }
    }

    /// How many columns the links and the numbers for the whole tissue have.
    #[inline(always)]
    pub(super) fn width(&self) -> usize {
        self.links[OUTWARD] + self.links[INWARD] + self.shared.len()
    }
}
