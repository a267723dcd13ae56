//! XML as a tree of elements.

use std::str::FromStr;

use quick_xml::events::{BytesStart, Event};

use crate::read::json::as_integer;
use crate::read::text::{excerpt, quoted};

/// Groups are read by recursion. Tiled's own panels give out long before this.
const MAX_DEPTH: usize = 64;

#[derive(Default)]
pub(super) struct Element {
    pub name: String,
    /// In the order of their names.
    attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    pub text: String,
    /// Where its tag ends, counting from 1.
    line: usize,
}

/// The root element.
pub(super) fn parse(text: &str) -> Result<Element, String> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.expand_empty_elements(true);
    let (mut open, mut line, mut counted) = (Vec::<Element>::new(), 1, 0);
    loop {
        let event = reader.read_event();
        let passed = text.as_bytes().get(counted..reader.buffer_position()).unwrap_or_default();
        line += memchr::memchr_iter(b'\n', passed).count();
        counted += passed.len();
        let located = |error: quick_xml::Error| format!("line {line}: {error}");
        let content = match event.map_err(located)? {
            Event::Start(_) if open.len() == MAX_DEPTH => {
                return Err("it is nested too deeply".into());
            }
            Event::Start(tag) => {
                open.push(Element::new(&tag, line).map_err(located)?.with_distinct_attributes()?);
                continue;
            }
            Event::End(_) => match (open.pop(), open.last_mut()) {
                (Some(element), Some(parent)) => {
                    parent.children.push(element);
                    continue;
                }
                (root, _) => return root.ok_or(format!("line {line}: nothing is open to end")),
            },
            Event::Text(part) => part.unescape().map_err(located)?,
            Event::CData(part) => String::from_utf8_lossy(&part).into_owned().into(),
            Event::Eof => return Err("the file ends early; save it again".into()),
            _ => continue,
        };
        if let Some(element) = open.last_mut() {
            element.text.push_str(&content);
        }
    }
}

impl Element {
    fn new(tag: &BytesStart, line: usize) -> Result<Self, quick_xml::Error> {
        let owned = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let mut element = Self { name: owned(tag.name().as_ref()), line, ..Self::default() };
        // The parser's own search for repeated attributes takes quadratic time.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute?;
            let value = attribute.unescape_value()?.into_owned();
            element.attributes.push((owned(attribute.key.as_ref()), value));
        }
        element.attributes.sort_unstable();
        Ok(element)
    }

    fn with_distinct_attributes(self) -> Result<Self, String> {
        match self.attributes.array_windows().find(|[a, b]| a.0 == b.0) {
            Some([(name, _), _]) => Err(self.fault(&format!("has {} twice", quoted(name)))),
            None => Ok(self),
        }
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// An attribute, or else nothing.
    pub fn string(&self, name: &str) -> String {
        self.attribute(name).unwrap_or_default().to_owned()
    }

    pub fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>, String> {
        self.attribute(name).map(|text| self.parse(name, text)).transpose()
    }

    pub fn required<T: FromStr>(&self, name: &str) -> Result<T, String> {
        self.number(name)?.ok_or_else(|| self.fault(&format!("has no {name}")))
    }

    /// A finite number that stands somewhere in this element. `what` names the place. A whole
    /// number may be written as `4.0`.
    pub fn parse<T: FromStr>(&self, what: &str, text: &str) -> Result<T, String> {
        let is_word = |text: &&str| text.contains(['n', 'N']);
        // Rust would take "NaN" and "inf".
        let number = Some(text.trim()).filter(|it| !is_word(it)).and_then(|it| it.parse().ok());
        let number = number.or_else(|| as_integer(text.trim())?.to_string().parse().ok());
        number.ok_or_else(|| {
            self.fault(&format!("has {} as its {what}, which is no valid number", quoted(text)))
        })
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// What `read` makes of each child with this name.
    pub fn each<T>(
        &self,
        name: &str,
        read: impl Fn(&Self) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        self.children.iter().filter(|child| child.name == name).map(read).collect()
    }

    pub fn fault(&self, fault: &str) -> String {
        format!("line {}: <{}> {fault}", self.line, excerpt(self.name.as_bytes()))
    }
}
