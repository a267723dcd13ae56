//! A level, with what the settings lay over it.

use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use glam::{DVec2, DVec3};
use navbake_areas::internal::AreaCoverage;
use navbake_areas::{AreaMap, Extent, Mark};
use navbake_collision::Collider;
use navbake_geometry::Polyhedron;
use navbake_geometry::internal::is_in_square;
use navbake_geometry::internal::workers::Cancel;
use navbake_level::Level;
use navbake_links::internal::WaterVolumes;
use navbake_model::internal::DoorShape;
use navbake_model::{Agent, AreaType, Space};

use crate::cache::{Fingerprints, Store};
use crate::settings::Area;
use crate::triggers::Triggers;
use crate::window::{EVERYWHERE, Window};
use crate::{Cache, Progress, Settings, areas};

/// What every stage of a bake reads. All agents share it.
pub(crate) struct Ground<'a> {
    pub level: &'a Level,
    pub settings: &'a Settings,
    pub triggers: Triggers,
    /// The areas of all agents, if any has a place.
    pub all_areas: Option<AreaMap<'a>>,
    /// By name, those of each agent whose ground is marked otherwise.
    own_areas: Vec<(String, AreaMap<'a>)>,
    pub area_types: Vec<AreaType>,
    pub store: Option<Store<'a>>,
    pub cancel: Cancel<'a>,
    /// This bake answers for the triggers, ladders, lifts, doors and authored links in here.
    pub square: Window,
    index: &'a Index<'a>,
}

/// The level's collision index, which a bake with no links and no areas never builds.
pub(crate) type Index<'a> = OnceLock<Collider<'a>>;

impl<'a> Ground<'a> {
    /// Warns of patterns that match nothing.
    pub fn new(
        level: &'a Level,
        settings: &'a Settings,
        index: &'a Index<'a>,
        progress: Progress<'a>,
    ) -> Self {
        let triggers = Triggers::find(level, settings, progress);
        let mut ground = Self {
            level,
            settings,
            triggers,
            all_areas: None,
            own_areas: Vec::new(),
            area_types: areas::types(settings),
            store: None,
            cancel: progress.cancel,
            square: EVERYWHERE,
            index,
        };
        let areas = areas::find(level, settings, progress);
        let all = areas.iter().map(|(_, mark, extent)| (*mark, extent.clone()));
        ground.all_areas = (!areas.is_empty()).then(|| AreaMap::new(ground.collider(), all));
        let own =
            |agent: &Agent| Some((agent.name.clone(), areas_of_agent(&ground, &areas, agent)?));
        ground.own_areas = settings.agents.iter().filter_map(own).collect();
        ground
    }

    /// None if no ground is marked for the agent.
    pub fn areas(&self, agent: &Agent) -> Option<&AreaMap<'a>> {
        let own = self.own_areas.iter().find(|(name, _)| *name == agent.name);
        own.map(|(_, areas)| areas).or(self.all_areas.as_ref())
    }

    /// Has the stages reuse results, and store them.
    pub fn with_cache(self, cache: Option<&'a Cache>) -> Self {
        let maps: Vec<&AreaMap> =
            self.all_areas.iter().chain(self.own_areas.iter().map(|it| &it.1)).collect();
        let store = cache.map(|cache| Store::Folder(cache, Fingerprints::new(self.level, &maps)));
        Self { store, ..self }
    }

    pub fn with_store(self, store: Store<'a>) -> Self {
        Self { store: Some(store), ..self }
    }

    /// Whether a point in bake space is in its square.
    pub fn owns(&self, point: DVec3) -> bool {
        is_in_square(point, self.square)
    }

    /// Feeds a hasher the triggers and areas that can matter to an agent in a box seen from above.
    pub fn hash_markings(&self, bounds: [DVec2; 2], agent: &Agent, hasher: &mut impl Hasher) {
        for trigger in self.triggers.all.iter().filter(|it| it.is_near(bounds, 2.0 * agent.radius))
        {
            format!("{trigger:?}").hash(hasher);
        }
        self.areas(agent).into_iter().for_each(|areas| areas.hash_within(bounds, hasher));
    }

    /// The first call is parallel work, so it must not itself be made from parallel work.
    pub fn collider(&self) -> &'a Collider<'a> {
        self.index.get_or_init(|| Collider::new(self.level))
    }
}

/// An agent's own map of the areas, unless that of all agents will do. Deep water is unwalkable for one
/// that cannot swim. Otherwise it is a zone, as is the ground that a door closes.
fn areas_of_agent<'a>(
    ground: &Ground<'a>,
    areas: &[(&Area, Mark, Extent)],
    agent: &Agent,
) -> Option<AreaMap<'a>> {
    let walks = matches!(agent.space, Space::Mesh | Space::Grid) && ground.level.tiles().is_none();
    let mut depths = if walks { ground.triggers.water.depths(agent) } else { Vec::new() };
    let doors = ground.triggers.movers.doors.iter().filter(|_| walks && agent.space == Space::Mesh);
    let zones = doors.map(|door| door.zone(agent));
    let doors: Vec<Polyhedron> =
        zones.map(|it| Polyhedron::from_outline(&it.outline, it.heights)).collect();
    let own = areas.iter().filter(|(area, ..)| area.is_for(&agent.name));
    let mut own: Vec<(Mark, Extent)> =
        own.map(|(_, mark, extent)| (*mark, extent.clone())).collect();
    if depths.is_empty() && doors.is_empty() && own.len() == areas.len() {
        return None;
    }
    if agent.swim_speed == 0.0 || agent.space != Space::Mesh {
        own.push((Mark::Unwalkable, Extent::Volumes(std::mem::take(&mut depths))));
    }
    let type_count = ground.area_types.len() as u16;
    Some(AreaMap::new(ground.collider(), own).with_zones(type_count, [depths, doors]))
}
