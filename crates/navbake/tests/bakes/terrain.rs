//! Rolling ground, and bare planes that span many tiles.

use navbake::model::{DVec3, Locator, Nav};
use navbake::query::{Blocker, Map, Navigator, Profile, World};
use navbake::{Level, Progress};
use navbake_fixtures::shapes::{Faces, block, height_map, hills, profile, quad, sheet};

use crate::{bake, boxes, island_at, settings};

fn rolling(text: &str) -> Nav {
    bake(
        &[height_map(70.0, 1.0, hills), block([30.0, 36.0], [-5.0, 9.0], [31.0, 35.0])].concat(),
        text,
    )
}

/// Places on the hills, clear of their rim and of the tower.
fn places() -> Vec<DVec3> {
    let all = boxes(400).into_iter().map(|[x, z, ..]| [x, z].map(|it| 1.0 + 68.0 * it));
    let open = all.filter(|[x, z]| (x - 33.0).abs().max((z - 33.0).abs()) > 4.0);
    open.map(|[x, z]| DVec3::new(x, hills(x, z), z)).collect()
}

#[test]
fn a_few_polygons_carry_the_height_of_terrain() {
    let nav = rolling("");
    let (mesh, faceted) = (&nav.layers[0].mesh, nav.layers[0].mesh.faceted());
    assert!(mesh.polygon_count() < 30 && faceted.polygon_count() > 200, "{}", mesh.polygon_count());
    assert_eq!(faceted.island_count(), mesh.island_count());
    let (locator, of_facets) = (Locator::new(mesh), Locator::new(&*faceted));
    let mut errors = Vec::new();
    for place in places() {
        let height = locator.column(place).next().unwrap().position.y;
        assert!(
            (of_facets.nearest(place.with_y(height)).unwrap().position.y - height).abs() < 1e-6
        );
        errors.push((height - place.y).abs());
    }
    errors.sort_by(f64::total_cmp);
    assert!(
        errors[errors.len() * 95 / 100] < 0.11 && errors[errors.len() - 1] < 0.26,
        "{errors:?}"
    );
}

#[test]
fn the_borders_of_areas_are_kept_on_terrain() {
    let nav = rolling(
        "[[area]]\nname = 'mud'\nprism = { points = [[5, -9, 5], [60, -9, 9], [9, -9, 60]], height = 15 }",
    );
    let (mesh, locator) = (&nav.layers[0].mesh, Locator::new(&nav.layers[0].mesh));
    let corners = [[5.0, 5.0], [9.0, 60.0], [60.0, 9.0]].map(|[x, z]| DVec3::new(x, 0.0, z));
    for place in places() {
        let sides = navbake_geometry::convex::sides(&corners);
        let depth = sides.map(|it| navbake_geometry::flat::left_of(it, place)).fold(9.0, f64::min);
        let is_mud = mesh.area_type(locator.column(place).next().unwrap().polygon) == 1;
        assert!(is_mud == (depth > 0.0) || depth.abs() < 0.05, "{place}");
    }
    assert!(mesh.has_detail() && mesh.polygon_count() < 60);
}

#[test]
fn paths_lie_on_the_detail_meshes() {
    let mut world = World::new(&Map::new(rolling(""), None).unwrap());
    world
        .add_blocker(Blocker::cuboid(DVec3::new(10.0, -9.0, 40.0), DVec3::new(10.1, 9.0, 60.0)))
        .unwrap();
    let mut navigator = Navigator::new(&world, Profile::walking()).unwrap();
    for ends in places().chunks_exact(2).take(60) {
        for step in navigator.path(&world, ends[0], ends[1]).unwrap().points().windows(2) {
            for point in [step[0].lerp(step[1], 0.5), step[1]] {
                assert!(world.locate(point).unwrap().position.distance(point) < 0.03, "{point}");
            }
        }
    }
}

#[test]
fn detail_meshes_come_back_from_a_file_and_damage_to_them_is_refused_or_harmless() {
    let nav = bake(&height_map(28.0, 1.0, hills), "");
    let file = navbake_format::encode(&nav).unwrap();
    assert!(navbake_format::decode(&file).unwrap() == nav);
    let first = file.windows(4).position(|tag| tag == b"DETL").unwrap() + 4;
    let mut refused = 0;
    for bit in 8 * first..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let checksum = crc32fast::hash(&damaged[12..]);
        damaged[8..12].copy_from_slice(&checksum.to_le_bytes());
        let Ok(map) = Map::from_bytes(&damaged, None) else {
            refused += 1;
            continue;
        };
        let world = World::new(&map);
        let [from, to] = [1, 2].map(|seed| world.random_point(seed).unwrap().position);
        let path =
            Navigator::new(&world, Profile::walking()).unwrap().path(&world, from, to).cloned();
        assert!(path.iter().all(|path| path.length().is_finite()));
    }
    assert!(refused > 4 * (file.len() - first));
}

