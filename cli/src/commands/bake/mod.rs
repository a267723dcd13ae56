//! `navbake bake`

mod depfile;
mod jobs;
mod shard;
mod watch;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use navbake::internal::FileCensus;
use navbake::{BakeError, Cache, NavFile, OpenWorld, Output, Progress, Settings, Shard};
use serde::Serialize;

pub use self::jobs::is_settings;
use self::jobs::{Job, Jobs};
use self::watch::Inputs;
use super::Outcome;
use crate::console::Console;
use crate::flags::{self, SettingsFlags};
use crate::monitor::{self, Log};
use crate::outputs;
use crate::report::Report;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true, args_override_self = true)]
pub struct Args {
    /// Level files: together one level if -o names a file, and otherwise a level each. A .toml file
    /// is a level with its own settings
    #[arg(value_name = "LEVEL")]
    levels: Vec<PathBuf>,
    /// The file to write, or a folder/ for a file each [default: LEVEL.nav]
    #[arg(short, long, value_name = "OUT.nav", value_parser = flags::nav_output())]
    output: Option<PathBuf>,
    /// A settings file; may be repeated, each goes over those before it, and flags beat all
    #[arg(short, long, value_name = "FILE.toml")]
    config: Vec<PathBuf>,
    /// Print one JSON value instead of tables
    #[arg(long)]
    json: bool,
    /// Bake the walk mesh alone
    #[arg(long)]
    no_links: bool,
    /// How many threads to use; it never changes the result [default: 0, one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,
    /// Also write the files that each output depends on, for Make or Ninja
    #[arg(long, value_name = "FILE.d")]
    depfile: Option<PathBuf>,
    /// Who reads that file; it matters only for names with = ; % | [ * or ?
    #[arg(long, value_name = "TOOL", value_enum, default_value_t, requires = "depfile")]
    depfile_for: depfile::Reader,
    /// Reuse the results in this folder, and add to them; it never changes the result
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Write no nav file, but put share I of N into the cache, for a last bake to assemble
    #[arg(long, value_name = "I/N", requires = "cache", conflicts_with_all = ["watch", "depfile"])]
    shard: Option<Shard>,
    /// A level of several files that is to have chunks is baked in squares about this wide, one at a time.
    /// Smaller ones take less memory and more time
    #[arg(long, value_name = "METRES", default_value_t = OpenWorld::SECTOR_M)]
    sector_size: f64,
    /// Bake again whenever a level or the settings change
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    settings: SettingsFlags,
}

#[derive(Serialize)]
struct Baked {
    #[serde(flatten)]
    report: Report,
    #[serde(flatten)]
    log: Log,
    #[serde(skip)]
    depfile_rule: String,
}

/// One level of a batch.
#[derive(Serialize)]
#[serde(untagged)]
enum Attempt {
    Baked(Box<Baked>),
    Failed { file: String, error: String },
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    start_threads(args.threads)?;
    if args.watch {
        return watch::repeat(console, |inputs| run_once(args, console, inputs));
    }
    run_once(args, console, &mut Inputs::default())
}

fn run_once(args: &Args, console: Console, watched: &mut Inputs) -> Result<Outcome> {
    watched.note(args.config.iter().chain(&args.levels).cloned());
    let mut inputs: Vec<PathBuf> = args.config.iter().chain(&args.levels).cloned().collect();
    let mut load = |own: Option<&Path>, is_whole: bool| {
        let mut settings = Settings::load_all(
            &args.config.iter().map(PathBuf::as_path).chain(own).collect::<Vec<_>>(),
        )?;
        watched.note(settings.level.files.iter().cloned());
        inputs.extend(settings.level.files.iter().cloned());
        args.settings.apply(&mut settings);
        settings.with_links = !args.no_links;
        is_whole.then(|| flags::validate(&settings)).transpose()?;
        anyhow::Ok(settings)
    };
    // Shared settings may lack what each level's own will add, such as an agent that they name.
    let is_whole = args.levels.is_empty() || !args.levels.iter().all(|it| is_settings(it));
    let common = load(None, is_whole)?;
    let jobs =
        jobs::plan(&args.levels, args.output.as_deref(), &common, |own| load(Some(own), true))?;
    let inputs: Vec<&Path> = inputs.iter().map(PathBuf::as_path).collect();
    let depfile = depfile_output(args, &inputs, &jobs.outputs())?;
    let cache = args.cache.as_deref().map(Cache::open).transpose();
    if let Some(shard) = args.shard {
        let cache = cache?.context("--shard needs --cache")?;
        return shard::fill(jobs, (shard, &cache), args, console);
    }
    let mut baker = Baker { console, args, depfile, cache, watched };
    match jobs {
        Jobs::One(job) => baker.one(*job),
        Jobs::Batch(jobs) => baker.batch(jobs),
    }
}

fn depfile_output(args: &Args, inputs: &[&Path], targets: &[&Path]) -> Result<Option<Output>> {
    let Some(path) = &args.depfile else { return Ok(None) };
    let absolute = |path: &Path| std::path::absolute(path).ok();
    anyhow::ensure!(
        targets.iter().all(|target| absolute(target) != absolute(path)),
        "{} would be both the nav file and the depfile\nname another with --depfile",
        path.display()
    );
    let is_depfile = |head: &[u8]| args.depfile_for.recognizes(head, targets);
    Ok(Some(Output::new(path, inputs)?.only_over("depfile", is_depfile)?))
}

