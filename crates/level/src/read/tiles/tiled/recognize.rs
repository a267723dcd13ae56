//! Tells Tiled's files from others by their content.

use std::path::Path;

use memchr::memmem;
use quick_xml::events::Event;
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::read::error::TileProblem;
use crate::read::text::decode;

/// The keys that tell one JSON document from another.
#[derive(Deserialize)]
struct Keys {
    #[serde(rename = "type")]
    kind: Option<String>,
    /// Only glTF has it.
    asset: Option<IgnoredAny>,
}

/// One of Tiled's other files is an error.
pub(crate) fn is_map(text: &[u8], path: &Path) -> Result<bool, TileProblem> {
    let kind = match text.trim_ascii_start() {
        [b'<', ..] => root_name(text).or_else(|| has(text, "<map ").then(|| "map".into())),
        [b'{', ..] => json_kind(text, path),
        // The slip may be at its very start.
        _ if is_called_json_map(path) && has(text, "tilewidth") => Some("map".into()),
        _ => None,
    };
    let other = match kind.as_deref() {
        Some("map") => return Ok(true),
        Some("tileset") => "a tile set",
        Some("template") => "an object template",
        Some("world") => "a world of several maps",
        _ => return Ok(false),
    };
    Err(TileProblem::Tiled(format!("it is {other}; name a map's own .tmx or .tmj file")))
}

fn root_name(text: &[u8]) -> Option<String> {
    let mut reader = quick_xml::Reader::from_reader(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                return Some(decode(tag.name().as_ref()).into());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

fn json_kind(text: &[u8], path: &Path) -> Option<String> {
    // Searching is far quicker than parsing a large glTF file once more.
    if has(text, "\"accessors\"") && !has(text, "\"tilewidth\"") {
        return None;
    }
    match Keys::deserialize(&mut serde_json::Deserializer::from_str(&decode(text))) {
        Ok(Keys { asset: Some(_), .. }) => None,
        Ok(Keys { kind: Some(kind), .. }) if KINDS.contains(&kind.as_str()) => Some(kind),
        // Old maps have no type. In a damaged one, the map's reader says where the slip is.
        _ => {
            let is_map = is_called_json_map(path) || MAP_WORDS.iter().any(|word| has(text, word));
            is_map.then(|| "map".into())
        }
    }
}

const KINDS: [&str; 4] = ["map", "tileset", "template", "world"];

/// Words that a map has and glTF does not. They have no quotes, since those may be the slip.
const MAP_WORDS: [&str; 5] =
    ["tilewidth", "tileheight", "tilelayer", "tilesets", "compressionlevel"];

fn has(text: &[u8], word: &str) -> bool {
    memmem::find(text, word.as_bytes()).is_some()
}

fn is_called_json_map(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("tmj"))
}
