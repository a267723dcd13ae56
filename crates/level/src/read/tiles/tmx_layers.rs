//! Which tiles of a Tiled map are solid, by the names, classes and properties around them.

use glam::DVec2;
use navbake_model::Tile;
use tiled::{Layer, Map, Properties, PropertyValue, TileData};

use crate::names::{Names, Pattern};
use crate::read::error::TileProblem;
use crate::read::options::ReadOptions;

/// The words that count if the options give none, in small letters and without punctuation.
const SOLID_WORDS: &[&str] = &[
    "solid",
    "solids",
    "collision",
    "collisions",
    "collides",
    "collidable",
    "ground",
    "wall",
    "walls",
    "platform",
    "platforms",
    "terrain",
];
const ONE_WAY_WORDS: &[&str] = &["oneway", "onewayplatform", "onewayplatforms"];

/// A name or class, which is true, or a property with its value.
type Word = (String, bool);

/// A layer, with what it takes from the groups around it.
#[derive(Clone)]
pub(super) struct Nested<'a> {
    pub layer: Layer<'a>,
    pub names: Names,
    /// In pixels.
    pub offset: DVec2,
    /// Its own words, then those of each group, nearest first.
    words: Vec<Vec<Word>>,
}

/// Every layer, groups too, from the bottom one up.
pub(super) fn flatten(map: &Map) -> Vec<Nested<'_>> {
    fn add<'a>(layer: Layer<'a>, group: Option<&Nested>, all: &mut Vec<Nested<'a>>) {
        let groups = group.iter().flat_map(|it| it.names.object_and_groups()).cloned().collect();
        let own = DVec2::new(layer.offset_x.into(), layer.offset_y.into());
        let labels = [layer.name.as_str(), &layer.user_type];
        let outer = group.iter().flat_map(|group| &group.words).cloned();
        let nested = Nested {
            layer,
            names: Names { object: Some(layer.name.as_str().into()), groups, material: None },
            offset: own + group.map_or(DVec2::ZERO, |group| group.offset),
            words: [words(&labels, &layer.properties)].into_iter().chain(outer).collect(),
        };
        all.push(nested.clone());
        for inner in layer.as_group_layer().iter().flat_map(|group| group.layers()) {
            add(inner, Some(&nested), all);
        }
    }
    let mut all = Vec::new();
    map.layers().for_each(|layer| add(layer, None, &mut all));
    all
}

fn words(labels: &[&str], properties: &Properties) -> Vec<Word> {
    let flags = properties.iter().filter_map(|(name, value)| match value {
        PropertyValue::BoolValue(flag) => Some((name.clone(), *flag)),
        PropertyValue::IntValue(number) => Some((name.clone(), *number != 0)),
        PropertyValue::StringValue(text) => Some((name.clone(), text.to_lowercase().parse().ok()?)),
        _ => None,
    });
    let labels = labels.iter().filter(|label| !label.is_empty());
    labels.map(|&label| (label.to_owned(), true)).chain(flags).collect()
}

/// The words that stand for one kind of tile.
struct Rule<'a> {
    given: &'a [Pattern],
    usual: &'static [&'static str],
    /// Those of `given` that have made no tile of this kind so far.
    unused: Vec<&'a Pattern>,
}

impl<'a> Rule<'a> {
    fn new(given: &'a [Pattern], usual: &'static [&'static str]) -> Self {
        Self { given, usual, unused: given.iter().collect() }
    }

    fn knows(&self, word: &str) -> bool {
        if self.given.is_empty() {
            let plain = word.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
            return self.usual.contains(&plain.as_str());
        }
        self.given.iter().any(|pattern| pattern.matches(word))
    }

    /// The nearest list that has one of its words decides, and there a false property wins.
    fn verdict(&mut self, lists: &[&[Word]]) -> Option<bool> {
        for (word, _) in lists.iter().copied().flatten().filter(|(_, is_true)| *is_true) {
            self.unused.retain(|pattern| !pattern.matches(word));
        }
        let own = |list: &&[Word]| list.iter().filter(|it| self.knows(&it.0)).map(|it| it.1).min();
        lists.iter().find_map(own)
    }
}

pub(super) struct Sorter<'a> {
    solid: Rule<'a>,
    one_way: Rule<'a>,
    tile_layers: Vec<String>,
    /// What a tile is if nothing says.
    is_solid_unless_told: bool,
}

impl<'a> Sorter<'a> {
    /// A map with one tile layer, in which no tile is marked as solid, is all walls and floors.
    pub fn new(options: &'a ReadOptions, layers: &[Nested]) -> Self {
        let solid = Rule::new(&options.solid, SOLID_WORDS);
        let tiled = layers.iter().filter(|nested| nested.layer.as_tile_layer().is_some());
        let tile_layers: Vec<_> = tiled.map(|nested| nested.layer.name.clone()).collect();
        let sets = layers.first().map_or(&[][..], |nested| nested.layer.map().tilesets());
        let mut marks = sets.iter().flat_map(|set| set.tiles()).flat_map(|(_, it)| tile_words(&it));
        let is_marked = marks.any(|(word, is_true)| is_true && solid.knows(&word));
        let is_solid_unless_told = tile_layers.len() == 1 && options.solid.is_empty() && !is_marked;
        let one_way = Rule::new(&options.one_way, ONE_WAY_WORDS);
        Self { is_solid_unless_told, one_way, solid, tile_layers }
    }

    pub fn sort(&mut self, layer: &Nested, tile: Option<&TileData>) -> Tile {
        let own = tile.map(tile_words);
        let lists: Vec<&[Word]> = own.iter().chain(&layer.words).map(Vec::as_slice).collect();
        match (self.one_way.verdict(&lists), self.solid.verdict(&lists)) {
            (Some(true), _) => Tile::OneWay,
            (_, solid) if solid.unwrap_or(self.is_solid_unless_told) => Tile::Solid,
            _ => Tile::Free,
        }
    }

    pub fn finish(self, has_found_any: bool) -> Result<(), TileProblem> {
        let layers = self.tile_layers;
        match self.solid.unused.iter().chain(&self.one_way.unused).next() {
            Some(pattern) => {
                Err(TileProblem::UnusedPattern { pattern: pattern.to_string(), layers })
            }
            None if has_found_any => Ok(()),
            None => Err(TileProblem::NoSolidLayer { layers }),
        }
    }
}

fn tile_words(tile: &TileData) -> Vec<Word> {
    words(&[&tile.user_type], &tile.properties)
}
