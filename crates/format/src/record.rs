//! The one place that uses bincode: little-endian, with integers of variable length.
//!
//! Records borrow their strings and byte strings from the input, and serde grows a list only as
//! its items arrive. So the input's own length limits what a false count can allocate.

use bincode::config::standard;
use bincode::error::DecodeError;
use serde::{Deserialize, Serialize, Serializer};

use crate::error::Fault;

/// A byte string that is copied whole, where serde would write a slice byte by byte.
#[derive(Clone, Copy, Debug, Deserialize)]
pub(crate) struct Bytes<'a>(pub &'a [u8]);

impl Serialize for Bytes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

pub(crate) fn write(record: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(record, standard()).expect("records are plain data")
}

/// The record that `bytes` start with, and what follows it.
pub(crate) fn read_first<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<(T, &'a [u8]), Fault> {
    match bincode::serde::borrow_decode_from_slice(bytes, standard()) {
        Ok((record, length)) => Ok((record, &bytes[length..])),
        Err(DecodeError::UnexpectedEnd { .. }) => Err(Fault::ENDS_EARLY),
        Err(DecodeError::Utf8 { .. }) => Err(Fault::Broken("it holds text that is not UTF-8")),
        Err(_) => Err(Fault::Broken("it holds a number that is too large for its place")),
    }
}

/// The record that fills `bytes`.
pub(crate) fn read<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T, Fault> {
    match read_first(bytes)? {
        (record, []) => Ok(record),
        _ => Err(Fault::LEFT_OVER),
    }
}

/// Plain data as bytes, for scratch files. Only the same version is sure to read them.
pub fn pack(value: &impl Serialize) -> Vec<u8> {
    write(value)
}

/// What [`pack`] wrote.
pub fn unpack<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<T> {
    read(bytes).ok()
}

/// The values of an enum, in the order of their codes. New values go at the end.
pub(crate) struct Choices<T: 'static> {
    pub what: &'static str,
    pub values: &'static [T],
}

impl<T: Copy + PartialEq> Choices<T> {
    pub fn code(&self, value: T) -> u32 {
        let index = self.values.iter().position(|&listed| listed == value);
        index.expect("the format lists every value that the model has") as u32
    }

    pub fn value(&self, code: u32) -> Result<T, Fault> {
        self.values.get(code as usize).copied().ok_or(Fault::Unknown(self.what, code))
    }
}
