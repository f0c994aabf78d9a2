//! Every script in scripts/ is bundled, and works alone in an empty folder.

use std::fs;
use std::path::Path;

use rayon::prelude::*;

use crate::command::Folder;

/// The name and text of each script under `folder`.
fn scripts_in(folder: &Path, prefix: &str) -> Vec<(String, String)> {
    let mut scripts = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = format!("{prefix}{}", path.file_name().unwrap().to_str().unwrap());
        if path.is_dir() {
            scripts.extend(scripts_in(&path, &format!("{name}/")));
        } else if let Some(stem) = name.strip_suffix(".rhai") {
            scripts.push((stem.to_owned(), fs::read_to_string(&path).unwrap()));
        }
    }
    scripts
}

fn scripts() -> Vec<(String, String)> {
    scripts_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("scripts"), "")
}

#[test]
fn every_script_is_listed_with_a_summary() {
    let listing = Folder::new().auxo(&["example"]).quiet();
    let rows = listing.lines().map(|row| row.split_once("  ").expect(row));
    let mut listed: Vec<_> = rows.map(|(name, _)| name).collect();
    let mut names: Vec<_> = scripts().into_iter().map(|(name, _)| name).collect();
    listed.sort_unstable();
    names.sort_unstable();
    assert_eq!(listed, names);
    assert!(listed.contains(&"tumour"));
}

#[test]
fn every_script_runs_without_a_warning() {
    scripts().par_iter().for_each(|(name, text)| {
        let folder = Folder::new();
        let bundled = folder.auxo(&["example", name]).quiet();
        assert_eq!(bundled.trim_end(), text.trim_end());
        folder.write("script.rhai", bundled);
        let done = folder.auxo(&["run", "script.rhai"]);
        assert_eq!((done.status, done.err.as_str()), (0, ""), "{name}");
        assert!(!done.out.is_empty(), "{name} showed nothing");
        for path in done.out.lines().filter(|line| line.starts_with("figures")) {
            roxmltree::Document::parse(&folder.read(path)).expect(name);
        }
    });
}
