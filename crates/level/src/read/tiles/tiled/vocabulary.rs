//! The words that make something solid, one-way or free.

use super::marks::Marks;
use crate::names::Pattern;
use crate::read::options::ReadOptions;
use crate::read::text::quoted;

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

/// Values that say yes or no to whatever their property is called.
const YES_VALUES: &[&str] = &["true", "yes", "on", "1", "full", "block", "blocked", "blocking"];
const NO_VALUES: &[&str] =
    &["false", "no", "off", "0", "none", "free", "empty", "air", "passable", "nonsolid"];

/// Properties whose text is a class by another name.
const KIND_NAMES: &[&str] = &["type", "kind", "class", "tiletype", "collisiontype"];

fn plain(word: &str) -> String {
    word.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

fn is_among(words: &[&str], word: &str) -> bool {
    words.contains(&plain(word).as_str())
}

fn is_usual(word: &str) -> bool {
    is_among(SOLID_WORDS, word) || is_among(ONE_WAY_WORDS, word)
}

/// Whether some values are a plain yes or no. An enum of flags that has none set is a no, whereas an
/// empty text is only unset.
fn answer(values: &[&str], is_enum: bool) -> Option<bool> {
    let all_among = |words| values.iter().all(|value| is_among(words, value));
    match values {
        [] => is_enum.then_some(false),
        _ if all_among(YES_VALUES) => Some(true),
        _ => all_among(NO_VALUES).then_some(false),
    }
}

#[derive(Clone, Copy)]
pub(super) struct Vocabulary<'a>(pub &'a ReadOptions);

impl<'a> Vocabulary<'a> {
    /// In the order in which [`Marks::patterns`] counts them.
    pub fn patterns(self) -> impl Iterator<Item = &'a Pattern> {
        self.0.solid.iter().chain(&self.0.one_way)
    }

    /// What a name or a class says, which is true, or a property that is true or false.
    pub fn word(self, word: &str, is_true: bool) -> Marks {
        if word.is_empty() {
            return Marks::default();
        }
        let simple = plain(word);
        let knows = |given: &[Pattern], usual: &[&str]| match given {
            [] => usual.contains(&simple.as_str()),
            _ => given.iter().any(|pattern| pattern.matches(word)),
        };
        let matched = self.patterns().enumerate().filter(|(_, it)| is_true && it.matches(word));
        Marks {
            solid: knows(&self.0.solid, SOLID_WORDS).then_some(is_true),
            one_way: knows(&self.0.one_way, ONE_WAY_WORDS).then_some(is_true),
            is_scenery: is_true && SCENERY_STARTS.iter().any(|start| simple.starts_with(start)),
            patterns: matched.map(|(index, _)| index).collect(),
            ..Marks::default()
        }
    }

    /// What a property says that holds a text, or some values of an enum.
    pub fn values(self, name: &str, values: &[&str], is_enum: bool) -> Marks {
        let by_name = self.word(name, true);
        let is_class = is_enum || self.is_about_collision(name);
        let words = values.iter().filter(|_| is_class).map(|value| self.word(value, true));
        let said = Marks { is_scenery: false, ..words.fold(Marks::default(), |a, b| a.beside(&b)) };
        match answer(values, is_enum).filter(|_| said.kind().is_none()) {
            Some(true) => return by_name,
            Some(false) => {
                // An enum chooses between all the kinds, so its "none" also rules out one-way.
                let marks = self.word(name, false);
                return Marks {
                    one_way: marks.one_way.or(marks.solid.filter(|_| is_enum)),
                    ..marks
                };
            }
            None if values.is_empty() || by_name.kind().is_none() => return said,
            None => {}
        }
        let has_usual = |words| values.iter().any(|value| is_among(words, value));
        let is_one_way = said.one_way.is_some() || has_usual(ONE_WAY_WORDS);
        if is_one_way || said.solid.is_some() || has_usual(SOLID_WORDS) {
            let solid = (!is_one_way).then_some(true);
            return Marks { solid, one_way: Some(is_one_way), ..said.beside(&by_name) };
        }
        Marks { patterns: by_name.patterns, ..unclear(name, &quoted(&values.join(","))) }
    }

    /// Whether a property of this name would say what kind of tile something is.
    pub fn is_about_collision(self, name: &str) -> bool {
        is_usual(name) || is_among(KIND_NAMES, name) || self.word(name, true).kind().is_some()
    }
}

/// The marks of a property whose value cannot be understood.
pub(super) fn unclear(name: &str, value: &str) -> Marks {
    Marks { unclear: Some(format!("{} = {value}", quoted(name)).into()), ..Marks::default() }
}
