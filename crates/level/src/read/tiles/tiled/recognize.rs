//! Tells Tiled's files from others by their content.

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
    /// Old maps have this and no type.
    orientation: Option<IgnoredAny>,
}

/// One of Tiled's other files is an error.
pub(crate) fn is_map(text: &[u8]) -> Result<bool, TileProblem> {
    let kind = match text.trim_ascii_start() {
        [b'<', ..] => root_name(text),
        [b'{', ..] => json_kind(text),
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

fn json_kind(text: &[u8]) -> Option<String> {
    let has = |key: &str| memmem::find(text, format!("\"{key}\"").as_bytes()).is_some();
    // Searching is far quicker than parsing a large glTF file once more.
    if !["tilewidth", "layers", "template", "world"].into_iter().any(has) {
        return None;
    }
    match Keys::deserialize(&mut serde_json::Deserializer::from_str(&decode(text))) {
        Ok(Keys { asset: Some(_), .. }) => None,
        Ok(Keys { kind, orientation, .. }) => kind.or(orientation.map(|_| "map".into())),
        // The map's reader says where it is damaged.
        Err(_) => (has("layers") && !has("asset")).then(|| "map".into()),
    }
}
