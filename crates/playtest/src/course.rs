//! A baked layer together with the level that it describes.

use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;
use glam::DVec3;
use navbake_model::{Frame, Layer, Space};
use navbake_query::{Map, Navigator, Profile, World};

use crate::{Character, Physique, PlaytestError, Scenery};

/// So many pairs of places in a row with no route between them mean that there is none.
const DRAWS: usize = 100_000;

/// A baked layer, the level that it describes, and the body that is to try it.
#[derive(Debug)]
pub struct Course<'a> {
    pub(crate) scenery: &'a Scenery,
    pub(crate) physique: Physique,
    pub(crate) world: World,
    map: Map,
    /// Trips, links and seconds of exploring, for whoever shows the progress.
    pub(crate) finished: AtomicU64,
}

impl<'a> Course<'a> {
    /// A course for the agent that `map` was baked for.
    pub fn new(scenery: &'a Scenery, map: &Map) -> Result<Self, PlaytestError> {
        let agent = &map.layer().agent;
        if agent.space != Space::Mesh {
            return Err(PlaytestError::NotAMesh(agent.name.clone()));
        }
        let world = World::with_frame(map, Frame::default());
        let (physique, finished) = (Physique::new(agent), AtomicU64::new(0));
        Ok(Self { scenery, physique, world, map: map.clone(), finished })
    }

    /// How many trips made alone, tries of links and seconds of exploring have ended. Another thread
    /// may ask meanwhile.
    pub fn finished(&self) -> u64 {
        self.finished.load(Ordering::Relaxed)
    }

    /// The same course for another body.
    #[must_use]
    pub fn with_physique(self, physique: Physique) -> Self {
        Self { physique, ..self }
    }

    /// The layer that is being tried.
    pub fn layer(&self) -> &Layer {
        self.map.layer()
    }

    /// The units and axes of the level, in which a follower is told where a lift is.
    pub(crate) fn level_frame(&self) -> Frame {
        self.map.frame()
    }

    /// A character at rest at a place.
    pub fn character(&self, feet: DVec3) -> Character<'a> {
        Character::new(self.scenery, self.physique, feet)
    }

    /// A navigator in bake space that may take every link.
    pub fn navigator(&self) -> Navigator {
        Navigator::new(&self.world, Profile::default()).expect("the default profile names nothing")
    }

    /// The mesh and the links, in bake space.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// A start and a goal with a route between them, at most `radius_m` apart. Every such pair is as
    /// likely as any other.
    pub(crate) fn draw_ends(
        &self,
        navigator: &mut Navigator,
        random: &mut Rng,
        radius_m: f64,
    ) -> Result<[DVec3; 2], PlaytestError> {
        let mut draw = || {
            let mut place = || Some(self.world.random_point(random.u64(..))?.position);
            let [start, goal] = [place()?, place()?];
            let is_joined = start.distance(goal) <= radius_m
                && navigator.reachable(&self.world, start, goal)
                && navigator.path(&self.world, start, goal).is_ok();
            is_joined.then_some([start, goal])
        };
        (0..DRAWS).find_map(|_| draw()).ok_or(PlaytestError::NoTrips)
    }
}
