//! A dependency file, in the form that Make and Ninja both read.

use std::path::{Path, PathBuf};

/// One rule: `target` must be baked again when any of `inputs` changes.
pub fn rule(target: &Path, inputs: &[PathBuf]) -> String {
    let inputs: Vec<String> = inputs.iter().map(|input| escape(input)).collect();
    format!("{}: {}\n", escape(target), inputs.join(" "))
}

fn escape(path: &Path) -> String {
    let text = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let text = text.replace('$', "$$").replace(' ', "\\ ").replace('#', "\\#");
    // On Windows a colon follows a drive letter, which both tools expect bare.
    if cfg!(windows) { text } else { text.replace(':', "\\:") }
}
