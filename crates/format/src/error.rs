//! Why a file could not be read or written.

use std::io;
use std::path::PathBuf;

use navbake_model::{MeshError, NavError};

use crate::VERSION;

/// Why some bytes are no usable `.nav` file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// There are no bytes at all.
    #[error("the file is empty")]
    Empty,
    /// The bytes do not start as a `.nav` file does.
    #[error("this is not a navbake file")]
    Foreign,
    /// Git left its placeholder where the file should be.
    #[error("this is a Git LFS pointer, not the file itself; run `git lfs pull`")]
    LfsPointer,
    /// A tool took the file for text.
    #[error("the file's line endings were converted; copy it or check it in as binary")]
    ConvertedAsText,
    /// The end is missing.
    #[error("the file is cut short: it has {found} of {expected} bytes; copy or bake it again")]
    Truncated {
        /// The length that the header states, or the header's own length.
        expected: u64,
        /// The length of the file.
        found: u64,
    },
    /// There is more than the header states.
    #[error("the file is damaged: it is longer than its stated {0} bytes; copy or bake it again")]
    Overlong(u64),
    /// The bytes have changed since they were written.
    #[error("the file is damaged: its checksum is wrong; copy or bake it again")]
    Checksum,
    /// The bytes of one chunk have changed since they were written. The other chunks can still be
    /// loaded one by one.
    #[error(
        "chunk {number} of agent {agent:?} is damaged: its checksum is wrong; copy or bake the file again"
    )]
    #[non_exhaustive]
    DamagedChunk {
        /// The agent whose layer it belongs to.
        agent: String,
        /// Its number in that layer.
        number: u32,
    },
    /// The file has a later format version than [`VERSION`].
    #[error("the file has format version {0} and this navbake reads {VERSION}; update navbake")]
    NewerVersion(u16),
    /// The file relies on something that this version does not know.
    #[error("the file uses {0}, which this navbake does not know; update navbake")]
    Unsupported(String),
    /// The checksum is right, but a section contradicts itself or another.
    #[error("the file's {section} section is invalid: {fault}")]
    Malformed {
        /// The name of the section.
        section: String,
        /// What is wrong with it.
        fault: String,
    },
    /// Every section could be read, but together they break the rules of the data.
    #[error("the file is invalid: {0}")]
    Invalid(NavError),
}

/// Why a file could not be loaded or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// The file could not be read.
    #[error("cannot read {}: {cause}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The file holds something else than it should.
    #[error("cannot load {}: {cause}", path.display())]
    Decode {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: DecodeError,
    },
    /// The data breaks its own rules, so it would not load again.
    #[error("cannot save {}: {cause}", path.display())]
    Encode {
        /// The file.
        path: PathBuf,
        /// The broken rule.
        cause: NavError,
    },
    /// The file could not be written. If it existed, it is as it was.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

/// What is wrong within a section. It is kept small, since every number read may return one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Broken(&'static str),
    Mesh(MeshError),
    /// A choice that a later version may have added, and its code.
    Unknown(&'static str, u32),
}

impl Fault {
    pub const ENDS_EARLY: Self = Self::Broken("it ends before all that it counts");
    pub const LEFT_OVER: Self = Self::Broken("it holds more than it counts");

    pub fn in_section(self, section: &str) -> DecodeError {
        let fault = match self {
            Self::Broken(fault) => fault.to_owned(),
            Self::Mesh(error) => error.to_string(),
            Self::Unknown(what, code) => return DecodeError::Unsupported(format!("{what} {code}")),
        };
        DecodeError::Malformed { section: section.to_owned(), fault }
    }
}
