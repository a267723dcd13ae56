//! `navbake inspect`

use std::path::PathBuf;

use anyhow::Result;
use navbake::NavFile;

use super::Outcome;
use crate::console::Console;
use crate::report::Report;

#[derive(clap::Args)]
pub struct Args {
    /// A baked file
    #[arg(value_name = "FILE.nav")]
    file: PathBuf,
    /// Print one JSON value instead of tables
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    let report = Report::new(&args.file, &NavFile::open(&args.file)?);
    if args.json { console.json(&report) } else { console.print(report.in_full()) }?;
    Ok(Outcome::Done)
}
