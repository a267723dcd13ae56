//! Atomic writes: a temporary file beside the target, and then a rename.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use navbake_model::Nav;

use crate::internal::put_in_place;
use crate::{FileError, encode};

/// Encodes `nav` and writes it with [`write_atomically`].
pub fn save(nav: &Nav, path: impl AsRef<Path>) -> Result<(), FileError> {
    let path = path.as_ref();
    let bytes = encode(nav).map_err(|cause| FileError::Encode { path: path.to_owned(), cause })?;
    write_atomically(path, &bytes)
}

/// Writes any bytes to a file so that it is always either the old one or the new one, whole,
/// even if the disk fills up or the process is killed. The bytes go to `.navbake-*.tmp` in the same
/// folder first, and a hard kill can leave that file behind.
///
/// A symbolic link is followed, and the old file's permissions stay. A pipe or a device, which
/// cannot be replaced, is written to directly.
pub fn write_atomically(path: impl AsRef<Path>, bytes: &[u8]) -> Result<(), FileError> {
    let path = path.as_ref();
    let written = match fs::metadata(path) {
        Ok(old) if old.is_file() => replace(&follow_links(path), Some(old.permissions()), bytes),
        Ok(_) => fs::write(path, bytes),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            replace(&follow_links(path), None, bytes)
        }
        Err(error) => Err(error),
    };
    written.map_err(|cause| FileError::Write { path: path.to_owned(), cause })
}

/// Where a chain of links ends, even if nothing is there yet. A loop has already failed `metadata`.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    while let Ok(target) = fs::read_link(&path) {
        path.pop();
        path.push(target);
    }
    path
}

fn replace(path: &Path, permissions: Option<fs::Permissions>, bytes: &[u8]) -> io::Result<()> {
    put_in_place(path, ".navbake-", |file| {
        file.write_all(bytes)?;
        // All that Windows would copy is the read-only mark, which keeps a file from being removed.
        if let Some(permissions) = permissions.filter(|_| !cfg!(windows)) {
            file.set_permissions(permissions)?;
        }
        // Some file systems report a full disk only now.
        file.sync_data()
    })
}
