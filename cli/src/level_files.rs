//! Finds the level that a nav file was baked from, in one way for every command.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use navbake::model::Nav;
use navbake::{BakeError, Level, Progress, Settings};

use crate::console::Console;

#[derive(clap::Args)]
pub struct LevelFiles {
    /// The level that it was baked from [default: the `files` of the settings, or else files of the
    /// baked names beside FILE.nav, beside the settings or in this folder]
    #[arg(value_name = "LEVEL")]
    levels: Vec<PathBuf>,
    /// A settings file; may be repeated, and each goes over those before it
    #[arg(short, long, value_name = "FILE.toml")]
    pub config: Vec<PathBuf>,
}

/// A level, and the settings that read it as it was baked.
pub struct BakedLevel {
    pub level: Level,
    pub settings: Settings,
}

impl LevelFiles {
    pub fn new(levels: Vec<PathBuf>, config: Vec<PathBuf>) -> Self {
        Self { levels, config }
    }

    pub fn given(&self) -> &[PathBuf] {
        &self.levels
    }

    /// The level's files, or where they were looked for. `settings` are those of `-c`.
    pub fn find(&self, nav: &Nav, nav_path: &Path, settings: &Settings) -> Result<Vec<PathBuf>> {
        if let Some(named) =
            [&self.levels, &settings.level.files].into_iter().find(|it| !it.is_empty())
        {
            return Ok(named.clone());
        }
        let neighbours =
            std::iter::once(nav_path).chain(self.config.iter().rev().map(PathBuf::as_path));
        let folders: Vec<&Path> =
            neighbours.filter_map(Path::parent).chain([Path::new("")]).collect();
        let find = |name: &String| {
            // The name comes from the file, so it must not lead into another folder.
            let own = Path::new(name).file_name().unwrap_or_default();
            folders.iter().map(|folder| folder.join(own)).find(|path| path.is_file()).ok_or_else(
                || {
                    anyhow!(
                        "cannot find the level file {name} beside {} or in this folder",
                        nav_path.display()
                    )
                },
            )
        };
        anyhow::ensure!(!nav.sources.is_empty(), "{} names no level file", nav_path.display());
        nav.sources.iter().map(|source| find(&source.name)).collect()
    }

    /// For a command that cannot do without.
    pub fn require(&self, nav: &Nav, nav_path: &Path) -> Result<BakedLevel> {
        self.read_with(nav, nav_path, read_whole)
    }

    fn read_with(&self, nav: &Nav, nav_path: &Path, read: impl Reader) -> Result<BakedLevel> {
        let files = self.find(nav, nav_path, &Settings::load_all(&self.config)?);
        let settings = Settings::as_baked(nav, &files.map_err(|why| anyhow!("{why}\n{REMEDY}"))?)?;
        Ok(BakedLevel { level: read(&settings)?, settings })
    }

    /// For one that can do less, as `loss` tells the user. A level that was named must be readable.
    pub fn try_read(
        &self,
        (nav, nav_path): (&Nav, &Path),
        read: impl Reader,
        loss: &str,
        console: Console,
    ) -> Result<Option<BakedLevel>> {
        let is_named =
            !self.levels.is_empty() || !Settings::load_all(&self.config)?.level.files.is_empty();
        match self.read_with(nav, nav_path, read) {
            Err(why) if !is_named => {
                console.warn(format_args!("{loss}: {why}"));
                Ok(None)
            }
            result => result.map(Some),
        }
    }
}

/// Reads a level, or a part of it.
pub trait Reader: FnOnce(&Settings) -> Result<Level, BakeError> {}

impl<F: FnOnce(&Settings) -> Result<Level, BakeError>> Reader for F {}

pub fn read_whole(settings: &Settings) -> Result<Level, BakeError> {
    navbake::read_level(settings, Progress::silent())
}

const REMEDY: &str =
    "name the level after the nav file, or give -c the settings that it was baked with";

impl BakedLevel {
    pub fn warn_if_changed(&self, nav: &Nav, console: Console) {
        for difference in navbake::level_differences(nav, &self.level) {
            console.warn(format_args!("not the level that was baked: {difference}"));
        }
    }
}
