//! Bundles every script under scripts/ into the `auxo` command.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_CLI").is_none() {
        return Ok(());
    }
    println!("cargo::rerun-if-changed=scripts");
    let mut names = Vec::new();
    collect(Path::new("scripts"), "", &mut names)?;
    names.sort_by_key(|name| (name.contains('/'), name.clone()));

    let mut list = String::from("&[\n");
    for name in names {
        let path = format!("/scripts/{name}.rhai");
        let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
        let _ = writeln!(list, "    ({name:?}, {text}),");
    }
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(folder.join("examples.rs"), list + "]\n")
}

fn collect(folder: &Path, prefix: &str, names: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            collect(&entry.path(), &format!("{name}/"), names)?;
        } else if let Some(stem) = name.strip_suffix(".rhai") {
            names.push(stem.to_owned());
        }
    }
    Ok(())
}
