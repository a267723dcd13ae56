//! What is solid, by the names, classes and properties around it.

use navbake_model::Tile;

use super::document::Word;
use crate::names::Pattern;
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

/// How the names of layers start that are plainly there to be looked at.
const SCENERY_STARTS: &[&str] = &["back", "bg", "cloud", "deco", "detail", "scenery", "sky"];

fn plain(word: &str) -> String {
    word.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

pub(super) fn is_scenery(lists: &[&[Word]]) -> bool {
    let mut words = lists.iter().copied().flatten().filter(|(_, is_true)| *is_true);
    words.any(|(word, _)| SCENERY_STARTS.iter().any(|start| plain(word).starts_with(start)))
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
            return self.usual.contains(&plain(word).as_str());
        }
        self.given.iter().any(|pattern| pattern.matches(word))
    }

    /// The nearest list that has one of its words decides, and there a false property wins.
    fn verdict(&self, lists: &[&[Word]]) -> Option<bool> {
        let own = |list: &&[Word]| list.iter().filter(|it| self.knows(&it.0)).map(|it| it.1).min();
        lists.iter().find_map(own)
    }

    fn note_use(&mut self, lists: &[&[Word]]) {
        for (word, _) in lists.iter().copied().flatten().filter(|(_, is_true)| *is_true) {
            self.unused.retain(|pattern| !pattern.matches(word));
        }
    }
}

pub(super) struct Sorter<'a> {
    solid: Rule<'a>,
    one_way: Rule<'a>,
}

impl<'a> Sorter<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        let solid = Rule::new(&options.solid, SOLID_WORDS);
        Self { solid, one_way: Rule::new(&options.one_way, ONE_WAY_WORDS) }
    }

    /// What something is that has these lists of words around it, nearest first; `None` if they do
    /// not say.
    pub fn sort(&mut self, lists: &[&[Word]]) -> Option<Tile> {
        self.solid.note_use(lists);
        self.one_way.note_use(lists);
        match (self.one_way.verdict(lists), self.solid.verdict(lists)) {
            (Some(true), _) => Some(Tile::OneWay),
            (_, solid) => solid.map(|is_solid| if is_solid { Tile::Solid } else { Tile::Free }),
        }
    }

    pub fn says_solid(&self, lists: &[&[Word]]) -> bool {
        self.solid.verdict(lists) == Some(true)
    }

    /// A pattern of the options that nothing has matched.
    pub fn unused(&self) -> Option<&Pattern> {
        self.solid.unused.iter().chain(&self.one_way.unused).next().copied()
    }
}
