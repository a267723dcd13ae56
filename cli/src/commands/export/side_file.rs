//! Where an engine's side file goes, and what it would replace there.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::Files;
use crate::console::Console;

pub(super) struct SideFile<'a> {
    /// The export's first file.
    pub beside: &'a Path,
    /// None for standard output.
    path: Option<PathBuf>,
}

/// The keys of a side file that say which export it belongs to.
#[derive(Deserialize)]
struct Owner {
    /// Only Detour's has these.
    flags: Option<IgnoredAny>,
    /// Only the Drag\[en\]gine's has these.
    spaces: Option<Vec<String>>,
}

impl<'a> SideFile<'a> {
    pub fn new(beside: &'a Path, named: Option<&Path>) -> Self {
        let path = named.map_or_else(|| beside.with_extension("links.json"), Path::to_owned);
        Self { beside, path: Some(path).filter(|path| path != Path::new("-")) }
    }

    /// The export's files and then this one, with a warning if it replaces another export's.
    pub fn join(&self, mut files: Files, bytes: Vec<u8>, console: Console) -> Result<Files> {
        if let Some(path) = &self.path {
            let mut others = files.iter().filter_map(|(other, _)| other.as_deref());
            ensure!(
                others.all(|other| resolved(other) != resolved(path)),
                "{} would be both the export and its side file\nname another with --side-file",
                path.display()
            );
            if let Some(old) = self.replaced(path, &bytes) {
                console.warn(format_args!(
                    "overwriting {}, which is {old}\n\
                     to have both, give each a name of its own with --side-file",
                    path.display()
                ));
            }
        }
        files.push((self.path.clone(), bytes));
        Ok(files)
    }

    /// What is at `path` now, unless it is this export's own side file from an earlier run.
    fn replaced(&self, path: &Path, new: &[u8]) -> Option<String> {
        // To read a pipe would block.
        let old = path.is_file().then(|| std::fs::read(path).ok())??;
        if old.is_empty() || old == new {
            return None;
        }
        let (old, new) = (Owner::of(&old), Owner::of(new));
        if let Some(space) = old.first_space() {
            let is_own = new.first_space() == Some(space);
            return (!is_own).then(|| format!("the side file of the Drag[en]gine space {space:?}"));
        }
        // Any other file is no side file, and the write refuses to replace it.
        old.flags?;
        // Detour's does not name its tile set, but a tile set that is new had none.
        let is_own = new.flags.is_some() && self.beside.exists();
        (!is_own).then(|| "the side file of another export, for Detour".to_owned())
    }
}

impl Owner {
    fn of(bytes: &[u8]) -> Self {
        serde_json::from_slice(bytes).unwrap_or(Self { flags: None, spaces: None })
    }

    fn first_space(&self) -> Option<&String> {
        self.spaces.as_ref()?.first()
    }
}

/// One spelling for a file, which need not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let in_folder = || {
        let folder = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
        Some(folder.join(path.file_name()?))
    };
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}
