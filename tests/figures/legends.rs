//! Legends with little room. The data are synthetic.

use auxo::plot::{Figure, Legend, Style};

use crate::text_of;

/// Zigzags that leave no room within the frame.
fn crowded(count: usize, name: &str) -> Figure {
    let x = Vec::from_iter((0..20).map(f64::from));
    let y = Vec::from_iter(x.iter().map(|x| x % 2.0));
    (0..count).fold(Figure::new(), |figure, place| {
        let style = Style::new().label(&format!("{name} {place};"));
        figure.line(&x, &y, &style).unwrap()
    })
}

#[test]
fn a_legend_in_a_panel_names_every_series() {
    for place in [Legend::Auto, Legend::Above, Legend::TopLeft] {
        for (count, name) in [
            (7, "doxorubicin, dose"),
            (14, "doxorubicin, dose"),
            (24, "well"),
        ] {
            let panel = crowded(count, name).legend(place);
            let figure = Figure::panels(&[panel.clone(), panel.clone(), panel], None).unwrap();
            let text = text_of(&figure.to_svg());
            for series in 0..count {
                let named = text.matches(&format!("{name} {series};")).count();
                assert_eq!(named, 3, "{place:?}: {text}");
            }
            assert_eq!(figure.warning(), None);
        }
    }
}

#[test]
fn a_figure_grows_only_for_a_legend_that_needs_it() {
    let height = |count| {
        crowded(count, "a long name, for a drug and its dose")
            .dimensions()
            .1
    };
    assert_eq!(height(3), height(1));
    assert!(height(14) > height(1));
}

#[test]
fn a_legend_that_a_chosen_size_cuts_short_is_warned_of() {
    let figure = crowded(14, "doxorubicin, dose").size(300.0, 220.0).unwrap();
    assert!(text_of(&figure.to_svg()).contains("and 9 more"));
    assert!(figure.warning().unwrap().contains("no room for 9"));
}
