//! A level to one walk mesh for each agent.

use std::hash::Hash;

use navbake_areas::AreaMap;
use navbake_areas::internal::AreaCoverage;
use navbake_geometry::internal::workers;
use navbake_model::internal::MeshStances;
use navbake_model::{Agent, NavMesh};
use navbake_regions::internal::{mesh_crouched, square_mesh};
use navbake_regions::{RegionError, TileMesh, TileMesher, Tolerances};
use navbake_voxel::internal::{TileSize, district_tiles, fill_thinned, open_plane};
use navbake_voxel::{Body, Heightfield, KeepOut, Sampling, Tile, WalkableField, Zones};
use rayon::prelude::*;

use crate::cache::{Key, Store};
use crate::ground::Ground;
use crate::window::Window;
use crate::{BakeError, Progress, areas};

/// A mesh, with the floors inside solids still in it.
#[derive(Clone)]
pub(crate) struct WalkMesh {
    pub mesh: NavMesh,
    /// For each polygon.
    pub is_buried: Vec<bool>,
    pub has_sky_box: bool,
}

/// One mesh for each of `agents`, in their order. A mesh may be empty. Only the districts whose boxes are
/// `wanted` are meshed.
pub(crate) fn build(
    ground: &Ground,
    agents: &[Agent],
    wanted: &dyn Fn(Window) -> bool,
    progress: Progress,
) -> Result<Vec<WalkMesh>, BakeError> {
    let settings = ground.settings;
    let sampling_of = |agent| Sampling::new(&settings.grid, agent);
    let mut meshes: Vec<Option<WalkMesh>> = vec![None; agents.len()];
    while let Some(first) = meshes.iter().position(Option::is_none) {
        let sampling = sampling_of(&agents[first]);
        let alike = agents.iter().zip(&mut meshes);
        let (agents, slots): (Vec<_>, Vec<_>) =
            alike.filter(|(agent, _)| sampling_of(agent) == sampling).unzip();
        let group = Group::new(ground, sampling, &agents)?;
        let built = group.build(wanted, progress)?;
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
    crouched: Option<Body>,
    zones: Zones,
    tolerances: Tolerances,
    /// A hash of all the settings that shape a tile. How the agent jumps is left out, so that tuning it
    /// keeps the tiles.
    settings: Key,
}

/// What a thread keeps from one tile to the next.
#[derive(Default)]
struct Buffers {
    heightfield: Heightfield,
    field: WalkableField,
    crouched_field: WalkableField,
    mesher: TileMesher,
}

impl<'a, 'g> Group<'a, 'g> {
    fn new(
        ground: &'a Ground<'g>,
        sampling: Sampling,
        agents: &[&'a Agent],
    ) -> Result<Self, BakeError> {
        let Ground { level, settings, triggers, .. } = ground;
        let walker = |&agent: &&'a Agent| {
            let zones = triggers.all.iter().flat_map(|pad| pad.keep_outs(agent));
            let keep_outs: Vec<_> =
                zones.map(|(triangle, margin_m)| KeepOut { triangle, margin_m }).collect();
            let columns = triggers.all.iter().flat_map(|volume| volume.keep_out_columns(agent));
            let columns = columns
                .map(|(triangle, margin_m, heights)| (KeepOut { triangle, margin_m }, heights));
            let zones = Zones::new(&sampling, level.bounds_limit(), &keep_outs)
                .with_columns(&sampling, columns);
            let crouched = agent.crouched();
            let tolerances =
                Tolerances::new(&settings.grid, crouched.as_ref().unwrap_or(agent), &sampling);
            let crouched = crouched.map(|low| Body::new(&low, &sampling)).transpose()?;
            let body = Body::new(agent, &sampling)?;
            let shape = (sampling, &body, &crouched, tolerances, level.bounds_limit());
            let settings = Key::of(|hasher| format!("{shape:?}").hash(hasher));
            Ok(Walker { agent, body, crouched, zones, tolerances, settings })
        };
        let walkers = agents.iter().map(walker).collect::<Result<Vec<_>, BakeError>>()?;
        let apron = walkers.iter().map(|walker| walker.body.apron()).max().unwrap_or(0);
        let tiles = Tile::occupied(level, &sampling, apron, level.bounds_limit())?;
        Ok(Self { ground, sampling, tiles, walkers })
    }

    fn build(
        &self,
        wanted: &dyn Fn(Window) -> bool,
        progress: Progress,
    ) -> Result<Vec<WalkMesh>, BakeError> {
        let is_wanted = |tile: &&Tile| wanted(tile.district_bounds_m(&self.sampling));
        let tiles: Vec<&Tile> = self.tiles.iter().filter(is_wanted).collect();
        progress.plan(tiles.len());
        let mesh = |buffers: &mut _, tile: &&_| {
            progress.go_on()?;
            self.mesh_tile(buffers, tile).inspect(|_| progress.advance(1))
        };
        let by_tile = workers::map(&tiles, |tile| tile.triangles().len(), mesh);
        let mut by_walker = vec![Vec::with_capacity(by_tile.len()); self.walkers.len()];
        for meshes in by_tile {
            by_walker.iter_mut().zip(meshes?).for_each(|(tiles, mesh)| tiles.push(mesh));
        }
        let walkers = self.walkers.par_iter().zip(by_walker);
        let whole = |(walker, mut meshes): (_, Vec<TileMesh>)| {
            let indices = tiles.iter().map(|tile| tile.index());
            navbake_regions::internal::join_plains(
                indices,
                &mut meshes,
                district_tiles(&self.sampling),
            );
            self.assemble(walker, meshes)
        };
        walkers.map(whole).collect()
    }

    fn mesh_tile(&self, buffers: &mut Buffers, tile: &Tile) -> Result<Vec<TileMesh>, BakeError> {
        let mut is_sampled = false;
        let (level, sampling) = (self.ground.level, &self.sampling);
        let mesh = |walker: &Walker| {
            if let Some(square) = self.open_plane(tile, walker) {
                return Ok(square);
            }
            let store = self.ground.store.as_ref();
            let store = store.map(|store| (store, self.key(tile, walker, store)));
            if let Some(mesh) = store.and_then(|(store, key)| store.get(key)) {
                return Ok(mesh);
            }
            if tile.is_dense() {
                fill_thinned(&mut buffers.heightfield, level, tile, sampling, &walker.body)?;
            } else if !std::mem::replace(&mut is_sampled, true) {
                buffers.heightfield.fill(level, tile, sampling)?;
            }
            let mesh = self.mesh_heightfield(buffers, walker)?;
            store.inspect(|(store, key)| store.put(*key, &mesh));
            Ok(mesh)
        };
        self.walkers.iter().map(mesh).collect()
    }

    /// It is quicker to find again than to read from a cache.
    fn open_plane(&self, tile: &Tile, walker: &Walker) -> Option<TileMesh> {
        let (level, areas) = (self.ground.level, self.ground.areas(walker.agent));
        let is_marked = |areas: &AreaMap| {
            areas.has_shape_in(tile.bounds_m(&self.sampling))
                || tile.triangles().iter().any(|&triangle| areas.rank_of(triangle) > 0)
        };
        let corners = open_plane(tile, level, &self.sampling, &walker.body, &walker.zones)?;
        (!areas.is_some_and(is_marked)).then(|| square_mesh(corners))
    }

    fn mesh_heightfield(
        &self,
        buffers: &mut Buffers,
        walker: &Walker,
    ) -> Result<TileMesh, RegionError> {
        let Buffers { heightfield, field, crouched_field, mesher } = buffers;
        let (areas, limits) = (self.ground.areas(walker.agent), &walker.tolerances);
        field.fill(heightfield, &walker.body, &walker.zones);
        let Some(crouched) = &walker.crouched else { return mesher.mesh(field, areas, limits) };
        crouched_field.fill(heightfield, crouched, &walker.zones);
        mesh_crouched(mesher, [crouched_field, field], areas, limits)
    }

    fn key(&self, tile: &Tile, walker: &Walker, store: &Store) -> Key {
        let bounds = tile.bounds_m(&self.sampling);
        Key::of(|hasher| {
            (walker.settings, bounds.map(|it| it.to_array().map(f64::to_bits))).hash(hasher);
            store.hash_of(tile.triangles(), bounds).hash(hasher);
            self.ground.hash_markings(bounds, walker.agent, hasher);
        })
    }

    fn assemble(&self, walker: &Walker, tiles: Vec<TileMesh>) -> Result<WalkMesh, BakeError> {
        let mesh = navbake_regions::weld(&tiles, &walker.tolerances)?;
        drop(tiles);
        let mesh = areas::without_zones(mesh, self.ground.area_types.len());
        let floors = mesh.ignoring_stances();
        let is_speck = navbake_regions::speck_islands(&floors);
        let eye_m = walker.agent.crouched().as_ref().unwrap_or(walker.agent).height / 2.0;
        let burial =
            navbake_voxel::burial(&floors, self.ground.level, &self.tiles, &self.sampling, eye_m);
        let islands: Vec<usize> = floors.polygons().map(|it| floors.island(it) as usize).collect();
        let is_buried =
            islands.iter().filter(|&&it| !is_speck[it]).map(|&it| burial.is_buried[it]).collect();
        let has_specks = is_speck.contains(&true);
        let mesh = if has_specks {
            mesh.subset(|polygon| !is_speck[islands[polygon as usize]])
        } else {
            mesh
        };
        Ok(WalkMesh { mesh, is_buried, has_sky_box: burial.has_sky_box })
    }
}
