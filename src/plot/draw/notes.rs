//! Text that points at something: annotations, and the labels of reference lines and changes.

use super::canvas::{Canvas, Font, Pen, SMALL, depth};
use super::geometry::Rect;
use super::scale::View;
use super::series::Look;
use super::space::Space;
use super::typeset::{elided, widest, width, wrapped};
use crate::plot::Colour;
use crate::plot::chart::{Chart, Mark, Point};

const FLAG_ROW: f64 = 15.0;
const MOST_FLAG_ROWS: usize = 3;
const MOST_FLAGS: usize = 40;

/// Text within the frame.
pub struct Note {
    lines: Vec<String>,
    rect: Rect,
    colour: Colour,
}

impl Note {
    pub fn draw(&self, canvas: &Canvas) {
        let font = Font {
            colour: self.colour,
            ..Font::centred(SMALL)
        };
        canvas.paragraph(&self.lines, [self.rect.centre()[0], self.rect.top], font);
    }
}

/// Puts each note in the first clear place near what it names, and takes that place.
pub fn notes(chart: &Chart, looks: &[Look], view: &View, space: &mut Space) -> Vec<Note> {
    let (frame, mut notes) = (view.frame, Vec::new());
    for (layer, look) in chart.layers.iter().zip(looks) {
        let (anchors, sides): (Vec<Point>, &[Point]) = match *layer.mark {
            Mark::Note(point) if frame.grown(0.01).contains(view.at(point)) => {
                (vec![view.at(point)], &AROUND)
            }
            Mark::Horizontal(y) if view.down(y).is_some() => {
                let along = [1.0, 0.0, 0.85, 0.15, 0.7, 0.3, 0.5];
                (
                    along
                        .map(|at| view.at_fractions(at, view.y.fraction(y)))
                        .to_vec(),
                    &AROUND[..2],
                )
            }
            _ => continue,
        };
        let lines = wrapped(
            layer.style.name().unwrap_or_default(),
            SMALL,
            0.8 * frame.width(),
            4,
        );
        let size = [widest(&lines, SMALL), depth(&lines, SMALL)];
        let room = Rect {
            right: frame.right - size[0],
            bottom: frame.bottom - size[1],
            ..frame
        };
        let room = Rect {
            left: room.left + 6.0,
            right: room.right - 6.0,
            ..room.grown(-2.0)
        };
        let mut places = Vec::new();
        for gap in [3.0, 7.0, 12.0] {
            for anchor in &anchors {
                let corner = |side: &Point| {
                    [0, 1].map(|axis| {
                        anchor[axis] + side[axis] * (gap + size[axis] / 2.0) - size[axis] / 2.0
                    })
                };
                places.extend(
                    sides
                        .iter()
                        .map(|side| Rect::new(room.hold(corner(side)), size)),
                );
            }
        }
        let best = places.into_iter().min_by_key(|rect| space.crowding(*rect));
        if let Some(rect) = best.filter(|_| !lines.is_empty()) {
            space.take(rect);
            notes.push(Note {
                lines,
                rect,
                colour: layer.style.colour.map_or(Colour::INK, |_| look.pen.colour),
            });
        }
    }
    notes
}

/// The sides of a point, best first.
const AROUND: [Point; 8] = [
    [0.0, -1.0],
    [0.0, 1.0],
    [1.0, 0.0],
    [-1.0, 0.0],
    [1.0, -1.0],
    [-1.0, -1.0],
    [1.0, 1.0],
    [-1.0, 1.0],
];

/// The label of a vertical line, above the frame.
pub struct Flag {
    x: f64,
    text: String,
    rect: Rect,
    pen: Pen,
}

impl Flag {
    pub fn top(&self) -> f64 {
        self.rect.top
    }

    fn pole(&self, frame: Rect) -> Rect {
        let top = if self.rect.left > self.x {
            self.rect.top + 2.0
        } else {
            self.rect.bottom
        };
        Rect::between([self.x, top], [self.x, frame.top])
    }

    fn clashes(&self, other: &Self, frame: Rect) -> bool {
        let padded = Rect {
            left: self.rect.left - 6.0,
            right: self.rect.right + 6.0,
            ..self.rect.grown(-0.1)
        };
        padded.overlaps(other.rect)
            || padded.overlaps(other.pole(frame))
            || self.pole(frame).overlaps(other.rect)
    }

    pub fn draw(&self, frame: Rect, canvas: &Canvas) {
        canvas.line(
            [self.x, frame.top],
            [self.x, self.pole(frame).top],
            self.pen,
        );
        canvas.text(
            &self.text,
            [self.rect.left, self.rect.centre()[1]],
            Font::left(SMALL),
        );
    }
}

/// Labels that start at their lines, stacked where they would collide. A label with no room is
/// left out. None reaches past `right`.
pub fn flags(chart: &Chart, looks: &[Look], view: &View, right: f64) -> Vec<Flag> {
    let frame = view.frame;
    let mut wanted: Vec<(f64, String, Pen)> = Vec::new();
    for (layer, look) in chart.layers.iter().zip(looks) {
        let mut want = |at: f64, text: &str| {
            wanted.extend(view.across(at).map(|x| (x, text.to_owned(), look.pen)))
        };
        match (&*layer.mark, layer.style.name()) {
            (Mark::Vertical(at), Some(name)) => want(*at, name),
            (Mark::Changes(changes), _) => changes.iter().for_each(|(at, text)| want(*at, text)),
            _ => {}
        }
    }
    // From the right, so that a raised label's pole passes to the left of those beneath it.
    wanted.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut seen = std::collections::HashSet::new();
    wanted.retain(|(x, text, _)| !text.is_empty() && seen.insert((*x as i64, text.clone())));
    if wanted.len() > MOST_FLAGS {
        return Vec::new();
    }
    let mut flags: Vec<Flag> = Vec::new();
    for (x, text, pen) in wanted {
        let text = elided(&text, SMALL, frame.width());
        let size = [width(&text, SMALL), FLAG_ROW];
        let left = (x + 3.0).min(right - size[0]);
        let in_row = |row: usize| Flag {
            x,
            text: text.clone(),
            rect: Rect::new([left, frame.top - 2.0 - row as f64 * FLAG_ROW], size),
            pen,
        };
        let is_clear = |flag: &Flag| !flags.iter().any(|other| flag.clashes(other, frame));
        flags.extend((1..=MOST_FLAG_ROWS).map(in_row).find(is_clear));
    }
    flags
}
