//! `navbake diff`

mod comparison;
mod folders;

use std::path::PathBuf;

use anyhow::{Result, ensure};

use self::comparison::Comparison;
use super::Outcome;
use crate::console::Console;

#[derive(clap::Args)]
pub struct Args {
    /// The earlier bake, or a folder of them
    #[arg(value_name = "OLD.nav")]
    old: PathBuf,
    /// The later bake, or a folder of them
    #[arg(value_name = "NEW.nav")]
    new: PathBuf,
    /// Print one JSON value, with every change, instead of tables
    #[arg(long)]
    json: bool,
}

pub fn run(Args { old, new, json }: &Args, console: Console) -> Result<Outcome> {
    if old.is_dir() || new.is_dir() {
        for path in [old, new] {
            ensure!(
                path.is_dir(),
                "{} is no folder\ngive two files, or two folders",
                path.display()
            );
        }
        return folders::compare(old, new, *json, console);
    }
    let comparison = Comparison::open(old, new)?;
    if *json { console.json(&comparison) } else { console.summary(&comparison) }?;
    Ok(Outcome::answer(comparison.same))
}
