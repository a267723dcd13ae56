//! The classes and enums of the Tiled project that a map belongs to.
//!
//! A map does not name its project, and holds neither the defaults of a class nor the meaning of an
//! enum's numbers. So the project is looked for, but only once a class or an enum is met.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use blake3::Hash;
use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::json;
use super::properties::Properties;
use crate::read::memory::ensure_memory_to_parse;
use crate::read::watch::Watch;
use crate::read::{self, file, text};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct ProjectFile {
    /// Relative to the file.
    folders: Vec<String>,
    property_types: Vec<CustomType>,
}

/// A class or an enum.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct CustomType {
    name: String,
    /// Those of a class, with their defaults.
    #[serde(deserialize_with = "json::properties")]
    pub members: Properties,
    /// Those of an enum.
    values: Vec<String>,
    values_as_flags: bool,
}

impl CustomType {
    /// The values of an enum that a number stands for; `None` if it has no such value.
    pub fn values_of(&self, number: i64) -> Option<Vec<&str>> {
        let number = usize::try_from(number).ok()?;
        let value = |index: usize| self.values.get(index).map(String::as_str);
        if !self.values_as_flags {
            return Some(vec![value(number)?]);
        }
        (0..usize::BITS as usize).filter(|bit| number >> bit & 1 == 1).map(value).collect()
    }
}

struct Found {
    path: PathBuf,
    hash: Hash,
    types: FxHashMap<String, Rc<CustomType>>,
    /// Whether the map uses any of its types.
    is_used: bool,
}

pub(super) struct Project<'a> {
    map: &'a Path,
    watch: &'a Watch,
    is_searched: bool,
    found: Option<Found>,
    /// Why a project file that lies there cannot be used.
    pub faults: Vec<String>,
}

impl<'a> Project<'a> {
    pub fn new(map: &'a Path, watch: &'a Watch) -> Self {
        Self { map, watch, is_searched: false, found: None, faults: Vec::new() }
    }

    pub fn custom_type(&mut self, name: &str) -> Option<Rc<CustomType>> {
        if name.is_empty() {
            return None;
        }
        if !std::mem::replace(&mut self.is_searched, true) {
            self.found = self.search();
        }
        let found = self.found.as_mut()?;
        let custom_type = found.types.get(name)?.clone();
        found.is_used = true;
        Some(custom_type)
    }

    /// Whether it was looked for in vain.
    pub fn is_missing(&self) -> bool {
        self.is_searched && self.found.is_none()
    }

    /// Its file, if the map depends on that.
    pub fn companion(&self) -> Option<(PathBuf, Hash)> {
        self.found.as_ref().filter(|it| it.is_used).map(|it| (it.path.clone(), it.hash))
    }

    /// Goes up from the map's folder, to the first that holds a project which the map is part of.
    fn search(&mut self) -> Option<Found> {
        let named = self.map.parent().filter(|it| *it != "").unwrap_or(Path::new("."));
        let (home, mut folder) = (named.canonicalize().ok()?, named.to_owned());
        for level in 0..home.ancestors().count() {
            let must_list = (level > 0).then_some(home.as_path());
            let paths = project_files(&folder).into_iter();
            let mut found: Vec<_> = paths.filter_map(|path| self.open(path, must_list)).collect();
            if let [first, second, ..] = &found[..] {
                self.faults
                    .push(format!("both {:?} and {:?} hold the map", first.path, second.path));
                return None;
            }
            if !found.is_empty() {
                return found.pop();
            }
            folder.push("..");
        }
        None
    }

    /// `None` if it is broken, or if its folders do not hold `must_list`.
    fn open(&mut self, path: PathBuf, must_list: Option<&Path>) -> Option<Found> {
        let loaded = self.load(&path);
        let (project, hash) = loaded
            .map_err(|it| self.faults.push(text::printable(&format!("{path:?}: {it}"))))
            .ok()?;
        let lists = |home: &Path| {
            let mut folders = project.folders.iter().map(|it| path.with_file_name("").join(it));
            folders.any(|folder| home.starts_with(file::identity(&folder)))
        };
        if !must_list.is_none_or(lists) {
            return None;
        }
        let types = project.property_types.into_iter().map(|it| (it.name.clone(), Rc::new(it)));
        Some(Found { path, hash, types: types.collect(), is_used: false })
    }

    fn load(&self, path: &Path) -> Result<(ProjectFile, Hash), Box<dyn std::error::Error>> {
        let bytes = self.watch.load_companion(path)?;
        let narrow = text::narrow(&bytes)?;
        ensure_memory_to_parse(&narrow)?;
        Ok((read::json::parse(&text::decode(&narrow))?, blake3::hash(&bytes)))
    }
}

/// In order of their names. Those that start with a dot are what macOS leaves beside a copied file.
fn project_files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let visible = entries.filter(|it| !it.file_name().as_encoded_bytes().starts_with(b"._"));
    let is_project = |path: &PathBuf| path.extension().is_some_and(|it| it == "tiled-project");
    let mut paths: Vec<_> = visible.map(|entry| entry.path()).filter(is_project).collect();
    paths.sort();
    paths
}
