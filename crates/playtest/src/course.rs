//! A baked layer together with the level that it describes.

use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;
use glam::DVec3;
use navbake_model::{Frame, Layer, Locator, NavMesh, Space};
use navbake_query::{Map, Navigator, Profile, World};

use crate::{Character, Physique, PlaytestError, Scenery, TICK_S};

/// So many pairs of places in a row with no route between them mean that there is none.
const DRAWS: usize = 100_000;

/// A baked layer, the level that it describes, and the body that is to try it.
#[derive(Debug)]
pub struct Course<'a> {
    pub(crate) scenery: &'a Scenery,
    pub(crate) physique: Physique,
    pub(crate) world: World,
    map: Map,
    /// Trips and links, for whoever shows the progress.
    pub(crate) finished: AtomicU64,
    /// The polygons that need crouching, if there are any.
    low_ground: Option<Locator<Box<NavMesh>>>,
}

impl<'a> Course<'a> {
    /// A course for the agent that `map` was baked for.
    pub fn new(scenery: &'a Scenery, map: &Map) -> Result<Self, PlaytestError> {
        let agent = &map.layer().agent;
        if agent.space != Space::Mesh {
            return Err(PlaytestError::NotAMesh(agent.name.clone()));
        }
        let world = World::with_frame(map, Frame::default());
        let mesh = &map.layer().mesh;
        let low_ground = mesh
            .has_crouch()
            .then(|| Locator::new(Box::new(mesh.subset(|it| mesh.needs_crouch(it)))));
        let (physique, finished) = (Physique::new(agent), AtomicU64::new(0));
        Ok(Self { scenery, physique, world, map: map.clone(), finished, low_ground })
    }

    /// How many trips made alone and tries of links have ended. Another thread may ask meanwhile.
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

    /// A character at rest at a place.
    pub fn character(&self, feet: DVec3) -> Character<'a> {
        Character::new(self.scenery, self.physique, feet)
    }

    /// A navigator in bake space that may take every link.
    pub fn navigator(&self) -> Navigator {
        Navigator::new(&self.world, Profile::default()).expect("the default profile names nothing")
    }

    /// Whether ground that needs crouching is so near that a player would press the button.
    pub(crate) fn is_low_near(&self, feet: DVec3) -> bool {
        let Physique { radius_m, run_speed, .. } = self.physique;
        let around =
            DVec3::splat(radius_m + run_speed * TICK_S).with_y(self.physique.mesh_error_m());
        self.low_ground
            .as_ref()
            .is_some_and(|it| it.in_box(feet - around, feet + around).next().is_some())
    }

    /// A start and a goal with a route between them. Every such pair is as likely as any other.
    pub(crate) fn draw_ends(
        &self,
        navigator: &mut Navigator,
        random: &mut Rng,
    ) -> Result<[DVec3; 2], PlaytestError> {
        let mut draw = || {
            let mut place = || Some(self.world.random_point(random.u64(..))?.position);
            let [start, goal] = [place()?, place()?];
            let is_joined = navigator.reachable(&self.world, start, goal)
                && navigator.path(&self.world, start, goal).is_ok();
            is_joined.then_some([start, goal])
        };
        (0..DRAWS).find_map(|_| draw()).ok_or(PlaytestError::NoTrips)
    }
}
