//! Reads files from disk.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use navbake_model::Nav;

use crate::container::{HEADER_BYTES, Header};
use crate::{FileError, decode};

/// Reads and decodes a file.
pub fn load(path: impl AsRef<Path>) -> Result<Nav, FileError> {
    let path = path.as_ref();
    decode(&read(path)?).map_err(|cause| FileError::Decode { path: path.to_owned(), cause })
}

/// The bytes of a file, for [`decode`] and [`sections`](crate::sections()). A file of another kind
/// is refused at its first bytes, however large it is.
pub fn read(path: impl AsRef<Path>) -> Result<Vec<u8>, FileError> {
    let path = path.as_ref();
    let unreadable = |cause| FileError::Read { path: path.to_owned(), cause };
    let (file, mut bytes) = (File::open(path).map_err(unreadable)?, Vec::new());
    (&file).take(HEADER_BYTES as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    let header =
        Header::read(&bytes).map_err(|cause| FileError::Decode { path: path.to_owned(), cause })?;
    // This asks for more than is left, so that decoding can tell if the file is too long.
    file.take(header.file_bytes).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}
