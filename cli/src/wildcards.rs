//! Expands `*` and `?` in the names of files, which the shells of Windows leave to the program.
//!
//! Only positional arguments are expanded. The value of a flag such as `--exclude tree_*` is a pattern of objects, and
//! must not turn into `tree_oak.obj`. Its quotes cannot tell, since PowerShell removes them.

use std::ffi::OsString;

use clap::Command;
use clap::error::ErrorKind;
use glob::MatchOptions;

/// A name that matches no file is an error.
pub fn expand(
    mut command: Command,
    arguments: Vec<OsString>,
) -> Result<Vec<OsString>, clap::Error> {
    command.build();
    let flags = command
        .get_subcommands()
        .flat_map(Command::get_arguments)
        .filter(|it| it.get_action().takes_values());
    let with_values: Vec<String> = flags
        .flat_map(|it| {
            [
                it.get_long().map(|name| format!("--{name}")),
                it.get_short().map(|letter| format!("-{letter}")),
            ]
        })
        .flatten()
        .collect();
    let mut expanded: Vec<OsString> = Vec::new();
    for argument in arguments {
        let is_value = expanded
            .last()
            .is_some_and(|last| with_values.iter().any(|flag| last == flag.as_str()));
        match argument.to_str().filter(|it| !is_value && is_pattern(it)).map(|it| (it, matches(it)))
        {
            Some((pattern, files)) if files.is_empty() => {
                return Err(clap::Error::raw(
                    ErrorKind::Io,
                    format!("no file matches {pattern}\n"),
                ));
            }
            Some((_, files)) => expanded.extend(files),
            None => expanded.push(argument),
        }
    }
    Ok(expanded)
}

/// The question mark in `\\?\C:\long\path` is no wildcard.
fn is_pattern(argument: &str) -> bool {
    !argument.starts_with('-') && argument.trim_start_matches(r"\\?\").contains(['*', '?'])
}

/// In the order of their names, so that a level of several files is the same as on other systems.
fn matches(pattern: &str) -> Vec<OsString> {
    // Brackets are ordinary letters in the names of Windows.
    let pattern = pattern.replace('[', "[[]");
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    glob::glob_with(&pattern, options).into_iter().flatten().flatten().map(Into::into).collect()
}
