//! A dependency file for Make or Ninja.

use std::path::{Path, PathBuf};

/// Who reads the file. The two spell all names alike but those with `= ; % | [ * ?`.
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

    /// Whether a file that begins with `head` is a depfile of an earlier bake: its first rule is for
    /// a nav file or for one of `targets`, and it has no recipes, as a Makefile would.
    pub fn recognizes(self, head: &[u8], targets: &[&Path]) -> bool {
        let text = String::from_utf8_lossy(head);
        let Some((first, _)) = text.lines().next().and_then(|line| line.split_once(": ")) else {
            return false;
        };
        let is_ours =
            first.ends_with(".nav") || targets.iter().any(|it| self.escape(it, '%') == first);
        is_ours && !text.lines().any(|line| line.starts_with(char::is_whitespace))
    }

    /// A warning, if the reader has no spelling for this name.
    pub fn warning(self, path: &Path) -> Option<String> {
        let text = with_slashes(path);
        let (tool, unspellable) = match self {
            Self::Make => ("Make", "\\"),
            Self::Ninja => ("Ninja", ";*<>|^`\\'\"&?"),
        };
        let letter = text.chars().find(|&it| it.is_control() || unspellable.contains(it));
        let fault = match letter {
            _ if path.to_str().is_none() => "cannot be given a name that is not UTF-8".to_owned(),
            Some(letter @ ('\'' | '"' | '&' | '?')) => {
                format!("before 1.12 cannot read {letter:?} in a depfile")
            }
            Some(letter) => format!("cannot read {letter:?} in a depfile"),
            None if self == Self::Make && text.ends_with(')') => {
                "takes a name that ends in ')' for a member of an archive".to_owned()
            }
            None => return None,
        };
        Some(format!(
            "{tool} {fault}, and so cannot tell when {} changes\nrename the file",
            path.display()
        ))
    }

    /// `special` is what Make takes for syntax on this side of the colon.
    fn escape(self, path: &Path, special: char) -> String {
        let spell = |letter: char| match letter {
            '$' => "$$".to_owned(),
            // On Windows a colon follows a drive letter, which both tools expect bare.
            ':' if cfg!(windows) => letter.into(),
            ' ' | '#' | ':' => format!("\\{letter}"),
            _ if self == Self::Ninja => letter.into(),
            // Make looks for these before it expands anything, so a function hides them.
            '=' => "$(firstword =)".to_owned(),
            ';' => "$(firstword \\;)".to_owned(),
            // Make would take these for wildcards, and watch whatever they match.
            '[' | '*' | '?' => format!("\\{letter}"),
            _ if letter == special => format!("\\{letter}"),
            _ => letter.into(),
        };
        with_slashes(path).chars().map(spell).collect()
    }
}

fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
