//! From bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::table::TableError;
use crate::table::print::quoted;

/// The text of a file, with every line ending in a plain newline.
pub(super) fn decode<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
    warnings: &mut Vec<String>,
) -> Result<Cow<'a, str>, TableError> {
    let chosen = label.map(named).transpose()?;
    let (declared, skipped) = Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[skipped.unwrap_or(0)..];
    let text = match declared.or(chosen).or_else(|| bare_utf16(bytes)) {
        Some(encoding) => encoding
            .decode_without_bom_handling_and_without_replacement(bytes)
            .ok_or_else(|| {
                let name = encoding.name();
                TableError::new(format!(
                    "it is not valid {name} text: it is damaged, or has another `encoding`"
                ))
            })?,
        None => match UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
            Some(text) => text,
            None => western(bytes, warnings).into(),
        },
    };
    if text.contains('\0') {
        return Err(TableError::new(
            "it is not text or a workbook; save it as CSV, xlsx or JSON",
        ));
    }
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text
    })
}

fn named(label: &str) -> Result<&'static Encoding, TableError> {
    let lower = label.to_lowercase();
    let standard = match lower.as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        "macroman" | "mac_roman" => "macintosh",
        other => other,
    };
    Encoding::for_label(standard.as_bytes()).ok_or_else(|| {
        TableError::new(format!(
            "`{label}` is not a known encoding; some are utf-8, utf-16, windows-1252, windows-1251, macintosh, shift_jis and gbk"
        ))
    })
}

/// UTF-16 without its mark shows itself by the zero half of each digit.
fn bare_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(1024)];
    let zeros = |side: usize| start.chunks_exact(2).filter(|pair| pair[side] == 0).count();
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|(_, side)| zeros(*side) > start.len() / 4 && zeros(1 - side) < start.len() / 16 + 1)
        .map(|(encoding, _)| encoding)
}

/// Text that is not UTF-8. No file names its code page, so anything but a unit's symbol is a guess.
fn western(bytes: &[u8], warnings: &mut Vec<String>) -> String {
    let mut text = String::new();
    let mut guessed = None;
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        // µ, °, ±, ² and ³.
        let is_symbol = |byte: &u8| matches!(byte, 0xb0..=0xb3 | 0xb5 | 0xa0);
        if !chunk.invalid().iter().all(is_symbol) {
            guessed.get_or_insert(text.len());
        }
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    if let Some(place) = guessed {
        let is_break = |c: char| ",;\t\r\n".contains(c);
        let start = text[..place].rfind(is_break).map_or(0, |before| before + 1);
        let word = text[start..].split(is_break).next().unwrap_or_default();
        warnings.push(format!(
            "it is not UTF-8, and was read as Western European text, so that line {} has {}; if that is wrong, give its `encoding`, such as \"windows-1251\" or \"shift_jis\"",
            text[..place].matches('\n').count() + 1,
            quoted(word)
        ));
    }
    text
}
