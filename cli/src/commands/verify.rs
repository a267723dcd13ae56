//! `navbake verify`

use std::path::PathBuf;

use anyhow::Result;
use navbake::{LinkFailure, Obstruction, Settings, VerifyReport};
use serde::Serialize;

use super::Outcome;
use crate::clock::Clock;
use crate::console::{Console, printable};
use crate::level_files::LevelFiles;
use crate::portion::BoundsFlag;

#[derive(clap::Args)]
pub struct Args {
    /// A baked file
    #[arg(value_name = "FILE.nav")]
    file: PathBuf,
    #[command(flatten)]
    level: LevelFiles,
    #[command(flatten)]
    bounds: BoundsFlag,
    /// Print one JSON value instead of text
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct VerifyAnswer<'a> {
    ok: bool,
    #[serde(flatten)]
    report: &'a VerifyReport,
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    let portion = args.bounds.open(&args.file)?;
    let read = |settings: &Settings| portion.read_level(settings);
    let baked = args.level.try_read(
        (&portion.file().nav, &args.file),
        read,
        "no link was flown",
        console,
    )?;
    let clock = Clock::new(console, "");
    clock.begin("verify", None);
    let verify = || baked.map_or_else(VerifyReport::default, |it| portion.verify(&it.level));
    let report = clock.run(|| (), verify);
    let ok = report.failures.is_empty()
        && report.obstructions.is_empty()
        && report.level_differences.is_empty();
    if args.json {
        console.json(&VerifyAnswer { ok, report: &report })?;
        return Ok(Outcome::answer(ok));
    }
    let differences =
        report.level_differences.iter().map(|text| format!("not the level that was baked: {text}"));
    let obstructions = report.obstructions.iter().map(describe_obstruction);
    for line in differences.chain(report.failures.iter().map(describe)).chain(obstructions) {
        console.print(format_args!("failed: {}\n", printable(&line)))?;
    }
    let (all, name) = (report.links_flown, args.file.display());
    let held = all - report.failures.len();
    console.summary(format_args!(
        "{name}: the structure is sound, and {held} of {all} links hold\n"
    ))?;
    if let swept @ 1.. = report.rooms_and_edges_swept {
        let clear = swept - report.obstructions.len();
        console.summary(format_args!("{name}: {clear} of {swept} rooms and edges are clear\n"))?;
    }
    Ok(Outcome::answer(ok))
}

fn describe_obstruction(Obstruction { agent, kind, ends: [a, b], .. }: &Obstruction) -> String {
    format!("agent {agent:?}: the {kind} from {a} to {b}: the body hits the level")
}

fn describe(LinkFailure { agent, link, kind, start, end, fault, at, .. }: &LinkFailure) -> String {
    let place = at.map_or_else(String::new, |at| format!(" at {at}"));
    format!("agent {agent:?}: link {link}, {kind} from {start} to {end}: {fault}{place}")
}
