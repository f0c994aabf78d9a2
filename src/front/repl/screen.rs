//! Figures in the terminal.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::graphics::Protocol;
use crate::front::arguments::Options;
use crate::front::console::{self, Canvas};
use crate::front::figure_files::FigureFiles;
use crate::front::{Failure, Outcome};
use crate::plot::Figure;

/// In characters. A smaller window gets a smaller figure.
const LARGEST: (usize, usize) = (80, 22);

/// Draws each figure and keeps the last. With `--out`, it saves each too.
pub struct Screen<'a> {
    last: Option<Figure>,
    files: Option<FigureFiles<'a>>,
}

impl<'a> Screen<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            last: None,
            files: options.out.is_some().then(|| FigureFiles::new(options)),
        }
    }

    pub fn save_last(&self, path: &Path) -> Outcome {
        let none = || Failure::Other("no figure has been shown yet".into());
        let figure = self.last.as_ref().ok_or_else(none)?;
        figure.save(path)?;
        console::remark(&format!("saved {}", path.display()));
        Ok(())
    }
}

impl Canvas for Screen<'_> {
    fn show(&mut self, figure: &Figure) -> Outcome {
        self.last = Some(figure.clone());
        let (columns, rows) = room();
        let protocol = io::stdout().is_terminal().then(Protocol::detect).flatten();
        let picture = protocol.and_then(|protocol| protocol.draw(figure, columns));
        let drawing = picture.unwrap_or_else(|| figure.to_text(columns, rows));
        console::print(drawing.trim_end())?;
        self.files
            .as_mut()
            .map_or(Ok(()), |files| files.show(figure))
    }
}

fn room() -> (usize, usize) {
    let window = io::stdout().is_terminal().then(crossterm::terminal::size);
    match window {
        Some(Ok((columns @ 1.., rows @ 1..))) => (
            LARGEST.0.min(usize::from(columns) - 1),
            LARGEST.1.min(usize::from(rows).saturating_sub(2)),
        ),
        _ => LARGEST,
    }
}
