//! Builds small glTF files.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Serialize;
use serde_json::{Value, json};

/// A number that an accessor can hold.
pub trait Component: Copy {
    const CODE: u32;
    fn bytes(self) -> Vec<u8>;
}

macro_rules! components {
    ($($number:ty = $code:literal),*) => {$(
        impl Component for $number {
            const CODE: u32 = $code;
            fn bytes(self) -> Vec<u8> {
                self.to_le_bytes().to_vec()
            }
        }
    )*};
}
components!(u8 = 5121, i16 = 5122, u16 = 5123, u32 = 5125, f32 = 5126);

#[derive(Clone)]
pub struct GltfFile {
    document: Value,
    pub buffer: Vec<u8>,
}

impl GltfFile {
    /// The node "floor", with one triangle that faces up.
    pub fn triangle() -> Self {
        Self::of("VEC3", &[0f32, 0., 0., 0., 0., 1., 1., 0., 0.])
    }

    /// The node "floor", with one primitive of these positions.
    pub fn of<T: Component>(shape: &str, positions: &[T]) -> Self {
        let document = json!({
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"name": "floor", "mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
            "accessors": [],
            "bufferViews": [],
            "buffers": [{}],
        });
        let mut file = Self { document, buffer: Vec::new() };
        file.add(shape, positions);
        file
    }

    /// Adds an accessor and its buffer view, and gives the index of both.
    pub fn add<T: Component>(&mut self, shape: &str, numbers: &[T]) -> usize {
        let (offset, length) = (self.buffer.len(), size_of_val(numbers));
        self.buffer.extend(numbers.iter().flat_map(|number| number.bytes()));
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        let view = self
            .push("bufferViews", json!({"buffer": 0, "byteOffset": offset, "byteLength": length}));
        let count = numbers.len() / shape.strip_prefix("VEC").map_or(1, |n| n.parse().unwrap());
        self.push(
            "accessors",
            json!({"bufferView": view, "componentType": T::CODE, "type": shape, "count": count}),
        )
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.document[list].as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    /// Sets the key that a JSON pointer ends in.
    pub fn set(mut self, pointer: &str, value: impl Serialize) -> Self {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        self.document.pointer_mut(parent).unwrap()[key] = json!(value);
        self
    }

    /// The document, with its buffer at `uri`.
    pub fn text(&self, uri: &str) -> String {
        self.clone().set("/buffers/0/uri", uri).document.to_string()
    }

    pub fn embedded(&self) -> String {
        self.text(&format!(
            "data:application/octet-stream;base64,{}",
            STANDARD.encode(&self.buffer)
        ))
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut json = self.document.to_string().into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');
        let word = |number: usize| (number as u32).to_le_bytes();
        let chunk = |kind: &[u8], data: &[u8]| [&word(data.len()), kind, data].concat();
        let chunks = [chunk(b"JSON", &json), chunk(b"BIN\0", &self.buffer)].concat();
        [&b"glTF"[..], &word(2), &word(12 + chunks.len()), &chunks].concat()
    }
}