/// The main thread is one of the workers, which spares a small level a thread and its hand-overs.
pub fn start_threads(count: Option<u16>) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count.unwrap_or(0).into());
    pool.use_current_thread()
        .build_global()
        .context("cannot start threads; try fewer, with --threads")
}

struct Baker<'a> {
    console: Console,
    args: &'a Args,
    depfile: Option<Output>,
    /// One that cannot be opened is only a warning, since the bake does not need it.
    cache: Result<Option<Cache>, navbake::CacheError>,
    watched: &'a mut Inputs,
}

impl Baker<'_> {
    fn one(&mut self, job: Job) -> Result<Outcome> {
        let baked = self.bake(job, None, true)?;
        self.write_depfile(&baked.depfile_rule)?;
        if self.args.json {
            self.console.json(&baked)?;
        } else {
            self.console.summary(baked.report.after_bake(&baked.log))?;
        }
        Ok(Outcome::Done)
    }

    fn batch(&mut self, jobs: Vec<Job>) -> Result<Outcome> {
        let all = jobs.len();
        let (mut attempts, mut rules, mut failed) = (Vec::new(), String::new(), Vec::new());
        for (index, job) in jobs.into_iter().enumerate() {
            let (name, file) = (job.name.clone(), job.output.display().to_string());
            match self.bake(job, Some(&name), index + 1 == all) {
                Ok(baked) => {
                    if !self.args.json {
                        self.console.summary(baked.report.after_bake(&baked.log) + "\n")?;
                    }
                    rules += &baked.depfile_rule;
                    attempts.push(Attempt::Baked(Box::new(baked)));
                }
                Err(error) => {
                    self.console.error(&error);
                    attempts.push(Attempt::Failed { file, error: format!("{error:#}") });
                    failed.push(name);
                }
            }
        }
        if self.args.json {
            self.console.json(&attempts)?;
        }
        if failed.len() < all {
            self.write_depfile(&rules)?;
        }
        let (count, names) = (failed.len(), failed.join(", "));
        anyhow::ensure!(count == 0, "{count} of {all} levels failed: {names}");
        Ok(Outcome::Done)
    }

    fn bake(&mut self, job: Job, name: Option<&str>, is_last: bool) -> Result<Baked> {
        let settings = job.settings?;
        let cache = self.cache.as_ref().ok().and_then(Option::as_ref);
        let (result, mut log) = monitor::follow(self.console, name, &settings, |progress| {
            bake_to(&job.output, &settings, self.args.sector_size, cache, progress)
        });
        let Written { mut inputs, file, level } =
            result.map_err(|error| self.without_repeats(error, &log))?;
        if let Err(error) = &self.cache {
            self.console.warn(error);
            log.warnings.push(error.to_string());
        }
        self.watched.note(inputs.iter().cloned());
        inputs.extend(settings.paths().map(Path::to_owned));
        let depfile_rule = self.args.depfile_for.rules(&job.output, &inputs);
        for path in inputs.iter().chain([&job.output]).filter(|_| self.depfile.is_some()) {
            if let Some(warning) = self.args.depfile_for.warning(path) {
                self.console.warn(&warning);
                log.warnings.push(warning);
            }
        }
        let report = Report::new(&job.output, &file);
        if is_last && !self.args.watch {
            // The system takes the memory back faster than it could be freed.
            std::mem::forget((level, file));
        }
        Ok(Baked { report, log, depfile_rule })
    }

    /// Drops the hints that the user has just seen as warnings.
    fn without_repeats(&self, error: anyhow::Error, log: &Log) -> anyhow::Error {
        match error.downcast_ref::<BakeError>().filter(|_| !self.console.quiet) {
            Some(diagnosed @ BakeError::Diagnosed { .. }) => {
                anyhow::anyhow!(diagnosed.after_warnings(&log.warnings))
            }
            _ => error,
        }
    }

    fn write_depfile(&self, rules: &str) -> Result<()> {
        let Some(depfile) = &self.depfile else { return Ok(()) };
        Ok(depfile.write(rules.as_bytes())?)
    }
}

struct Written {
    /// The level's files.
    inputs: Vec<PathBuf>,
    file: NavFile,
    /// If it was in memory as a whole.
    level: Option<navbake::Level>,
}

fn bake_to(
    path: &Path,
    settings: &Settings,
    sector_m: f64,
    cache: Option<&Cache>,
    progress: Progress,
) -> Result<Written> {
    let files = settings.level.files.iter().map(PathBuf::as_path);
    let output = outputs::nav(path, &files.chain(settings.paths()).collect::<Vec<_>>())?;
    if let Some(world) = OpenWorld::survey(settings, sector_m, progress)? {
        let file = NavFile::save_encoded(&world.bake(cache, progress)?, &output, progress)?;
        return Ok(Written { inputs: world.paths().to_vec(), file, level: None });
    }
    let level = navbake::read_level(settings, progress)?;
    let nav = navbake::bake_cached(&level, settings, cache, progress)?;
    let file = NavFile::save(nav, &output, progress)?;
    Ok(Written { inputs: level.paths().to_vec(), file, level: Some(level) })
}
