//! A file's bytes, within the limits.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::error::FileProblem;
use super::limits::MAX_FILE_BYTES;
use super::memory::ensure_memory;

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
    let bytes = File::open(path).and_then(|file| read_all(&file, metadata.len()));
    let bytes = bytes.map_err(FileProblem::Io)?;
    // A pipe has no length to check beforehand.
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(FileProblem::TooLarge);
    }
    Ok(bytes)
}

fn read_all(file: &File, length: u64) -> io::Result<Vec<u8>> {
    #[cfg(unix)]
    if length > BLOCK_BYTES as u64 {
        return read_in_parallel(file, length);
    }
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// What one thread reads at a time.
#[cfg(unix)]
const BLOCK_BYTES: usize = 2 << 20;

/// Copying a large file out of the system's cache would otherwise be the longest serial step.
#[cfg(unix)]
fn read_in_parallel(file: &File, length: u64) -> io::Result<Vec<u8>> {
    use rayon::prelude::*;
    use std::os::unix::fs::FileExt;

    let mut bytes = vec![0; length as usize];
    let blocks = bytes.par_chunks_mut(BLOCK_BYTES).enumerate();
    blocks.try_for_each(|(i, block)| file.read_exact_at(block, (i * BLOCK_BYTES) as u64))?;
    Ok(bytes)
}

/// The same for every way to one file.
pub(crate) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
