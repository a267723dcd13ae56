//! OBJ text into statements and words.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr2, memchr2_iter};

use crate::read::error::LineProblem;
use crate::read::limits::MAX_LINE_BYTES;
use crate::read::text::{BYTE_ORDER_MARK, decode, excerpt};

/// Large enough to be worth a thread, and small enough to stay in its cache.
pub(super) const CHUNK_BYTES: usize = 128 << 10;

/// A wrong statement, by the offset in the file at which it starts.
pub(super) struct BadLine {
    pub offset: usize,
    pub problem: LineProblem,
}

/// A line, or several joined by backslashes, without indentation.
pub(super) struct Statement<'a> {
    /// Where in the file it starts.
    pub offset: usize,
    pub text: Cow<'a, [u8]>,
}

impl Statement<'_> {
    /// The first word, and the rest.
    #[inline]
    pub fn keyword(&self) -> (&[u8], &[u8]) {
        let end = self.text.iter().position(|&byte| is_space(byte) || byte == b'#');
        self.text.split_at(end.unwrap_or(self.text.len()))
    }
}

/// Control characters count, for the sake of NUL padding and the DOS end-of-file mark.
#[inline]
pub(super) fn is_space(byte: u8) -> bool {
    byte <= b' '
}

#[inline]
pub(super) fn trim_start(mut text: &[u8]) -> &[u8] {
    while let [..=b' ', rest @ ..] = text {
        text = rest;
    }
    text
}

#[inline]
pub(super) fn trim_end(mut text: &[u8]) -> &[u8] {
    while let [rest @ .., ..=b' '] = text {
        text = rest;
    }
    text
}

/// The line that starts at `offset`, and where the next one starts.
#[inline]
fn line_at(text: &[u8], offset: usize) -> (&[u8], usize) {
    let rest = &text[offset..];
    let Some(length) = memchr2(b'\n', b'\r', rest) else { return (rest, text.len()) };
    let ending = match rest[length..] {
        [b'\r', b'\n', ..] => 2,
        // CRLF that was written in text mode on Windows.
        [b'\r', b'\r', b'\n', ..] => 3,
        _ => 1,
    };
    (&rest[..length], offset + length + ending)
}

/// Cuts the text, about every [`CHUNK_BYTES`], where no statement can continue.
pub(super) fn chunks(text: &[u8]) -> Vec<Range<usize>> {
    let mut chunks = Vec::new();
    let mut start = 0;
    while start < text.len() {
        // The first line is seen only in part, so it cannot be judged.
        let mut end = line_at(text, text.len().min(start + CHUNK_BYTES)).1;
        while end < text.len() {
            let line;
            (line, end) = line_at(text, end);
            if !trim_end(line).ends_with(b"\\") {
                break;
            }
        }
        chunks.push(start..end);
        start = end;
    }
    chunks
}

/// The statements of one chunk.
pub(super) fn statements(text: &[u8], chunk: Range<usize>) -> impl Iterator<Item = Statement<'_>> {
    let mut next = chunk.start;
    std::iter::from_fn(move || (next < chunk.end).then(|| take_statement(text, &mut next)))
}

/// The statement that starts at `next`, which is moved past it.
#[inline]
pub(super) fn take_statement<'a>(text: &'a [u8], next: &mut usize) -> Statement<'a> {
    let (offset, line) = (*next, line_at(text, *next));
    *next = line.1;
    let line = trim_end(trim_start(line.0));
    if line.len() <= MAX_LINE_BYTES && (line.ends_with(b"\\") || !line.is_ascii()) {
        return Statement { offset, text: Cow::Owned(join(line, text, next)) };
    }
    Statement { offset, text: Cow::Borrowed(line) }
}

