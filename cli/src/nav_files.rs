//! Finds baked files among a command's arguments, and in folders.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use navbake::NavFile;

/// Enough of a file to tell a baked one from a level.
const HEAD_BYTES: u64 = 16;

/// Whether a path is meant as a baked file: by its extension, or else by what it holds.
pub fn is_nav(path: &Path) -> bool {
    let holds_one = || {
        let mut head = Vec::new();
        let read = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
        read.is_ok() && NavFile::recognizes(&head)
    };
    // To read a pipe would take away what the command needs.
    has_nav_extension(path) || (path.is_file() && holds_one())
}

fn has_nav_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("nav"))
}

/// The files that are named, with each folder replaced by the baked files under it.
pub fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() {
            let found = under(path)?;
            ensure!(!found.is_empty(), "there is no .nav file under {}", path.display());
            files.extend(found.into_iter().map(|name| path.join(name)));
        } else {
            files.push(path.clone());
        }
    }
    Ok(files)
}

/// The `.nav` files in a folder and in the folders below it, relative to it and in order. A link to
/// a folder is not followed, since it may lead in a circle.
pub fn under(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut found, mut waiting) = (Vec::new(), vec![PathBuf::new()]);
    while let Some(inner) = waiting.pop() {
        let whole = folder.join(&inner);
        let unreadable = || format!("cannot read the folder {}", whole.display());
        for entry in fs::read_dir(&whole).with_context(unreadable)? {
            let entry = entry.with_context(unreadable)?;
            let name = inner.join(entry.file_name());
            if entry.file_type().with_context(unreadable)?.is_dir() {
                waiting.push(name);
            } else if has_nav_extension(&name) {
                found.push(name);
            }
        }
    }
    found.sort();
    Ok(found)
}
