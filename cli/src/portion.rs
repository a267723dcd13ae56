//! A baked file, or the box of it that `--bounds` names.

use std::path::Path;

use anyhow::{Result, ensure};
use navbake::model::DVec3;
use navbake::{BakeError, Excerpt, Level, NavFile, Settings, VerifyReport};

use crate::{flags, level_files};

#[derive(clap::Args)]
pub struct BoundsFlag {
    /// Take only the ground in the box between two corners, and the links that start there
    #[arg(long, value_name = "X,Y,Z,X,Y,Z", allow_hyphen_values = true, value_parser = flags::corners)]
    bounds: Option<[DVec3; 2]>,
}

pub enum Portion {
    Whole(NavFile),
    Box(Excerpt),
}

impl BoundsFlag {
    pub fn open(&self, path: &Path) -> Result<Portion> {
        let Some(corners) = self.bounds else { return Ok(Portion::Whole(NavFile::open(path)?)) };
        let excerpt = Excerpt::open(path, corners)?;
        ensure!(
            excerpt.file.nav.layers.iter().any(|layer| layer.mesh.polygon_count() > 0),
            "{} has no ground within --bounds\nthe corners are in the level's own coordinates",
            path.display()
        );
        Ok(Portion::Box(excerpt))
    }
}

impl Portion {
    pub fn file(&self) -> &NavFile {
        match self {
            Self::Whole(file) => file,
            Self::Box(excerpt) => &excerpt.file,
        }
    }

    pub fn read_level(&self, settings: &Settings) -> Result<Level, BakeError> {
        match self {
            Self::Whole(_) => level_files::read_whole(settings),
            Self::Box(excerpt) => excerpt.read_level(settings),
        }
    }

    pub fn verify(&self, level: &Level) -> VerifyReport {
        match self {
            Self::Whole(file) => navbake::verify(&file.nav, level),
            Self::Box(excerpt) => excerpt.verify(level),
        }
    }
}
