//! One chart in its cell of the page: the margins that it needs, and its drawing.

use std::cmp::Ordering;

use super::axes::Axes;
use super::canvas::{Canvas, Font, NORMAL, SMALL, depth};
use super::geometry::Rect;
use super::legend::{self, Entry, LegendBox};
use super::notes::{self, Flag, Note};
use super::scale::{Scale, View, extents};
use super::series::{Look, Shapes, looks};
use super::shading::{ColourBar, Shader, draw_cells, draw_surface};
use super::space::Space;
use super::typeset::{elided, wrapped};
use crate::plot::chart::{Chart, Mark};
use crate::plot::{Colour, Legend};

/// The blank border of a cell.
pub const BORDER: f64 = 8.0;
/// The least room above a frame for a panel's letter.
pub const LETTER_ROOM: f64 = 18.0;
const SMALLEST_FRAME: f64 = 24.0;
/// The most of a cell that a legend may take beside the frame, and above it.
const LEGEND_SHARES: [f64; 2] = [0.38, 0.45];
/// How much the y axis may be stretched, in turn, to make room for the legend.
const HEADROOM: [f64; 4] = [0.0, 0.1, 0.2, 0.35];

/// Left, top, right and bottom.
pub type Margins = [f64; 4];

pub struct Panel {
    chart: Chart,
    pub cell: Rect,
    /// These only grow, so that laying out a page comes to an end.
    pub margins: Margins,
    has_letter: bool,
    scales: [Scale; 2],
    shader: Option<Shader>,
    looks: Vec<Look>,
    entries: Vec<Entry>,
    /// The place in [`HEADROOM`].
    stretch: usize,
}

/// What surrounds the frame.
struct Surround {
    axes: Axes,
    bar: Option<ColourBar>,
    flags: Vec<Flag>,
    legend: Option<(LegendBox, Rect)>,
    title: Vec<String>,
    /// The top of everything but the title.
    top: f64,
}

/// What lies within the frame.
struct Contents {
    shapes: Vec<Shapes>,
    notes: Vec<Note>,
    legend: Option<(LegendBox, Rect)>,
}

impl Panel {
    pub fn new(chart: Chart, cell: Rect, has_letter: bool) -> Self {
        let [x, y] = extents(&chart);
        let shader = Shader::new(&chart);
        Self {
            cell,
            margins: [BORDER; 4],
            has_letter,
            scales: [x.scale(&chart.x), y.scale(&chart.y)],
            looks: looks(&chart, shader.as_ref()),
            entries: legend::entries(&chart),
            shader,
            stretch: 0,
            chart,
        }
    }

    fn view(&self) -> View {
        let ([left, top, right, bottom], [x, mut y]) = (self.margins, self.scales);
        let size = [
            self.cell.width() - left - right,
            self.cell.height() - top - bottom,
        ];
        let corner = [self.cell.left + left, self.cell.top + top];
        y.ends[1] = y.measure_at(1.0 + HEADROOM[self.stretch]);
        View {
            frame: Rect::new(corner, size.map(|side| side.max(SMALLEST_FRAME))),
            x,
            y,
        }
    }

    /// The legend as it would be in a fixed `place`.
    fn legend_box(&self, place: Legend, frame: Rect) -> LegendBox {
        let (entries, [beside, above]) = (&self.entries, LEGEND_SHARES);
        match place {
            Legend::Right => {
                let room = [
                    beside * self.cell.width(),
                    self.cell.bottom - BORDER - frame.top,
                ];
                LegendBox::tall(entries, room)
            }
            Legend::Above => LegendBox::flat(entries, [frame.width(), above * self.cell.height()]),
            _ => LegendBox::tall(entries, [frame.width() - 16.0, frame.height() - 16.0]),
        }
    }

    /// How many entries the legend has no room to name, once it is settled.
    pub fn unnamed(&self) -> usize {
        match self.chart.legend {
            Legend::Auto => 0,
            place => self.legend_box(place, self.view().frame).left_out,
        }
    }

