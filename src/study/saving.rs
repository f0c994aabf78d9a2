//! Runs and fits as versioned JSON.

use std::io::Read;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::fit::version1;
use super::{Fit, StudyError};
use crate::solver::Run;
use crate::support::files::write_atomically;

const RUN: &str = "auxo-run";
const FIT: &str = "auxo-fit";
/// Raise this when older versions of Auxo could misread a new file, and go on reading every earlier one.
const VERSION: u64 = 3;
const MAX_BYTES: u64 = 2_000_000_000;

#[derive(Serialize, Deserialize)]
struct Envelope<T> {
    format: String,
    version: u64,
    /// The version of Auxo that wrote it.
    auxo: String,
    contents: T,
}

/// What can be read of any version, before the layout of its contents is known.
#[derive(Deserialize)]
struct Cover {
    format: String,
    version: u64,
    auxo: Option<String>,
}

/// The contents of a saved file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Saved {
    /// What [`Run::save`] wrote.
    Run(Run),
    /// What [`Fit::save`] wrote.
    Fit(Fit),
}

fn save(path: &Path, format: &str, contents: impl Serialize) -> Result<(), StudyError> {
    let refusal = |why: &dyn std::fmt::Display| {
        StudyError::new(format!("cannot save `{}`: {why}", path.display()))
    };
    if !path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
    {
        return Err(refusal(
            &"its name must end in .json; for a spreadsheet save its `table()`, and for a picture its `plot()`",
        ));
    }
    let envelope = Envelope {
        format: format.to_owned(),
        version: VERSION,
        auxo: env!("CARGO_PKG_VERSION").to_owned(),
        contents,
    };
    let mut bytes = serde_json::to_vec(&envelope).map_err(|error| refusal(&error))?;
    bytes.push(b'\n');
    if bytes.len() as u64 > MAX_BYTES {
        return Err(refusal(&"it would be larger than the limit of 2 GB"));
    }
    write_atomically(path, &bytes).map_err(|error| refusal(&error))
}

/// Opens a saved run or fit. Nothing in the file is executed.
pub fn load(path: impl AsRef<Path>) -> Result<Saved, StudyError> {
    let path = path.as_ref();
    let mut bytes = Vec::new();
    let read =
        std::fs::File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
    let saved = read
        .map_err(|error| error.to_string())
        .and_then(|_| parse(&bytes));
    saved.map_err(|why| StudyError::new(format!("cannot load `{}`: {why}", path.display())))
}

fn parse(bytes: &[u8]) -> Result<Saved, String> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err("it is larger than the limit of 2 GB".into());
    }
    // An editor may have added a byte-order mark, or turned it into UTF-16.
    let text = encoding_rs::UTF_8.decode(bytes).0;
    let foreign = "it is not a run or a fit saved by Auxo; to read data, use `read_table`";
    let cover: Cover = serde_json::from_str(&text).map_err(|error| match text.trim() {
        "" => "it is empty".to_owned(),
        text if text.contains("\"auxo-") => damaged(&error),
        _ => foreign.to_owned(),
    })?;
    match (cover.format.as_str(), cover.version) {
        (RUN, 1..=VERSION) => contents(&text).map(Saved::Run),
        (FIT, 1) => Fit::restored(contents::<version1::Record>(&text)?.into()).map(Saved::Fit),
        (FIT, 2..=VERSION) => Fit::restored(contents(&text)?).map(Saved::Fit),
        (format, _) if !format.starts_with("auxo-") => Err(foreign.to_owned()),
        (_, 0) => Err("it is damaged: there is no format version 0".into()),
        (format, version) => Err(format!(
            "it is in a newer format ({format} version {version}, written by Auxo {}), and this is Auxo {}, which reads up to version {VERSION}; update Auxo",
            cover.auxo.as_deref().unwrap_or("of an unknown version"),
            env!("CARGO_PKG_VERSION")
        )),
    }
}

fn damaged(error: &serde_json::Error) -> String {
    if error.is_eof() {
        "it is damaged: it ends early, as after an interrupted copy".into()
    } else {
        format!("it is damaged: {error}")
    }
}

fn contents<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    let envelope: Envelope<T> = serde_json::from_str(text).map_err(|error| damaged(&error))?;
    Ok(envelope.contents)
}

fn other_kind(path: &Path, wanted: &str, found: &str) -> StudyError {
    StudyError::new(format!(
        "`{}` holds a {found}, not a {wanted}",
        path.display()
    ))
}

impl Run {
    /// Writes the run as JSON, whole or not at all, with its settings and the text of its laws.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), StudyError> {
        save(path.as_ref(), RUN, self)
    }

    /// Opens what [`Run::save`] wrote.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, StudyError> {
        match load(&path)? {
            Saved::Run(run) => Ok(run),
            Saved::Fit(_) => Err(other_kind(path.as_ref(), "run", "fit")),
        }
    }
}

impl Fit {
    /// Writes the fit as JSON, whole or not at all, with its data, its settings and the text of its laws.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), StudyError> {
        save(path.as_ref(), FIT, self.record())
    }

    /// Opens what [`Fit::save`] wrote.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, StudyError> {
        match load(&path)? {
            Saved::Fit(fit) => Ok(fit),
            Saved::Run(_) => Err(other_kind(path.as_ref(), "fit", "run")),
        }
    }
}
