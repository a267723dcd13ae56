//! `navbake init`

use std::path::{Component, Path, PathBuf};

use anyhow::{Result, ensure};
use navbake::Output;

use super::Outcome;
use crate::console::Console;

#[derive(clap::Args)]
pub struct Args {
    /// A level to guess the units and axes of
    level: Option<PathBuf>,
    /// Write this file, which must not exist yet, instead of printing
    #[arg(short, long, value_name = "FILE.toml")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    let level = args.level.as_deref();
    let Some(path) = &args.output else {
        console.print(navbake::starter_settings(level.zip(level))?)?;
        return Ok(Outcome::Done);
    };
    ensure!(!path.exists(), "{} already exists\nremove it, or give another -o", path.display());
    let output = Output::new(path, &[])?;
    let name = level.map(|level| as_seen_from(path, level));
    let text = navbake::starter_settings(level.zip(name.as_deref()))?;
    output.write(text.as_bytes())?;
    console.summary(format_args!("wrote {0}\nnext: navbake bake -c {0}\n", path.display()))?;
    Ok(Outcome::Done)
}

/// The path by which a settings file names `target`.
fn as_seen_from(settings_file: &Path, target: &Path) -> PathBuf {
    let folder_of = |file: &Path| Path::new(".").join(file).parent()?.canonicalize().ok();
    let (Some(from), Some(to)) = (folder_of(settings_file), folder_of(target)) else {
        return target.to_owned();
    };
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let folder: PathBuf = up.chain(to.components().skip(shared)).collect();
    folder.join(target.file_name().unwrap_or_default())
}
