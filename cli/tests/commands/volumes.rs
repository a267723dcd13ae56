//! Flight volumes.

use navbake::Level;
use navbake::model::{DVec3, LegMode, Motion};
use navbake::query::{Blocker, Map, Navigator, Profile, World};
use navbake_collision::{Capsule, Collider, Sweep};
use serde_json::json;

use crate::sandbox::{Sandbox, assert_between, assert_holds, block, floor};

fn hangar(flags: &str) -> Sandbox {
    let sandbox = Sandbox::with_fixtures();
    sandbox.ok(format!("bake -c hangar.toml -o hangar.nav {flags}").trim());
    sandbox.ok("verify hangar.nav hangar.obj");
    sandbox
}

#[test]
fn the_drone_fits_one_window_and_not_the_other() {
    let sandbox = hangar("");
    sandbox.ok("path hangar.nav --from 1,1,1 --to 15,1,1");
    sandbox.run("path hangar.nav --from 1,1,1 --to 20,1,1").ends(1);
    hangar("--radius 0.25 --height 0.5").ok("path hangar.nav --from 1,1,1 --to 20,1,1");
    hangar("--radius 0.51 --height 1.02").run("path hangar.nav --from 1,1,1 --to 15,1,1").ends(1);
}

#[test]
fn open_air_is_one_room_and_a_flight_through_it_is_straight() {
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", floor("field", 0.0, 0.0, 500.0));
    assert_eq!(sandbox.json("bake level.obj --space volume")["layers"][0]["polygons"], 1);
    let path = sandbox.json("path level.nav --from 1,1,1 --to 400,4,300");
    assert_eq!(path["points"], json!([[1.0, 1.0, 1.0], [400.0, 4.0, 300.0]]));
}

#[test]
fn nothing_is_inside_a_solid() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "level.obj",
        floor("yard", 0.0, 0.0, 30.0) + &block("rock", [10.0, 10.0], 10.0, 8.0),
    );
    assert_eq!(sandbox.json("bake level.obj --space volume")["layers"][0]["islands"], 1);
    let inside = sandbox.run("path level.nav --from 15,3,15 --to 1,1,1").ends(1);
    assert_holds(&inside.stdout, &["start is off"]);
    // Over the top, 0.4 m clear of both edges: twice the hypotenuse of 4.6 and 2, and 10.8.
    assert_between(
        &sandbox.json("path level.nav --from 5,6,15 --to 25,6,15")["length"],
        20.8,
        21.0,
    );
}

#[test]
fn a_sweep_shows_flights_through_a_town_clear() {
    let sandbox = Sandbox::new();
    let obj = crate::sandbox::repository().join("fixtures/toy_map.obj");
    sandbox.write("level.obj", std::fs::read(&obj).unwrap());
    sandbox.ok("bake level.obj --space volume --height 0.8 --cell-size 1");
    let level: Level = navbake::level::read(&[obj], &Default::default()).unwrap();
    let (collider, world) =
        (Collider::new(&level), World::new(&Map::load(sandbox.path("level.nav"), None).unwrap()));
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let is_clear = |a: DVec3, b: DVec3| {
        let motion = Motion::new(LegMode::Run, a, b - a, DVec3::ZERO, 1.0);
        Sweep::new(Capsule::new(0.0, 0.8, 0.4), motion).blocker(&collider).is_none()
    };
    let mut turns = 0;
    for seed in 0..60 {
        let [from, to] = [seed, seed + 100].map(|seed| world.random_point(seed).unwrap().position);
        let path = navigator.path(&world, from, to).unwrap();
        assert!(path.points().windows(2).all(|leg| is_clear(leg[0], leg[1])), "{path:?}");
        assert!((path.cost() - path.length()).abs() < 1e-3, "{path:?}");
        turns += path.points().len() - 2;
    }
    assert!((30..600).contains(&turns), "{turns}");
}

#[test]
fn smoke_costs_more_and_a_crate_is_flown_around() {
    let sandbox = hangar("");
    assert_between(&sandbox.json("path hangar.nav --from 3,1,8 --to 4,1,8")["cost"], 3.99, 4.01);
    // Round the smoke's two corners: twice the hypotenuse of 1 and 1, and 3.
    assert_between(&sandbox.json("path hangar.nav --from 1,1,6 --to 6,1,6")["cost"], 5.82, 5.9);

    let mut world = World::new(&Map::load(sandbox.path("hangar.nav"), None).unwrap());
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let mut length = |world: &World, to: [f64; 3]| {
        navigator.path(world, DVec3::new(1.0, 1.5, 2.0), to.into()).map(|path| path.length())
    };
    let pillar = Blocker::cuboid(DVec3::new(3.4, 0.0, 1.4), DVec3::new(4.6, 4.0, 2.6));
    let pillar = world.add_blocker(pillar).unwrap();
    let round = 2.0 + 2.0 * 5_f64.sqrt();
    assert!((length(&world, [7.0, 1.5, 2.0]).unwrap() - round).abs() < 0.01);
    world.remove_blocker(pillar);
    assert_eq!(length(&world, [7.0, 1.5, 2.0]), Ok(6.0));
    world
        .add_blocker(Blocker::cuboid(DVec3::new(8.0, 2.0, 7.5), DVec3::new(8.4, 3.0, 8.5)))
        .unwrap();
    assert_eq!(length(&world, [15.0, 1.0, 1.0]), Err(navbake::query::NoPath::Blocked));
}

#[test]
fn volumes_are_pruned_compared_checked_and_linked() {
    let sandbox = hangar("");
    let pruned = sandbox.json("prune hangar.nav -o pruned.nav --probe 1,2,1");
    assert_eq!(pruned["layers"][0]["islands"], 1);
    // The last room, less the body: 6.8 by 3.2 by 9.2 m, and up to a step less on each side.
    let diff = sandbox.run("diff hangar.nav pruned.nav --json").ends(1).json();
    assert_between(&diff["layers"][0]["space_lost"][0]["volume_m3"], 188.0, 203.0);

    let more = "[[link]]\nkind = 'teleport'\nfrom = [15, 2, 5]\nto = [20, 2, 5]\n\
                [[expect]]\nfrom = [1, 1, 1]\nto = [23, 1, 1]\n";
    sandbox.write("hangar.toml", sandbox.text("hangar.toml") + more);
    sandbox.run("check hangar.nav -c hangar.toml").ends(1);
    sandbox.ok("bake -c hangar.toml -o hangar.nav");
    sandbox.ok("check hangar.nav -c hangar.toml");
    sandbox.ok("verify hangar.nav hangar.obj");

    sandbox.write("hangar.obj", sandbox.text("hangar.obj") + &block("crate", [2.0, 2.0], 1.0, 1.0));
    assert_holds(&sandbox.run("verify hangar.nav hangar.obj").ends(1).stdout, &["the room from"]);
}
