//! A figure in plain text, for terminals with no graphics.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Figure;
use super::chart::{Chart, Mark, Point, interpolate};
use super::draw::geometry::{Rect, distance, towards};
use super::draw::scale::{View, extents};
use super::draw::shading::{LEVELS, Shader, visible_cells};
use super::draw::ticks::Ticks;
use super::draw::{Shapes, legend_entries, letter, looks, plain, why_empty};
use super::figure::Node;
use crate::support::text::significant;

const SHADES: [char; 5] = ['·', '░', '▒', '▓', '█'];
const FEWEST_ROWS: usize = 10;

impl Figure {
    /// The figure in braille dots and shaded blocks, within `columns` by `rows` characters.
    /// It takes at least 24 columns, and panels go one under another with at least 10 rows each.
    pub fn to_text(&self, columns: usize, rows: usize) -> String {
        let (charts, columns) = (self.root.charts(), columns.clamp(24, 1000));
        let mut lines = Vec::new();
        if let Node::Grid(grid) = &self.root {
            lines.extend((!grid.title.is_empty()).then(|| plain(&grid.title)));
        }
        let rows = (rows.min(1000).saturating_sub(lines.len()) / charts.len()).max(FEWEST_ROWS);
        for (place, chart) in charts.iter().enumerate() {
            let name = (charts.len() > 1).then(|| format!("({})", letter(place)));
            let heading = joined(
                name.into_iter()
                    .chain([plain(&chart.title), plain(&chart.y.label)]),
            );
            let heading = (!heading.is_empty()).then_some(heading);
            let rows = rows - heading.iter().len();
            lines.extend(heading);
            lines.extend(if chart.is_section() {
                section(chart, columns, rows)
            } else {
                axes(chart, columns, rows)
            });
        }
        lines
            .iter()
            .map(|line| cut(line, columns))
            .collect::<Vec<_>>()
            .join("\n")
    }
}

fn joined(parts: impl IntoIterator<Item = String>) -> String {
    parts
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join("   ")
}

fn cut(line: &str, columns: usize) -> String {
    let line = line.trim_end();
    if line.width() <= columns {
        return line.to_owned();
    }
    let mut used = 1;
    let fits = |letter: &char| {
        used += letter.width().unwrap_or(0);
        used <= columns
    };
    line.chars().take_while(fits).chain(['…']).collect()
}

/// Characters, each of which can hold two by four dots.
struct Screen(Vec<Vec<char>>);

impl Screen {
    fn cell(&mut self, [x, y]: Point) -> Option<&mut char> {
        self.0
            .get_mut(y.round() as usize / 4)?
            .get_mut(x.round() as usize / 2)
    }

    fn dot(&mut self, point: Point) {
        const BITS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
        let [x, y] = point.map(|at| at.round() as usize);
        if let Some(cell) = self.cell(point) {
            let dots = if ('⠀'..='⣿').contains(cell) {
                *cell
            } else {
                '⠀'
            };
            *cell = char::from_u32(u32::from(dots) | BITS[y % 4][x % 2]).unwrap_or(dots);
        }
    }

    /// A dot at every `stride`-th step.
    fn line(&mut self, line: &[Point], stride: usize) {
        line.first().into_iter().for_each(|first| self.dot(*first));
        for pair in line.windows(2) {
            let steps = distance(pair[0], pair[1]).ceil().max(1.0);
            for step in (0..=steps as usize).step_by(stride) {
                self.dot(towards(pair[0], pair[1], step as f64 / steps));
            }
        }
    }

    fn put(&mut self, point: Point, letter: char) {
        self.cell(point).into_iter().for_each(|cell| *cell = letter);
    }

    /// Shades each character by the value at its fractions across and up.
    fn shade(&mut self, shader: &Shader, value: impl Fn(f64, f64) -> Option<f64>) {
        let rows = self.0.len() as f64;
        for (row, line) in self.0.iter_mut().enumerate() {
            let columns = line.len() as f64;
            for (column, cell) in line.iter_mut().enumerate() {
                let found = value(
                    (column as f64 + 0.5) / columns,
                    1.0 - (row as f64 + 0.5) / rows,
                );
                if let Some(level) = found.and_then(|value| shader.level(value)) {
                    *cell = SHADES[level * SHADES.len() / LEVELS];
                }
            }
        }
    }
}

