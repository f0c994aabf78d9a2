//! Displayed figures as numbered files.

use std::collections::HashMap;
use std::path::PathBuf;

use super::Outcome;
use super::arguments::Options;
use super::console::{self, Canvas};
use crate::plot::Figure;

/// Saves each figure as `FOLDER/STEM-N.FORMAT`, and prints its path.
pub struct FigureFiles<'a> {
    options: &'a Options,
    stem: String,
    /// By stem, so that two scripts of one name do not overwrite each other's figures.
    counts: HashMap<String, usize>,
}

impl<'a> FigureFiles<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            stem: "figure".into(),
            counts: HashMap::new(),
        }
    }

    pub fn name_after(&mut self, stem: &str) {
        self.stem = stem.into();
    }

    fn next_path(&mut self) -> PathBuf {
        let count = self.counts.entry(self.stem.clone()).or_default();
        *count += 1;
        // The shards of a job array share one folder.
        let shard = self.options.shard;
        let shard = shard.map_or_else(String::new, |(index, of)| format!("-shard-{index}-of-{of}"));
        let folder = self.options.out.clone().unwrap_or_else(|| "figures".into());
        let (stem, format) = (&self.stem, &self.options.format);
        folder.join(format!("{stem}-{count}{shard}.{format}"))
    }
}

impl Canvas for FigureFiles<'_> {
    fn show(&mut self, figure: &Figure) -> Outcome {
        let path = self.next_path();
        figure.save(&path)?;
        console::print(&path.display().to_string())
    }
}
