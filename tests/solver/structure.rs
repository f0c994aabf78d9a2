//! The source keeps to the order in which its modules are declared.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The public error holds the run or the mode so far, whose own methods can fail.
const EXCEPTIONS: [(&str, &str); 2] = [("error", "run"), ("error", "modes")];

type Uses = BTreeMap<String, BTreeSet<String>>;

/// A file without its comments and unit tests.
fn code(file: &Path) -> String {
    let text = fs::read_to_string(file).unwrap();
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    let lines = lines.filter(|line| !line.trim_start().starts_with("//"));
    lines.map(|line| format!("{line}\n")).collect()
}

/// The files of `module`, each with how many `super`s lead out of the module from there.
fn files(module: &Path, depth: usize) -> Vec<(PathBuf, usize)> {
    let Ok(entries) = fs::read_dir(module) else {
        return vec![(module.with_extension("rs"), depth)];
    };
    let paths = entries.map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| match path.file_name().unwrap().to_str() {
            Some("tests.rs") => Vec::new(),
            Some("mod.rs") => vec![(path, depth)],
            _ => files(&path, depth + 1),
        })
        .collect()
}

fn first_word(text: &str) -> &str {
    let mut words = text
        .trim_start()
        .split(|c: char| !c.is_alphanumeric() && c != '_');
    words.next().unwrap()
}

/// The names that follow `prefix` in the paths that start with it, singly or in braces.
fn names_after<'a>(prefix: &str, code: &'a str) -> Vec<&'a str> {
    let mut names = Vec::new();
    for (start, _) in code.match_indices(prefix) {
        if code[..start].ends_with(|c: char| c == ':' || c == '_' || c.is_alphanumeric()) {
            continue;
        }
        let rest = &code[start + prefix.len()..];
        match rest.strip_prefix('{') {
            Some(list) => names.extend(list.split(';').next().unwrap().split(',').map(first_word)),
            None => names.push(first_word(rest)),
        }
    }
    names
}

/// The group of each module that `root` declares. Blank lines part the groups.
fn groups(root: &str) -> BTreeMap<String, usize> {
    let mut groups = BTreeMap::new();
    for (group, paragraph) in root.split("\n\n").enumerate() {
        let names = names_after("mod ", paragraph).into_iter();
        groups.extend(
            names
                .filter(|name| *name != "tests")
                .map(|name| (name.into(), group)),
        );
    }
    groups
}

/// The groups of the modules in `parent`, and the others that each uses.
fn survey(parent: &str) -> (BTreeMap<String, usize>, Uses) {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let folder = parent
        .split("::")
        .skip(1)
        .fold(source, |path, it| path.join(it));
    let root = code(&folder.join(if parent == "crate" {
        "lib.rs"
    } else {
        "mod.rs"
    }));
    let groups = groups(&root);
    let owner = |name: &str| {
        let exports = |module: &str| names_after(&format!("use {module}::"), &root).contains(&name);
        groups
            .keys()
            .find(|module| *module == name || exports(module))
            .cloned()
    };
    let mut uses = Uses::new();
    for module in groups.keys() {
        let used = uses.entry(module.clone()).or_default();
        for (file, depth) in files(&folder.join(module), 1) {
            let code = code(&file);
            for prefix in [format!("{parent}::"), "super::".repeat(depth)] {
                used.extend(names_after(&prefix, &code).into_iter().filter_map(owner));
            }
        }
        used.retain(|other| other != module && !EXCEPTIONS.contains(&(module, other)));
    }
    assert!(
        uses.values().any(|used| !used.is_empty()),
        "nothing was read in {parent}"
    );
    (groups, uses)
}

/// What is left once every module that leads to no circle, or that none leads to, is taken away.
fn circles(mut uses: Uses) -> Uses {
    loop {
        let before = uses.clone();
        uses.retain(|module, used| {
            used.retain(|other| before.contains_key(other));
            !used.is_empty() && before.values().any(|used| used.contains(module))
        });
        if uses == before {
            return uses;
        }
    }
}

#[test]
fn no_module_uses_a_later_group() {
    let mut breaches = Vec::new();
    for parent in ["crate", "crate::solver", "crate::solver::modes"] {
        let (groups, uses) = survey(parent);
        for (module, used) in &uses {
            let later = used.iter().filter(|other| groups[*other] > groups[module]);
            breaches.extend(later.map(|other| format!("{parent}::{module} uses {other}")));
        }
    }
    assert!(breaches.is_empty(), "{breaches:#?}");
}

#[test]
fn no_modules_use_each_other_in_a_circle() {
    // Within `laws` and `stepping`, a few types have methods in several files that need each other.
    for folder in [
        "",
        "::modes",
        "::steady",
        "::equations",
        "::graph",
        "::linear",
        "::numeric",
    ] {
        let parent = format!("crate::solver{folder}");
        let circles = circles(survey(&parent).1);
        assert!(circles.is_empty(), "in {parent}: {circles:#?}");
    }
}
