//! Does the one job of the `wasm-bindgen` command that the package needs, at the version that the lock file names.
//! Usage: `bindgen FOLDER MODULE.wasm...`

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let mut arguments = std::env::args_os().skip(1);
    let folder = arguments.next().context("name the folder to write into")?;
    arguments.try_for_each(|module| {
        Bindgen::new()
            .input_path(module)
            .web(true)?
            .typescript(true)
            .remove_name_section(true)
            .omit_default_module_path(true)
            .generate(&folder)
    })
}
