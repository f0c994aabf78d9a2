//! Figures through the Rust interface.

mod awkward_data;
mod drawing_areas;
mod files;
mod legends;
mod snapshots;
mod tissues;

/// All the text in an SVG document, which must be well formed.
fn text_of(svg: &str) -> String {
    let document = roxmltree::Document::parse(svg).unwrap();
    document
        .descendants()
        .filter(|node| node.is_text())
        .filter_map(|node| node.text())
        .collect()
}
