//! Measures loading, path speed and path length on a baked file. Linux only.
//!
//! ```text
//! measure FILE.nav                    loading, and the time of a path and of a blocker
//! measure FILE.nav shortest           walking paths against a visibility graph
//! measure FILE.nav exact              paths with and without links against an exact search
//! measure FILE.nav peer COMMAND...    walking paths against another pathfinder
//! ```
//!
//! The peer reads `x y z x y z` lines and prints `found length ...` for each, with `found` 0 or 1.
//! All times are CPU time, so that a busy machine does not decide the ratio.

#[path = "../tests/query/shortest.rs"]
mod shortest;

use std::error::Error;
use std::hint::black_box;
use std::io::{Seek, Write};
use std::process::Command;

use navbake_query::{Blocker, DVec3, Frame, Location, Map, Navigator, Profile, World};

const PAIRS: u64 = 2000;
/// The kernel counts in hundredths of a second, so each timing repeats its pairs.
const REPEATS: usize = 5;
const ROUNDS: usize = 3;

type Pair = [Location; 2];
type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (file, mode) = arguments.split_first().ok_or("name a baked file")?;
    let (loaded, load_s) = timed(|| {
        Map::load(file, None).map(|map| (World::with_frame(&map, Frame::default()), map))
    })?;
    let (mut world, map) = loaded?;
    let (polygons, links) = (map.layer().mesh.polygon_count(), map.layer().links.len());
    println!("{polygons} polygons and {links} links load in {load_s:.2} s");
    let pair = |k| Some([world.random_point(2 * k)?, world.random_point(2 * k + 1)?]);
    let pairs: Vec<Pair> = (0..PAIRS).map_while(pair).collect();
    match mode {
        [] => {
            time_paths(&world, Profile::walking(), "walking", &pairs)?;
            time_paths(&world, Profile::default(), "with links", &pairs)?;
            let on_foot: Vec<Pair> =
                pairs.iter().copied().filter(|[a, b]| a.island == b.island).collect();
            time_paths(&world, Profile::walking(), "walking, on one island", &on_foot)?;
            time_paths(&world, Profile::default(), "with links, on one island", &on_foot)?;
            time_blockers(&mut world, &pairs)
        }
        [word] if word == "shortest" => against_shortest(&map, &world, &pairs),
        [word] if word == "exact" => against_exact(&world, &pairs),
        [word, peer @ ..] if word == "peer" && !peer.is_empty() => {
            against_peer(&world, &pairs, peer)
        }
        _ => Err("after the file, write `shortest`, `exact`, `peer COMMAND...` or nothing".into()),
    }
}

/// The CPU seconds that some work takes, with those of the processes that it waits for.
fn timed<T>(work: impl FnOnce() -> T) -> Result<(T, f64)> {
    let now = || -> Result<f64> {
        let status = std::fs::read_to_string("/proc/self/stat")?;
        let fields = status.rsplit(')').next().unwrap_or_default().split_whitespace();
        Ok(fields.skip(11).take(4).filter_map(|ticks| ticks.parse::<f64>().ok()).sum::<f64>()
            / 100.0)
    };
    let (before, result) = (now()?, work());
    Ok((result, now()? - before))
}

fn microseconds_a_path(world: &World, navigator: &mut Navigator, pairs: &[Pair]) -> Result<f64> {
    let all = pairs.iter().cycle().take(REPEATS * pairs.len());
    let ask = |[from, to]: &Pair| _ = black_box(navigator.path(world, from.position, to.position));
    Ok(timed(|| all.for_each(ask))?.1 * 1e6 / (REPEATS * pairs.len()) as f64)
}

fn time_paths(world: &World, profile: Profile, name: &str, pairs: &[Pair]) -> Result<()> {
    let (navigator, ready_s) = timed(|| Navigator::new(world, profile))?;
    let (mut navigator, mut found, mut effort) = (navigator?, 0, 0);
    for [from, to] in pairs {
        found += usize::from(navigator.path(world, from.position, to.position).is_ok());
        effort += navigator.effort();
    }
    let (each, effort) =
        (microseconds_a_path(world, &mut navigator, pairs)?, effort / pairs.len().max(1));
    println!(
        "{name}: ready in {ready_s:.2} s, {found} of {} found, {each:.1} us and an effort of {effort} each",
        pairs.len()
    );
    Ok(())
}

fn time_blockers(world: &mut World, pairs: &[Pair]) -> Result<()> {
    let (outcome, seconds) = timed(|| {
        pairs.iter().map(|pair| pair[0].position).try_for_each(|at| {
            let blocker = world.add_blocker(Blocker::cuboid(at, at + DVec3::ONE));
            blocker.map(|id| _ = world.remove_blocker(id))
        })
    })?;
    println!("adding and removing a 1 m crate: {:.0} us", seconds * 1e6 / pairs.len() as f64);
    Ok(outcome?)
}

