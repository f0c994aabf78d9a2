//! The whole page: a cell for each chart, with their frames lined up.

use super::canvas::{Canvas, Font, NORMAL};
use super::discs;
use super::geometry::Rect;
use super::legend;
use super::panel::{BORDER, Panel};
use super::scale::extents;
use super::typeset::elided;
use crate::plot::Colour;
use crate::plot::chart::Chart;
use crate::plot::figure::Node;

const HEADING: f64 = 15.0;
const HEADING_ROOM: f64 = 30.0;
const ROW_HEIGHT: f64 = 280.0;
const STRIP_HEIGHT: f64 = 100.0;
/// How much taller a figure may grow, in turn, to make room for its legends.
const GROWTH: [f64; 5] = [1.0, 1.25, 1.5, 2.0, 2.5];

/// How many panels stand side by side at the widest.
fn columns(node: &Node) -> f64 {
    match node {
        Node::Grid(grid) => grid
            .rows
            .iter()
            .map(|row| row.iter().map(columns).sum())
            .fold(1.0, f64::max),
        _ => 1.0,
    }
}

fn row_height(row: &[Node]) -> f64 {
    row.iter().map(height).fold(0.0, f64::max)
}

fn height(node: &Node) -> f64 {
    match node {
        Node::Chart(chart) if chart.strip.is_some() => ROW_HEIGHT + STRIP_HEIGHT,
        Node::Chart(chart) if chart.discs().count() > 3 => 220.0,
        Node::Chart(_) => ROW_HEIGHT,
        Node::Grid(grid) => {
            let heading = if grid.title.is_empty() {
                0.0
            } else {
                HEADING_ROOM
            };
            heading + grid.rows.iter().map(|row| row_height(row)).sum::<f64>()
        }
        Node::Blank => 0.0,
    }
}

/// The usual size, or a taller one if that gives every legend its room.
pub fn natural_size(root: &Node) -> [f64; 2] {
    let [width, height] = usual_size(root);
    let mut sizes = GROWTH
        .into_iter()
        .map(|factor| [width, (factor * height).round()]);
    let roomy = sizes.find(|size| cramped(root, *size).is_empty());
    roomy.unwrap_or([width, height])
}

/// How many entries the legends only count, for want of room.
pub fn unnamed_entries(root: &Node, size: [f64; 2]) -> usize {
    cramped(root, size).iter().map(Panel::unnamed).sum()
}

fn cramped(root: &Node, size: [f64; 2]) -> Vec<Panel> {
    let (page, mut panels) = (Page::new(root, size), Vec::new());
    if page
        .cells
        .iter()
        .all(|(chart, _)| legend::entries(chart).len() < 2)
    {
        return panels;
    }
    // The first is quick, and nearly always settles it.
    for may_enter in [false, true] {
        panels = page.panels(may_enter);
        panels.retain(Panel::is_cramped);
        if panels.is_empty() {
            break;
        }
    }
    panels
}

fn usual_size(root: &Node) -> [f64; 2] {
    match root {
        Node::Chart(chart) => match chart.discs().count() {
            0 => [560.0, height(root) + 80.0],
            1 => [430.0, 360.0],
            count => [
                110.0 + 200.0 * count.min(4) as f64,
                50.0 + 230.0 * count.div_ceil(4).min(8) as f64,
            ],
        },
        _ => [
            (310.0 * columns(root)).max(380.0 + 190.0 * columns(root)),
            height(root),
        ],
    }
}

/// Any smaller, and labels would leave no room for the data.
pub fn smallest_size(root: &Node) -> [f64; 2] {
    [240.0 * columns(root), (0.65 * height(root)).round()]
}

/// The letters a to z, then aa, ab and so on.
pub fn letter(index: usize) -> String {
    let single = |index: usize| char::from(b'a' + (index % 26) as u8);
    (index / 26)
        .checked_sub(1)
        .map(single)
        .into_iter()
        .chain([single(index)])
        .collect()
}

