//! Bakes a level, and plays a crowd on it while counting what goes wrong.

use navbake::{LevelMesh, Progress, Settings};
use navbake_crowd::{AgentId, AgentSettings, Crowd, DVec3, SquadId, State};
use navbake_fixtures::shapes::{Faces, block, sheet};
use navbake_query::{Map, Profile, World};

pub const STEP_S: f64 = 1.0 / 30.0;

pub fn at(x: f64, z: f64) -> DVec3 {
    DVec3::new(x, 0.0, z)
}

/// One world for each of the settings' agents.
pub fn bake(objects: &[(&str, Faces)], settings: &str) -> Vec<World> {
    let settings = Settings::parse(settings, "crowd.toml".as_ref()).unwrap();
    let mut builder = navbake::level_builder(&settings).unwrap();
    for (name, faces) in objects {
        let triangles = (0..faces.len() as u32).map(|it| [3 * it, 3 * it + 1, 3 * it + 2]);
        builder.add(&LevelMesh::new(faces.concat(), triangles).named(name)).unwrap();
    }
    let nav = navbake::bake(&builder.build().unwrap(), &settings, Progress::silent()).unwrap();
    let world = |name: &String| World::new(&Map::new(nav.clone(), Some(name)).unwrap());
    nav.layers.iter().map(|layer| world(&layer.agent.name)).collect()
}

/// A hall of 40 by 20 m with a wall across it at X = 20, and doors of some widths and middles along Z.
pub fn hall(doors: &[(f64, f64)], settings: &str) -> Vec<World> {
    let (mut objects, mut from) = (vec![("floor", sheet([0.0, 40.0], 0.0, [0.0, 20.0]))], -9.0);
    for (&(width, middle), name) in doors.iter().zip(["door_a", "door_b"]) {
        let [near, far] = [middle - width / 2.0, middle + width / 2.0];
        objects.push(("wall", block([19.9, 20.1], [0.0, 5.0], [from, near])));
        objects.push((name, block([19.9, 20.1], [0.0, 5.0], [near, far])));
        from = far;
    }
    objects.push(("wall", block([19.9, 20.1], [0.0, 5.0], [from, 29.0])));
    bake(&objects, &format!("{settings}\n[[door]]\nobject = 'door_*'"))
}

/// Places 1.2 m apart, in ranks of eight across the hall.
pub fn ranks(count: u32, first_x: f64, step_x: f64) -> impl Iterator<Item = DVec3> {
    (0..count).map(move |k| at(first_x + step_x * f64::from(k / 8), 5.8 + 1.2 * f64::from(k % 8)))
}

pub struct Stage {
    pub worlds: Vec<World>,
    pub crowd: Crowd,
    /// One for each world.
    pub squads: Vec<SquadId>,
    /// The steps played, and the sum over them of the pairs that overlapped by over a fifth of a radius.
    pub steps: usize,
    pub overlaps: usize,
}

impl Stage {
    pub fn new(worlds: Vec<World>) -> Self {
        let mut crowd = Crowd::new();
        let squads = worlds
            .iter()
            .enumerate()
            .map(|(k, it)| crowd.add_squad(k, it, Profile::default()).unwrap())
            .collect();
        Self { worlds, crowd, squads, steps: 0, overlaps: 0 }
    }

    pub fn send(&mut self, world: usize, from: DVec3, to: DVec3) -> AgentId {
        let (worlds, settings) =
            (Vec::from_iter(&self.worlds), AgentSettings::new(&self.worlds[world]));
        let id = self.crowd.add(&worlds, self.squads[world], from, settings).unwrap();
        self.crowd.set_goal(id, to).unwrap();
        id
    }

    pub fn step(&mut self) {
        self.crowd.step(&Vec::from_iter(&self.worlds), STEP_S).unwrap();
        self.steps += 1;
        let all = Vec::from_iter(self.crowd.agents().map(|it| it.1));
        for (index, one) in all.iter().enumerate() {
            let is_on_mesh = |world: &World| {
                world.nearest(one.position()).unwrap().position.distance(one.position()) < 1e-3
            };
            assert!(
                one.state() == State::OnLink || self.worlds.iter().any(is_on_mesh),
                "{}",
                one.position()
            );
            let is_deep = |other: &&&navbake_crowd::Agent| {
                one.position().distance(other.position())
                    < 0.9 * (one.settings().radius + other.settings().radius)
            };
            self.overlaps += all[..index].iter().filter(is_deep).count();
        }
    }

    pub fn count(&self, states: &[State]) -> usize {
        self.crowd.agents().filter(|(_, agent)| states.contains(&agent.state())).count()
    }

    /// Plays until all are in one of some states, and returns the seconds so far.
    #[track_caller]
    pub fn play_until(&mut self, states: &[State], most_s: f64) -> f64 {
        for _ in 0..(most_s / STEP_S) as usize {
            self.step();
            if self.count(states) == self.crowd.agents().count() {
                return self.steps as f64 * STEP_S;
            }
        }
        let late = self.crowd.agents().map(|it| it.1).filter(|it| !states.contains(&it.state()));
        panic!("{:?}", Vec::from_iter(late.map(|it| (it.state(), it.position()))));
    }

    /// Overlapping pairs in a step, for each agent.
    pub fn overlap_rate(&self) -> f64 {
        self.overlaps as f64 / (self.steps * self.crowd.agents().count()) as f64
    }
}
