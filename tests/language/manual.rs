//! The manual's own examples.

#[test]
fn every_example_in_the_manual_runs() {
    let manual = include_str!("../../docs/language.md");
    let examples: Vec<&str> = manual
        .split("```rhai")
        .skip(1)
        .filter_map(|rest| rest.split("```").next())
        .collect();
    assert!(examples.len() >= 4);
    for example in examples {
        assert!(!crate::output(example).is_empty());
    }
}
