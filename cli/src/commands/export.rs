//! `navbake export`

use std::io::{self, IsTerminal, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use navbake::model::{Layer, Nav};
use navbake::{NavFile, Output};
use navbake_export::{Denavspace, GodotScene};

use super::Outcome;
use crate::console::{self, Console};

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
    /// The width of Detour's tiles, in metres [default: as large as Detour allows]
    #[arg(long, value_name = "METRES")]
    tile_size: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// Polygons, neighbours and links with their trajectories
    Json,
    /// Faces and lines, to lay over the level in an editor
    Obj,
    /// The same as binary glTF, in colour
    Glb,
    /// A picture from above, with links and a legend
    Png,
    /// A tile set for Detour, and OUT.links.json
    Detour,
    /// A Godot 4 scene
    #[value(alias = "tscn")]
    Godot,
    /// Drag[en]gine navigation spaces, and OUT.links.json
    Denavspace,
}

/// What goes into each file; one with no path is standard output.
type Files = Vec<(Option<PathBuf>, Vec<u8>)>;

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    let path = args.output.as_deref().filter(|&path| path != Path::new("-"));
    let by_extension = || Format::from_str(path?.extension()?.to_str()?, true).ok();
    let format = args.format.or_else(by_extension).context("say what to write, with --format")?;
    ensure!(
        args.tile_size.is_none() || format == Format::Detour,
        "--tile-size is only for --format detour"
    );
    let is_unreadable = matches!(format, Format::Png | Format::Glb) && stdout().is_terminal();
    ensure!(path.is_some() || !is_unreadable, "this format is not text; name a file with -o");
    let output = |path: &Path| Output::new(path, &[&args.file]);
    path.map(output).transpose()?;
    let nav = open(args)?;
    path.map_or(Ok(()), |path| spare_the_level(path, &nav))?;

    let files = match format {
        Format::Json => one_file(path, |out| navbake_export::write_json(&nav, out)),
        Format::Obj => one_file(path, |out| navbake_export::write_obj(&nav, out)),
        Format::Glb => one_file(path, |out| navbake_export::write_glb(&nav, out)),
        Format::Png => one_file(path, |out| navbake_export::write_png(&nav, out)),
        Format::Detour => detour(&nav, named(path)?, args.tile_size),
        Format::Godot => godot(&nav, path, console),
        Format::Denavspace => denavspace(&nav, named(path)?, console),
    }?;
    // Every destination is tried before the first is written.
    let outputs = files.iter().map(|(path, _)| path.as_deref().map(output).transpose());
    for (output, (_, bytes)) in outputs.collect::<Result<Vec<_>, _>>()?.iter().zip(&files) {
        match output {
            Some(output) => output.write(bytes)?,
            None => console::stream(|out| out.write_all(bytes))?,
        }
    }
    Ok(Outcome::Done)
}

fn open(args: &Args) -> Result<Nav> {
    let mut nav = NavFile::open(&args.file)?.nav;
    if let Some(name) = &args.agent {
        let (file, known) = (args.file.display(), agents(&nav));
        ensure!(known.contains(&name), "{file} has no agent {name:?}, only {known:?}");
        nav.layers.retain(|layer| layer.agent.name == *name);
    }
    Ok(nav)
}

fn agents(nav: &Nav) -> Vec<&String> {
    nav.layers.iter().map(|layer| &layer.agent.name).collect()
}

fn only_layer(nav: &Nav) -> Result<&Layer> {
    match nav.layers.as_slice() {
        [layer] => Ok(layer),
        _ => bail!("this format holds one agent\nchoose among {:?} with --agent", agents(nav)),
    }
}

fn named(path: Option<&Path>) -> Result<&Path> {
    path.context("this format takes more than one file; name the first with -o")
}

fn one_file(
    path: Option<&Path>,
    write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
) -> Result<Files> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(vec![(path.map(Path::to_owned), bytes)])
}

fn side_file(beside: &Path, write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Result<Files> {
    one_file(Some(&beside.with_extension("links.json")), write)
}

fn detour(nav: &Nav, path: &Path, tile_size_m: Option<f64>) -> Result<Files> {
    let layer = only_layer(nav)?;
    let tiles = navbake_export::to_detour(nav, layer, tile_size_m)?;
    let mut files = side_file(path, |out| navbake_export::write_detour_links(nav, layer, out))?;
    files.push((Some(path.to_owned()), tiles));
    Ok(files)
}

fn godot(nav: &Nav, path: Option<&Path>, console: Console) -> Result<Files> {
    let scene = GodotScene::new(nav, only_layer(nav)?)?;
    if scene.merge_scale() < 1.0 {
        console.warn(format_args!(
            "by default, Godot would confuse the short edges of this mesh\n\
             in the project's settings, set navigation/3d/merge_rasterizer_cell_scale to {}",
            scene.merge_scale()
        ));
    }
    one_file(path, |out| scene.write(out))
}

/// `a.denavspace` is followed by `a.2.denavspace`, and so on.
fn denavspace(nav: &Nav, path: &Path, console: Console) -> Result<Files> {
    let export = Denavspace::new(nav, only_layer(nav)?)?;
    let spaces = export.spaces();
    let later = (2..=spaces.len()).map(|part| path.with_extension(format!("{part}.denavspace")));
    let paths: Vec<PathBuf> = std::iter::once(path.to_owned()).chain(later).collect();
    let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into();
    let names: Vec<String> = paths.iter().map(name).collect();
    if names.len() > 1 {
        console.warn(format_args!("one space is too small; load all of {}", names.join(", ")));
    }
    let mut files = side_file(path, |out| export.write_links(&names, out))?;
    files.extend(paths.into_iter().map(Some).zip(spaces));
    Ok(files)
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
