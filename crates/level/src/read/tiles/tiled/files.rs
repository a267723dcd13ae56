//! A map's own file, and the tile sets and templates that it names. Each may be XML or JSON.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use serde::de::DeserializeOwned;

use super::document::{Map, Object, Template, Tileset};
use super::tilesets::{Catalogue, Sheet, TileRef};
use super::tmx;
use super::xml::{self, Element};
use crate::read::error::FileProblem;
use crate::read::file::identity;
use crate::read::limits::MAX_NAME_BYTES;
use crate::read::memory::{Meter, ensure_memory_to_parse};
use crate::read::watch::Watch;
use crate::read::{json, text};

pub(super) fn parse_map(bytes: &[u8]) -> Result<Map, String> {
    parse(bytes, "map", tmx::map)
}

fn parse<T: DeserializeOwned>(
    bytes: &[u8],
    root_name: &str,
    from_xml: fn(&Element) -> Result<T, String>,
) -> Result<T, String> {
    ensure_memory_to_parse(bytes).map_err(|problem| problem.to_string())?;
    let text = text::decode(bytes);
    if !text.trim_start().starts_with('<') {
        return json::parse(&text).map_err(|error| error.to_string());
    }
    match xml::parse(&text)? {
        root if root.name == root_name => from_xml(&root),
        root => Err(root.fault(&format!("should be <{root_name}>"))),
    }
}

/// Reads each file once, however often it is named.
pub(super) struct Files<'a> {
    watch: &'a Watch,
    /// Counts the names and classes that objects take from templates.
    name_bytes: Meter,
    /// In the order of reading.
    pub hashes: Vec<(PathBuf, blake3::Hash)>,
    sheets: FxHashMap<PathBuf, Rc<Sheet>>,
    templates: FxHashMap<PathBuf, Rc<Template>>,
}

impl<'a> Files<'a> {
    pub fn new(watch: &'a Watch) -> Self {
        let name_bytes = Meter::new("bytes of names", MAX_NAME_BYTES, 4);
        let (hashes, sheets, templates) = Default::default();
        Self { watch, name_bytes, hashes, sheets, templates }
    }

    /// The tile sets that the file at `owner` holds or names.
    pub fn catalogue(&mut self, sets: Vec<Tileset>, owner: &Path) -> Result<Catalogue, String> {
        let entry = |set: Tileset| {
            let first_gid = set.firstgid;
            let sheet = match &set.source {
                Some(source) => self.external_sheet(source, owner)?,
                None => Some(self.sheet(set, owner)?),
            };
            Ok((first_gid, sheet))
        };
        sets.into_iter().map(entry).collect::<Result<_, String>>().map(Catalogue::new)
    }

    /// An object of the map with all that its template gives it, and the tile that it shows.
    pub fn complete(
        &mut self,
        object: &Object,
        catalogue: &Catalogue,
        map: &Path,
    ) -> Result<(Object, Option<TileRef>), String> {
        let mut object = object.clone();
        let template = self.apply_template(&mut object, map)?;
        let tile = match (object.gid.filter(|&gid| gid != 0), template) {
            (Some(gid), _) => catalogue.find(gid)?,
            (None, Some((template, path))) => self.tile_of(&template, &path)?,
            (None, None) => None,
        };
        Ok((object, tile))
    }

    fn tile_of(&mut self, template: &Template, path: &Path) -> Result<Option<TileRef>, String> {
        let Some(gid) = template.object.gid else { return Ok(None) };
        let reference = |set: &Tileset| Tileset {
            firstgid: set.firstgid,
            source: set.source.clone(),
            ..Tileset::default()
        };
        let catalogue = self.catalogue(template.tileset.iter().map(reference).collect(), path)?;
        catalogue.find(gid).map_err(|fault| within("template", path, &fault))
    }

    fn apply_template(
        &mut self,
        object: &mut Object,
        owner: &Path,
    ) -> Result<Option<(Rc<Template>, PathBuf)>, String> {
        let Some(source) = &object.template else { return Ok(None) };
        let path = beside(owner, source);
        let key = identity(&path);
        if !self.templates.contains_key(&key) {
            let template = self.load(&path, "template", tmx::template);
            let template = template.map_err(|fault| within("template", &path, &fault))?;
            self.templates.insert(key.clone(), Rc::new(template));
        }
        let template = self.templates[&key].clone();
        let name_bytes = template.object.name().len() + template.object.class().len();
        self.name_bytes.add(name_bytes).map_err(|problem| problem.to_string())?;
        object.inherit(&template.object);
        Ok(Some((template, path)))
    }

    /// `None` for one that is built into the editor, such as that of automapping. It has no file,
    /// and its tiles are only notes for rules.
    fn external_sheet(&mut self, source: &str, owner: &Path) -> Result<Option<Rc<Sheet>>, String> {
        if source.starts_with(":/") || source.starts_with("qrc:/") {
            return Ok(None);
        }
        let path = beside(owner, source);
        let key = identity(&path);
        if !self.sheets.contains_key(&key) {
            let sheet =
                self.load(&path, "tileset", tmx::tileset).and_then(|set| self.sheet(set, &path));
            self.sheets.insert(key.clone(), sheet.map_err(|it| within("tile set", &path, &it))?);
        }
        Ok(Some(self.sheets[&key].clone()))
    }

    fn sheet(&mut self, mut set: Tileset, owner: &Path) -> Result<Rc<Sheet>, String> {
        for shape in set.tiles.iter_mut().flat_map(|tile| &mut tile.objectgroup.objects) {
            self.apply_template(shape, owner)?;
        }
        Sheet::new(set).map(Rc::new)
    }

    fn load<T: DeserializeOwned>(
        &mut self,
        path: &Path,
        root_name: &str,
        from_xml: fn(&Element) -> Result<T, String>,
    ) -> Result<T, String> {
        let bytes = self.watch.load_companion(path).map_err(|problem| match problem {
            FileProblem::Io(error) => format!("cannot read it: {error}\n  {MOVED}"),
            other => other.to_string(),
        })?;
        self.hashes.push((path.to_owned(), blake3::hash(&bytes)));
        parse(&text::narrow(&bytes).map_err(|it| it.to_string())?, root_name, from_xml)
    }
}

const MOVED: &str = "its path is relative to the file that names it, so keep the two together";

fn beside(owner: &Path, source: &str) -> PathBuf {
    owner.parent().unwrap_or(owner).join(source.replace('\\', "/"))
}

fn within(what: &str, path: &Path, fault: &str) -> String {
    format!("{what} {path:?}: {fault}")
}
