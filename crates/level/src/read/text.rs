//! Text in whatever encoding the exporter's machine used.

use std::borrow::Cow;

use encoding_rs::{SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::FileProblem;
use super::memory::ensure_memory;

pub(crate) const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// The file with one byte for each ASCII character, and no byte-order mark.
///
/// UTF-16 and UTF-32 become UTF-8. Anything else stays as it is, since only names need decoding.
pub(crate) fn narrow(bytes: &[u8]) -> Result<Cow<'_, [u8]>, FileProblem> {
    let decode: fn(&[u8]) -> String = match bytes {
        [0xff, 0xfe, 0, 0, ..] => |bytes| from_utf32(&bytes[4..], u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => |bytes| from_utf32(&bytes[4..], u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => |bytes| UTF_16LE.decode(bytes).0.into(),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => |bytes| UTF_16BE.decode(bytes).0.into(),
        _ => return Ok(Cow::Borrowed(bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes))),
    };
    // The decoder reserves three bytes for every two, and what it does not use is given back.
    ensure_memory(bytes.len() as u64 / 2 * 3)?;
    let mut text = decode(bytes).into_bytes();
    text.shrink_to_fit();
    Ok(Cow::Owned(text))
}

fn from_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().map(|&four| unit(four));
    units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Decodes a name as UTF-8, or else as Shift-JIS or Windows-1252.
///
/// Kana and the common kanji start with a byte that Latin-1 leaves unused, which tells the two
/// apart. Windows has its apostrophe there, but that stands inside a word. A wrong guess
/// changes no geometry.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let japanese = (0..bytes.len()).any(|at| match bytes.split_at(at) {
        ([.., b'a'..=b'z' | b'A'..=b'Z'], [0x92, b'a'..=b'z' | b'A'..=b'Z', ..]) => false,
        (_, rest) => matches!(rest, [0x81..=0x9f, ..]),
    });
    japanese
        .then(|| SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes))
        .flatten()
        .unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(bytes).0)
}

/// The start of some text from a file, short enough to quote and unable to drive a terminal.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    // About one line of a terminal.
    const CHARACTERS: usize = 100;
    let bytes = bytes.trim_ascii();
    // A line can be as long as its file. The cut must not fall inside a UTF-8 character.
    let is_boundary = |&at: &usize| bytes.get(at).is_none_or(|byte| !(0x80..0xc0).contains(byte));
    let end = (8 * CHARACTERS..8 * CHARACTERS + 4).find(is_boundary).unwrap_or(8 * CHARACTERS);
    let text = decode(&bytes[..end.min(bytes.len())]);
    let mut characters = text.chars().map(harmless);
    let start: String = characters.by_ref().take(CHARACTERS).collect();
    if characters.next().is_some() { start + "..." } else { start }
}

/// A name from a file, as a message gives it.
pub(crate) fn quoted(name: &str) -> String {
    format!("{:?}", excerpt(name.as_bytes()))
}

/// A message of some lines, which may hold text from a file, made unable to drive a terminal.
pub(crate) fn printable(message: &str) -> String {
    message.chars().map(|it| if it == '\n' { it } else { harmless(it) }).collect()
}

fn harmless(character: char) -> char {
    match character {
        '\t' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}
