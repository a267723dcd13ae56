//! Bakes a level again after each edit, for a game that is running.
//!
//! A patch is an ordinary bake that remembers the one before it. The mesh of each tile and the links of
//! each block are kept under a name for all that decides them, so only those near the edit are made anew.
//! The stages that judge whole islands run on the whole level, which is why the result is exact.

use navbake_collision::Collider;
use navbake_collision::internal::{ColliderFaces, FaceIndex};
use navbake_level::internal::apply_edit;
use navbake_level::{Level, LevelEdit};
use navbake_model::{Grid, Layer, Nav};
use navbake_prune::internal::Sizes;
use navbake_query::internal::{choose_map, map_of_baked_layer};
use navbake_query::{Map, MapError};

use crate::cache::{Changes, Memory, Store};
use crate::ground::{Ground, Index};
use crate::{BakeError, Progress, Settings, framing, pipeline};

/// The size of a chunk if the settings give none, in cells: two tiles. A world swaps one in a fraction of
/// a millisecond.
const CHUNK_CELLS: f64 = 256.0;

/// Keeps a level and its bake, and bakes again what an edit touches. It can be sent to any thread, and
/// works on the current rayon pool.
///
/// ```
/// use navbake::model::DVec3;
/// use navbake::query::World;
/// use navbake::{LevelEdit, LevelMesh, Patcher, Progress, Settings};
///
/// let slab = |x: f64, y: f64, size: f64| {
///     let corners = [[x, y, 0.0], [x, y, size], [x + size, y, size], [x + size, y, 0.0]];
///     LevelMesh::new(corners, [[0, 1, 2], [0, 2, 3]])
/// };
/// let settings = Settings::default();
/// let mut builder = navbake::level_builder(&settings)?;
/// builder.add(&slab(0.0, 0.0, 9.0))?;
/// let mut patcher = Patcher::new(builder.build()?, &settings, Progress::silent())?;
/// let mut world = World::new(patcher.map(None)?);
/// assert!(world.locate(DVec3::new(12.0, 1.0, 2.0)).is_none());
///
/// patcher.apply(&LevelEdit::new().adding(slab(10.0, 1.0, 4.0)), Progress::silent())?;
/// world.replace_map(patcher.map(None)?)?;
/// assert!(world.locate(DVec3::new(12.0, 1.0, 2.0)).is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Patcher {
    settings: Settings,
    memory: Memory,
    edited: EditedLevel,
    /// One for each layer of the last bake.
    maps: Vec<Map>,
}

#[derive(Debug)]
struct EditedLevel {
    level: Level,
    faces: FaceIndex,
    changes: Changes,
}

impl Patcher {
    /// Bakes a level, which takes as long as any first bake does.
    pub fn new(level: Level, settings: &Settings, progress: Progress) -> Result<Self, BakeError> {
        let (level, mut settings) = framing::agreed(&level, settings)
            .map(|(level, settings)| (level.into_owned(), settings.into_owned()))?;
        let grid = &mut settings.grid;
        let (least_m, most_m) = Grid::CHUNK_SIZES_M.into_inner();
        grid.chunk_size.get_or_insert((CHUNK_CELLS * grid.cell_size).clamp(least_m, most_m));
        let edited = EditedLevel { faces: FaceIndex::new(&level), changes: Changes::none(), level };
        let mut patcher = Self { settings, memory: Memory::default(), edited, maps: Vec::new() };
        patcher.maps = patcher.bake(&patcher.edited, progress)?;
        Ok(patcher)
    }

    /// Changes the level, and brings the maps up to date. On an error, both are as they were.
    pub fn apply(&mut self, edit: &LevelEdit, progress: Progress) -> Result<(), BakeError> {
        let before = &self.edited;
        let (level, removed) =
            apply_edit(edit, &before.level, &framing::read_options(&self.settings))?;
        let faces = before.faces.edited([&before.level, &level], &removed);
        let changes = before.changes.and([&before.level, &level], &removed);
        let edited = EditedLevel { level, faces, changes };
        self.maps = self.bake(&edited, progress)?;
        self.edited = edited;
        Ok(())
    }

    /// The map of the agent with this name, or of the first for `None`, for
    /// [`World::replace_map`](navbake_query::World::replace_map). Clone it to send it to another thread.
    pub fn map(&self, agent: Option<&str>) -> Result<&Map, MapError> {
        choose_map(&self.maps, agent)
    }

    /// The level, with every edit so far.
    pub fn level(&self) -> &Level {
        &self.edited.level
    }

    fn bake(&self, edited: &EditedLevel, progress: Progress) -> Result<Vec<Map>, BakeError> {
        let EditedLevel { level, faces, changes } = edited;
        let index = Index::from(Collider::with_index(level, faces.clone()));
        let ground = Ground::new(level, &self.settings, &index, progress)
            .with_store(Store::Memory(&self.memory, changes));
        let baked = pipeline::link(&ground, progress)
            .and_then(|linked| pipeline::finish(linked, &self.settings, Sizes::Unwanted, progress));
        let maps = self.maps_of(progress.go_on().and(baked)?);
        self.memory.sweep();
        Ok(maps)
    }

    fn maps_of(&self, mut nav: Nav) -> Vec<Map> {
        let layers = std::mem::take(&mut nav.layers);
        let map = |mut layer: Layer| {
            // Its sizes were not measured.
            layer.pruned = None;
            let earlier = self.map(Some(&layer.agent.name)).ok();
            map_of_baked_layer(&nav, layer, earlier)
        };
        layers.into_iter().map(map).collect()
    }
}
