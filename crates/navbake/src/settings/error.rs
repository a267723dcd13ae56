//! What can be wrong with settings.

use std::path::PathBuf;
use std::{fmt, io};

/// A line of a settings file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file.
    pub path: PathBuf,
    /// Counted from 1.
    pub line: usize,
}

impl Location {
    /// What goes before a message about something that may have come from a file.
    pub(crate) fn prefix(location: &Option<Self>) -> String {
        location.as_ref().map_or_else(String::new, |location| format!("{location}: "))
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.path.display(), self.line)
    }
}

/// Why settings cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    /// The file cannot be read.
    #[error("cannot read the settings file {}: {cause}", path.display())]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The file is not TOML.
    #[error("{location}: {problem}")]
    Syntax {
        /// Where reading stopped.
        location: Location,
        /// Why it stopped.
        problem: String,
    },
    /// A key is unknown or missing, or its value is impossible.
    #[error("{}{key}: {problem}", Location::prefix(location))]
    Invalid {
        /// With its table, as in `agent.radius`.
        key: String,
        /// What is wrong with it.
        problem: String,
        /// `None` if the value did not come from a file.
        location: Option<Location>,
    },
    /// A custom property of an object in the level is unknown or missing, or its value is impossible.
    #[error("object {object:?}: {problem}")]
    Marker {
        /// The object's name.
        object: String,
        /// What is wrong, with the name of the property.
        problem: String,
    },
}

impl SettingsError {
    /// The entry numbers in `key` are dropped: the line says which entry is meant.
    pub(crate) fn invalid(key: &str, problem: String, location: Option<Location>) -> Self {
        let names: Vec<&str> = key.split('.').filter(|p| p.parse::<usize>().is_err()).collect();
        Self::Invalid { key: names.join("."), problem, location }
    }
}
