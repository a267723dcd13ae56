//! `navbake path`

use std::path::PathBuf;

use anyhow::{Context, Result};
use navbake::model::{DVec3, Space};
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
    let map = Map::load(&args.file, args.agent.as_deref())?;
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
    let answer = navigator.path(&world, args.from, args.to);
    match &answer {
        Ok(path) if args.json => console.json(&Found::new(&map, &world, path))?,
        Ok(path) => console.print(describe(&map, &world, path))?,
        Err(reason) if args.json => console.json(&NotFound::new(args, &world, reason))?,
        Err(reason) => {
            let message = printable(&NotFound::new(args, &world, reason).message);
            console.print(format_args!("no path: {message}\n"))?;
        }
    }
    Ok(Outcome::answer(answer.is_ok()))
}

fn via<'a>(map: &'a Map, link: &PathLink) -> Vec<&'a str> {
    map.layer().via_names(&map.layer().links[link.index as usize])
}

fn lift<'a>(map: &'a Map, link: &PathLink) -> Option<&'a str> {
    Some(&map.layer().lift_of(&map.layer().links[link.index as usize])?.name)
}

fn describe_link(map: &Map, link: &PathLink) -> String {
    let name = link.traverse_type.as_ref().map_or(String::new(), |name| format!(" ({name})"));
    let triggers = via(map, link).into_iter().chain(lift(map, link)).collect::<Vec<_>>().join(", ");
    let via = if triggers.is_empty() { "" } else { " via " };
    format!("{}{name}{via}{triggers}, {:.2} s", link.kind, link.duration)
}

fn describe(map: &Map, world: &World, path: &Path) -> String {
    let mut table = Table::new(["point", "then"]);
    for (index, &point) in path.points().iter().enumerate() {
        let then = match path.links().iter().find(|link| link.point == index) {
            Some(link) => describe_link(map, link),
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
struct Found<'a> {
    found: bool,
    length: f64,
    cost: f64,
    points: Vec<Position>,
    links: Vec<&'a str>,
    moves: Vec<Move<'a>>,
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

impl<'a> Found<'a> {
    fn new(map: &'a Map, world: &World, path: &'a Path) -> Self {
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
            via: via(map, link),
            lift: lift(map, link),
            index: link.index,
            point: link.point,
            start: link.start.into(),
            end: link.end.into(),
            duration: link.duration,
            cost: link.cost,
            trajectory: path.trajectory(link).iter().map(leg).collect(),
        };
        Self {
            found: true,
            length: path.length(),
            cost: path.cost(),
            points: path.points().iter().map(|&point| rounded(world, point)).collect(),
            links: path.links().iter().map(|link| &*link.kind).collect(),
            moves: path.links().iter().map(taken).collect(),
        }
    }
}

#[derive(Serialize)]
struct NotFound<'a> {
    found: bool,
    reason: &'static str,
    message: String,
    needs: &'a [String],
    nearest: Option<Position>,
}

impl<'a> NotFound<'a> {
    fn new(args: &Args, world: &World, why: &'a NoPath) -> Self {
        let (reason, bad_end) = match why {
            NoPath::StartOffMesh => ("start_off_mesh", Some(args.from)),
            NoPath::GoalOffMesh => ("goal_off_mesh", Some(args.to)),
            NoPath::StartBlocked => ("start_blocked", Some(args.from)),
            NoPath::GoalBlocked => ("goal_blocked", Some(args.to)),
            NoPath::NeedsAbilities(_) => ("needs_abilities", None),
            NoPath::NeedsTraverseType => ("needs_traverse_type", None),
            NoPath::Blocked => ("blocked", None),
            NoPath::TooDear => ("too_dear", None),
            _ => ("unreachable", None),
        };
        let nearest =
            bad_end.and_then(|end| world.nearest(end)).map(|n| rounded(world, n.position));
        let hint = nearest.map(|place| format!("; the nearest place to stand is {place}"));
        let needs = if let NoPath::NeedsAbilities(names) = why { &names[..] } else { &[] };
        Self {
            found: false,
            reason,
            message: format!("{why}{}", hint.unwrap_or_default()),
            needs,
            nearest,
        }
    }
}
