//! A dependency file for Make or Ninja.

use std::path::{Path, PathBuf};

/// Who reads the file. The two spell all names alike but those with `=`, `;`, `%` or `|`.
#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Reader {
    #[default]
    Make,
    Ninja,
}

impl Reader {
    /// The rules for one output: it must be baked again when any of `inputs` changes.
    pub fn rules(self, target: &Path, inputs: &[PathBuf]) -> String {
        let needed: Vec<String> = inputs.iter().map(|input| self.escape(input, '|')).collect();
        let mut rules = format!("{}: {}\n", self.escape(target, '%'), needed.join(" "));
        // Without a rule of its own, an input that has been renamed would stop Make.
        for input in inputs.iter().filter(|_| self == Self::Make) {
            rules += &format!("{}:\n", self.escape(input, '%'));
        }
        rules
    }

    /// `special` is what Make takes for syntax on this side of the colon.
    fn escape(self, path: &Path, special: char) -> String {
        let text = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        let spell = |letter: char| match letter {
            '$' => "$$".to_owned(),
            // On Windows a colon follows a drive letter, which both tools expect bare.
            ':' if cfg!(windows) => letter.into(),
            ' ' | '#' | ':' => format!("\\{letter}"),
            _ if self == Self::Ninja => letter.into(),
            // Make looks for these before it expands anything, so a function hides them.
            '=' => "$(firstword =)".to_owned(),
            ';' => "$(firstword \\;)".to_owned(),
            _ if letter == special => format!("\\{letter}"),
            _ => letter.into(),
        };
        text.chars().map(spell).collect()
    }
}
