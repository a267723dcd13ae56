//! `navbake path`

mod streaming;

use std::path::PathBuf;

use anyhow::{Context, Result};
use navbake::model::{DVec3, Layer, Link, Space};
use navbake::query::{LegMode, Map, Motion, Navigator, NoPath, Path, PathLink, World};
use navbake::{Position, Settings};
use serde::Serialize;

use super::Outcome;
use crate::console::{Console, printable};
use crate::flags;
use crate::table::{Table, cells};

#[derive(clap::Args)]
pub struct Args {
    /// A baked file
    #[arg(value_name = "FILE.nav")]
    file: PathBuf,
    /// Where the route starts
    #[arg(long, value_name = "X,Y,Z", value_parser = flags::point, allow_hyphen_values = true)]
    from: DVec3,
    /// Where it ends
    #[arg(long, value_name = "X,Y,Z", value_parser = flags::point, allow_hyphen_values = true)]
    to: DVec3,
    /// Whose route [default: the first agent's]
    #[arg(long, value_name = "NAME")]
    agent: Option<String>,
    /// The kinds of link that it may take, such as jump,drop; or none [default: all]
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    abilities: Option<Vec<String>>,
    /// The doors that are closed, by name [default: none]
    #[arg(long, value_name = "DOORS", value_delimiter = ',')]
    closed: Vec<String>,
    /// With no route, give the one to the nearest place that can be reached
    #[arg(long)]
    partial: bool,
    /// A route that costs more counts as none
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    blocking_cost: Option<f64>,
    /// Settings, with costs in area tables and in a path table; may be repeated
    #[arg(short, long, value_name = "FILE.toml")]
    config: Vec<PathBuf>,
    /// Print one JSON value instead of text
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args, console: Console) -> Result<Outcome> {
    let settings = Settings::load_all(&args.config)?;
    let map = Map::open(&args.file, args.agent.as_deref())?;
    let mut world = settings.world(&map)?;
    args.closed
        .iter()
        .try_for_each(|name| world.close_door(name))
        .context("--closed does not fit the file")?;
    let mut profile = settings.profile(&map, &world)?.exact();
    if let Some(names) = &args.abilities {
        profile = profile.abilities(names.iter().map(|name| name.trim()));
    }
    if let Some(cost) = args.blocking_cost {
        profile = profile.blocking_cost(cost);
    }
    let mut navigator = Navigator::new(&world, profile).context("a flag does not fit the file")?;
    let ends = [args.from, args.to];
    let answer = streaming::route(&map, &mut world, &mut navigator, ends, console)?;
    let mut effort = navigator.effort();
    let mut partial = None;
    if answer.is_err() && args.partial {
        partial = streaming::partial_route(&map, &mut world, &mut navigator, ends, console)?;
        effort = navigator.effort();
    }
    let path = answer.as_ref().ok().or(partial.as_ref());
    let lack = answer.as_ref().err().map(|reason| Lack::new(args, &world, reason));
    if args.json {
        let (found, route) = (answer.is_ok(), path.map(|path| Route::new(&world, path)));
        console.json(&Answer {
            found,
            partial: args.partial.then_some(partial.is_some()),
            route,
            lack,
            effort,
        })?;
    } else {
        if let Some(Lack { message, .. }) = lack {
            let lead = if partial.is_some() { "the nearest that it gets is after " } else { "" };
            console.print(format_args!("no path: {}\n{lead}", printable(&message)))?;
        }
        path.into_iter().try_for_each(|path| console.print(describe(&world, path)))?;
    }
    Ok(Outcome::answer(answer.is_ok()))
}

/// A link as it is stored, with the layer that holds the names which it indexes.
fn stored<'a>(world: &'a World, link: &PathLink) -> (&'a Layer, &'a Link) {
    let layer = world.map(link.part).expect("the path is of this world").layer();
    (layer, &layer.links[link.index as usize])
}

fn via<'a>(world: &'a World, link: &PathLink) -> Vec<&'a str> {
    let (layer, link) = stored(world, link);
    layer.via_names(link)
}

fn lift<'a>(world: &'a World, link: &PathLink) -> Option<&'a str> {
    let (layer, link) = stored(world, link);
    Some(&layer.lift_of(link)?.name)
}

fn describe_link(world: &World, link: &PathLink) -> String {
    let name = link.traverse_type.as_ref().map_or(String::new(), |name| format!(" ({name})"));
    let triggers =
        via(world, link).into_iter().chain(lift(world, link)).collect::<Vec<_>>().join(", ");
    let via = if triggers.is_empty() { "" } else { " via " };
    format!("{}{name}{via}{triggers}, {:.2} s", link.kind, link.duration)
}

