//! Marking the pieces of a sweep, and putting them together again.

use std::collections::BTreeSet;
use std::path::Path;

use super::StudyError;
use super::sweep::finished;
use crate::table::{
    Column, Decimal, ERROR, POINT, ReadOptions, SHARD, Table, Value, WARNING, counted, shard_path,
};

/// How many missing shards a complaint lists.
const LISTED: usize = 20;

/// What every row of a shard says of it: "2/8 of 400 points in sweep 9f3c…".
#[derive(PartialEq)]
struct Label {
    count: usize,
    total: usize,
    sweep: String,
}

impl Label {
    fn parse(text: &str) -> Option<Self> {
        let (count, rest) = text.split_once('/')?.1.split_once(" of ")?;
        let (total, sweep) = rest.split_once(" points in sweep ")?;
        Some(Self {
            count: count.parse().ok().filter(|count| *count > 0)?,
            total: total.parse().ok()?,
            sweep: sweep.to_owned(),
        })
    }
}

/// The columns that let a shard be joined, from a file in any format.
pub(super) fn columns(
    points: &[usize],
    (index, count): (usize, usize),
    total: usize,
    identity: &str,
) -> [Column; 2] {
    // FNV-1a, because the standard hasher may differ between the machines of a cluster.
    let hash = identity
        .bytes()
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
    let label = Value::from(format!(
        "{index}/{count} of {total} points in sweep {hash:016x}"
    ));
    [
        Column::new(POINT, points.iter().map(|point| *point as f64)),
        Column::of_text(SHARD, std::iter::repeat_n(label, points.len())),
    ]
}

/// The table of the whole sweep, from its shards in any order. They must come from one sweep, and
/// hold each of its points exactly once.
pub fn join_shards(pieces: &[Table]) -> Result<Table, StudyError> {
    // With more shards than points, some have no rows.
    let pieces: Vec<Table> = pieces
        .iter()
        .filter(|piece| !piece.is_empty())
        .cloned()
        .collect();
    let all = Table::stack(&pieces)?;
    let names = all.names();
    let swept = names
        .iter()
        .position(|name| *name == POINT)
        .filter(|_| names.contains(&SHARD));
    let not_shards = || {
        StudyError::new(
            "these are not the shards of a sweep: each must have the columns `point` and `shard` that `--shard` adds",
        )
    };
    let swept = &names[..swept.ok_or_else(not_shards)?];
    let marks = all.column(SHARD)?;
    let labels: Option<Vec<Label>> = marks
        .distinct()
        .iter()
        .map(|mark| Label::parse(mark.as_text()?))
        .collect();
    let labels = labels
        .filter(|_| marks.values().all(|mark| !mark.is_missing()))
        .ok_or_else(not_shards)?;
    if let Some(odd) = labels.iter().position(|label| *label != labels[0]) {
        let marks = marks.distinct();
        return Err(StudyError::new(format!(
            "the shards are not from one sweep: one is \"{}\" and another \"{}\"; the tissue, the values, the measurement or the number of shards differed, so remove the older files",
            marks[0], marks[odd]
        )));
    }
    let all = all.sort(&[POINT])?;
    check_complete(&all.numbers(POINT)?.to_vec(), &labels[0])?;
    let is_measured =
        |name: &&str| !swept.contains(name) && ![POINT, SHARD, ERROR, WARNING].contains(name);
    let mut columns: Vec<Column> = Vec::new();
    for name in swept
        .iter()
        .copied()
        .chain(names.iter().copied().filter(is_measured))
    {
        columns.push(all.column(name)?.clone());
    }
    if columns.len() == swept.len() {
        columns.push(Column::new("value", vec![Value::Missing; all.len()]));
    }
    for name in [ERROR, WARNING]
        .into_iter()
        .filter(|name| names.contains(name))
    {
        columns.push(Column::of_text(name, all.column(name)?.values()));
    }
    Ok(finished(
        Table::new(columns)?,
        swept.iter().map(|name| name.to_string()).collect(),
        None,
    ))
}

fn check_complete(points: &[f64], label: &Label) -> Result<(), StudyError> {
    let shard_of = |point: usize| point % label.count + 1;
    if let Some(pair) = points.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(StudyError::new(format!(
            "shard {}/{} is given twice",
            shard_of(pair[0] as usize),
            label.count
        )));
    }
    if points
        .iter()
        .any(|point| point.fract() != 0.0 || !(0.0..label.total as f64).contains(point))
    {
        return Err(StudyError::new("the column `point` of a shard is damaged"));
    }
    if points.len() == label.total {
        return Ok(());
    }
    let absent = (0..label.total).filter(|point| {
        points
            .binary_search_by(|given| given.total_cmp(&(*point as f64)))
            .is_err()
    });
    let shards: BTreeSet<usize> = absent.take(Table::MAX_ROWS).map(shard_of).collect();
    let listed: Vec<String> = shards.iter().take(LISTED).map(usize::to_string).collect();
    Err(StudyError::new(format!(
        "the sweep lacks {} of {}: run shard{} {}{} of {} again",
        counted(label.total - points.len(), "point"),
        label.total,
        if shards.len() == 1 { "" } else { "s" },
        listed.join(", "),
        if shards.len() > LISTED { ", …" } else { "" },
        label.count
    )))
}

/// [`join_shards`] for the files that the shards wrote when each was saved to `path`.
pub fn join_shard_files(path: impl AsRef<Path>) -> Result<Table, StudyError> {
    let path = path.as_ref();
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let is_piece = |name: &str| {
        let (index, count) = name
            .rsplit_once('.')?
            .0
            .rsplit_once(".shard-")?
            .1
            .split_once("-of-")?;
        let piece = shard_path(path, (index.parse().ok()?, count.parse().ok()?));
        (piece.file_name()? == name).then_some(piece)
    };
    let entries = std::fs::read_dir(folder.unwrap_or(Path::new(".")))
        .into_iter()
        .flatten()
        .flatten();
    let files: BTreeSet<_> = entries
        .filter_map(|entry| is_piece(entry.file_name().to_str()?))
        .collect();
    if files.is_empty() {
        return Err(StudyError::new(format!(
            "there are no shards of `{}`: they would have names such as {}",
            path.display(),
            shard_path(path, (1, 4)).display()
        )));
    }
    let is_tsv = path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("tsv"));
    let options = ReadOptions::new()
        .header(1)
        .decimal(Decimal::Point)
        .separator(if is_tsv { '\t' } else { ',' });
    let pieces: Result<Vec<Table>, _> = files
        .iter()
        .map(|file| Table::read_with(file, &options))
        .collect();
    join_shards(&pieces?).map_err(|error| error.after(&format!("cannot join `{}`", path.display())))
}
