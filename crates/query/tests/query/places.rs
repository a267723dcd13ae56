use navbake_query::{Blocker, DVec3, Map, MapError, Navigator, PartId, Placement, Profile, World};

use crate::plan::{Plan, assert_near, at};

#[test]
fn a_file_gives_the_layer_that_is_named() {
    let mut nav = Plan::open(2, 2).nav();
    nav.layers.push(Plan::open(3, 3).cut(1, None).nav().layers.remove(0));
    nav.layers[1].agent.name = "ogre".to_owned();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("two.nav");
    assert!(matches!(Map::load(&file, None), Err(MapError::File(_))));
    navbake_format::save(&nav, &file).unwrap();
    let polygons = |agent| Map::load(&file, agent).map(|map| map.layer().mesh.polygon_count());
    assert_eq!((polygons(None).unwrap(), polygons(Some("ogre")).unwrap()), (1, 9));
    assert!(polygons(Some("elf")).unwrap_err().to_string().contains("choose from default, ogre"));
    assert!(matches!(Map::from_bytes(b"nonsense", None), Err(MapError::Decode(_))));
}

#[test]
fn points_find_their_own_storey() {
    let mut world = Plan::open(10, 10).raised(|x, _| x / 10.0).world();
    let upstairs = Placement::new(DVec3::Y * 4.0, 0.0);
    let upper = world.add_part(&Plan::open(10, 10).map(), upstairs).unwrap();
    let height = |y| world.ground_height(DVec3::new(5.0, y, 5.0));
    assert_eq!(
        [-1.0, 0.3, 3.0, 3.9, 90.0].map(height),
        [None, Some(0.5), Some(0.5), Some(4.0), Some(4.0)]
    );
    assert_eq!(world.ground_height(at(11.0, 5.0)), None);
    let part = |y| world.island(DVec3::new(5.0, y, 5.0)).map(|island| island.part);
    assert_eq!([1.5, 4.2, 9.0].map(part), [Some(PartId::FIRST), Some(upper), None]);
    assert_eq!(
        world.nearest(DVec3::new(-20.0, 30.0, 5.0)).unwrap().position,
        DVec3::new(0.0, 4.0, 5.0)
    );
}

#[test]
fn a_ray_stops_at_a_wall_and_passes_corners_and_sides_that_it_only_touches() {
    for longest in [1, 3, 9] {
        let world =
            Plan::new("...... ...... ..##.. ..##.. ...... ......").cut(longest, None).world();
        let hit = world.raycast(at(0.0, 2.0), at(6.0, 3.5)).unwrap();
        assert!(hit.end.position.distance(at(2.0, 2.5)) < 1e-9);
        assert_eq!(hit.wall_normal, Some(DVec3::NEG_X));
        for [x0, z0, x1, z1] in
            [[0, 4, 4, 0], [0, 2, 6, 2], [2, 6, 2, 0], [0, 0, 6, 0], [2, 2, 2, 5], [2, 2, 5, 2]]
        {
            let (from, to) = (at(x0.into(), z0.into()), at(x1.into(), z1.into()));
            let ray = world.raycast(from, to).unwrap();
            assert_eq!((ray.end.position, ray.wall_normal), (to, None));
        }
    }
}

#[test]
fn random_points_repeat_spread_by_area_and_avoid_blockers() {
    let mut world = Plan::new("a......... a.........").cut(3, Some(1)).world();
    let points =
        |world: &World| (0..4000).map(|seed| world.random_point(seed).unwrap()).collect::<Vec<_>>();
    assert_eq!(points(&world), points(&world));
    assert_near(
        points(&world).iter().filter(|point| point.area_type == 1).count() as f64,
        400.0,
        60.0,
    );
    world.add_blocker(Blocker::cuboid(at(0.45, -1.0), DVec3::new(11.0, 1.0, 3.0))).unwrap();
    assert!(points(&world).iter().all(|point| point.position.x < 0.0501));
    world.add_blocker(Blocker::cylinder(at(0.0, 1.0), 3.0, 1.0)).unwrap();
    assert_eq!((world.random_point(0), world.nearest(DVec3::ZERO)), (None, None));
}

#[test]
fn no_query_panics_on_absurd_points() {
    let mut world = Plan::scattered(12, 2, "#w", 1).world();
    world.add_blocker(Blocker::cylinder(at(0.0, 0.0), 1.0, 1.0)).unwrap();
    world.add_part(&Plan::open(3, 3).map(), Placement::new(at(12.5, 3.0), 0.1)).unwrap();
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let good = world.random_point(0).unwrap().position;
    for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, f64::MIN, 1e160, -1e30] {
        for bad in [good.with_x(value), good.with_y(value), DVec3::splat(value)] {
            assert!(
                navigator.path(&world, good, bad).is_err()
                    && navigator.path(&world, bad, good).is_err()
            );
            assert!(!navigator.reachable(&world, good, bad));
            assert_eq!(
                (world.locate(bad), world.island(bad), world.raycast(bad, good)),
                (None, None, None)
            );
            assert!(world.nearest(bad).is_none_or(|place| place.position.is_finite()));
            assert!(world.ground_height(bad).is_none_or(f64::is_finite));
            assert_eq!(
                world.raycast(good, bad).is_some_and(|ray| ray.end.position.length() < 30.0),
                value.is_finite()
            );
        }
    }
}

#[test]
fn a_layer_with_no_ground_answers_nothing() {
    let world = Plan::new("#").world();
    assert_eq!(
        (world.nearest(DVec3::ZERO), world.random_point(1), world.locate(DVec3::ZERO)),
        (None, None, None)
    );
}

#[test]
fn threads_share_a_world_and_get_the_same_paths() {
    let world = Plan::scattered(40, 30, "#", 9).world();
    let paths = || {
        let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
        let point = |seed| world.random_point(seed).unwrap().position;
        (0..50).map(|k| navigator.path(&world, point(k), point(k + 1)).cloned()).collect::<Vec<_>>()
    };
    let answers =
        std::thread::scope(|scope| [0; 3].map(|_| scope.spawn(paths)).map(|t| t.join().unwrap()));
    assert!(answers.iter().all(|answer| *answer == paths()));
}