    /// Whether the legend is cut short, or takes much of the height that the data need.
    pub fn is_cramped(&self) -> bool {
        let frame = self.view().frame;
        let is_squeezed = || self.legend_box(Legend::Above, frame).size[1] > 0.8 * frame.height();
        self.unnamed() > 0 || (self.chart.legend == Legend::Above && is_squeezed())
    }

    fn surround(&self, view: &View) -> Surround {
        let (chart, frame) = (&self.chart, view.frame);
        let bar = self
            .shader
            .as_ref()
            .map(|shader| ColourBar::new(chart, shader, frame.height()));
        let flags = notes::flags(chart, &self.looks, view, frame.right + BORDER / 2.0);
        let mut top = flags.iter().map(Flag::top).fold(frame.top, f64::min);
        let legend = match chart.legend {
            _ if self.entries.is_empty() => None,
            Legend::Right => {
                let legend = self.legend_box(Legend::Right, frame);
                let left = frame.right + bar.as_ref().map_or(0.0, ColourBar::width) + 12.0;
                let rect = Rect::new([left, frame.top], legend.size);
                Some((legend, rect))
            }
            Legend::Above => {
                let legend = self.legend_box(Legend::Above, frame);
                top -= legend.size[1] + 4.0;
                let rect = Rect::new([frame.centre()[0] - legend.size[0] / 2.0, top], legend.size);
                Some((legend, rect))
            }
            _ => None,
        };
        let title = wrapped(&chart.title, NORMAL, frame.width() + BORDER, 2);
        Surround {
            axes: Axes::new(chart, view),
            bar,
            flags,
            legend,
            title,
            top,
        }
    }

    /// Widens the margins to hold what surrounds the frame as it now is.
    pub fn make_room(&mut self) {
        let view = self.view();
        let (around, frame) = (self.surround(&view), view.frame);
        let [left, right] = around.axes.overhang(frame.width());
        let bar = around.bar.as_ref().map_or(0.0, ColourBar::width);
        let legend = around
            .legend
            .as_ref()
            .map_or(0.0, |(_, rect)| rect.right - frame.right);
        let title = if around.title.is_empty() {
            0.0
        } else {
            depth(&around.title, NORMAL) + 4.0
        };
        let needs = [
            around.axes.left().max(left),
            (frame.top - around.top + title).max(if self.has_letter { LETTER_ROOM } else { 2.0 }),
            right.max(bar).max(legend).max(6.0),
            around.axes.below(),
        ];
        for (margin, need) in self.margins.iter_mut().zip(needs) {
            *margin = margin.max((need + BORDER).ceil());
        }
    }

    fn contents(&self, view: &View) -> Contents {
        let (chart, frame) = (&self.chart, view.frame);
        let mut space = Space::new(frame);
        let mut shapes = Vec::new();
        for (mark, look) in chart.marks().zip(&self.looks) {
            let placed = Shapes::new(mark, look, view);
            if !matches!(mark, Mark::Span(_)) {
                placed.occupy(look, &mut space);
            }
            shapes.push(placed);
        }
        let notes = notes::notes(chart, &self.looks, view, &mut space);
        let in_corner = |corner: [f64; 2]| {
            let legend = self.legend_box(chart.legend, frame);
            let rect = legend.within(frame, corner);
            Some((legend, rect))
        };
        let legend = match chart.legend {
            _ if self.entries.is_empty() => None,
            Legend::Auto if !self.has_field() => legend::clear_place(&self.entries, frame, &space),
            Legend::TopLeft => in_corner([0.0, 0.0]),
            Legend::TopRight => in_corner([1.0, 0.0]),
            Legend::BottomLeft => in_corner([0.0, 1.0]),
            Legend::BottomRight => in_corner([1.0, 1.0]),
            _ => None,
        };
        Contents {
            shapes,
            notes,
            legend,
        }
    }

    fn has_field(&self) -> bool {
        self.chart
            .marks()
            .any(|mark| matches!(mark, Mark::Cells(_) | Mark::Surface(_)))
    }