/// Joins a line with those that continue it, and removes what only looks like nothing.
#[cold]
fn join(first: &[u8], text: &[u8], next: &mut usize) -> Vec<u8> {
    let mut line = first;
    // Files that were glued together have a byte-order mark at each seam.
    const BLANKS: [&[u8]; 4] =
        [BYTE_ORDER_MARK, b"\xa0", "\u{a0}".as_bytes(), "\u{3000}".as_bytes()];
    while let Some(rest) = BLANKS.iter().find_map(|&blank| line.strip_prefix(blank)) {
        line = trim_start(rest);
    }
    let holds_numbers = matches!(line, [b'v' | b'f', after, ..] if !after.is_ascii_alphanumeric());
    let mut joined = Vec::new();
    while let Some(start) = continued(line, holds_numbers) {
        joined.extend_from_slice(start);
        joined.push(b' ');
        (line, *next) = line_at(text, *next);
        line = trim_end(line);
        if joined.len() + line.len() > MAX_LINE_BYTES {
            // Enough to be refused for its length.
            joined.resize(MAX_LINE_BYTES + 1, b' ');
            return joined;
        }
    }
    joined.extend_from_slice(line);
    if holds_numbers { plain_signs(&joined) } else { joined }
}

/// The line without its final backslash, if that continues it.
///
/// A backslash also ends Windows paths and some Shift-JIS characters. So it never continues a
/// comment, and continues a name only after a space.
fn continued(line: &[u8], holds_numbers: bool) -> Option<&[u8]> {
    let start = line.strip_suffix(b"\\").filter(|start| !start.contains(&b'#'))?;
    (holds_numbers || start.last().is_none_or(|&byte| is_space(byte))).then_some(start)
}

/// Replaces the no-break spaces and minus signs that some locales and web pages put in numbers.
///
/// A no-break space that may be grouping thousands stays, so that its number is refused.
fn plain_signs(statement: &[u8]) -> Vec<u8> {
    let text = decode(statement);
    let plain = |(at, character): (usize, char)| match character {
        '\u{2212}' => '-',
        _ if character.is_ascii() || !character.is_whitespace() => character,
        _ if may_group_thousands(&text[..at], &text[at + character.len_utf8()..]) => character,
        _ => ' ',
    };
    text.char_indices().map(plain).collect::<String>().into_bytes()
}

/// Whether a mark between these two texts could be the one in 12,345.
pub(super) fn may_group_thousands(before: impl AsRef<[u8]>, after: impl AsRef<[u8]>) -> bool {
    let (before, after) = (before.as_ref(), after.as_ref());
    let leading = before.iter().rev().take(4).take_while(|byte| byte.is_ascii_digit()).count();
    let trailing = after.iter().take(4).take_while(|byte| byte.is_ascii_digit()).count();
    let (start, digits) = before.split_at(before.len() - leading);
    let is_whole = !matches!(start, [.., b'.' | b',']) && !digits.starts_with(b"0");
    (1..=3).contains(&leading) && trailing == 3 && is_whole
}

/// Splits off the first word of a vertex or face, or gives `None` at its end or its comment.
#[inline]
pub(super) fn next_word<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let text = trim_start(rest);
    let mut end = text.iter().position(|&b| is_space(b) || b == b'#').unwrap_or(text.len());
    // Old Microsoft libraries print infinity as 1.#INF, which must not pass for 1 and a comment.
    if let ([.., b'.' | b','], [b'#', b'A'..=b'Z', ..]) = text.split_at(end) {
        end = text.iter().position(|&byte| is_space(byte)).unwrap_or(text.len());
    }
    *rest = &text[end..];
    (end > 0).then_some(&text[..end])
}

/// The number, from 1, and the quotable text of the line that starts at `offset`.
pub(super) fn locate(text: &[u8], offset: usize) -> (usize, String) {
    let ends_line = |&at: &usize| line_at(text, at).1 == at + 1;
    let before = memchr2_iter(b'\n', b'\r', &text[..offset]).filter(ends_line).count();
    (before + 1, excerpt(line_at(text, offset).0))
}
