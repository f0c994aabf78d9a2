//! A folder of files as one table.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::ReadOptions;
use crate::table::heading::{folded, repeated};
use crate::table::value::from_labels;
use crate::table::{Column, Table, TableError, counted};

const MOST_FILES: usize = 10_000;
#[rustfmt::skip]
const EXTENSIONS: &[&str] = &["csv", "tsv", "txt", "json", "jsonl", "xlsx", "xlsm", "xlsb", "xls", "ods"];

/// Whether `name` fits a `pattern` in which `*` stands for anything.
fn fits(pattern: &str, name: &str) -> bool {
    let mut pieces = pattern.split('*');
    let inside = name
        .strip_prefix(pieces.next().unwrap_or_default())
        .and_then(|rest| rest.strip_suffix(pieces.next_back().unwrap_or_default()));
    let end = inside
        .and_then(|inside| pieces.try_fold(inside, |rest, piece| Some(rest.split_once(piece)?.1)));
    end.is_some()
}

/// A key by which "day2" comes before "day10".
fn natural(name: &str) -> Vec<u8> {
    let runs = name
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padded = |run: &[u8]| {
        let zeros = if run[0].is_ascii_digit() {
            20_usize.saturating_sub(run.len())
        } else {
            0
        };
        [vec![b'0'; zeros], run.to_ascii_lowercase()].concat()
    };
    runs.flat_map(padded).collect()
}

fn files(path: &Path) -> Result<Vec<PathBuf>, TableError> {
    let last = path.file_name().unwrap_or_default().to_string_lossy();
    let pattern = (last.contains('*') && !path.is_dir()).then(|| last.to_lowercase());
    let folder = path.parent().filter(|_| pattern.is_some()).unwrap_or(path);
    let listed = if folder.as_os_str().is_empty() {
        Path::new(".")
    } else {
        folder
    };
    let unreadable = |error| super::unreadable(&error, path);
    let mut names = Vec::new();
    for entry in std::fs::read_dir(listed).map_err(unreadable)? {
        let name = entry.map_err(unreadable)?.file_name();
        let lower = name.to_string_lossy().to_lowercase();
        let is_wanted = match &pattern {
            Some(pattern) => fits(pattern, &lower),
            None => lower
                .rsplit_once('.')
                .is_some_and(|(_, ending)| EXTENSIONS.contains(&ending)),
        };
        // Excel keeps a lock file beside a workbook that is open.
        if is_wanted
            && !lower.starts_with('.')
            && !lower.starts_with("~$")
            && folder.join(&name).is_file()
        {
            names.push(name);
        }
        if names.len() > MOST_FILES {
            return Err(TableError::new(format!(
                "it has more than the limit of {MOST_FILES} files"
            )));
        }
    }
    if names.is_empty() {
        return Err(TableError::new(match pattern {
            Some(_) => "no file has such a name".to_owned(),
            None => format!("it has no file that ends in .{}", EXTENSIONS.join(", .")),
        }));
    }
    names.sort_by_cached_key(|name| (natural(&name.to_string_lossy()), name.clone()));
    Ok(names.iter().map(|name| folder.join(name)).collect())
}

/// The files' names without their endings, unless only those tell two of them apart.
fn stems(files: &[PathBuf]) -> Vec<String> {
    let all = |part: fn(&Path) -> Option<&std::ffi::OsStr>| -> Vec<String> {
        let text = |file: &PathBuf| {
            part(file)
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        files.iter().map(text).collect()
    };
    let stems = all(Path::file_stem);
    if repeated(&stems).is_empty() {
        stems
    } else {
        all(Path::file_name)
    }
}

/// The columns met so far, so that "Radius" in one file continues "radius" in another.
#[derive(Default)]
struct Met<'a> {
    names: Vec<String>,
    by_key: HashMap<String, String>,
    units: HashMap<String, (String, &'a Path)>,
}

impl<'a> Met<'a> {
    fn align(&mut self, table: &Table, file: &'a Path) -> Result<Vec<Column>, TableError> {
        let (mut columns, own) = (Vec::new(), table.names());
        for column in table.columns() {
            // Signs matter in "drug +" and "Day -1".
            let key = column.name().to_lowercase().replace([' ', '_'], "");
            let first = self
                .by_key
                .entry(key)
                .or_insert_with(|| column.name().to_owned());
            let column = if own.contains(&first.as_str()) {
                column.clone()
            } else {
                column.renamed(first)
            };
            let name = column.name().to_owned();
            if let Some(unit) = column.unit() {
                let (first, place) = self
                    .units
                    .entry(name.clone())
                    .or_insert((unit.to_owned(), file));
                if folded(first) != folded(unit) {
                    return Err(TableError::new(format!(
                        "column `{name}` is in {first} in {}, but in {unit} in {}; read them apart, and convert one",
                        place.display(),
                        file.display()
                    )));
                }
            }
            if !self.names.contains(&name) {
                self.names.push(name);
            }
            columns.push(column);
        }
        Ok(columns)
    }
}

/// One warning for each kind, since files from one instrument all have the same faults.
fn condensed(warnings: Vec<(&PathBuf, String)>) -> Vec<String> {
    let (mut kinds, mut places) = (Vec::new(), HashMap::new());
    for (file, warning) in warnings {
        let kind = warning.replace(|c: char| c.is_ascii_digit(), "");
        let place = *places.entry(kind).or_insert(kinds.len());
        if place == kinds.len() {
            kinds.push((file, warning, 0));
        } else {
            kinds[place].2 += 1;
        }
    }
    let line = |(file, warning, others): (&PathBuf, String, usize)| match others {
        0 => format!("{}: {warning}", file.display()),
        _ => format!(
            "{} and {}: {warning}",
            file.display(),
            counted(others, "other file")
        ),
    };
    kinds.into_iter().map(line).collect()
}

impl Table {
    /// Reads every table in a folder, or those that fit a name such as `plates/day*.csv`, one below
    /// another in the order of their names. The first column, `file`, has each name without its ending.
    pub fn read_folder(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, TableError> {
        let path = path.as_ref();
        let files = files(path).map_err(|error| error.in_file(path))?;
        let (mut met, mut tables, mut warnings) = (Met::default(), Vec::new(), Vec::new());
        let mut rows = 0;
        for file in &files {
            let (table, doubts) = Self::read_file(file, options)?;
            warnings.extend(doubts.into_iter().map(|doubt| (file, doubt)));
            let columns = met
                .align(&table, file)
                .map_err(|error| error.in_file(path))?;
            rows += table.len();
            Self::check_size(rows, met.names.len() + 1).map_err(|error| error.in_file(path))?;
            tables.push(table.derived(columns)?);
        }
        for (file, table) in files.iter().zip(&tables) {
            let own = table.names();
            if let Some(name) = met.names.iter().find(|name| !own.contains(&name.as_str())) {
                warnings.push((
                    file,
                    format!("there is no column `{name}`, so it was left empty"),
                ));
            }
        }
        let mut name = "file".to_owned();
        while met.by_key.contains_key(&name.replace('_', "")) {
            name.insert_str(0, "source_");
        }
        let stems = stems(&files);
        let labels = from_labels(stems.iter().map(String::as_str))
            .into_iter()
            .zip(&tables);
        let source = Column::new(
            &name,
            labels.flat_map(|(label, table)| std::iter::repeat_n(label, table.len())),
        );
        let all = Self::stack(&tables)?;
        let columns = std::iter::once(source).chain(all.columns().iter().cloned());
        Ok(all.derived(columns)?.warned(condensed(warnings)))
    }
}
