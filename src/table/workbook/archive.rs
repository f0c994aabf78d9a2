//! The zip archive of a workbook, and the XML in it.

use std::borrow::Cow;
use std::io::{BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::Fallible;

/// The archive with one time for each file. It holds each time twice, and some programs read the
/// clock afresh for the second, which the `zip` crate takes for damage.
pub(in crate::table) fn with_times_agreed(bytes: &[u8]) -> Cow<'_, [u8]> {
    let mut mended = Cow::Borrowed(bytes);
    let Ok(archive) = ZipArchive::new(Cursor::new(bytes)) else {
        return mended;
    };
    // The time and date are 10 bytes into a local header, and 12 into a central one.
    let field = |start: u64, offset: usize| {
        let start = usize::try_from(start).ok()?.checked_add(offset)?;
        Some(start..start.checked_add(4).filter(|end| *end <= bytes.len())?)
    };
    for entry in (0..archive.len()).flat_map(|index| archive.by_index_data(index)) {
        if let Some(local) = field(entry.header_start(), 10)
            && let Some(central) = field(entry.central_header_start(), 12)
            && bytes[local.clone()] != bytes[central.clone()]
        {
            mended.to_mut()[local].copy_from_slice(&bytes[central]);
        }
    }
    mended
}

/// The text of a small file in the archive.
pub(in crate::table) fn part(bytes: &[u8], name: &str) -> Option<String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
    std::io::read_to_string(archive.by_name(name).ok()?.take(100_000)).ok()
}

/// Calls `visit` on the opening tag of each element of the file `name`.
pub(super) fn each_element(
    bytes: &[u8],
    name: &str,
    mut visit: impl FnMut(&BytesStart),
) -> Fallible<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(archive.by_name(name)?));
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer)? {
            Event::Start(element) | Event::Empty(element) => visit(&element),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// The attribute `name`, whatever its prefix.
pub(super) fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let mut all = element.attributes().flatten();
    let found = all.find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(found.value.into_owned())
}

/// An attribute that counts from 1.
pub(super) fn count(element: &BytesStart, name: &str) -> Option<u32> {
    let given = attribute(element, name)?.parse().ok();
    given.filter(|count| *count > 0)
}
