//! Finds a route while reading only the chunks that it may lead through.

use std::collections::BTreeMap;

use anyhow::Result;
use navbake::model::DVec3;
use navbake::query::{Map, MapError, Navigator, NoPath, Path, World};

use crate::console::Console;

/// The route that the whole layer would give. A damaged chunk is an error only if there is no route
/// without it.
pub fn route(
    map: &Map,
    world: &mut World,
    navigator: &mut Navigator,
    [from, to]: [DVec3; 2],
    console: Console,
) -> Result<Result<Path, NoPath>> {
    let mut reader = Reader { map, damaged: BTreeMap::new() };
    let answer = loop {
        let plan = match navigator.plan(world, from, to) {
            Ok(plan) => plan,
            Err(reason) => break Err(reason),
        };
        if reader.load(world, plan.needs().iter().chain(plan.could_shorten()).copied())? {
            continue;
        }
        if let Some(path) = plan.path().filter(|_| plan.is_whole()) {
            break Ok(path.clone());
        }
        // It needs only damaged chunks, and the coarse graph knows no way round those.
        reader.load(world, 0..map.chunk_count())?;
        break navigator.path(world, from, to).cloned();
    };
    match answer {
        Err(NoPath::StartOffMesh | NoPath::StartBlocked) => reader.load_nearest(world, from)?,
        Err(NoPath::GoalOffMesh | NoPath::GoalBlocked) => reader.load_nearest(world, to)?,
        _ => {}
    }
    for error in reader.damaged.into_values() {
        if answer == Err(NoPath::NotLoaded) {
            return Err(error.into());
        }
        console.warn(format_args!("{error}\n  the answer leaves that chunk out"));
    }
    Ok(answer)
}

/// The route to the nearest place that can be reached, if the start is on the mesh. That place may be anywhere, so
/// it reads every chunk.
pub fn partial_route(
    map: &Map,
    world: &mut World,
    navigator: &mut Navigator,
    [from, to]: [DVec3; 2],
    console: Console,
) -> Result<Option<Path>> {
    let mut reader = Reader { map, damaged: BTreeMap::new() };
    reader.load(world, 0..map.chunk_count())?;
    reader.damaged.values().for_each(|error| {
        console.warn(format_args!("{error}\n  the partial route leaves that chunk out"))
    });
    Ok(navigator.partial_path(world, from, to).ok().cloned())
}

struct Reader<'a> {
    map: &'a Map,
    damaged: BTreeMap<u32, MapError>,
}

impl Reader<'_> {
    /// Returns whether any of the chunks had not been tried before.
    fn load(&mut self, world: &mut World, chunks: impl IntoIterator<Item = u32>) -> Result<bool> {
        let mut is_any_new = false;
        for number in chunks {
            if world.chunk_part(number).is_none() && !self.damaged.contains_key(&number) {
                is_any_new = true;
                match self.map.read_chunk(number) {
                    Ok(chunk) => _ = world.load_chunk(&chunk)?,
                    Err(error) => _ = self.damaged.insert(number, error),
                }
            }
        }
        Ok(is_any_new)
    }

    /// Loads the chunk with the ground that is nearest to a position, which the answer names.
    fn load_nearest(&mut self, world: &mut World, position: DVec3) -> Result<()> {
        let gap = |[low, high]: [DVec3; 2]| position.clamp(low, high).distance(position);
        let boxes = (0..).map_while(|number| Some((gap(world.chunk_bounds(number)?), number)));
        let mut boxes: Vec<(f64, u32)> = boxes.collect();
        boxes.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (least_gap, number) in boxes {
            if world.nearest(position).is_some_and(|it| it.position.distance(position) <= least_gap)
            {
                break;
            }
            self.load(world, [number])?;
        }
        Ok(())
    }
}
