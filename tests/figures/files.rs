//! Saving, and users' text.

use auxo::plot::{Figure, Style};

use crate::text_of;

fn labelled(label: &str) -> Figure {
    Figure::new()
        .line(&[0.0, 1.0], &[1.0, 2.0], &Style::new().label(label))
        .unwrap()
        .title(label)
        .xlabel(label)
}

#[test]
fn the_extension_chooses_the_format() {
    let folder = tempfile::tempdir().unwrap();
    for (name, signature) in [
        ("a.svg", &b"<svg"[..]),
        ("new/b.PNG", b"\x89PNG"),
        ("c.pdf", b"%PDF"),
    ] {
        labelled("σ_θθ").save(folder.path().join(name)).unwrap();
        assert!(
            std::fs::read(folder.path().join(name))
                .unwrap()
                .starts_with(signature),
            "{name}"
        );
    }
}

#[test]
fn an_unknown_format_leaves_the_old_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("notes.txt");
    std::fs::write(&path, "mine").unwrap();
    assert!(labelled("a").save(&path).is_err());
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "mine");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn markup_in_a_label_stays_text() {
    let svg = labelled("</text><script>alert(\"&\")</script>\u{1}").to_svg();
    assert!(!svg.contains("<script"));
    assert!(text_of(&svg).contains("<script>alert"));
}

#[test]
fn a_character_that_the_font_lacks_is_named() {
    assert_eq!(labelled("σ_θθ ≤ 5 µm\né ∞").warning(), None);
    let inner = Figure::new().key("腫", &Style::new()).unwrap();
    let warning = Figure::panels(&[labelled("a"), inner], None)
        .unwrap()
        .warning()
        .unwrap();
    assert!(warning.contains("`腫` (U+816B)"), "{warning}");
}

#[test]
fn a_png_states_its_resolution() {
    let dots_per_metre = |file: Vec<u8>| {
        let reader = png::Decoder::new(&file[..]).read_info().unwrap();
        let stated = reader.info().pixel_dims.unwrap();
        assert_eq!((stated.unit, stated.yppu), (png::Unit::Meter, stated.xppu));
        stated.xppu
    };
    let (folder, figure) = (
        tempfile::tempdir().unwrap(),
        labelled("a").size(250.0, 200.0).unwrap(),
    );
    let path = folder.path().join("a.png");
    figure.save(&path).unwrap();
    // 300 and 192 dots to the inch.
    assert_eq!(dots_per_metre(std::fs::read(path).unwrap()), 11811);
    assert_eq!(dots_per_metre(figure.to_png().unwrap()), 7559);
}
