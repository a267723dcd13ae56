//! The command lines of navbake and Recast.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::agent;
use crate::level::Level;
use crate::mesh::Mesh;
use crate::process::Process;

/// Makes navbake keep every island, as Recast does here.
pub const EVERY_ISLAND: &str = "--min-island-area=0";
pub const NO_LINKS: &str = "--no-links";

/// How Recast divides floors into regions.
#[derive(Clone, Copy)]
pub enum Partition {
    /// Its default, which gives the better polygons.
    Watershed,
    /// Mostly the faster.
    Monotone,
}

pub struct Bakers {
    navbake: PathBuf,
    /// Where the programs of `recast/` were built.
    recast_folder: PathBuf,
}

impl Bakers {
    /// Builds Recast's side if it is out of date.
    pub fn find(navbake: Option<PathBuf>) -> Result<Self> {
        let here = Path::new(env!("CARGO_MANIFEST_DIR"));
        let navbake = navbake.unwrap_or_else(|| here.join("../../target/release/navbake"));
        ensure!(
            navbake.is_file(),
            "there is no {}: run `cargo build --release`, or name a binary with --navbake",
            navbake.display()
        );
        let recast_folder = Process::new(here.join("build")).run()?.trim_end().into();
        Ok(Self { navbake: navbake.canonicalize()?, recast_folder })
    }

    /// One of navbake's commands, on a file.
    pub fn command(&self, name: &str, file: &Path) -> Process {
        Process::new(&self.navbake).args(["--quiet", name]).arg(file)
    }

    pub fn navbake(&self, level: &Level, output: &Path, flags: &[&str]) -> Process {
        let bake = self.command("bake", &level.obj()).arg("-o").arg(output).args(flags);
        bake.args(words(&agent::WALKING)).args(words(&agent::JUMPING))
    }

    pub fn recast(&self, level: &Level, output: &Path, partition: Partition) -> Process {
        let partition = match partition {
            Partition::Watershed => "watershed",
            Partition::Monotone => "monotone",
        };
        let bake = self.peer("recast-bake").arg(level.obj());
        bake.arg("-o").arg(output).args(["--partition", partition]).args(words(&agent::WALKING))
    }

    /// One of the programs of `recast/`.
    pub fn peer(&self, name: &str) -> Process {
        Process::new(self.recast_folder.join(name))
    }

    /// Bakes into `output`, and reads that back.
    pub fn navbake_mesh(&self, level: &Level, output: &Path, flags: &[&str]) -> Result<Mesh> {
        self.navbake(level, output, flags).run()?;
        Mesh::from_json(&self.command("export", output).args(["--format", "json"]).run()?)
    }

    pub fn recast_mesh(&self, level: &Level) -> Result<Mesh> {
        let tile_set = level.file("recast.bin");
        self.recast(level, &tile_set, Partition::Watershed).run()?;
        let surface = self.peer("detour-surface").arg(tile_set);
        Mesh::from_json(&surface.run()?)
    }
}

fn words(flags: &[(&str, f64)]) -> impl Iterator<Item = String> {
    flags.iter().flat_map(|(name, value)| [name.to_string(), value.to_string()])
}
