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
    /// Meshes with a skin or morph weights were read as they were modelled.
    Deformed {
        /// How many.
        count: usize,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File { path, oddity } => write!(f, "{}: {oddity}", path.display()),
            Self::UnusedPattern(pattern) => write!(f, "no object or group matches \"{pattern}\""),
        }
    }
}

impl fmt::Display for Oddity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let s = |count: &usize| if *count == 1 { "" } else { "s" };
        match self {
            Self::NoFaces => write!(f, "the file has no faces"),
            Self::OtherScenes { count } => {
                write!(f, "read the default scene, and skipped {count} other{}", s(count))
            }
            Self::Deformed { count } => write!(
                f,
                "read {count} skinned or morphed object{} as modelled, without the pose",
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
