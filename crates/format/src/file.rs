//! Reads files from disk.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use navbake_model::Nav;

use crate::container::{HEADER_BYTES, Header};
use crate::internal::{Head, decode_head};
use crate::{FileError, OPENING_BYTES, decode, head_bytes};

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

/// A file whose chunks are read as they are needed. It stays open, so a bake that replaces the file
/// does not change what is read.
#[derive(Debug)]
pub struct OpenFile {
    path: PathBuf,
    file: Mutex<File>,
}

impl OpenFile {
    /// Opens a file, and decodes its head.
    pub fn open(path: &Path) -> Result<(Self, Head), FileError> {
        let unreadable = |cause| FileError::Read { path: path.to_owned(), cause };
        let unsound = |cause| FileError::Decode { path: path.to_owned(), cause };
        let (file, mut bytes) = (File::open(path).map_err(unreadable)?, Vec::new());
        (&file).take(OPENING_BYTES as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        let metadata = file.metadata().map_err(unreadable)?;
        // A pipe has no length.
        if metadata.is_file() {
            Header::read(&bytes).and_then(|it| it.check_length(metadata.len())).map_err(unsound)?;
        }
        let rest = head_bytes(&bytes).map_err(unsound)?.saturating_sub(bytes.len() as u64);
        (&file).take(rest).read_to_end(&mut bytes).map_err(unreadable)?;
        let head = decode_head(&bytes).map_err(unsound)?;
        Ok((Self { path: path.to_owned(), file: Mutex::new(file) }, head))
    }

    /// The file, as it was named.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Some of the file's bytes; fewer if it has been cut short since it was opened.
    pub fn read(&self, place: Range<u64>) -> Result<Vec<u8>, FileError> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(place.start))
            .and_then(|_| (&*file).take(place.end - place.start).read_to_end(&mut bytes))
            .map_err(|cause| FileError::Read { path: self.path.clone(), cause })?;
        Ok(bytes)
    }
}
