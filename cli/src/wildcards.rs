//! Expands `*` and `?` in the names of files, which the shells of Windows leave to the program.
//!
//! Only positional arguments are expanded. The value of a flag such as `--exclude tree_*` is a pattern of objects, and
//! must not turn into `tree_oak.obj`. Its quotes cannot tell, since PowerShell removes them.

use std::ffi::OsString;

use clap::Command;
use glob::MatchOptions;

/// A name that matches no file stays as it is, to be refused as a missing file.
pub fn expand(mut command: Command, arguments: Vec<OsString>) -> Vec<OsString> {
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
        let pattern = argument
            .to_str()
            .filter(|it| !is_value && !it.starts_with('-') && it.contains(['*', '?']));
        match pattern.map(matches).filter(|files| !files.is_empty()) {
            Some(files) => expanded.extend(files),
            None => expanded.push(argument),
        }
    }
    expanded
}

/// In the order of their names, so that a level of several files is the same as on other systems.
fn matches(pattern: &str) -> Vec<OsString> {
    // Brackets are ordinary letters in the names of Windows.
    let pattern = pattern.replace('[', "[[]");
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    glob::glob_with(&pattern, options).into_iter().flatten().flatten().map(Into::into).collect()
}
