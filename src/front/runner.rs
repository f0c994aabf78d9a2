//! `auxo run` and `auxo eval`.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::arguments::Options;
use super::figure_files::FigureFiles;
use super::interrupt::Interrupter;
use super::{Failure, Outcome, console, examples};

/// More than a session accepts, so that an endless pipe is refused and not hoarded.
pub const PIPED_BYTES: u64 = 1 << 28;

/// Runs each script in a session of its own, and stops at the first that fails.
pub fn run(paths: &[PathBuf], options: &Options) -> Outcome {
    let mut runner = Runner::new(options);
    let scripts: Outcome<Vec<_>> = paths.iter().map(|path| scripts_at(path)).collect();
    for script in scripts?.concat() {
        if is_standard_input(&script) {
            let source = read_standard_input()?;
            runner.figures.name_after("figure");
            runner.perform(|session, sink| session.run("stdin", &source, sink))?;
        } else {
            let stem = script.file_stem().unwrap_or_default();
            runner.figures.name_after(&stem.to_string_lossy());
            runner.perform(|session, sink| session.run_file(&script, sink))?;
        }
    }
    runner.finish()
}

pub fn eval(code: &str, options: &Options) -> Outcome {
    let mut runner = Runner::new(options);
    runner.perform(|session, sink| session.run("eval", code, sink))?;
    runner.finish()
}

struct Runner<'a> {
    options: &'a Options,
    interrupter: Interrupter,
    figures: FigureFiles<'a>,
    /// The warnings about `--set` that hold for every script so far.
    unused_settings: Option<Vec<String>>,
}

impl<'a> Runner<'a> {
    fn new(options: &'a Options) -> Self {
        Self {
            options,
            interrupter: Interrupter::ending_on_ctrl_c(),
            figures: FigureFiles::new(options),
            unused_settings: None,
        }
    }

    fn perform(&mut self, work: impl console::Work) -> Outcome {
        let mut session = self.options.session();
        console::perform(&mut session, &self.interrupter, &mut self.figures, work)?;
        let mut unused = session.unused_settings();
        if let Some(before) = &self.unused_settings {
            // What follows the semicolon is a suggestion, which depends on the script.
            let same = |a: &str, b: &str| a.split(';').next() == b.split(';').next();
            unused.retain(|warning| before.iter().any(|earlier| same(earlier, warning)));
        }
        self.unused_settings = Some(unused);
        if self.interrupter.is_closing() {
            return Err(Failure::Interrupted);
        }
        Ok(())
    }

    fn finish(self) -> Outcome {
        for warning in self.unused_settings.iter().flatten() {
            console::warning(warning);
        }
        Ok(())
    }
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The script at `path`, or those directly in that folder, in order of name.
fn scripts_at(path: &Path) -> Outcome<Vec<PathBuf>> {
    let unreadable = |why: String| Failure::Other(format!("cannot read {}: {why}", path.display()));
    if !path.exists() && !is_standard_input(path) {
        let hint = examples::find(&path.to_string_lossy()).map(|name| {
            format!("; to run the bundled script, write `auxo example {name} | auxo run -`")
        });
        let hint = hint.unwrap_or_default();
        return Err(unreadable(format!("there is no such file{hint}")));
    }
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = fs::read_dir(path).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let entries = entries.map_err(|fault| unreadable(fault.to_string()))?;
    let mut scripts: Vec<_> = entries.iter().map(fs::DirEntry::path).collect();
    scripts.retain(|script| script.extension().is_some_and(|kind| kind == "rhai"));
    scripts.sort();
    if scripts.is_empty() {
        return Err(unreadable("the folder holds no .rhai script".into()));
    }
    Ok(scripts)
}

pub fn read_standard_input() -> Outcome<String> {
    let mut bytes = Vec::new();
    let read = io::stdin().take(PIPED_BYTES).read_to_end(&mut bytes);
    decode_standard_input(read, &bytes)
}

/// The text in `bytes`, which is UTF-8 unless a byte-order mark says otherwise.
pub fn decode_standard_input(read: io::Result<usize>, bytes: &[u8]) -> Outcome<String> {
    let unreadable = |why: String| Failure::Other(format!("cannot read standard input: {why}"));
    if read.map_err(|fault| unreadable(fault.to_string()))? as u64 == PIPED_BYTES {
        return Err(unreadable("it is too long to be a script".into()));
    }
    let (text, encoding, is_damaged) = encoding_rs::UTF_8.decode(bytes);
    if is_damaged {
        return Err(unreadable(format!("it is not {} text", encoding.name())));
    }
    Ok(text.into_owned())
}
