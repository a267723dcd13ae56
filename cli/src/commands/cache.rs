//! `navbake cache`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use navbake::{Cache, CacheSize};

use super::Outcome;
use crate::console::Console;

#[derive(clap::Args)]
pub struct Args {
    /// A folder that was given to bake's --cache
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Remove what was used longest ago, until at most this much is left
    #[arg(long, value_name = "N")]
    max_bytes: Option<u64>,
    /// Print one JSON value instead of text
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    let name = args.folder.display();
    ensure!(args.folder.is_dir(), "there is no folder {name}");
    let size = Cache::open(&args.folder)?.trim(args.max_bytes.unwrap_or(u64::MAX))?;
    if args.json {
        console.json(&size)?;
    } else {
        let CacheSize { entries, bytes, removed, .. } = size;
        console.summary(format_args!(
            "{name}: {entries} entries, {bytes} bytes; {removed} removed\n"
        ))?;
    }
    Ok(Outcome::Done)
}
