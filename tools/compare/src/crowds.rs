//! Plays the same trips with navbake's crowd and with Detour's, and judges both by their tracks alone.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use navbake_crowd::{AgentSettings, Crowd, DVec3};
use navbake_query::{Navigator, Profile, World};

use crate::agent::{HEIGHT_M, RADIUS_M};
use crate::bakers::Bakers;

pub const STEP_S: f64 = 1.0 / 30.0;

/// An agent has arrived once it has been this near to its goal.
pub const ARRIVAL_M: f64 = 1.0;

/// Two overlap if one is a fifth of a radius deep in the other.
const OVERLAP_M: f64 = 1.8 * RADIUS_M;

/// Starts, and goals that are not shared, are this far apart.
const SPACING_M: f64 = 3.0 * RADIUS_M;

/// A trip goes this far at most, in a straight line.
pub const LONGEST_TRIP_M: f64 = 100.0;

/// So many draws for each agent that find no room mean that the level is full.
const DRAWS_PER_AGENT: u64 = 1000;

pub type Trip = [DVec3; 2];

/// What one crowd did.
#[derive(Default)]
pub struct Record {
    pub steps_s: Vec<f64>,
    /// How often two agents began to overlap.
    pub overlaps: usize,
    pub has_arrived: Vec<bool>,
    overlapping: HashSet<[usize; 2]>,
}

impl Record {
    fn note(&mut self, trips: &[Trip], seconds: f64, positions: &[DVec3]) {
        self.steps_s.push(seconds);
        self.has_arrived.resize(trips.len(), false);
        let (mut squares, mut pairs) = (HashMap::<[i64; 2], Vec<usize>>::new(), HashSet::new());
        for (index, &at) in positions.iter().enumerate() {
            self.has_arrived[index] |= at.distance(trips[index][1]) <= ARRIVAL_M;
            let [x, z] = [at.x, at.z].map(|it| (it / OVERLAP_M).floor() as i64);
            let around = (x - 1..=x + 1).flat_map(|x| (z - 1..=z + 1).map(move |z| [x, z]));
            for &other in around.filter_map(|square| squares.get(&square)).flatten() {
                let offset = positions[other] - at;
                if offset.with_y(0.0).length() < OVERLAP_M && offset.y.abs() < HEIGHT_M / 2.0 {
                    pairs.insert([other, index]);
                }
            }
            squares.entry([x, z]).or_default().push(index);
        }
        self.overlaps += pairs.difference(&self.overlapping).count();
        self.overlapping = pairs;
    }
}

pub fn play_navbake(world: &World, trips: &[Trip], steps: usize) -> Result<Record> {
    let (mut crowd, mut record) = (Crowd::new(), Record::default());
    let squad = crowd.add_squad(0, world, Profile::default())?;
    for &[from, to] in trips {
        let id = crowd.add(&[world], squad, from, AgentSettings::new(world))?;
        crowd.set_goal(id, to)?;
    }
    for _ in 0..steps {
        let began = Instant::now();
        crowd.step(&[world], STEP_S)?;
        let seconds = began.elapsed().as_secs_f64();
        record.note(trips, seconds, &Vec::from_iter(crowd.agents().map(|it| it.1.position())));
    }
    Ok(record)
}

/// The files of the trips and the tracks are put beside the tile set.
pub fn play_detour(
    bakers: &Bakers,
    tile_set: &Path,
    trips: &[Trip],
    (steps, speed): (usize, f64),
) -> Result<Record> {
    let [list, tracks] = ["trips", "tracks"].map(|it| tile_set.with_extension(it));
    let numbers = trips.iter().flatten().map(|at| format!("{} {} {}\n", at.x, at.y, at.z));
    std::fs::write(&list, String::from_iter(numbers))?;
    let measures = [steps as f64, STEP_S, RADIUS_M, HEIGHT_M, speed].map(|it| it.to_string());
    bakers.peer("detour-crowd").args([tile_set, &list, &tracks]).args(measures).run()?;
    let mut record = Record::default();
    for step in
        std::fs::read(&tracks)?.chunks(size_of::<f64>() + trips.len() * size_of::<[f32; 3]>())
    {
        let (seconds, rest) = step.split_first_chunk().context("the tracks are cut short")?;
        let numbers =
            Vec::from_iter(rest.as_chunks().0.iter().map(|&it| f64::from(f32::from_ne_bytes(it))));
        record.note(
            trips,
            f64::from_ne_bytes(*seconds),
            &Vec::from_iter(numbers.chunks(3).map(DVec3::from_slice)),
        );
    }
    Ok(record)
}

/// Seeded trips that have a route, each with a start and a goal of its own.
pub fn scattered(world: &World, count: usize) -> Result<Vec<Trip>> {
    let mut navigator = Navigator::new(world, Profile::default())?;
    draw(count, |seed, trips| {
        let from = world.random_point(seed)?;
        let to = navigator.random_point(world, &from, LONGEST_TRIP_M, seed)?.position;
        trips.iter().all(|other| other[1].distance(to) > SPACING_M).then_some([from.position, to])
    })
}

/// Seeded trips from all around to one place that none of them can reach.
pub fn shut_out(world: &World, count: usize) -> Result<Vec<Trip>> {
    let mut navigator = Navigator::new(world, Profile::default())?;
    let mut pairs = (0..DRAWS_PER_AGENT).filter_map(|seed| {
        let (goal, street) =
            (world.random_point(seed)?.position, world.random_point(seed + 1)?.position);
        let is_shut = !navigator.reachable(world, street, goal)
            && navigator.reachable(world, street, world.random_point(seed + 2)?.position);
        is_shut.then(|| {
            world
                .locate(*navigator.partial_path(world, street, goal).ok()?.points().last()?)
                .map(|near| (goal, near))
        })?
    });
    let (goal, near) = pairs.next().context("every place of the level can be reached")?;
    draw(count, |seed, _| {
        Some([navigator.random_point(world, &near, LONGEST_TRIP_M, seed)?.position, goal])
    })
}

fn draw(count: usize, mut trip: impl FnMut(u64, &[Trip]) -> Option<Trip>) -> Result<Vec<Trip>> {
    let mut trips: Vec<Trip> = Vec::new();
    for seed in 0..DRAWS_PER_AGENT * count as u64 {
        let has_room =
            |[from, _]: &Trip| trips.iter().all(|other| other[0].distance(*from) > SPACING_M);
        trips.extend(trip(seed, &trips).filter(has_room));
        if trips.len() == count {
            return Ok(trips);
        }
    }
    anyhow::bail!("the level has no room for {count} agents")
}