fn shade_key(chart: &Chart, shader: &Shader) -> String {
    let value = |end: f64| {
        significant(
            if shader.scale.is_log {
                10f64.powf(end)
            } else {
                end
            },
            4,
        )
    };
    let [low, high] = shader.scale.ends.map(value);
    joined([
        format!("{low} {} {high}", String::from_iter(SHADES)),
        plain(&chart.z.label),
    ])
}

fn section(chart: &Chart, columns: usize, rows: usize) -> Vec<String> {
    let Some(shader) = Shader::new(chart) else {
        return Vec::new();
    };
    let discs: Vec<_> = chart.discs().collect();
    // A character is about twice as tall as it is wide.
    let rows = (rows - 2)
        .min((columns / discs.len()).saturating_sub(1) / 2)
        .max(1);
    let slot = (2 * rows + 1).max((columns / discs.len()).min(30));
    let largest = discs
        .iter()
        .map(|(disc, _)| disc.radius)
        .fold(0.0, f64::max);
    let mut screen = Screen(vec![vec![' '; slot * discs.len()]; rows]);
    screen.shade(&shader, |across, up| {
        let place = across * discs.len() as f64;
        let (disc, _) = discs[place as usize];
        let x = (place.fract() - 0.5) * slot as f64 / rows as f64;
        let fraction = x.hypot(2.0 * up - 1.0) * largest / disc.radius;
        (fraction <= 1.0).then(|| interpolate(&disc.values, fraction))
    });
    let captions = discs
        .iter()
        .map(|(_, caption)| format!("{:^slot$}", cut(&plain(caption), slot - 1)));
    let picture = screen.0.iter().map(String::from_iter);
    picture
        .chain([captions.collect(), shade_key(chart, &shader)])
        .collect()
}

/// The lines under the axes that say what the marks are.
fn footnotes(chart: &Chart, shader: Option<&Shader>) -> Vec<String> {
    let entries = legend_entries(chart).into_iter().enumerate();
    let legend =
        joined(entries.map(|(place, (name, _))| format!("{} {}", symbol(place), plain(&name))));
    let mut events = Vec::new();
    for layer in &chart.layers {
        let mut note = |at: String, text: &str| events.push(format!("{at}: {}", plain(text)));
        let number = |value: f64| significant(value, 4);
        match (&*layer.mark, layer.style.name()) {
            (Mark::Changes(changes), _) => changes
                .iter()
                .take(50)
                .for_each(|(at, text)| note(format!("at {}", number(*at)), text)),
            (Mark::Vertical(at) | Mark::Horizontal(at), Some(text)) => {
                note(format!("at {}", number(*at)), text)
            }
            (Mark::Note([x, y]), Some(text)) => {
                note(format!("({}, {})", number(*x), number(*y)), text)
            }
            _ => {}
        }
    }
    let has_shades = chart
        .marks()
        .any(|mark| matches!(mark, Mark::Cells(_) | Mark::Surface(_)));
    let key = shader
        .filter(|_| has_shades)
        .map(|shader| shade_key(chart, shader));
    [plain(&chart.x.label), legend, joined(events)]
        .into_iter()
        .chain(key)
        .filter(|line| !line.is_empty())
        .collect()
}

fn symbol(place: usize) -> char {
    char::from_digit(place as u32 + 1, 36).unwrap_or('*')
}

fn shade_field(mark: &Mark, shader: &Shader, view: &View, screen: &mut Screen) {
    match mark {
        Mark::Cells(cells) => {
            let (columns, rows) = (
                visible_cells(&cells.x, view.x),
                visible_cells(&cells.y, view.y),
            );
            let find = |cells: &[(usize, [f64; 2])], at: f64| {
                cells
                    .iter()
                    .find(|(_, [from, to])| (*from <= at) != (*to <= at))
                    .map(|cell| cell.0)
            };
            screen.shade(shader, |across, up| {
                Some(cells.values[[find(&rows, up)?, find(&columns, across)?]])
            });
        }
        Mark::Surface(surface) => screen.shade(shader, |across, up| {
            let is_before = |point: &Point| {
                (view.x.fraction(point[0]) <= across) == (view.x.ends[0] < view.x.ends[1])
            };
            let row = surface.top.partition_point(is_before).checked_sub(1)?;
            let height = view.y.measure_at(up);
            let fraction = if view.y.is_log {
                10f64.powf(height)
            } else {
                height
            } / surface.top[row][1];
            let values = surface.values.row(row).to_vec();
            (row + 1 < surface.top.len() && (0.0..=1.0).contains(&fraction))
                .then(|| interpolate(&values, fraction))
        }),
        _ => {}
    }
}

