//! A level to one walk mesh for each agent.

use std::hash::Hash;
use std::ops::Range;

use navbake_model::{Agent, NavMesh};
use navbake_regions::{TileMesh, TileMesher, Tolerances};
use navbake_voxel::{Body, Heightfield, KeepOut, Sampling, Tile, WalkableField, Zones};
use rayon::prelude::*;

use crate::cache::{Fingerprints, Key};
use crate::ground::Ground;
use crate::{BakeError, Progress, workers};

/// One mesh for each of `agents`, in their order. A mesh may be empty. Only the tiles that reach
/// into `stripe_m`, a stretch of the Z axis, are meshed.
pub(crate) fn build(
    ground: &Ground,
    agents: &[Agent],
    stripe_m: &Range<f64>,
    progress: Progress,
) -> Result<Vec<NavMesh>, BakeError> {
    let settings = ground.settings;
    let sampling_of = |agent| Sampling::new(&settings.grid, agent);
    let mut meshes: Vec<Option<NavMesh>> = vec![None; agents.len()];
    while let Some(first) = meshes.iter().position(Option::is_none) {
        let sampling = sampling_of(&agents[first]);
        let alike = agents.iter().zip(&mut meshes);
        let (agents, slots): (Vec<_>, Vec<_>) =
            alike.filter(|(agent, _)| sampling_of(agent) == sampling).unzip();
        let group = Group::new(ground, sampling, &agents)?;
        let built = group.build(stripe_m, progress)?;
        slots.into_iter().zip(built).for_each(|(slot, mesh)| *slot = Some(mesh));
    }
    Ok(meshes.into_iter().flatten().collect())
}

/// Agents that sample the level alike, and so share its tiles and heightfields.
struct Group<'a, 'g> {
    ground: &'a Ground<'g>,
    sampling: Sampling,
    tiles: Vec<Tile>,
    walkers: Vec<Walker<'a>>,
}

struct Walker<'a> {
    agent: &'a Agent,
    body: Body,
    zones: Zones,
    tolerances: Tolerances,
}

/// What a thread keeps from one tile to the next.
#[derive(Default)]
struct Buffers {
    heightfield: Heightfield,
    field: WalkableField,
    mesher: TileMesher,
}

impl<'a, 'g> Group<'a, 'g> {
    fn new(
        ground: &'a Ground<'g>,
        sampling: Sampling,
        agents: &[&'a Agent],
    ) -> Result<Self, BakeError> {
        let Ground { level, settings, pads, .. } = ground;
        let walker = |&agent: &&'a Agent| {
            let zones = pads.all.iter().flat_map(|pad| pad.keep_outs(agent));
            let keep_outs: Vec<_> =
                zones.map(|(triangle, margin_m)| KeepOut { triangle, margin_m }).collect();
            let zones = Zones::new(&sampling, level.bounds_limit(), &keep_outs);
            let tolerances = Tolerances::new(&settings.grid, agent, &sampling);
            Ok(Walker { agent, body: Body::new(agent, &sampling)?, zones, tolerances })
        };
        let walkers = agents.iter().map(walker).collect::<Result<Vec<_>, BakeError>>()?;
        let apron = walkers.iter().map(|walker| walker.body.apron()).max().unwrap_or(0);
        let tiles = Tile::occupied(level, &sampling, apron, level.bounds_limit())?;
        Ok(Self { ground, sampling, tiles, walkers })
    }

    fn build(&self, stripe_m: &Range<f64>, progress: Progress) -> Result<Vec<NavMesh>, BakeError> {
        let is_wanted = |tile: &&Tile| {
            let [low, high] = tile.bounds_m(&self.sampling);
            low.y < stripe_m.end && high.y >= stripe_m.start
        };
        let tiles: Vec<&Tile> = self.tiles.iter().filter(is_wanted).collect();
        progress.plan(tiles.len());
        let mesh = |buffers: &mut _, tile: &&_| {
            self.mesh_tile(buffers, tile).inspect(|_| progress.advance(1))
        };
        let by_tile = workers::map(&tiles, |tile| tile.triangles().len(), mesh);
        let mut by_walker = vec![Vec::with_capacity(by_tile.len()); self.walkers.len()];
        for meshes in by_tile {
            by_walker.iter_mut().zip(meshes?).for_each(|(tiles, mesh)| tiles.push(mesh));
        }
        let walkers = self.walkers.par_iter().zip(by_walker);
        walkers.map(|(walker, tiles)| self.assemble(walker, &tiles)).collect()
    }

    fn mesh_tile(&self, buffers: &mut Buffers, tile: &Tile) -> Result<Vec<TileMesh>, BakeError> {
        let Buffers { heightfield, field, mesher } = buffers;
        let mut is_sampled = false;
        let mesh = |walker: &Walker| {
            let cache = self.ground.cache.as_ref();
            let cache = cache.map(|(cache, prints)| (cache, self.key(tile, walker, prints)));
            if let Some(mesh) = cache.and_then(|(cache, key)| cache.get(key)) {
                return Ok(mesh);
            }
            if !std::mem::replace(&mut is_sampled, true) {
                heightfield.fill(self.ground.level, tile, &self.sampling)?;
            }
            field.fill(heightfield, &walker.body, &walker.zones);
            let mesh = mesher.mesh(field, self.ground.areas.as_ref(), &walker.tolerances)?;
            cache.inspect(|(cache, key)| cache.put(*key, &mesh));
            Ok(mesh)
        };
        self.walkers.iter().map(mesh).collect()
    }

    /// How the agent jumps is left out, so that tuning it keeps the tiles.
    fn key(&self, tile: &Tile, walker: &Walker, prints: &Fingerprints) -> Key {
        let (bounds, limit) = (tile.bounds_m(&self.sampling), self.ground.level.bounds_limit());
        Key::of(|hasher| {
            format!("{:?}", (self.sampling, &walker.body, walker.tolerances, bounds, limit))
                .hash(hasher);
            tile.triangles().iter().fold(0, |sum, &face| prints.add(sum, face)).hash(hasher);
            self.ground.hash_markings(bounds, walker.agent, hasher);
        })
    }

    fn assemble(&self, walker: &Walker, tiles: &[TileMesh]) -> Result<NavMesh, BakeError> {
        let mesh = navbake_regions::weld(tiles, &walker.tolerances)?;
        let is_speck = navbake_regions::speck_islands(&mesh);
        let (level, eye_m) = (self.ground.level, walker.agent.height / 2.0);
        let is_buried =
            navbake_voxel::buried_islands(&mesh, level, &self.tiles, &self.sampling, eye_m);
        let stays = |island: usize| !is_buried[island] && !is_speck[island];
        if (0..mesh.island_count()).all(stays) {
            return Ok(mesh);
        }
        Ok(mesh.subset(|polygon| stays(mesh.island(polygon) as usize)))
    }
}
