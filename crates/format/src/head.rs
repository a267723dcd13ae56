//! The *head* of a file is all that comes before its chunks. It has a checksum of its own, so that a
//! game can trust it without reading further. A plain file is all head.

use crate::DecodeError;
use crate::container::{self, CHECKED_FROM, HEADER_BYTES, Header, Tag};

/// The head's length, the size of a chunk and the head's checksum.
const PAYLOAD_BYTES: usize = 8 + 8 + 4;

/// How many of a file's first bytes [`head_bytes`] needs. Every file is longer.
pub const OPENING_BYTES: usize = HEADER_BYTES + 5 + PAYLOAD_BYTES;

const CHECKSUM_AT: usize = OPENING_BYTES - 4;

/// How much of a file must be read before any of its chunks, given its first [`OPENING_BYTES`]. For a
/// plain file, that is all of it.
pub fn head_bytes(opening: &[u8]) -> Result<u64, DecodeError> {
    Extent::read(opening).map(|extent| extent.head_bytes)
}

/// What a file's opening says. None of it has been checked against a checksum.
pub(crate) struct Extent {
    pub file_bytes: u64,
    pub head_bytes: u64,
    /// `None` for a plain file.
    pub chunk_size_m: Option<f64>,
}

impl Extent {
    pub fn read(start: &[u8]) -> Result<Self, DecodeError> {
        let file_bytes = Header::read(start)?.file_bytes;
        let too_short = DecodeError::Truncated { expected: file_bytes, found: start.len() as u64 };
        let sections = start.get(HEADER_BYTES..OPENING_BYTES).ok_or(too_short)?;
        let payload = sections.strip_prefix(&Tag::HEAD.opening(PAYLOAD_BYTES as u64)[..]);
        let Some((&[head_bytes, size_m], _)) = payload.map(<[u8]>::as_chunks) else {
            return Ok(Self { file_bytes, head_bytes: file_bytes, chunk_size_m: None });
        };
        let head_bytes = u64::from_le_bytes(head_bytes);
        if !(OPENING_BYTES as u64..=file_bytes).contains(&head_bytes) {
            return Err(DecodeError::Checksum);
        }
        Ok(Self { file_bytes, head_bytes, chunk_size_m: Some(f64::from_le_bytes(size_m)) })
    }

    /// The head of the file with chunks that begins with `start`.
    pub fn checked_head<'a>(&self, start: &'a [u8]) -> Result<&'a [u8], DecodeError> {
        let (expected, found) = (self.head_bytes, start.len() as u64);
        if found < expected {
            return Err(DecodeError::Truncated { expected, found });
        }
        let head = &start[..expected as usize];
        if checksum(head) != head[CHECKSUM_AT..OPENING_BYTES] {
            return Err(DecodeError::Checksum);
        }
        Header::read(head)?.check_version().map(|()| head)
    }
}

/// A file with these wrapped sections in its head, and then those that hold chunks.
pub(crate) fn join(chunk_size_m: f64, head: Vec<Vec<u8>>, bodies: Vec<Vec<u8>>) -> Vec<u8> {
    let head_bytes = OPENING_BYTES + head.iter().map(Vec::len).sum::<usize>();
    let payload = [&(head_bytes as u64).to_le_bytes()[..], &chunk_size_m.to_le_bytes(), &[0; 4]];
    let mut file =
        container::unsealed(&[vec![Tag::HEAD.wrap(&payload.concat())], head, bodies].concat());
    let checksum = checksum(&file[..head_bytes]);
    file[CHECKSUM_AT..OPENING_BYTES].copy_from_slice(&checksum);
    container::seal(file)
}

/// It leaves out its own place, and that of the whole file's checksum.
fn checksum(head: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&head[CHECKED_FROM..CHECKSUM_AT]);
    hasher.update(&head[OPENING_BYTES..]);
    hasher.finalize().to_le_bytes()
}
