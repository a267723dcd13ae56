//! `navbake export`

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use navbake::model::Nav;
use navbake::{NavFile, Output};

use super::Outcome;
use crate::console;

#[derive(clap::Args)]
pub struct Args {
    /// A baked file
    #[arg(value_name = "FILE.nav")]
    file: PathBuf,
    /// [default: the extension of OUT]
    #[arg(long)]
    format: Option<Format>,
    /// The file to write; standard output if it is - or not given
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Export only this agent's layer
    #[arg(long, value_name = "NAME")]
    agent: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Polygons, neighbours and links with their trajectories
    Json,
    /// Faces and lines, to lay over the level in an editor
    Obj,
    /// A picture from above, with links and a legend
    Png,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let path = args.output.as_deref().filter(|&path| path != Path::new("-"));
    let by_extension = || Format::from_str(path?.extension()?.to_str()?, true).ok();
    let format = args.format.or_else(by_extension).context("say what to write, with --format")?;
    let output = path.map(|path| Output::new(path, &[&args.file])).transpose()?;
    let mut nav = NavFile::open(&args.file)?.nav;
    path.map_or(Ok(()), |path| spare_the_level(path, &nav))?;
    if let Some(name) = &args.agent {
        let known: Vec<&String> = nav.layers.iter().map(|layer| &layer.agent.name).collect();
        let file = args.file.display();
        ensure!(known.contains(&name), "{file} has no agent {name:?}, only {known:?}");
        nav.layers.retain(|layer| layer.agent.name == *name);
    }
    let write = |out: &mut dyn Write| match format {
        Format::Json => navbake_export::write_json(&nav, out),
        Format::Obj => navbake_export::write_obj(&nav, out),
        Format::Png => navbake_export::write_png(&nav, out),
    };
    match output {
        Some(output) => {
            let mut bytes = Vec::new();
            write(&mut bytes)?;
            output.write(&bytes)?;
        }
        None => console::stream(write)?,
    }
    Ok(Outcome::Done)
}

/// `export town.nav -o town.obj` is an easy way to lose the level. An earlier export may go.
pub(super) fn spare_the_level(path: &Path, nav: &Nav) -> Result<()> {
    const SIGNATURES: [&str; 2] = ["# Exported by navbake", r#""generator":"navbake"#];
    let is_namesake = nav.sources.iter().any(|source| path.ends_with(&source.name));
    if is_namesake && path.is_file() {
        let old = std::fs::read(path).unwrap_or_default();
        let text = String::from_utf8_lossy(&old);
        ensure!(
            SIGNATURES.iter().any(|signature| text.contains(signature)),
            "{} looks like the level that was baked, and would be overwritten\nname another output",
            path.display()
        );
    }
    Ok(())
}
