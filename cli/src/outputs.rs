//! The files that commands write. Each may replace only a file of its own kind.

use std::path::Path;

use anyhow::Result;
use navbake::{NavFile, Output};
use navbake_export::ExportKind;

pub fn nav(path: &Path, inputs: &[&Path]) -> Result<Output> {
    Ok(Output::new(path, inputs)?.only_over("nav file", NavFile::recognizes)?)
}

pub fn export(path: &Path, kind: ExportKind, inputs: &[&Path]) -> Result<Output> {
    Ok(Output::new(path, inputs)?.only_over(kind.name(), |head| kind.recognizes(head))?)
}

pub fn numpy_array(path: &Path, inputs: &[&Path]) -> Result<Output> {
    let is_array = |head: &[u8]| head.starts_with(b"\x93NUMPY");
    Ok(Output::new(path, inputs)?.only_over("NumPy array", is_array)?)
}