    /// Whether the legend has a place. If not, the next try has a taller y axis, or puts it outside.
    /// It goes straight outside unless it `may_enter` the frame, which takes a look at all the data.
    pub fn settle_legend(&mut self, may_enter: bool) -> bool {
        if self.chart.legend != Legend::Auto || self.entries.is_empty() {
            return true;
        }
        let view = self.view();
        if may_enter {
            if self.contents(&view).legend.is_some() {
                return true;
            }
            if self.stretch + 1 < HEADROOM.len()
                && self.chart.y.limits[1].is_none()
                && !self.has_field()
            {
                self.stretch += 1;
                return false;
            }
        }
        let column = LegendBox::new(&self.entries, 1, [f64::INFINITY, self.cell.height()]);
        let [beside, above] =
            [Legend::Right, Legend::Above].map(|place| self.legend_box(place, view.frame));
        // Beside the frame long names are cut short, so they go above it, where the figure can grow.
        let is_narrow = |share: f64| column.size[0] < share * self.cell.width();
        let suits_side = match beside.left_out.cmp(&above.left_out) {
            Ordering::Equal => self.entries.len() > 3 && is_narrow(0.3),
            order => order.is_lt() && is_narrow(LEGEND_SHARES[0]),
        };
        self.chart.legend = if suits_side {
            Legend::Right
        } else {
            Legend::Above
        };
        self.stretch = 0;
        false
    }

    pub fn draw(&self, canvas: &Canvas) {
        let view = self.view();
        let (chart, frame) = (&self.chart, view.frame);
        let (around, contents) = (self.surround(&view), self.contents(&view));
        for mark in chart.marks() {
            match (mark, &self.shader) {
                (Mark::Cells(cells), Some(shader)) => draw_cells(cells, shader, &view, canvas),
                (Mark::Surface(surface), Some(shader)) => {
                    draw_surface(surface, shader, &view, canvas)
                }
                _ => {}
            }
        }
        // Areas lie behind reference lines, and those behind the data.
        let mut order: Vec<usize> = (0..chart.layers.len()).collect();
        order.sort_by_key(|at| {
            (
                contents.shapes[*at].areas.is_empty(),
                chart.layers[*at].mark.is_series(),
            )
        });
        for at in order {
            contents.shapes[at].draw(&self.looks[at], canvas);
        }
        around.axes.draw(&view, self.margins[0] - BORDER, canvas);
        contents.notes.iter().for_each(|note| note.draw(canvas));
        around
            .flags
            .iter()
            .for_each(|flag| flag.draw(frame, canvas));
        if let Some((_, rect)) = contents
            .legend
            .as_ref()
            .filter(|_| chart.legend != Legend::Auto)
        {
            canvas.fill(&[rect.grown(3.0).corners()], Colour::WHITE, 0.85);
        }
        if let Some((legend, rect)) = contents.legend.as_ref().or(around.legend.as_ref()) {
            legend.draw([rect.left, rect.top], chart, &self.looks, canvas);
        }
        if let Some((bar, shader)) = around.bar.as_ref().zip(self.shader.as_ref()) {
            bar.draw(shader, frame, canvas);
        }
        let title_top = around.top - 4.0 - depth(&around.title, NORMAL);
        canvas.paragraph(
            &around.title,
            [frame.centre()[0], title_top],
            Font::centred(NORMAL),
        );
        if contents.shapes.iter().all(Shapes::is_empty)
            && !self.has_field()
            && contents.notes.is_empty()
        {
            let font = Font {
                colour: Colour::GREY,
                ..Font::centred(SMALL)
            };
            canvas.text(
                &elided(why_empty(chart), SMALL, frame.width()),
                frame.centre(),
                font,
            );
        }
    }
}

pub fn why_empty(chart: &Chart) -> &'static str {
    if chart.marks().all(|mark| mark.point_count() == 0) {
        "no data"
    } else if !extents(chart)[0].is_empty() {
        "no data within the limits"
    } else if chart.x.is_log || chart.y.is_log {
        "no values above zero"
    } else {
        "no finite values"
    }
}
