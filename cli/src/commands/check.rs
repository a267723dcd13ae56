//! `navbake check`

use std::path::PathBuf;

use anyhow::Result;
use navbake::{CheckReport, Finding, NavFile, Settings};
use serde::Serialize;

use super::Outcome;
use crate::console::{Console, printable};
use crate::level_files::LevelFiles;

#[derive(clap::Args)]
pub struct Args {
    /// A baked file
    #[arg(value_name = "FILE.nav")]
    file: PathBuf,
    #[command(flatten)]
    level: LevelFiles,
    /// The most bytes that the file may have
    #[arg(long, value_name = "N")]
    max_bytes: Option<u64>,
    /// The most polygons that a layer may have
    #[arg(long, value_name = "N")]
    max_polygons: Option<u64>,
    /// The most links that a layer may have
    #[arg(long, value_name = "N")]
    max_links: Option<u64>,
    /// Print one JSON value instead of text
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct CheckAnswer<'a> {
    ok: bool,
    bytes: u64,
    #[serde(flatten)]
    report: &'a CheckReport,
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    let mut settings = Settings::load_all(&args.level.config)?;
    let budgets = &mut settings.budgets;
    budgets.max_bytes = args.max_bytes.or(budgets.max_bytes);
    budgets.max_polygons = args.max_polygons.or(budgets.max_polygons);
    budgets.max_links = args.max_links.or(budgets.max_links);
    let file = NavFile::open(&args.file)?;
    if settings.describes_bake() || !args.level.given().is_empty() {
        match args.level.find(&file.nav, &args.file, &settings) {
            Ok(files) => settings.level.files = files,
            Err(why) => console.warn(format_args!("the level was not compared: {why}")),
        }
    }
    let report = navbake::check(&file.nav, file.bytes, &settings)?;
    if report.checks == 0 {
        console.warn(
            "the file loads, but there is no budget or route to check\ngive -c or --max-bytes",
        );
    }
    report.warnings.iter().for_each(|warning| console.warn(describe(warning)));
    let ok = report.failures.is_empty();
    if args.json {
        console.json(&CheckAnswer { ok, bytes: file.bytes, report: &report })?;
    } else {
        for failure in &report.failures {
            console.print(format_args!("failed: {}\n", describe(failure)))?;
        }
        let (all, name) = (report.checks, args.file.display());
        let held = all - report.failures.len();
        console.summary(format_args!("{name}: {held} of {all} checks hold\n"))?;
    }
    Ok(Outcome::answer(ok))
}

fn describe(finding: &Finding) -> String {
    let place = finding.file.as_ref().zip(finding.line);
    let parts = [
        Some(
            place.map_or(finding.check.into(), |(file, line)| format!("{}:{line}", file.display())),
        ),
        finding.name.clone(),
        finding.agent.as_ref().map(|agent| format!("agent {agent:?}")),
        Some(finding.message.clone()),
    ];
    printable(&parts.into_iter().flatten().collect::<Vec<_>>().join(": "))
}
