//! What was skipped or guessed while reading.

use std::fmt;
use std::path::PathBuf;

use crate::names::Pattern;

/// Something that did not stop the reading, but that the user may not intend.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Something in one file. Each kind is reported once a file.
    File {
        /// The file as it was named.
        path: PathBuf,
        /// What was found.
        oddity: Oddity,
    },
    /// An include or exclude pattern matches no object or group.
    UnusedPattern(Pattern),
    /// Some solids have their faces on the inside, so that their tops are no floor.
    InsideOut {
        /// The name and the place of each, as a message gives them.
        subjects: Vec<String>,
    },
}

/// What was skipped or guessed in one file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Oddity {
    /// The file adds nothing, though others do.
    NoFaces,
    /// Lines that are no OBJ statement were skipped.
    UnknownLines {
        /// How many.
        count: usize,
        /// The first of them, counting from 1.
        line: usize,
        /// Its start, safe to print.
        text: String,
    },
    /// Faces with fewer than three corners were skipped.
    ShortFaces {
        /// How many.
        count: usize,
        /// The line of the first.
        line: usize,
    },
    /// Free-form surfaces were skipped.
    Surfaces {
        /// How many.
        count: usize,
        /// The line of the first.
        line: usize,
    },
    /// A glTF file has scenes besides the default one, which alone was read.
    OtherScenes {
        /// How many.
        count: usize,
    },
    /// Meshes with morph weights were read as they were modelled.
    Deformed {
        /// How many.
        count: usize,
    },
    /// Parts of a Tiled map may not be baked as they were meant.
    Tiled {
        /// What is doubtful.
        doubt: TiledDoubt,
        /// Each of the layers, tiles or objects, as a message names it.
        subjects: Vec<String>,
    },
    /// Meshes that `KHR_node_visibility` hides were read like any other.
    HiddenNodes {
        /// Each of the hidden nodes, as a message names it.
        subjects: Vec<String>,
    },
}

/// Why a part of a Tiled map may not be baked as it was meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum TiledDoubt {
    /// Most of a layer's tiles are free, only because nothing marks them as solid.
    Unmarked,
    /// A solid layer has tiles with collision shapes, and others without.
    Shapeless,
    /// A layer would be solid, but has parallax.
    Backdrop,
    /// A shape does not follow the grid.
    OffGrid,
    /// A tile's picture is larger than the one cell that it fills.
    Oversized,
    /// Something solid lies outside the map.
    OutsideMap,
    /// An object is marked as solid, but is a point or a text.
    NoExtent,
    /// A property bears on collision, but its value is not understood.
    UnclearValue,
    /// A class or an enum may bear on collision, but no project was found that defines it.
    UndefinedType,
    /// A project file lies near the map, but is broken, or is one of several.
    UnusableProject,
}

impl TiledDoubt {
    /// What was done, and what to do about it.
    fn wording(self) -> [&'static str; 2] {
        match self {
            Self::Unmarked => [
                "nothing marks these tiles as solid, so they are free",
                "name what is solid with `level.solid`, or set the property `solid` to true or false",
            ],
            Self::Shapeless => [
                "tiles with no collision shape are solid too, since their layer is",
                "give those that are not the property `solid`, set to false",
            ],
            Self::Backdrop => [
                "what scrolls with parallax is a backdrop, and not solid",
                "if it is part of the level, set its parallax factor to 1",
            ],
            Self::OffGrid => [
                "shapes that do not follow the grid fill every tile that they reach into",
                "a side view has no slopes and no part tiles",
            ],
            Self::Oversized => [
                "tiles that stick out of their cell fill only that cell",
                "if more of one is solid, give it a collision shape",
            ],
            Self::OutsideMap => {
                ["what lies outside the map is left out", "if it matters, resize the map"]
            }
            Self::NoExtent => ["a point or a text cannot be solid", "draw it as a rectangle"],
            Self::UnclearValue => [
                "it cannot be known whether these properties mean solid, so they are ignored",
                "use `solid`, `one_way` or `none`, or name the value with `level.solid` or \
                 `level.one_way`; an enum that is saved as a number needs its .tiled-project file \
                 in the map's folder or above it",
            ],
            Self::UndefinedType => [
                "no Tiled project defines these classes and enums, so their defaults and numbers \
                 are ignored",
                "keep the .tiled-project file in the map's folder or above it; for classes, you \
                 can also export the map with Tiled's option \"Resolve object types and \
                 properties\"",
            ],
            Self::UnusableProject => [
                "the map's classes and enums cannot be taken from a Tiled project",
                "keep one sound .tiled-project file in the map's folder or above it",
            ],
        }
    }
}

fn first_few(subjects: &[String]) -> String {
    // About a line of names. The rest are counted.
    const SHOWN: usize = 12;
    match subjects.split_at_checked(SHOWN) {
        Some((shown, rest @ [_, ..])) => format!("{}, and {} more", shown.join(", "), rest.len()),
        _ => subjects.join(", "),
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File { path, oddity } => write!(f, "{}: {oddity}", path.display()),
            Self::UnusedPattern(pattern) => write!(f, "no object or group matches \"{pattern}\""),
            Self::InsideOut { subjects } => write!(
                f,
                "these solids are inside out, so their tops are no floor: {}\n  \
                 unless they are rooms, flip their faces in the editor, or try: \
                 `level.winding = \"both\"`",
                first_few(subjects)
            ),
        }
    }
}

impl fmt::Display for Oddity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let s = |count: &usize| if *count == 1 { "" } else { "s" };
        match self {
            Self::Tiled { doubt, subjects } => {
                let [done, remedy] = doubt.wording();
                write!(f, "{done}: {}\n  {remedy}", first_few(subjects))
            }
            Self::HiddenNodes { subjects } => write!(
                f,
                "hidden nodes are baked too, since collision meshes are often hidden: {}\n  \
                 leave out those that are no obstacle with `level.exclude`",
                first_few(subjects)
            ),
            Self::NoFaces => write!(f, "the file has no faces"),
            Self::OtherScenes { count } => {
                write!(f, "read the default scene, and skipped {count} other{}", s(count))
            }
            Self::Deformed { count } => write!(
                f,
                "read {count} morphed object{} as modelled, without the morph targets",
                s(count)
            ),
            Self::UnknownLines { count, line, text } => write!(
                f,
                "skipped {count} line{} with an unknown keyword, first on line {line}: {text}",
                s(count)
            ),
            Self::ShortFaces { count, line } => write!(
                f,
                "skipped {count} face{} with fewer than three corners, first on line {line}",
                s(count)
            ),
            Self::Surfaces { count, line } => write!(
                f,
                "skipped {count} free-form surface{}, first on line {line}; export as polygons",
                s(count)
            ),
        }
    }
}
