//! A level with its bake, to learn or be judged in.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use navbake::model::Nav;
use navbake::query::Map;
use navbake::{Event, Level, Progress};
use navbake_playtest::learning::Occupancy;
use navbake_playtest::{Course, Scenery};

#[derive(clap::Args)]
pub struct LevelArgs {
    /// The level's files [default: the `files` of its settings]
    #[arg(value_name = "LEVEL")]
    levels: Vec<PathBuf>,
    /// The level's settings, as for `navbake bake`; may be repeated
    #[arg(short, long, value_name = "FILE.toml")]
    pub config: Vec<PathBuf>,
    /// Whose body to use [default: the first agent's]
    #[arg(long, value_name = "NAME")]
    agent: Option<String>,
}

pub struct Arena {
    pub level: Level,
    pub nav: Nav,
    pub occupancy: Occupancy,
    map: Map,
    scenery: Scenery,
}

impl Arena {
    /// The bake chooses starts and goals, and teaches. It is the one that `navbake bake` makes.
    pub fn bake(args: &LevelArgs, cell_m: f64) -> Result<Self> {
        let mut settings = navbake::Settings::load_all(&args.config)?;
        if !args.levels.is_empty() {
            settings.level.files.clone_from(&args.levels);
        }
        ensure!(!settings.level.files.is_empty(), "name a level, or settings with `level.files`");
        let warn = |event| {
            if let Event::Warning(text) = event {
                eprintln!("warning: {text}");
            }
        };
        let level = navbake::read_level(&settings, Progress::new(&warn))?;
        let nav = navbake::bake(&level, &settings, Progress::new(&warn))?;
        let map = Map::new(nav.clone(), args.agent.as_deref())?;
        let scenery = navbake::scenery(&level, &settings)?;
        Ok(Self { occupancy: Occupancy::bake(&scenery, cell_m)?, level, nav, map, scenery })
    }

    pub fn course(&self) -> Result<Course<'_>> {
        Ok(Course::new(&self.scenery, &self.map)?)
    }
}
