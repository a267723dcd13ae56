//! `navbake check`

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use navbake::{CheckReport, Finding, NavFile, Settings};
use serde::Serialize;

use super::Outcome;
use super::bake::is_settings;
use crate::console::{Console, printable};
use crate::level_files::LevelFiles;
use crate::nav_files;

#[derive(clap::Args)]
pub struct Args {
    /// A baked file, or a folder of them. More of either may follow, in place of the level
    #[arg(value_name = "FILE.nav")]
    file: PathBuf,
    #[command(flatten)]
    level: LevelFiles,
    /// The most bytes that a file may have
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
struct Answer {
    file: String,
    ok: bool,
    #[serde(flatten)]
    detail: Detail,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Detail {
    Checked {
        bytes: u64,
        #[serde(flatten)]
        report: CheckReport,
    },
    Failed {
        error: String,
    },
}

/// One baked file, and what it is held to.
struct Subject<'a> {
    file: &'a Path,
    level: LevelFiles,
    /// What its messages begin with. They need nothing if it is the only file.
    prefix: String,
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    let (more, others): (Vec<_>, Vec<_>) =
        args.level.given().iter().cloned().partition(|it| it.is_dir() || nav_files::is_nav(it));
    let (own_settings, levels): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|it| is_settings(it));
    let named: Vec<PathBuf> = std::iter::once(args.file.clone()).chain(more).collect();
    let files = nav_files::expand(&named)?;
    for settings in &own_settings {
        ensure!(
            files.iter().any(|file| file.file_stem() == settings.file_stem()),
            "no baked file has the name of {}\nif the settings are for every file, give them with -c",
            settings.display()
        );
    }
    let is_batch = named.len() > 1 || args.file.is_dir();
    ensure!(
        !is_batch || levels.is_empty(),
        "a level can be named for only one baked file\ngive each its own .toml, with `files` under [level]"
    );
    let subjects = files.iter().map(|file| {
        let own = own_settings.iter().filter(|it| it.file_stem() == file.file_stem());
        let config = args.level.config.iter().chain(own).cloned().collect();
        let prefix = if is_batch { format!("{}: ", file.display()) } else { String::new() };
        Subject { file, level: LevelFiles::new(levels.clone(), config), prefix }
    });
    let subjects: Vec<Subject> = subjects.collect();
    if is_batch {
        return check_all(&subjects, args, console);
    }
    let answer = subjects[0].check(args, console)?;
    if args.json {
        console.json(&answer)?;
    }
    Ok(Outcome::answer(answer.ok))
}

/// A file that cannot be checked stops no other, and makes the status 2.
fn check_all(subjects: &[Subject], args: &Args, console: Console) -> Result<Outcome> {
    let attempt = |subject: &Subject| {
        subject.check(args, console).unwrap_or_else(|error| {
            console.error(&error);
            let detail = Detail::Failed { error: format!("{error:#}") };
            Answer { file: subject.file.display().to_string(), ok: false, detail }
        })
    };
    let answers: Vec<Answer> = subjects.iter().map(attempt).collect();
    if args.json {
        console.json(&answers)?;
    }
    let failed = answers.iter().filter(|it| matches!(it.detail, Detail::Failed { .. }));
    let failed: Vec<&str> = failed.map(|it| &it.file[..]).collect();
    let (count, all) = (failed.len(), answers.len());
    ensure!(count == 0, "{count} of {all} files could not be checked: {}", failed.join(", "));
    Ok(Outcome::answer(answers.iter().all(|answer| answer.ok)))
}

impl Subject<'_> {
    fn check(&self, args: &Args, console: Console) -> Result<Answer> {
        let prefix = &self.prefix;
        let mut settings = Settings::load_all(&self.level.config)?;
        let budgets = &mut settings.budgets;
        budgets.max_bytes = args.max_bytes.or(budgets.max_bytes);
        budgets.max_polygons = args.max_polygons.or(budgets.max_polygons);
        budgets.max_links = args.max_links.or(budgets.max_links);
        let file = NavFile::open(self.file)?;
        if settings.describes_bake() || settings.names_objects() || !self.level.given().is_empty() {
            match self.level.find(&file.nav, self.file, &settings) {
                Ok(files) => settings.level.files = files,
                Err(why) => console.warn(format_args!("{prefix}the level was not compared: {why}")),
            }
        }
        let report = navbake::check(&file.nav, file.bytes, &settings)?;
        if report.checks == 0 {
            console.warn(format_args!(
                "{prefix}the file loads, but there is no budget or route to check\ngive -c or --max-bytes"
            ));
        }
        for warning in &report.warnings {
            console.warn(format_args!("{prefix}{}", describe(warning)));
        }
        if !args.json {
            self.print(&report, console)?;
        }
        Ok(Answer {
            file: self.file.display().to_string(),
            ok: report.failures.is_empty(),
            detail: Detail::Checked { bytes: file.bytes, report },
        })
    }

    fn print(&self, report: &CheckReport, console: Console) -> Result<()> {
        let prefix = printable(&self.prefix);
        for failure in &report.failures {
            console.print(format_args!("failed: {prefix}{}\n", describe(failure)))?;
        }
        let (all, name) = (report.checks, self.file.display());
        let held = all - report.failures.len();
        console.summary(format_args!("{name}: {held} of {all} checks hold\n"))
    }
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
