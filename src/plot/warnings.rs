//! What a figure cannot show: characters that the built-in font lacks, and entries that a legend has no room for.

use std::collections::BTreeSet;

use super::Figure;
use super::chart::{Chart, Mark};
use super::draw::{is_in_font, unnamed_entries};
use super::figure::Node;
use crate::support::text::all_of;

const MOST_LISTED: usize = 8;

fn labels(node: &Node) -> Vec<&str> {
    match node {
        Node::Chart(chart) => chart_labels(chart),
        Node::Grid(grid) => {
            let inner = grid.rows.iter().flatten().flat_map(labels);
            inner.chain([grid.title.as_str()]).collect()
        }
        Node::Blank => Vec::new(),
    }
}

fn chart_labels(chart: &Chart) -> Vec<&str> {
    let mut labels = vec![chart.title.as_str()];
    for axis in [&chart.x, &chart.y, &chart.z] {
        labels.extend(axis.names.iter().chain([&axis.label]).map(String::as_str));
    }
    for layer in &chart.layers {
        labels.extend(layer.style.name());
        if let Mark::Changes(changes) = &*layer.mark {
            labels.extend(changes.iter().map(|(_, label)| label.as_str()));
        }
    }
    labels.extend(chart.strip.iter().flat_map(|strip| chart_labels(strip)));
    labels
}

impl Figure {
    /// Names any characters of its labels that the built-in font lacks, which PNG and PDF cannot show,
    /// and says if a legend is cut short.
    pub fn warning(&self) -> Option<String> {
        all_of([self.lacking_characters(), self.cut_legend()])
    }

    fn cut_legend(&self) -> Option<String> {
        let count = unnamed_entries(&self.root, self.dimensions().into());
        (count > 0).then(|| {
            format!("a legend has no room for {count} of its entries; give the figure a larger `size`, or fewer or shorter labels")
        })
    }

    fn lacking_characters(&self) -> Option<String> {
        let letters = labels(&self.root).into_iter().flat_map(str::chars);
        let lacking: BTreeSet<char> = letters.filter(|letter| !is_in_font(*letter)).collect();
        let named = |letter: &char| format!("`{letter}` (U+{:04X})", u32::from(*letter));
        let mut listed: Vec<String> = lacking.iter().take(MOST_LISTED).map(named).collect();
        if lacking.len() > MOST_LISTED {
            listed.push(format!("{} more", lacking.len() - MOST_LISTED));
        }
        (!listed.is_empty()).then(|| {
            format!(
                "the built-in font lacks {}, which PNG and PDF show as empty boxes; an SVG keeps the text, for the viewer's own fonts",
                crate::support::text::and(&listed)
            )
        })
    }
}
