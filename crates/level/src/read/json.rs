//! JSON as exporters and scripts write it.

use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::{Deserializer, Error};

/// Reads a document. A whole number may be written as `4.0` or `4e0`, since JSON has only one kind of
/// number. A slip in the syntax is reported before any fault in the content, which it may have caused.
pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    parse_strictly(text).or_else(|error| {
        if !error.is_data() {
            return Err(error);
        }
        parse_strictly::<IgnoredAny>(text)?;
        parse_strictly(&with_plain_integers(text))
    })
}

/// Padding may follow the document, but no keys: those show that a stray bracket has ended it early.
fn parse_strictly<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
    let mut documents = Deserializer::from_str(text).into_iter::<T>();
    match documents.next() {
        Some(Ok(document)) if !text[documents.byte_offset()..].contains('"') => Ok(document),
        Some(Err(error)) => Err(error),
        // This fails, and says where.
        _ => serde_json::from_str(text),
    }
}

/// Each number keeps its width if it can, so that a message still gives the right column.
fn with_plain_integers(text: &str) -> String {
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find(|c: char| c == '"' || c == '-' || c.is_ascii_digit()) {
        plain.push_str(&rest[..start]);
        let token;
        (token, rest) = rest[start..].split_at(token_length(&rest[start..]));
        match as_integer(token) {
            Some(integer) => plain.push_str(&format!("{integer:<0$}", token.len().min(64))),
            None => plain.push_str(token),
        }
    }
    plain + rest
}

/// The length of the string or number that `text` starts with.
fn token_length(text: &str) -> usize {
    let length = if text.starts_with('"') {
        let mut strings = Deserializer::from_str(text).into_iter::<IgnoredAny>();
        strings.next().and_then(Result::ok).map(|_| strings.byte_offset())
    } else {
        text.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c))
    };
    length.unwrap_or(text.len())
}

/// The value of a whole number, in whatever way it is written.
pub(crate) fn as_integer(text: &str) -> Option<i64> {
    /// Up to here, a double holds every integer.
    const EXACT: f64 = (1u64 << 53) as f64;
    let number: f64 = text.parse().ok()?;
    (number.fract() == 0.0 && number.abs() < EXACT).then_some(number as i64)
}
