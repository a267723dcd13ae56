//! Streams a file with chunks as a game would, and measures each step: `stream FILE.nav`.
//!
//! A traveller crosses the world between seeded pairs of places. It loads the next few chunks that its
//! plan needs, walks part of the way that the plan gives, and plans again.

use std::error::Error;
use std::time::{Duration, Instant};

use navbake_query::{DVec3, Frame, Map, Navigator, Profile, World};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const TRIPS: u64 = 100;
/// How many of the chunks that a plan needs are loaded before the traveller sets out.
const CHUNKS_AHEAD: usize = 4;

fn main() -> Result<()> {
    let file = std::env::args().nth(1).ok_or("name a file that was baked with --chunk-size")?;
    let (mut opening, mut first_navigator) = (Timer::default(), Timer::default());
    let map = opening.time(|| Map::open(&file, None))?;
    let mut world = World::with_frame(&map, Frame::default());
    let navigator = first_navigator.time(|| Navigator::new(&world, Profile::default()))?;
    println!("{} chunks", map.chunk_count());
    opening.print("opening");
    first_navigator.print("the first navigator");

    let whole = World::with_frame(&Map::load(&file, None)?, Frame::default());
    let mut reference = Navigator::new(&whole, Profile::default().exact())?;
    let [reading, loading, dropping, planning] = Default::default();
    let mut traveller = Traveller { map, navigator, reading, loading, dropping, planning };
    let mut ratios = Vec::new();
    for trip in 0..TRIPS {
        let place =
            |seed| whole.random_point(seed).map(|it| it.position).ok_or("there is no ground");
        let [from, to] = [place(2 * trip)?, place(2 * trip + 1)?];
        if let Ok(best) = reference.path(&whole, from, to) {
            ratios.push(traveller.travel(&mut world, from, to)? / best.cost());
        }
    }
    traveller.reading.print("reading a chunk");
    traveller.loading.print("loading it");
    traveller.dropping.print("dropping it");
    traveller.planning.print("a plan");
    let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
    let worst = ratios.iter().copied().fold(1.0, f64::max);
    println!(
        "{} trips cost {mean:.3} times the best on average, and {worst:.3} at worst",
        ratios.len()
    );
    Ok(())
}

struct Traveller {
    map: Map,
    navigator: Navigator,
    reading: Timer,
    loading: Timer,
    dropping: Timer,
    planning: Timer,
}

impl Traveller {
    /// What the trip costs. It ends with no chunk loaded.
    fn travel(&mut self, world: &mut World, mut at: DVec3, goal: DVec3) -> Result<f64> {
        let mut cost = 0.0;
        loop {
            let plan = self.planning.time(|| self.navigator.plan(world, at, goal))?;
            let needs: Vec<u32> = plan.needs().iter().take(CHUNKS_AHEAD).copied().collect();
            // It plans again half way along, before it gets to the edge of what is loaded.
            let half_way = plan.path().map(|path| path.points()[path.points().len() / 2]);
            if let Some(next) = if plan.is_whole() { Some(goal) } else { half_way } {
                cost += self.navigator.path(world, at, next)?.cost();
                at = next;
            }
            if needs.is_empty() {
                break;
            }
            self.load(world, &needs)?;
        }
        for number in world.loaded_chunks().collect::<Vec<_>>() {
            self.dropping.time(|| world.drop_chunk(number));
        }
        Ok(cost)
    }

    fn load(&mut self, world: &mut World, numbers: &[u32]) -> Result<()> {
        for &number in numbers {
            let chunk = self.reading.time(|| self.map.read_chunk(number))?;
            self.loading.time(|| world.load_chunk(&chunk))?;
        }
        Ok(())
    }
}

#[derive(Default)]
struct Timer(Vec<Duration>);

impl Timer {
    fn time<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.0.push(start.elapsed());
        result
    }

    fn print(&self, what: &str) {
        let mean = self.0.iter().sum::<Duration>() / self.0.len().max(1) as u32;
        let most = self.0.iter().max().copied().unwrap_or_default();
        println!("{what}: {mean:.2?} on average, {most:.2?} at most, {} times", self.0.len());
    }
}
