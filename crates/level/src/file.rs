//! A file's bytes, within the limits.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::FileProblem;
use crate::limits::{MAX_FILE_BYTES, ensure_memory};

/// Reads the whole of a file or pipe.
pub(crate) fn load(path: &Path) -> Result<Vec<u8>, FileProblem> {
    let metadata = path.metadata().map_err(FileProblem::Io)?;
    if metadata.is_dir() {
        return Err(FileProblem::Folder);
    }
    if metadata.len() > MAX_FILE_BYTES {
        return Err(FileProblem::TooLarge);
    }
    ensure_memory(metadata.len())?;
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    // A pipe has no length to check beforehand.
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(FileProblem::Io)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(FileProblem::TooLarge);
    }
    Ok(bytes)
}
