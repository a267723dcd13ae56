//! `navbake export`

mod side_file;

use std::io::{self, IsTerminal, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use navbake::NavFile;
use navbake::model::{AreaType, Layer, Nav, Space};
use navbake_export::{Denavspace, ExportKind, GodotScene, Picture};

use self::side_file::SideFile;
use super::Outcome;
use crate::console::{self, Console};
use crate::outputs;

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
    /// Where `detour` and `denavspace` put links and costs [default: OUT.links.json]
    #[arg(long, value_name = "FILE.json")]
    side_file: Option<PathBuf>,
    /// In a `png`, also draw the ground on a sky box or a closed roof
    #[arg(long)]
    keep_sky: bool,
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

impl Format {
    fn kind(self) -> ExportKind {
        match self {
            Self::Json => ExportKind::Json,
            Self::Obj => ExportKind::Obj,
            Self::Glb => ExportKind::Glb,
            Self::Png => ExportKind::Png,
            Self::Detour => ExportKind::Detour,
            Self::Godot => ExportKind::Godot,
            Self::Denavspace => ExportKind::Denavspace,
        }
    }

    fn has_side_file(self) -> bool {
        matches!(self, Self::Detour | Self::Denavspace)
    }
}

/// What goes into each file; one with no path is standard output. A side file is the last.
type Files = Vec<(Option<PathBuf>, Vec<u8>)>;

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    let path = args.output.as_deref().filter(|&path| path != Path::new("-"));
    let by_extension = || Format::from_str(path?.extension()?.to_str()?, true).ok();
    let format = args.format.or_else(by_extension).context("say what to write, with --format")?;
    refuse_stray_flags(args, format)?;
    let is_unreadable = matches!(format, Format::Png | Format::Glb) && stdout().is_terminal();
    ensure!(path.is_some() || !is_unreadable, "this format is not text; name a file with -o");
    path.map(|path| outputs::export(path, format.kind(), &[&args.file])).transpose()?;
    let nav = open(args)?;
    let side_file = || named(path).map(|path| SideFile::new(path, args.side_file.as_deref()));

    let files = match format {
        Format::Json => one_file(path, |out| navbake_export::write_json(&nav, out)),
        Format::Obj => one_file(path, |out| navbake_export::write_obj(&nav, out)),
        Format::Glb => one_file(path, |out| navbake_export::write_glb(&nav, out)),
        Format::Png => png(&nav, path, args.keep_sky, console),
        Format::Detour => detour(&nav, &side_file()?, args.tile_size, console),
        Format::Godot => godot(&nav, path, console),
        Format::Denavspace => denavspace(&nav, &side_file()?, console),
    }?;
    write(&files, format, &args.file)?;
    list(&files, console)?;
    Ok(Outcome::Done)
}

fn refuse_stray_flags(args: &Args, format: Format) -> Result<()> {
    let is_detour = format == Format::Detour;
    ensure!(args.tile_size.is_none() || is_detour, "--tile-size is only for --format detour");
    ensure!(
        args.side_file.is_none() || format.has_side_file(),
        "--side-file is only for --format detour or denavspace"
    );
    ensure!(!args.keep_sky || format == Format::Png, "--keep-sky is only for --format png");
    Ok(())
}

/// Every destination is tried before the first is written.
fn write(files: &Files, format: Format, input: &Path) -> Result<()> {
    let outputs = files.iter().enumerate().map(|(index, (path, _))| {
        let is_side_file = format.has_side_file() && index + 1 == files.len();
        let kind = if is_side_file { ExportKind::SideFile } else { format.kind() };
        path.as_deref().map(|path| outputs::export(path, kind, &[input])).transpose()
    });
    for (output, (_, bytes)) in outputs.collect::<Result<Vec<_>, _>>()?.iter().zip(files) {
        match output {
            Some(output) => output.write(bytes)?,
            None => console::stream(|out| out.write_all(bytes))?,
        }
    }
    Ok(())
}

