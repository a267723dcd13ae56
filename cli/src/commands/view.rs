//! `navbake view`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use navbake::model::Nav;
use navbake::{NavFile, Progress, Settings};
use navbake_export::internal::with_whole_ground;
use navbake_export::{ExportKind, Page};

use super::Outcome;
use crate::console::Console;
use crate::level_files::{BakedLevel, LevelFiles};
use crate::outputs;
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
    /// Leave the level out of the page
    #[arg(long, conflicts_with = "levels")]
    no_level: bool,
    /// The page to write [default: FILE.html]
    #[arg(short, long, value_name = "OUT.html")]
    output: Option<PathBuf>,
    /// The same bake before pruning, to show what was removed
    #[arg(long, value_name = "WHOLE.nav", conflicts_with = "bounds")]
    unpruned: Option<PathBuf>,
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    let path = args.output.clone().unwrap_or_else(|| args.file.with_extension("html"));
    let inputs = std::iter::once(&args.file)
        .chain(args.level.given())
        .chain(&args.level.config)
        .chain(&args.unpruned);
    let output = outputs::export(
        &path,
        ExportKind::Page,
        &inputs.map(PathBuf::as_path).collect::<Vec<&Path>>(),
    )?;
    let portion = args.bounds.open(&args.file)?;
    let (file, reader) = (portion.file(), |settings: &Settings| portion.read_level(settings));
    let unpruned = args.unpruned.as_deref().map(NavFile::open).transpose()?;
    let read =
        || args.level.try_read((&file.nav, &args.file), reader, "the page shows no level", console);
    let baked = if args.no_level { None } else { read()? };

    let title = args.file.file_name().unwrap_or_default().to_string_lossy();
    let mut page = Page::new(&title, &file.nav).sections(sections(file));
    if let Some(baked) = &baked {
        baked.warn_if_changed(&file.nav, console);
        page = page.level(&baked.level);
    }
    if let Some((whole, name)) = unpruned.as_ref().zip(args.unpruned.as_ref()) {
        let mismatch = || format!("{} is not what {title} was pruned from", name.display());
        page = page.unpruned(&whole.nav).with_context(mismatch)?;
    }
    if let Some(baked) = &baked {
        page = with_every_island(page, &file.nav, baked, console);
    }
    let mut bytes = Vec::new();
    page.write(&mut bytes)?;
    output.write(&bytes)?;
    console.summary(format_args!("{}: {} bytes\n", path.display(), bytes.len()))?;
    Ok(Outcome::Done)
}

/// A file records only the largest islands that it has lost, so the level's ground is made again.
fn with_every_island<'a>(
    page: Page<'a>,
    nav: &Nav,
    baked: &BakedLevel,
    console: Console,
) -> Page<'a> {
    let is_pruned = nav.layers.iter().any(|layer| layer.pruned.is_some());
    if !is_pruned || !navbake::level_differences(nav, &baked.level).is_empty() {
        return page;
    }
    match navbake::internal::whole_ground(&baked.level, &baked.settings, Progress::silent()) {
        Ok(ground) => with_whole_ground(page, &ground),
        Err(why) => {
            console.warn(format_args!("the page lists only the largest removed islands: {why}"));
            page
        }
    }
}

/// Each part of the file with its size, under its agent's name if there are several.
fn sections(file: &NavFile) -> impl Iterator<Item = (String, u64)> + '_ {
    let layers = &file.nav.layers;
    file.sections.iter().map(move |section| {
        let owner = section.layer.and_then(|index| layers.get(index)).filter(|_| layers.len() > 1);
        let prefix = owner.map_or_else(String::new, |layer| format!("{}: ", layer.agent.name));
        (prefix + &section.name, section.bytes)
    })
}
