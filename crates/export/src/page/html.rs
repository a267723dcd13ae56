//! Puts the files of `viewer/` and the data into one document.
//!
//! The data is Base64 from end to end, so no name from a level is ever read as markup.

use std::io::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Map, Value, json};

macro_rules! modules {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../../viewer/", $name, ".js")))),*]
    };
}

const MODULES: &[(&str, &str)] = &modules![
    "camera",
    "cells",
    "colours",
    "controls",
    "corridor",
    "cutaway",
    "data",
    "details",
    "dom",
    "enclosure",
    "faces",
    "funnel",
    "graph",
    "islands",
    "layer",
    "main",
    "panel",
    "picking",
    "renderer",
    "replay",
    "ribbons",
    "rooms",
    "routes",
    "scenery",
    "search",
    "shaders",
    "shapes",
    "soup",
    "spotlight",
    "terrain",
    "tools",
    "trips",
    "vector",
    "viewer",
];

pub(super) fn write(payload: &[u8], mut out: impl Write) -> io::Result<()> {
    write!(
        out,
        include_str!("../../viewer/page.html"),
        style = include_str!("../../viewer/style.css"),
        import_map = import_map(),
        payload = BASE64_STANDARD.encode(payload),
    )
}

/// Lets the modules import each other with no bundler and no second file.
fn import_map() -> Value {
    let entry = |(name, source): &(&str, &str)| {
        let address = format!("data:text/javascript;base64,{}", BASE64_STANDARD.encode(source));
        (format!("viewer/{name}.js"), Value::from(address))
    };
    json!({ "imports": MODULES.iter().map(entry).collect::<Map<_, _>>() })
}