/// Where each chart and each title of a grid goes.
struct Page<'a> {
    cells: Vec<(&'a Chart, Rect)>,
    titles: Vec<(&'a str, Rect)>,
    has_letters: bool,
}

impl<'a> Page<'a> {
    fn new(root: &'a Node, size: [f64; 2]) -> Self {
        let mut page = Self {
            cells: Vec::new(),
            titles: Vec::new(),
            has_letters: matches!(root, Node::Grid(grid) if grid.has_letters),
        };
        page.divide(root, Rect::new([0.0, 0.0], size));
        page.has_letters &= page.cells.len() > 1;
        page
    }

    /// Shares `rect` among the charts under `node`.
    fn divide(&mut self, node: &'a Node, mut rect: Rect) {
        let grid = match node {
            Node::Chart(chart) => return self.cells.push((chart, rect)),
            Node::Grid(grid) => grid,
            Node::Blank => return,
        };
        if !grid.title.is_empty() {
            self.titles.push((&grid.title, rect));
            rect.top += HEADING_ROOM;
        }
        let stretch = rect.height() / grid.rows.iter().map(|row| row_height(row)).sum::<f64>();
        let mut top = rect.top;
        for row in &grid.rows {
            let (mut left, down) = (rect.left, stretch * row_height(row));
            let unit = rect.width() / row.iter().map(columns).sum::<f64>();
            for node in row {
                let cell = Rect::new([left, top], [unit * columns(node), down]);
                self.divide(node, cell);
                left = cell.right;
            }
            top += down;
        }
    }

    /// The panels of all but sections, laid out. `may_enter` is as for [`Panel::settle_legend`].
    fn panels(&self, may_enter: bool) -> Vec<Panel> {
        let framed = self.cells.iter().filter(|(chart, _)| !chart.is_section());
        let mut panels = Vec::from_iter(
            framed.flat_map(|(chart, cell)| panels_of(chart, *cell, self.has_letters)),
        );
        lay_out(&mut panels, may_enter);
        panels
    }
}

/// A chart's panel, and its strip's if it has one.
fn panels_of(chart: &Chart, cell: Rect, has_letter: bool) -> Vec<Panel> {
    let Some(strip) = &chart.strip else {
        return vec![Panel::new(chart.clone(), cell, has_letter)];
    };
    let mut strip = Chart {
        x: chart.x.clone(),
        ..Chart::clone(strip)
    };
    let ends = extents(chart)[0].scale(&chart.x).ends;
    strip.x.limits = ends.map(|end| Some(if chart.x.is_log { 10f64.powf(end) } else { end }));
    let divide = cell.bottom - 50.0 - 0.2 * cell.height();
    vec![
        Panel::new(
            chart.clone(),
            Rect {
                bottom: divide,
                ..cell
            },
            has_letter,
        ),
        Panel::new(
            strip,
            Rect {
                top: divide,
                ..cell
            },
            false,
        ),
    ]
}

/// Gives panels whose cells share an edge the same margin there.
fn line_up(panels: &mut [Panel]) {
    let edges = |panel: &Panel| {
        [
            panel.cell.left,
            panel.cell.top,
            panel.cell.right,
            panel.cell.bottom,
        ]
    };
    let all: Vec<_> = panels
        .iter()
        .map(|panel| (edges(panel), panel.margins))
        .collect();
    for panel in panels {
        let own = edges(panel);
        for (other, margins) in &all {
            let shares = |side: usize| (own[side] - other[side]).abs() < 0.5;
            // A colour bar on the right is no reason to narrow a panel of another width.
            for side in (0..4).filter(|side| shares(*side) && (*side != 2 || shares(0))) {
                panel.margins[side] = panel.margins[side].max(margins[side]);
            }
        }
    }
}

/// Margins decide the frames, which decide ticks and legends, which decide the margins.
fn lay_out(panels: &mut [Panel], may_enter: bool) {
    let margins = |panels: &[Panel]| panels.iter().map(|panel| panel.margins).collect::<Vec<_>>();
    loop {
        for _ in 0..8 {
            let before = margins(panels);
            panels.iter_mut().for_each(Panel::make_room);
            line_up(panels);
            if margins(panels) == before {
                break;
            }
        }
        // Each legend has only a few places to try, and the last always serves.
        if panels
            .iter_mut()
            .map(|panel| panel.settle_legend(may_enter))
            .filter(|is_settled| !is_settled)
            .count()
            == 0
        {
            return;
        }
    }
}

pub fn draw(root: &Node, size: [f64; 2], canvas: &Canvas) {
    canvas.fill(&[Rect::new([0.0, 0.0], size).corners()], Colour::WHITE, 1.0);
    let page = Page::new(root, size);
    for (title, rect) in &page.titles {
        canvas.text(
            &elided(title, HEADING, rect.width() - 2.0 * BORDER),
            [rect.centre()[0], rect.top + 0.6 * HEADING_ROOM],
            Font::centred(HEADING),
        );
    }
    for (place, &(chart, cell)) in page.cells.iter().enumerate() {
        if page.has_letters {
            let font = Font {
                is_bold: true,
                ..Font::left(NORMAL)
            };
            canvas.text(
                &format!("({})", letter(place)),
                [cell.left + BORDER, cell.top + BORDER + 5.0],
                font,
            );
        }
        if chart.is_section() {
            discs::draw(chart, cell, page.has_letters, canvas);
        }
    }
    page.panels(true)
        .iter()
        .for_each(|panel| panel.draw(canvas));
}
