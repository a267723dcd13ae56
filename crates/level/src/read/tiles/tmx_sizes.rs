//! Counts a Tiled map's tiles before the `tiled` crate reads it, since that trusts the sizes: it
//! indexes past the end of a short layer, and unpacks data of any length.

use std::io::{self, Read};

use base64::Engine;
use flate2::read::{GzDecoder, ZlibDecoder};
use quick_xml::events::{BytesStart, Event};

use navbake_model::TileMap;

const MAX_TILES: u64 = TileMap::LIMIT;

/// Groups are read by recursion. Tiled's own panels give out long before this.
const MAX_DEPTH: usize = 64;
const TILE_BYTES: u64 = 4;
const OTHER_FORMAT: &str = "in Map Properties, set the tile layer format to CSV or zlib";

/// The layer that is being read.
#[derive(Default)]
struct Layer {
    name: String,
    encoding: String,
    compression: String,
    /// How many tiles the layer, or its present chunk, says that it has.
    count: u64,
}

pub(super) fn check(text: &str) -> Result<(), String> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.expand_empty_elements(true);
    let (mut layer, mut depth, mut is_infinite) = (Layer::default(), 0, false);
    let mut data = Vec::new();
    loop {
        let event = reader.read_event().map_err(|error| {
            let before = text.bytes().take(reader.buffer_position());
            format!("line {}: {error}", before.filter(|&byte| byte == b'\n').count() + 1)
        })?;
        match event {
            Event::Start(_) if depth == MAX_DEPTH => return Err("it is nested too deeply".into()),
            Event::Start(tag) => {
                depth += 1;
                is_infinite |= tag.name().as_ref() == b"map" && attribute(&tag, "infinite") == "1";
                layer.enter(&tag)?;
                data.clear();
            }
            Event::Text(part) => data.extend_from_slice(&part),
            Event::CData(part) => data.extend_from_slice(&part),
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                if tag.name().as_ref() == if is_infinite { &b"chunk"[..] } else { b"data" } {
                    layer
                        .check(&data)
                        .map_err(|fault| format!("layer {:?} {fault}", layer.name))?;
                }
            }
            Event::Eof if depth > 0 => return Err("the file ends early; save it again".into()),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart, name: &str) -> String {
    let found = tag.try_get_attribute(name).ok().flatten();
    found.map_or_else(String::new, |it| String::from_utf8_lossy(&it.value).into_owned())
}

impl Layer {
    fn enter(&mut self, tag: &BytesStart) -> Result<(), String> {
        let number = |name| attribute(tag, name).parse::<i64>().unwrap_or(0).unsigned_abs();
        match tag.name().as_ref() {
            b"layer" => self.name = attribute(tag, "name"),
            b"chunk" if number("x").max(number("y")) > MAX_TILES => {
                return Err(format!("layer {:?} has a chunk that is too far out", self.name));
            }
            b"chunk" => {}
            b"data" => {
                self.encoding = attribute(tag, "encoding");
                self.compression = attribute(tag, "compression");
                return Ok(());
            }
            _ => return Ok(()),
        }
        self.count = number("width").saturating_mul(number("height"));
        Ok(())
    }

    fn check(&self, data: &[u8]) -> Result<(), String> {
        if self.count > MAX_TILES {
            return Err(format!("has {} tiles, and the limit is {MAX_TILES}", self.count));
        }
        let found = match self.encoding.as_str() {
            "csv" => data.split(|&byte| byte == b',').count() as u64,
            "base64" => self.unpacked_bytes(data)?.div_euclid(TILE_BYTES),
            _ => return Err(format!("is stored in a form that cannot be read\n  {OTHER_FORMAT}")),
        };
        match found.cmp(&self.count) {
            std::cmp::Ordering::Equal => Ok(()),
            std::cmp::Ordering::Less => Err(format!("holds {found} of its {} tiles", self.count)),
            std::cmp::Ordering::Greater => Err(format!("holds more than its {} tiles", self.count)),
        }
    }

    /// Stops one tile after the last that there should be.
    fn unpacked_bytes(&self, data: &[u8]) -> Result<u64, String> {
        let damaged = |error: &dyn std::fmt::Display| format!("is damaged: {error}");
        let packed = base64::prelude::BASE64_STANDARD.decode(data.trim_ascii());
        let packed = packed.map_err(|error| damaged(&error))?;
        let unpacked: Box<dyn Read> = match self.compression.as_str() {
            "" => Box::new(&packed[..]),
            "zlib" => Box::new(ZlibDecoder::new(&packed[..])),
            "gzip" => Box::new(GzDecoder::new(&packed[..])),
            other => return Err(format!("is compressed with {other:?}\n  {OTHER_FORMAT}")),
        };
        let mut limited = unpacked.take((self.count + 1) * TILE_BYTES);
        io::copy(&mut limited, &mut io::sink()).map_err(|error| damaged(&error))
    }
}