/// Names each file with its size. Standard output gets the list only if no export can be in it.
fn list(files: &Files, console: Console) -> Result<()> {
    let is_plain = |path: &PathBuf| path.symlink_metadata().is_ok_and(|file| file.is_file());
    let is_stdout_free = files.iter().all(|(path, _)| path.as_ref().is_some_and(is_plain));
    for (path, bytes) in files.iter().filter_map(|(path, bytes)| Some((path.as_ref()?, bytes))) {
        let line = console::printable(&format!("{}: {} bytes", path.display(), bytes.len()));
        if is_stdout_free {
            console.summary(format_args!("{line}\n"))?;
        } else {
            console.note(&line);
        }
    }
    Ok(())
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

fn png(nav: &Nav, path: Option<&Path>, keeps_sky: bool, console: Console) -> Result<Files> {
    let picture = if keeps_sky { Picture::with_sky(nav) } else { Picture::new(nav) };
    if !picture.is_whole() {
        console.note(
            "the picture leaves out the ground on what looks like a sky box or a closed roof\n\
             --keep-sky draws it",
        );
    }
    one_file(path, |out| picture.write(out))
}

fn detour(nav: &Nav, side: &SideFile, tile_size_m: Option<f64>, console: Console) -> Result<Files> {
    let layer = only_layer(nav)?;
    let tiles = navbake_export::to_detour(nav, layer, tile_size_m)?;
    let mut links = Vec::new();
    navbake_export::write_detour_links(nav, layer, &mut links)?;
    side.join(vec![(Some(side.beside.to_owned()), tiles)], links, console)
}

fn godot(nav: &Nav, path: Option<&Path>, console: Console) -> Result<Files> {
    let scene = GodotScene::new(nav, only_layer(nav)?)?;
    let (older, newer) = (scene.merge_scale(), scene.newer_merge_scale());
    if older < 1.0 || newer.is_some() {
        let (versions, scale) =
            newer.map_or(("versions before 4.6", older), |it| ("4.6, and older versions too,", it));
        console.warn(format_args!(
            "by default, Godot {versions} would confuse the short edges of this mesh\n\
             in their project settings, set navigation/3d/merge_rasterizer_cell_scale to {scale}"
        ));
    }
    one_file(path, |out| scene.write(out))
}

/// `a.denavspace` is followed by `a.2.denavspace`, and so on.
fn denavspace(nav: &Nav, side: &SideFile, console: Console) -> Result<Files> {
    let (layer, path) = (only_layer(nav)?, side.beside);
    let export = Denavspace::new(nav, layer)?;
    let spaces = export.spaces();
    let later = (2..=spaces.len()).map(|part| path.with_extension(format!("{part}.denavspace")));
    let paths: Vec<PathBuf> = std::iter::once(path.to_owned()).chain(later).collect();
    let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into();
    let names: Vec<String> = paths.iter().map(name).collect();
    if names.len() > 1 {
        console.warn(format_args!("one space is too small; load all of {}", names.join(", ")));
    }
    let mut links = Vec::new();
    export.write_links(&names, &mut links)?;
    let files = side.join(paths.into_iter().map(Some).zip(spaces).collect(), links, console)?;
    tell_engine_limits(&export, layer, console);
    Ok(files)
}

/// What the bake holds that the Drag\[en\]gine will not act on by itself.
fn tell_engine_limits(export: &Denavspace, layer: &Layer, console: Console) {
    if layer.agent.space == Space::Volume {
        return console.warn("the Drag[en]gine loads a volume, but finds no path in it");
    }
    let line = |(number, area): (usize, AreaType)| {
        let AreaType { name, fixed_cost, cost_per_meter, .. } = area;
        format!("\ntype {number}, {name:?}: {fixed_cost} fixed, {cost_per_meter} per metre")
    };
    let costs: String = export.priced_types().into_iter().map(line).collect();
    if !costs.is_empty() {
        console.warn(format_args!(
            "a navigation space holds types but no costs; give these to the navigator:{costs}"
        ));
    }
    if export.has_corner_types() {
        console.note(
            "the Drag[en]gine ignores the types of corners, so a crossing between areas costs \
             nothing there\nput the cost on the type of the faces",
        );
    }
}
