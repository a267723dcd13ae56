//! Bakes a small level as far as its links.

use glam::DVec3;
use navbake_collision::Collider;
use navbake_fixtures::shapes::{Faces, PLACINGS, platform};
use navbake_level::Level;
use navbake_links::{Found, LinkRules, Pad, Scene, Validator, generate};
use navbake_model::{Abilities, Agent, Grid, Layer, LinkKind, Locator, MeshPoint, NavMesh};
use navbake_regions::{TileMesher, Tolerances, weld};
use navbake_voxel::{Body, Heightfield, KeepOut, Sampling, Tile, WalkableField, Zones};

pub const HERE: [f64; 3] = [-3.0, 0.0, 0.0];

pub fn agent(change: impl FnOnce(&mut Agent)) -> Agent {
    let mut agent = Agent::default();
    change(&mut agent);
    agent
}

pub fn single_jumper() -> Agent {
    agent(|agent| agent.double_jump_height = 0.0)
}

/// A platform that ends at X = 0, and one that begins `width` further on and `rise` higher.
pub fn gap(width: f64, rise: f64) -> Faces {
    [platform([-6.0, 0.0], 0.0), platform([width, width + 6.0], rise)].concat()
}

pub struct Course {
    pub level: Level,
    pub layer: Layer,
    pub found: Found,
}

impl Course {
    pub fn new(faces: Faces, agent: &Agent) -> Self {
        Self::with(faces, agent, &[], LinkRules::default())
    }

    /// Every link is judged again, as `verify` would.
    pub fn with(faces: Faces, agent: &Agent, pads: &[Pad], rules: LinkRules) -> Self {
        let level = Level::from_triangles(faces);
        let (mesh, collider) = (walk_mesh(&level, agent, pads), Collider::new(&level));
        let found = generate(&Scene::new(&mesh, &collider, agent, rules).with_pads(pads), &());
        found
            .links
            .iter()
            .for_each(|link| Validator::new(&mesh, &collider, agent).check(link).unwrap());
        Self { layer: Layer::new(agent.clone(), mesh, found.links.clone()), level, found }
    }

    pub fn place(&self, point: impl Into<DVec3>) -> MeshPoint {
        Locator::new(&self.layer.mesh)
            .nearest_within(point.into(), 0.3)
            .expect("the point is on the mesh")
    }

    pub fn reaches(
        &self,
        from: impl Into<DVec3>,
        to: impl Into<DVec3>,
        kinds: &[LinkKind],
    ) -> bool {
        let [from, to] =
            [self.place(from), self.place(to)].map(|end| self.layer.mesh.island(end.polygon));
        self.layer.can_reach(from, to, &kinds.iter().copied().collect::<Abilities>())
    }
}

/// However the level is placed, these kinds of link lead from [`HERE`] to `to`, or they do not.
#[track_caller]
pub fn assert_reach(
    faces: &Faces,
    agent: &Agent,
    to: [f64; 3],
    kinds: &[LinkKind],
    expected: bool,
) {
    for placing in PLACINGS {
        let course = Course::new(placing.faces(faces), agent);
        assert_eq!(
            course.reaches(placing.point(HERE), placing.point(to), kinds),
            expected,
            "{to:?} {placing:?}"
        );
    }
}

fn walk_mesh(level: &Level, agent: &Agent, pads: &[Pad]) -> NavMesh {
    let sampling = Sampling::new(&Grid::default(), agent);
    let (body, limits) =
        (Body::new(agent, &sampling).unwrap(), Tolerances::new(&Grid::default(), agent, &sampling));
    let keep_outs: Vec<_> = pads
        .iter()
        .flat_map(|pad| pad.keep_outs(agent))
        .map(|(triangle, margin_m)| KeepOut { triangle, margin_m })
        .collect();
    let (mut heightfield, mut field, mut meshes) =
        (Heightfield::default(), WalkableField::default(), Vec::new());
    for tile in Tile::occupied(level, &sampling, body.apron(), None).unwrap() {
        heightfield.fill(level, &tile, &sampling).unwrap();
        field.fill(&heightfield, &body, &Zones::new(&sampling, None, &keep_outs));
        meshes.push(TileMesher::default().mesh(&field, None, &limits).unwrap());
    }
    weld(&meshes, &limits).unwrap()
}
