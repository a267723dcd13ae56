//! Keeps a cache within a size.

use std::fs::{self, DirEntry};
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use serde::Serialize;

use super::{Cache, CacheError, ENTRY_EXTENSION, UNFINISHED_PREFIX};

/// An unfinished entry this old was left by a bake that was killed.
const ABANDONED: Duration = Duration::from_secs(3600);

/// What a cache holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CacheSize {
    /// How many results.
    pub entries: u64,
    /// The sum of their lengths; a disk rounds each up.
    pub bytes: u64,
    /// How many were just removed.
    pub removed: u64,
}

struct Entry {
    used: SystemTime,
    path: PathBuf,
    bytes: u64,
}

impl Cache {
    /// Removes the entries that were used longest ago, until `max_bytes` or less are left. Files
    /// that are not entries are neither counted nor touched.
    pub fn trim(&self, max_bytes: u64) -> Result<CacheSize, CacheError> {
        self.try_trim(max_bytes).map_err(|cause| self.error(cause))
    }

    fn try_trim(&self, max_bytes: u64) -> io::Result<CacheSize> {
        let mut entries = Vec::new();
        for file in fs::read_dir(&self.folder)? {
            entries.extend(unless_gone(examine(&file?))?.flatten());
        }
        entries.sort_by(|a, b| (a.used, &a.path).cmp(&(b.used, &b.path)));
        let bytes = entries.iter().map(|entry| entry.bytes).sum();
        let mut size = CacheSize { entries: entries.len() as u64, bytes, removed: 0 };
        for entry in entries {
            if size.bytes > max_bytes {
                unless_gone(fs::remove_file(entry.path))?;
                size.entries -= 1;
                size.bytes -= entry.bytes;
                size.removed += 1;
            }
        }
        Ok(size)
    }
}

/// The entry that a file is, if it is one. An abandoned one is removed.
fn examine(file: &DirEntry) -> io::Result<Option<Entry>> {
    let (path, data) = (file.path(), file.metadata()?);
    let used = data.modified()?;
    let is_unfinished = file.file_name().to_string_lossy().starts_with(UNFINISHED_PREFIX);
    if is_unfinished && used.elapsed().is_ok_and(|age| age > ABANDONED) {
        fs::remove_file(&path)?;
    }
    let is_entry = data.is_file() && path.extension().is_some_and(|end| end == ENTRY_EXTENSION);
    Ok(is_entry.then_some(Entry { used, path, bytes: data.len() }))
}

/// Another process may trim at the same time.
fn unless_gone<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    result
        .map(Some)
        .or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(None) } else { Err(error) })
}
