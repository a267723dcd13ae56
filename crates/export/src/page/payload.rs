//! The page's data: a JSON index and arrays of 32-bit numbers, compressed together.

use navbake_model::DVec3;
use serde_json::{Value, json};

/// Beyond this, a large level takes much longer for a few percent.
const DEFLATE_LEVEL: u8 = 2;

/// Each method appends an array, and returns what stands for it in the index.
pub(super) struct Payload {
    /// Positions are relative to this, so that 32 bits hold a level far from its own origin.
    origin: DVec3,
    arrays: Vec<u8>,
}

impl Payload {
    pub fn new(origin: DVec3) -> Self {
        Self { origin, arrays: Vec::new() }
    }

    pub fn points(&mut self, points: impl IntoIterator<Item = DVec3>) -> Value {
        let origin = self.origin;
        self.floats(points.into_iter().flat_map(|point| (point - origin).to_array()))
    }

    pub fn floats(&mut self, values: impl IntoIterator<Item = f64>) -> Value {
        self.append("$floats", values.into_iter().map(|value| (value as f32).to_le_bytes()))
    }

    /// Stored as differences, which repeat where the values do not.
    pub fn integers(&mut self, values: impl IntoIterator<Item = u32>) -> Value {
        let step = |last: &mut u32, value: u32| {
            Some(value.wrapping_sub(std::mem::replace(last, value)).to_le_bytes())
        };
        self.append("$steps", values.into_iter().scan(0, step))
    }

    /// The arrays, the index, and the length of the arrays in 8 bytes, as a zlib stream.
    pub fn finish(self, index: &Value) -> Vec<u8> {
        let mut bytes = self.arrays;
        let length = bytes.len() as u64;
        bytes.extend(index.to_string().as_bytes());
        bytes.extend(length.to_le_bytes());
        miniz_oxide::deflate::compress_to_vec_zlib(&bytes, DEFLATE_LEVEL)
    }

    fn append(&mut self, tag: &str, words: impl Iterator<Item = [u8; 4]>) -> Value {
        let start = self.arrays.len();
        self.arrays.extend(words.flatten());
        json!({ tag: [start, (self.arrays.len() - start) / 4] })
    }
}
