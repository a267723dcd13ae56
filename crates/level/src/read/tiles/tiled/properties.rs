//! Custom properties, as both of Tiled's forms and its project file give them.

use std::rc::Rc;

use crate::read::json::as_integer;

/// The objects of one template share theirs, as the uses of one tile do.
pub(super) type Properties = Rc<[Property]>;

pub(super) struct Property {
    pub name: String,
    /// The name of its enum or class, if it has one. JSON does not give that of a class's member.
    pub custom_type: String,
    pub value: Value,
}

pub(super) enum Value {
    /// It is unset, or it is a colour, a file or a reference to an object.
    Mute,
    Flag(bool),
    /// It may stand for a value of an enum.
    Integer(i64),
    /// It may be a value of an enum, or several with commas between them.
    Text(String),
    /// Those members of a class that are set.
    Members(Vec<Property>),
}

impl Value {
    /// The value of a property of one of Tiled's types, from the text that XML has for it.
    pub fn parse(kind: &str, text: &str) -> Self {
        let text = text.trim();
        match (kind, as_integer(text)) {
            ("" | "string", _) => Self::Text(text.to_owned()),
            ("bool", Some(number)) => Self::Flag(number != 0),
            ("bool", None) => text.to_lowercase().parse().map_or(Self::Mute, Self::Flag),
            ("int", Some(number)) | ("float", Some(number @ (0 | 1))) => Self::Integer(number),
            ("float", _) if !text.is_empty() => Self::Text(text.to_owned()),
            _ => Self::Mute,
        }
    }
}