fn describe(world: &World, path: &Path) -> String {
    let mut table = Table::new(["point", "then"]);
    for (index, &point) in path.points().iter().enumerate() {
        let then = match path.links().iter().find(|link| link.point == index) {
            Some(link) => describe_link(world, link),
            None if index + 1 == path.points().len() => "arrive".to_owned(),
            None if world.agent().space == Space::Volume => "fly".to_owned(),
            None => "walk".to_owned(),
        };
        table.push(cells![rounded(world, point), then]);
    }
    format!("{:.2} m, at a cost of {:.2}\n{table}", path.length(), path.cost())
}

fn rounded(world: &World, point: DVec3) -> Position {
    Position::from_bake(world.frame().to_bake(point), world.frame())
}

#[derive(Serialize)]
struct Answer<'a> {
    found: bool,
    /// Whether the route is one that falls short, if that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    partial: Option<bool>,
    #[serde(flatten)]
    route: Option<Route<'a>>,
    #[serde(flatten)]
    lack: Option<Lack<'a>>,
    effort: usize,
}

#[derive(Serialize)]
struct Route<'a> {
    length: f64,
    cost: f64,
    points: Vec<Position>,
    links: Vec<&'a str>,
    moves: Vec<Move<'a>>,
    /// How many chunks were read, if the layer has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    chunks_read: Option<usize>,
}

#[derive(Serialize)]
struct Move<'a> {
    kind: &'a str,
    traverse_type: Option<&'a str>,
    via: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lift: Option<&'a str>,
    index: u32,
    point: usize,
    start: Position,
    end: Position,
    duration: f64,
    cost: f64,
    trajectory: Vec<Leg>,
}

#[derive(Serialize)]
struct Leg {
    mode: &'static str,
    duration: f64,
    velocity: [f64; 3],
    acceleration: [f64; 3],
    #[serde(skip_serializing_if = "Option::is_none")]
    to: Option<[f64; 3]>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    contact: bool,
}

impl<'a> Route<'a> {
    fn new(world: &'a World, path: &'a Path) -> Self {
        let leg = |motion: &Motion| Leg {
            mode: motion.mode.name(),
            duration: motion.duration,
            velocity: motion.velocity.to_array(),
            acceleration: motion.acceleration.to_array(),
            to: (motion.mode == LegMode::Teleport).then(|| motion.end().to_array()),
            contact: motion.is_contact,
        };
        let taken = |link: &'a PathLink| Move {
            kind: &link.kind,
            traverse_type: link.traverse_type.as_deref(),
            via: via(world, link),
            lift: lift(world, link),
            index: world.link_number(link).unwrap_or(link.index),
            point: link.point,
            start: link.start.into(),
            end: link.end.into(),
            duration: link.duration,
            cost: link.cost,
            trajectory: path.trajectory(link).iter().map(leg).collect(),
        };
        Self {
            length: path.length(),
            cost: path.cost(),
            points: path.points().iter().map(|&point| rounded(world, point)).collect(),
            links: path.links().iter().map(|link| &*link.kind).collect(),
            moves: path.links().iter().map(taken).collect(),
            chunks_read: Some(world.loaded_chunks().count()).filter(|&count| count > 0),
        }
    }
}

#[derive(Serialize)]
struct Lack<'a> {
    reason: &'static str,
    message: String,
    needs: &'a [String],
    nearest: Option<Position>,
}

impl<'a> Lack<'a> {
    fn new(args: &Args, world: &World, why: &'a NoPath) -> Self {
        let reason = match why {
            // The command's JSON has no word for these two.
            NoPath::NotLoaded | NoPath::OtherSpace => NoPath::Unreachable.name(),
            _ => why.name(),
        };
        let bad_end = match why {
            NoPath::StartOffMesh | NoPath::StartBlocked => Some(args.from),
            NoPath::GoalOffMesh | NoPath::GoalBlocked => Some(args.to),
            _ => None,
        };
        let nearest =
            bad_end.and_then(|end| world.nearest(end)).map(|n| rounded(world, n.position));
        let hint = nearest.map(|place| format!("; the nearest place to stand is {place}"));
        let needs = if let NoPath::NeedsAbilities(names) = why { &names[..] } else { &[] };
        Self { reason, message: format!("{why}{}", hint.unwrap_or_default()), needs, nearest }
    }
}
