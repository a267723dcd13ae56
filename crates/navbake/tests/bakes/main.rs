//! Whole bakes of levels that are built in code.

mod areas;
mod bodies;
mod brute_force;
mod cache;
mod chunks;
mod detours;
mod flights;
mod following;
mod ground;
mod in_memory;
mod patches;
mod sectors;
mod strays;
mod terrain;
mod triggers;

use navbake::model::{Locator, Nav};
use navbake::{Level, Progress, Settings};
use navbake_fixtures::shapes::{Faces, PLACINGS, Placing};
use navbake_model::internal::MeshStances;

fn settings(text: &str) -> Settings {
    Settings::parse(text, "test.toml".as_ref()).unwrap()
}

fn bake(faces: &Faces, text: &str) -> Nav {
    navbake::bake(&Level::from_triangles(faces.clone()), &settings(text), Progress::silent())
        .unwrap()
}

/// The walk mesh of placed faces, with every island, for an agent with these keys.
fn walk_mesh(faces: &Faces, agent: &str, placing: Placing) -> Nav {
    let mut settings = settings(&format!("[prune]\nmin_island_area = 0\n[[agent]]\n{agent}"));
    settings.with_links = false;
    navbake::bake(&Level::from_triangles(placing.faces(faces)), &settings, Progress::silent())
        .unwrap()
}

/// The island that has ground at a point.
fn island_at(nav: &Nav, point: navbake::model::DVec3) -> Option<u32> {
    let mesh = &nav.layers[0].mesh;
    Some(mesh.ignoring_stances().island(Locator::new(mesh).nearest_within(point, 0.3)?.polygon))
}

/// Whether one can walk from 4 m west of the origin to a goal. All placings must agree.
#[track_caller]
fn walks_to(faces: &Faces, agent: &str, goal: [f64; 3]) -> bool {
    let answers = PLACINGS.map(|placing| {
        let nav = walk_mesh(faces, agent, placing);
        let [from, to] =
            [[-4.0, 0.0, 0.0], goal].map(|point| island_at(&nav, placing.point(point)));
        from.expect("the start has ground") == to.expect("the goal has ground")
    });
    assert_eq!(answers, [answers[0]; 3]);
    answers[0]
}

#[track_caller]
fn walks_across(faces: &Faces, agent: &str) -> bool {
    walks_to(faces, agent, [4.0, 0.0, 0.0])
}

/// The same numbers from 0 to 1 on every machine, seven for each box of a yard.
fn boxes(count: u64) -> Vec<[f64; 7]> {
    let number = |k: u64| {
        let mixed = (k + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 48) as f64 / 65536.0
    };
    (0..count).map(|index| std::array::from_fn(|k| number(7 * index + k as u64))).collect()
}
