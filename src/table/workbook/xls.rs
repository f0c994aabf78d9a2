//! The appearance of a sheet of an `.xls` workbook, from its BIFF8 records.

use std::collections::HashSet;
use std::io::{Cursor, Read};

use super::{Appearance, is_per_cent};

const FORMULA: u16 = 0x0006;
const EOF: u16 = 0x000a;
const COL_INFO: u16 = 0x007d;
const BOUND_SHEET: u16 = 0x0085;
const MUL_RK: u16 = 0x00bd;
const XF: u16 = 0x00e0;
const NUMBER: u16 = 0x0203;
const ROW: u16 = 0x0208;
const RK: u16 = 0x027e;
const FORMAT: u16 = 0x041e;

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// The kind and the contents of each record, up to the end of a sheet or of the workbook's own part.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (word(stream, 0)?, word(stream, 2)?);
        let contents;
        (contents, stream) = stream[4..].split_at_checked(length.into())?;
        (kind != EOF).then_some((kind, contents))
    })
}

/// That of the sheet at `place`, counting from 0.
pub(super) fn appearance(bytes: &[u8], place: usize) -> Option<Appearance> {
    let mut stream = Vec::new();
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let book = file.open_stream("Workbook").ok()?;
    book.take(bytes.len() as u64)
        .read_to_end(&mut stream)
        .ok()?;
    // The built-in formats 9 and 10 are 0% and 0.00%.
    let (mut scaling, mut styles, mut starts) = (HashSet::from([9, 10]), Vec::new(), Vec::new());
    for (kind, record) in records(&stream) {
        match kind {
            FORMAT => {
                let letters = record.get(5..)?.iter().filter(|byte| **byte != 0);
                if is_per_cent(&letters.map(|byte| char::from(*byte)).collect::<String>()) {
                    scaling.insert(word(record, 0)?);
                }
            }
            XF => styles.push(word(record, 2)?),
            BOUND_SHEET => starts.push(u32::from_le_bytes(*record.first_chunk()?)),
            _ => {}
        }
    }
    let mut found = Appearance::default();
    for (kind, record) in records(stream.get(*starts.get(place)? as usize..)?) {
        let field = |at| word(record, at).map(u32::from);
        match kind {
            ROW if field(12)? & 0x20 != 0 => found.hidden_rows.add(field(0)?..=field(0)?),
            COL_INFO if field(8)? & 1 != 0 => found.hidden_columns.add(field(0)?..=field(2)?),
            NUMBER | RK | FORMULA | MUL_RK => {
                let cells = if kind == MUL_RK { record.len() / 6 } else { 2 };
                for (column, cell) in (field(2)?..).zip(1..cells) {
                    let format = styles.get(field(6 * cell - 2)? as usize);
                    if format.is_some_and(|format| scaling.contains(format)) {
                        found.per_cents.entry(column).or_insert(field(0)?);
                    }
                }
            }
            _ => {}
        }
    }
    Some(found)
}