/// The middle of a tile that has others all round.
const MIDDLE: DVec3 = DVec3::new(38.5, 0.0, 38.5);

fn has_ground_in_the_middle(more: Faces, text: &str) -> bool {
    let nav = bake(&[sheet([0.0, 80.0], 0.0, [0.0, 80.0]), more].concat(), text);
    island_at(&nav, MIDDLE).is_some_and(|it| Some(it) == island_at(&nav, DVec3::new(2.0, 0.0, 2.0)))
}

#[test]
fn a_tilted_plane_is_one_island_at_its_true_height() {
    let height = |x: f64, z: f64| 0.31 * x - 0.17 * z;
    let corners = [[0.0, 0.0], [0.0, 150.0], [150.0, 150.0], [150.0, 0.0]];
    let nav = bake(&quad(corners.map(|[x, z]| [x, height(x, z), z])), "");
    let mesh = &nav.layers[0].mesh;
    assert_eq!((mesh.island_count(), mesh.polygon_count()), (1, 36));
    let mut points = mesh.vertices().iter().map(|&it| mesh.lattice().to_metres(it));
    assert!(points.all(|at| (at.y - height(at.x, at.z)).abs() < 0.01));
}

#[test]
fn whatever_is_on_a_plane_still_counts() {
    let around = [38.0, 39.0];
    let ceiling =
        |y| sheet([20.0, 60.0], y, [20.0, 60.0]).iter().map(|&[a, b, c]| [a, c, b]).collect();
    assert!(has_ground_in_the_middle(Vec::new(), "") && has_ground_in_the_middle(ceiling(9.0), ""));
    assert!(!has_ground_in_the_middle(ceiling(1.5), ""));
    assert!(!has_ground_in_the_middle(block(around, [0.0, 9.0], around), ""));
    assert!(!has_ground_in_the_middle(
        Vec::new(),
        "[[pad]]\nposition = [38.5, 0, 38.5]\nradius = 1\nvelocity = [5, 9, 0]"
    ));
    let pit = "[[area]]\nname = 'pit'\nwalkable = false\nprism = { points = [[35, -1, 35], [45, -1, 35], [38, -1, 45]], height = 2 }";
    assert!(!has_ground_in_the_middle(Vec::new(), pit));
    let ring = [sheet([0.0, 80.0], 0.0, [0.0, 38.0]), sheet([0.0, 80.0], 0.0, [39.0, 80.0])];
    assert_eq!(island_at(&bake(&ring.concat(), ""), MIDDLE), None);
    let cellar = bake(
        &[0.0, -3.0].map(|y| sheet([0.0, 80.0], y, [0.0, 80.0])).concat(),
        "[prune]\nkeep_buried = true",
    );
    assert!(
        island_at(&cellar, MIDDLE).is_some() && island_at(&cellar, MIDDLE.with_y(-3.0)).is_some()
    );
}

#[test]
fn a_fine_grid_does_not_cut_open_ground_finer() {
    // Its tiles are 1.6 m wide. The ground is level in the west, and rises in the east.
    let agent = "[[agent]]\nradius = 0.1\nmax_gap = 0\nledge_margin = 0";
    let faces = profile(&[[0.0, 0.0], [16.0, 0.0], [24.0, 1.0]], [0.0, 16.0]);
    let mut settings = settings(agent);
    settings.with_links = false;
    let nav = navbake::bake(&Level::from_triangles(faces), &settings, Progress::silent()).unwrap();
    let mesh = &nav.layers[0].mesh;
    let large = mesh.polygons().filter(|&polygon| mesh.area_m2(polygon) > 20.0);
    assert!(large.clone().map(|polygon| mesh.area_m2(polygon)).sum::<f64>() > 0.5 * 24.0 * 16.0);
    assert!(large.count() <= 4 && mesh.island_count() == 1);
    let middles =
        mesh.polygons().flat_map(|it| mesh.triangles(it)).map(|[a, b, c]| (a + b + c) / 3.0);
    assert!(middles.into_iter().all(|at| (at.y - (at.x - 16.0).max(0.0) / 8.0).abs() < 0.1));
}
