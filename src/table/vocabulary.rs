//! The words by which laboratories mark their tables.

#[rustfmt::skip]
const AVERAGES: &[&str] = &[
    "mean", "means", "average", "averages", "avg", "ave", "median", "geomean",
    "mittelwert", "moyenne", "promedio",
];
#[rustfmt::skip]
const STATISTICS: &[&str] = &[
    "total", "totals", "grandtotal", "subtotal", "sum", "summe",
    "sd", "std", "stdev", "stdv", "stddev", "stdevs", "stdevp", "standarddeviation", "stddeviation",
    "stabw", "sem", "stderr", "stderror", "standarderror", "variance",
];
#[rustfmt::skip]
const SHORT_STATISTICS: &[&str] = &[
    "min", "max", "minimum", "maximum", "range", "count", "n", "se", "cv", "rsd", "var", "iqr", "ci",
];
const IDENTIFIERS: &[&str] = &["id", "ids", "label", "name", "code"];
#[rustfmt::skip]
const SUBJECTS: &[&str] = &[
    "no", "nr", "number", "well", "wells", "sample", "samples", "spheroid", "spheroids", "sphere",
    "organoid", "organoids", "tumour", "tumor", "mouse", "mice", "animal", "rat", "subject", "patient",
    "replicate", "replicates", "rep", "clone", "plate", "experiment", "position",
];
#[rustfmt::skip]
const FACTORS: &[&str] = &[
    "group", "groups", "treatment", "condition", "line", "dose", "concentration", "genotype", "strain", "row",
    "time", "timepoint", "date", "day", "days", "hour", "hours", "week", "weeks",
];
#[rustfmt::skip]
const MEASURES: &[&str] = &[
    "r", "radius", "diameter", "area", "volume", "size", "value", "count", "drug", "conc",
];
#[rustfmt::skip]
const STAND_INS: &[&str] = &[
    "vehicle", "dmso", "control", "ctrl", "untreated", "baseline", "blank", "none", "lost", "dead", "missing",
];
const SETTINGS: &[&str] = &[
    "instrument",
    "operator",
    "user",
    "software",
    "project",
    "title",
];

#[rustfmt::skip]
const QUANTITIES: &[&str] = &[
    "metric", "measure", "measurement", "variable", "parameter", "feature", "quantity", "method", "unit",
];

/// The runs of letters and digits in `text`, in lower case.
pub(super) fn words(text: &str) -> Vec<String> {
    let runs = text.split(|c: char| !c.is_alphanumeric());
    let runs = runs.filter(|run| !run.is_empty());
    runs.map(str::to_lowercase).collect()
}

/// How surely a label names a statistic of other cells, and not a well or a mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Summary {
    /// "Max", "n" or "control SD".
    Perhaps,
    /// "SD", which is also a strain of rat.
    Likely,
    /// "Mean" or "mean of controls".
    Sure,
}

impl Summary {
    pub fn of(label: &str) -> Option<Self> {
        // ImageJ names its projections as in "AVG_day3.tif".
        let is_file = |(stem, ending): (&str, &str)| {
            stem.len() > 4 && ending.len() > 2 && ending.chars().all(|c| c.is_ascii_lowercase())
        };
        if label.len() > 48 || label.rsplit_once('.').is_some_and(is_file) {
            return None;
        }
        let words = words(label);
        let (whole, ends) = (words.concat(), [words.first()?, words.last()?]);
        let is = |list: &[&str]| list.contains(&whole.as_str());
        let has =
            |list: &[&str]| words.len() <= 5 && ends.iter().any(|end| list.contains(&&***end));
        if is(AVERAGES) || has(AVERAGES) {
            Some(Self::Sure)
        } else if is(STATISTICS) {
            Some(Self::Likely)
        } else {
            // Single letters also number the replicates of a group.
            let is_short = has(SHORT_STATISTICS) && (words.len() == 1 || ends[1].len() > 1);
            (is_short || has(STATISTICS)).then_some(Self::Perhaps)
        }
    }
}

fn ends_with_one_of(text: &str, list: &[&str]) -> bool {
    let words = words(text);
    words.last().is_some_and(|last| list.contains(&&**last))
}

/// Whether a column of this name can only hold labels: "Spheroid ID".
pub(super) fn is_identifier(name: &str) -> bool {
    ends_with_one_of(name, IDENTIFIERS) || (name.len() > 2 && name.ends_with("ID"))
}

/// Whether it names what was measured, and so may hold labels: "Mouse".
pub(super) fn is_subject(name: &str) -> bool {
    is_identifier(name) || ends_with_one_of(name, SUBJECTS)
}

/// Whether a column of this name says what each row measures, so that "Mean" in it is data.
pub(super) fn lists_quantities(name: &str) -> bool {
    ends_with_one_of(name, QUANTITIES)
}

/// Whether a column of this name holds remarks, which most rows lack.
pub(super) fn holds_remarks(name: &str) -> bool {
    ends_with_one_of(
        name,
        &["note", "notes", "comment", "comments", "remark", "remarks"],
    )
}

/// Whether `text` heads a column of labels such as `below`, and is not one of them.
pub(super) fn heads(text: &str, below: &str) -> bool {
    let text = super::heading::split_unit(text).map_or(text, |(name, _)| name);
    let is_known = is_subject(text) || ends_with_one_of(text, FACTORS);
    is_known
        && !text.contains(|c: char| c.is_ascii_digit())
        && words(text).last() != words(below).last()
}

/// Whether `text` is a usual heading, of labels or of measurements.
pub(super) fn is_usual_heading(text: &str) -> bool {
    let unit = super::heading::split_unit(text).filter(|(_, unit)| super::heading::is_unit(unit));
    heads(text, "") || unit.is_some() || ends_with_one_of(text, MEASURES)
}

/// Whether `text` is what people write in place of a number: "vehicle", "lost" or "<0.1".
pub(super) fn stands_for_number(text: &str) -> bool {
    text.starts_with(['<', '>']) || STAND_INS.contains(&text.to_lowercase().as_str())
}

/// Whether a row that starts with `text` is a title or an instrument's setting, and heads nothing.
pub(super) fn is_preamble(text: &str, is_alone: bool) -> bool {
    let is_title = is_alone && words(text).len() > 2 && !text.ends_with([')', ']']);
    is_title
        || text.starts_with("# ")
        || text.ends_with(':')
        || SETTINGS.contains(&text.to_lowercase().as_str())
}
