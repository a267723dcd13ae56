//! The text of a settings file, kept so that any later complaint can name its line.

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Location, SettingsError};

#[derive(Clone, Debug)]
pub(super) struct Document {
    path: PathBuf,
    text: String,
}

/// A key such as `agent.1.radius`, and the bytes of the text that hold it and its value.
pub(super) struct Entry {
    pub key: String,
    pub span: Range<usize>,
}

impl Document {
    pub fn new(path: &Path, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        Self { path: path.to_owned(), text }
    }

    pub fn read(path: &Path) -> Result<Self, SettingsError> {
        let bytes = std::fs::read(path)
            .map_err(|cause| SettingsError::Unreadable { path: path.to_owned(), cause })?;
        let text = decode(bytes).map_err(|line| SettingsError::Syntax {
            location: Location { path: path.to_owned(), line },
            problem: "this is not UTF-8 text; save the file as UTF-8".to_owned(),
        })?;
        Ok(Self::new(path, &text))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, SettingsError> {
        toml::from_str(&self.text).map_err(|error| self.explain(&error))
    }

    fn explain(&self, error: &toml::de::Error) -> SettingsError {
        let offset = error.span().map_or(0, |span| span.start);
        let location = self.location(offset);
        let holders = self.entries().into_iter().filter(|entry| entry.span.contains(&offset));
        match holders.min_by_key(|entry| entry.span.len()) {
            Some(entry) => {
                let problem = reword(error.message(), &entry.key);
                SettingsError::invalid(&entry.key, problem, Some(location))
            }
            None => {
                let line = self.text.lines().nth(location.line - 1).unwrap_or_default().trim();
                let problem =
                    format!("not valid TOML: {}\n  {line:.120}", error.message()) + slip(line);
                SettingsError::Syntax { location, problem }
            }
        }
    }

    pub fn location(&self, offset: usize) -> Location {
        Location { path: self.path.clone(), line: line_at(self.text.as_bytes(), offset) }
    }

    /// Empty if the text is not TOML.
    pub fn entries(&self) -> Vec<Entry> {
        let mut entries = Vec::new();
        if let Ok(root) = DeTable::parse(&self.text) {
            list_table("", root.get_ref(), &mut entries);
        }
        entries
    }
}

/// Reads a list so that a refused `try_from` is blamed on its own item, and not on the first.
pub(super) fn items<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    input: D,
) -> Result<Vec<T>, D::Error> {
    #[derive(Deserialize)]
    struct Item<T>(T);
    Ok(Vec::<Item<T>>::deserialize(input)?.into_iter().map(|item| item.0).collect())
}

fn list_table(prefix: &str, table: &DeTable, entries: &mut Vec<Entry>) {
    for (name, value) in table {
        list_value(format!("{prefix}{}", name.get_ref()), name.span().start, value, entries);
    }
}

fn list_value(key: String, start: usize, value: &Spanned<DeValue>, entries: &mut Vec<Entry>) {
    match value.get_ref() {
        DeValue::Table(table) => list_table(&format!("{key}."), table, entries),
        DeValue::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                list_value(format!("{key}.{index}"), item.span().start, item, entries);
            }
        }
        _ => {}
    }
    entries.push(Entry { key, span: start.min(value.span().start)..value.span().end });
}

/// The usual reason why a line like this is not TOML, as a further line of the message.
fn slip(line: &str) -> &'static str {
    let is_decimal_comma =
        |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
    if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
        "\n  it holds a no-break or other special space; type a plain one"
    } else if line.contains(['“', '”', '‘', '’', '„']) {
        "\n  it holds curly quotes; type straight ones"
    } else if line.contains('\\') {
        "\n  write a path with /, or between 'single quotes'"
    } else if !line.contains('[') && line.as_bytes().windows(3).any(is_decimal_comma) {
        "\n  write a number with a decimal point, and a position as [x, y, z]"
    } else {
        ""
    }
}

/// Puts serde's words in terms of the file.
pub(super) fn reword(message: &str, key: &str) -> String {
    if message == "invalid type: map, expected a sequence" && !key.contains('.') {
        return format!("there can be several, so write [[{key}]] with two brackets");
    }
    let terms = [
        ("unknown field", "unknown key"),
        ("missing field", "missing key"),
        ("unknown variant", "unknown value"),
        ("expected f64", "expected a number"),
        ("expected u64", "expected a whole number, 0 or more"),
        ("expected a sequence", "expected a list in [brackets]"),
    ];
    terms.iter().fold(message.to_owned(), |text, (theirs, ours)| text.replace(theirs, ours))
}

/// Reads UTF-8, or the UTF-16 that Windows PowerShell redirects into. Fails with a line number.
fn decode(bytes: Vec<u8>) -> Result<String, usize> {
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes)
                .map_err(|error| line_at(error.as_bytes(), error.utf8_error().valid_up_to()));
        }
    };
    let mut text = String::new();
    for decoded in char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit)) {
        text.push(decoded.map_err(|_| line_at(text.as_bytes(), text.len()))?);
    }
    Ok(text)
}

fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}
