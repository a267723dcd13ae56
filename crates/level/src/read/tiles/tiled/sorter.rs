//! What is solid, by the names, classes and properties around it.

use std::collections::BTreeSet;
use std::rc::Rc;

use navbake_model::Tile;

use super::document::{Layer, Object, TileData};
use super::doubts::Doubts;
use super::marks::Marks;
use super::outline::Outline;
use super::project::Project;
use super::properties::Properties;
use super::statements::Interpreter;
use super::tilesets::TileRef;
use super::vocabulary::Vocabulary;
use crate::names::Pattern;
use crate::read::Input;
use crate::read::error::FileProblem;
use crate::read::memory::Meter;
use crate::read::text::quoted;
use crate::warning::TiledDoubt;

/// How many corners and properties a map may take from its tiles, templates and classes, each use
/// counted. Without a limit, a small file could have each of its objects repeat a huge template.
const MAX_COPIES: u64 = 1 << 23;
/// What one of them takes on its way to the canvas, at most.
const COPY_BYTES: u64 = 128;

/// A layer, a tile or an object.
struct Subject<'a> {
    name: &'a str,
    class: &'a str,
    /// Its own, and then those of its template.
    properties: &'a [&'a Properties],
    /// The tile that an object shows.
    tile: Option<&'a TileData>,
}

pub(super) struct Sorter<'a> {
    interpreter: Interpreter<'a>,
    /// For each of the options' patterns, whether it has matched anything that was sorted.
    is_used: Vec<bool>,
    unclear: BTreeSet<Rc<str>>,
    undefined_types: BTreeSet<Rc<str>>,
}

impl<'a> Sorter<'a> {
    pub fn new(input: Input<'a>) -> Self {
        let (vocabulary, project) =
            (Vocabulary(input.options), Project::new(input.path, input.watch));
        let copies =
            Meter::new("corners and properties in its tiles and objects", MAX_COPIES, COPY_BYTES);
        Self {
            interpreter: Interpreter::new(vocabulary, project, copies),
            is_used: vocabulary.patterns().map(|_| false).collect(),
            unclear: BTreeSet::new(),
            undefined_types: BTreeSet::new(),
        }
    }

    pub fn of_layer(&mut self, layer: &Layer) -> Result<Marks, FileProblem> {
        let Layer { name, class, properties, .. } = layer;
        self.marks(Subject { name, class, properties: &[properties], tile: None })
    }

    pub fn of_tile(&mut self, tile: Option<&TileData>) -> Result<Marks, FileProblem> {
        self.marks(Subject { name: "", class: "", properties: &[], tile })
    }

    pub fn of_object(
        &mut self,
        object: &Object,
        tile: Option<&TileData>,
    ) -> Result<Marks, FileProblem> {
        let properties = &[&object.properties, &object.inherited];
        self.marks(Subject { name: object.name(), class: object.class(), properties, tile })
    }

    /// A tile's collision shapes in the pixels of its picture, each with its own marks.
    pub fn shapes_of(&mut self, tile: &TileRef) -> Result<Vec<(Marks, Outline)>, FileProblem> {
        let mut shapes = Vec::new();
        for shape in tile.shapes() {
            let marks = self.of_object(shape, None)?;
            shapes.extend(self.outline(shape)?.map(|outline| (marks, outline)));
        }
        Ok(shapes)
    }

    /// The outline of an object, counted against the limit.
    pub fn outline(&mut self, object: &Object) -> Result<Option<Outline>, FileProblem> {
        self.interpreter.copies.add(Outline::corner_count(object))?;
        Ok(Outline::of(object))
    }

    /// As in Tiled, a property overrides its namesake in the template, then in the tile, and then in the
    /// class. An object has its tile's class only if it has none of its own.
    fn marks(&mut self, subject: Subject) -> Result<Marks, FileProblem> {
        const OWN: usize = 0;
        const TILE: usize = 1;
        let (class, class_rank) = match subject.tile {
            Some(tile) if subject.class.is_empty() => (tile.class.as_str(), TILE),
            _ => (subject.class, OWN),
        };
        let interpreter = &mut self.interpreter;
        interpreter.copies.add(4 + (subject.name.len() + class.len()) / 16)?;
        let own = subject.properties.iter().map(|&list| (list, OWN));
        let mut sources = Vec::new();
        for (list, rank) in own.chain(subject.tile.map(|tile| (&tile.properties, TILE))) {
            sources.push((interpreter.statements(list)?, rank));
        }
        sources.push((interpreter.defaults(class)?, class_rank));
        let mut ranks = [interpreter.vocabulary.word(subject.name, true), Marks::default()];
        let mut add = |rank: usize, marks: &Marks| {
            ranks[rank] = std::mem::take(&mut ranks[rank]).beside(marks)
        };
        add(class_rank, &interpreter.vocabulary.word(class, true));
        for (index, (source, rank)) in sources.iter().enumerate() {
            interpreter.copies.add(source.telling.len())?;
            let is_overridden = |path| sources[..index].iter().any(|it| it.0.paths.contains(path));
            source
                .telling
                .iter()
                .filter(|it| !is_overridden(&it.0))
                .for_each(|it| add(*rank, &it.1));
        }
        let [own, of_tile] = ranks;
        Ok(self.noting_class(own.within(&of_tile), class))
    }

    /// The defaults of a class matter only to what has no marks of its own.
    fn noting_class(&self, marks: Marks, class: &str) -> Marks {
        let options = self.interpreter.vocabulary.0;
        let is_place = options.markers.iter().any(|pattern| pattern.matches(class));
        if marks.kind().is_some() || marks.is_scenery || is_place {
            return Marks { undefined_type: None, ..marks };
        }
        let is_undefined = !class.is_empty() && self.interpreter.project.is_missing();
        let undefined_type = is_undefined.then(|| quoted(class).into());
        Marks { undefined_type: undefined_type.or(marks.undefined_type), ..marks }
    }

    /// What something with these marks is; `None` if they do not say. What they leave unknown is
    /// kept for a warning.
    pub fn sort(&mut self, marks: &Marks) -> Option<Tile> {
        marks.patterns.iter().for_each(|&pattern| self.is_used[pattern] = true);
        self.unclear.extend(marks.unclear.clone());
        self.undefined_types.extend(marks.undefined_type.clone());
        marks.kind()
    }

    /// A pattern of the options that nothing has matched.
    pub fn unused(&self) -> Option<&Pattern> {
        let mut patterns = self.interpreter.vocabulary.patterns().zip(&self.is_used);
        patterns.find(|(_, is_used)| !**is_used).map(|(pattern, _)| pattern)
    }

    pub fn project(&self) -> &Project<'a> {
        &self.interpreter.project
    }

    /// Most classes have nothing to do with collision. So they are doubted only in a map that marks
    /// things by properties, or that `has_unmarked` tiles which may have been meant as solid.
    pub fn report(&self, has_unmarked: bool, doubts: &mut Doubts) {
        let mut add = |doubt, subject: &str| doubts.add(doubt, subject.to_owned());
        self.unclear.iter().for_each(|it| add(TiledDoubt::UnclearValue, it));
        self.project().faults.iter().for_each(|it| add(TiledDoubt::UnusableProject, it));
        if has_unmarked || self.interpreter.has_met_marks {
            self.undefined_types.iter().for_each(|it| add(TiledDoubt::UndefinedType, it));
        }
    }
}