fn against_shortest(map: &Map, world: &World, pairs: &[Pair]) -> Result<()> {
    let mut graph = shortest::VisibilityGraph::new(&map.layer().mesh);
    let mut navigator = Navigator::new(world, Profile::walking())?;
    let mut excesses = Vec::new();
    for [from, to] in pairs.iter().filter(|[from, to]| from.island == to.island).take(300) {
        let ends = [from, to].map(|end| (end.polygon, end.position));
        let shortest = graph.distance(ends[0], ends[1]).ok_or("the graph finds no route")?;
        let steps = navigator.path(world, from.position, to.position)?.points().windows(2);
        let length: f64 = steps.map(|step| (step[1] - step[0]).with_y(0.0).length()).sum();
        excesses.push((length / shortest - 1.0) * 100.0);
    }
    print_excesses("seen from above", excesses)
}

fn against_exact(world: &World, pairs: &[Pair]) -> Result<()> {
    for (name, profile) in [("walking", Profile::walking()), ("with links", Profile::default())] {
        let mut exact = Navigator::new(world, profile.clone().exact())?;
        let mut quick = Navigator::new(world, profile)?;
        let excess = |[from, to]: &Pair| {
            let least = exact.path(world, from.position, to.position).ok()?.cost();
            Some(
                quick
                    .path(world, from.position, to.position)
                    .map(|it| (it.cost() / least - 1.0) * 100.0),
            )
        };
        let excesses = pairs.iter().filter_map(excess).take(300);
        print_excesses(name, excesses.collect::<std::result::Result<_, _>>()?)?;
    }
    Ok(())
}

fn print_excesses(name: &str, mut percents: Vec<f64>) -> Result<()> {
    percents.sort_by(f64::total_cmp);
    let [least, .., most] = percents[..] else { return Err("too few pairs are connected".into()) };
    let (count, mean) = (percents.len(), percents.iter().sum::<f64>() / percents.len() as f64);
    println!("{count} paths, {name}: {mean:.3}% longer on average, {least:.3}% to {most:.3}%");
    Ok(())
}

fn against_peer(world: &World, pairs: &[Pair], peer: &[String]) -> Result<()> {
    let mut navigator = Navigator::new(world, Profile::walking())?;
    let (mut common, mut ratios) = (Vec::new(), 0.0);
    for (pair, answer) in pairs.iter().zip(ask_peer(peer, pairs, 1)?.0.lines()) {
        let ours = navigator.path(world, pair[0].position, pair[1].position);
        if let (Ok(ours), ["1", theirs, ..]) = (ours, &answer.split(' ').collect::<Vec<_>>()[..]) {
            common.push(*pair);
            ratios += theirs.parse::<f64>()? / length_of_chords(ours.points());
        }
    }
    println!(
        "the peer's paths are {:.3} times as long, from turn to turn",
        ratios / common.len() as f64
    );
    for (name, pairs) in [("all", pairs), ("found by both", &common)] {
        let (mut ours, mut theirs) = (f64::MAX, f64::MAX);
        for _ in 0..ROUNDS {
            ours = ours.min(microseconds_a_path(world, &mut navigator, pairs)?);
            let seconds = ask_peer(peer, pairs, REPEATS)?.1 - ask_peer(peer, pairs, 0)?.1;
            theirs = theirs.min(seconds * 1e6 / (REPEATS * pairs.len()) as f64);
        }
        let (count, ratio) = (pairs.len(), theirs / ours);
        println!(
            "{count} pairs, {name}: {ours:.1} us against {theirs:.1} us, {ratio:.2} times as fast"
        );
    }
    Ok(())
}

/// Detour's paths have points only where they turn, so they cut through hills and over valleys.
fn length_of_chords(points: &[DVec3]) -> f64 {
    let turns = points.windows(3).filter(|three| {
        let [before, after] = [0, 1].map(|k| (three[k + 1] - three[k]).with_y(0.0));
        before.angle_between(after) > 1e-3
    });
    let corners = turns.map(|three| three[1]).chain(points.last().copied());
    corners.scan(points[0], |from, to| Some(std::mem::replace(from, to).distance(to))).sum()
}

/// The peer's answers, and the seconds that its whole process took.
fn ask_peer(peer: &[String], pairs: &[Pair], repeats: usize) -> Result<(String, f64)> {
    let mut input = tempfile::tempfile()?;
    let line = |[a, b]: [DVec3; 2]| {
        format!("{:.3} {:.3} {:.3} {:.3} {:.3} {:.3}\n", a.x, a.y, a.z, b.x, b.y, b.z)
    };
    let lines: String = pairs.iter().map(|pair| line(pair.map(|end| end.position))).collect();
    input.write_all(lines.repeat(repeats).as_bytes())?;
    input.rewind()?;
    let (output, seconds) =
        timed(|| Command::new(&peer[0]).args(&peer[1..]).stdin(input).output())?;
    let output = output?;
    if !output.status.success() {
        return Err(format!("the peer failed: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok((String::from_utf8(output.stdout)?, seconds))
}