fn picture(chart: &Chart, shader: Option<&Shader>, view: &View, size: [usize; 2]) -> Screen {
    let mut screen = Screen(vec![vec![' '; size[0]]; size[1]]);
    let mut anchors = Vec::new();
    for (mark, look) in chart.marks().zip(looks(chart, shader)) {
        shader
            .into_iter()
            .for_each(|shader| shade_field(mark, shader, view, &mut screen));
        let shapes = Shapes::new(mark, &look, view);
        let stride = if mark.is_series() { 1 } else { 4 };
        shapes.areas.iter().for_each(|ring| screen.line(ring, 3));
        shapes
            .lines
            .iter()
            .for_each(|line| screen.line(line, stride));
        shapes
            .bars
            .iter()
            .filter(|bar| bar[0][0] == bar[1][0])
            .for_each(|bar| screen.line(bar, 1));
        let longest = shapes.lines.iter().max_by_key(|line| line.len());
        anchors.push((
            longest.and_then(|line| line.last().copied()),
            shapes.markers,
        ));
    }
    anchors
        .iter()
        .flat_map(|(_, markers)| markers)
        .for_each(|point| screen.put(*point, '•'));
    // With no colour, a series is known by its symbol: on its markers, or at the end of its line.
    for (place, (_, layers)) in legend_entries(chart).iter().enumerate() {
        for (end, markers) in layers.iter().map(|layer| &anchors[*layer]) {
            end.iter()
                .chain(markers)
                .for_each(|point| screen.put(*point, symbol(place)));
        }
    }
    if screen.0.iter().flatten().all(|cell| *cell == ' ') {
        screen.0[size[1] / 2] = format!("{:^1$}", why_empty(chart), size[0])
            .chars()
            .collect();
    }
    screen
}

fn axes(chart: &Chart, columns: usize, rows: usize) -> Vec<String> {
    let shader = Shader::new(chart);
    let mut footnotes = footnotes(chart, shader.as_ref());
    let rows = rows - 2 - footnotes.len();
    let [x, y] = extents(chart);
    let (x, y) = (x.scale(&chart.x), y.scale(&chart.y));
    let name = |label: &str| cut(&plain(label), columns / 2 - 2);
    let y_ticks = Ticks::new(y, &chart.y.names, rows as f64, rows / 3 + 1, |_| 1.3).major;
    let margin = y_ticks
        .iter()
        .map(|(_, label)| name(label).width())
        .max()
        .unwrap_or(0);
    let across = columns - margin - 2;
    let frame = Rect::new([0.0, 0.0], [(2 * across - 1) as f64, (4 * rows - 1) as f64]);
    let view = View { frame, x, y };

    let mut lines = Vec::new();
    for (row, cells) in picture(chart, shader.as_ref(), &view, [across, rows])
        .0
        .iter()
        .enumerate()
    {
        let tick = y_ticks
            .iter()
            .find(|(up, _)| view.at_fractions(0.0, *up)[1].round() as usize / 4 == row);
        let (label, edge) = tick.map_or((String::new(), '│'), |(_, label)| (name(label), '┤'));
        lines.push(format!(
            "{}{label} {edge}{}",
            " ".repeat(margin - label.width()),
            String::from_iter(cells)
        ));
    }
    let (mut edge, mut labels) = (vec!['─'; across], String::new());
    let mut x_ticks = Ticks::new(x, &chart.x.names, across as f64, across / 10 + 2, |label| {
        name(label).width() as f64 + 3.0
    })
    .major;
    x_ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (fraction, label) in x_ticks {
        let (column, label) = (
            view.at_fractions(fraction, 0.0)[0].round() as usize / 2,
            name(&label),
        );
        edge[column.min(across - 1)] = '┬';
        let start = (margin + 2 + column)
            .saturating_sub(label.width() / 2)
            .min(columns - label.width());
        if start > labels.width() {
            labels = format!("{labels}{}{label}", " ".repeat(start - labels.width()));
        }
    }
    lines.extend([
        format!("{} └{}", " ".repeat(margin), String::from_iter(edge)),
        labels,
    ]);
    if !plain(&chart.x.label).is_empty() {
        footnotes[0] = format!("{:margin$}  {:^across$}", "", footnotes[0]);
    }
    lines.extend(footnotes);
    lines
}
