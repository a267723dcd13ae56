//! Polygons follow the borders of areas.

use navbake::model::{DVec3, LegMode, Locator, NavMesh};
use navbake_fixtures::shapes::{platform, sheet, yard};

use crate::{bake, boxes};

fn area_m2(mesh: &NavMesh, area_type: u16) -> f64 {
    mesh.polygons()
        .filter(|&polygon| mesh.area_type(polygon) == area_type)
        .map(|polygon| mesh.area_m2(polygon))
        .sum()
}

#[test]
fn a_thin_box_and_a_concave_prism_get_their_exact_areas_across_tiles() {
    let text = "[[area]]\nname = 'sill'\nbox = [[20, -1, 10], [30, 1, 10.1]]\nfixed_cost = 5\n\
        [[area]]\nname = 'mud'\nprism = { points = [[20, 0, 20], [30, 0, 20], [23, 0, 23], [20, 0, 30]], height = 1 }";
    let nav = bake(
        &[sheet([0.0, 40.0], 0.0, [0.0, 40.0]), sheet([0.0, 40.0], 5.0, [0.0, 40.0])].concat(),
        text,
    );
    let mesh = &nav.layers[0].mesh;
    assert_eq!((nav.area_types[1].name.as_str(), nav.area_types[1].fixed_cost), ("sill", 5.0));
    assert!((area_m2(mesh, 1) - 1.0).abs() < 0.02, "{}", area_m2(mesh, 1));
    assert!((area_m2(mesh, 2) - 30.0).abs() < 0.1, "{}", area_m2(mesh, 2));
    assert_eq!(mesh.island_count(), 2);
}

#[test]
fn areas_change_nothing_but_types_in_a_cluttered_yard() {
    let faces = yard(40.0, &boxes(60));
    let star = "[[area]]\nname = 'a'\nprism = { points = [[3, -1, 2], [37, -1, 9], [22, -1, 19], [33, -1, 38], [6, -1, 31]], height = 9 }";
    // Which small islands stay as stepping stones depends on the links, and so on the polygons.
    let [plain, marked] =
        ["", star].map(|areas| bake(&faces, &format!("[prune]\nmin_island_area = 0\n{areas}")));
    let (plain, marked) = (&plain.layers[0].mesh, &marked.layers[0].mesh);
    assert_eq!(plain.island_count(), marked.island_count());
    assert!((area_m2(plain, 0) - area_m2(marked, 0) - area_m2(marked, 1)).abs() < 1.0);
    assert!(area_m2(marked, 1) > 300.0);
}

#[test]
fn unwalkable_ground_is_jumped_and_never_stepped_on() {
    let lava = |width: f64| {
        format!(
            "[[area]]\nname = 'lava'\nwalkable = false\nbox = [[0, -1, -9], [{width}, 1, 9]]\n[[agent]]\ndouble_jump_height = 0"
        )
    };
    let layer = bake(&platform([-9.0, 15.0], 0.0), &lava(4.0)).layers.remove(0);
    assert!(Locator::new(&layer.mesh).nearest_within(DVec3::new(2.0, 0.0, 0.0), 1.99).is_none());
    assert!(!layer.links.is_empty());
    let legs = layer.links.iter().flat_map(|link| link.trajectory(layer.mesh.lattice(), 9.81));
    assert!(legs.into_iter().all(|leg| leg.mode == LegMode::Air));
    assert_eq!(bake(&platform([-9.0, 15.0], 0.0), &lava(5.2)).layers[0].links, []);
}

#[test]
fn a_strip_is_jumped_if_it_costs_enough_to_cross() {
    let is_jumped = |cost: f64| {
        let acid = format!(
            "[[area]]\nname = 'acid'\ncost_per_meter = {cost}\nbox = [[0, -1, -9], [2, 1, 9]]"
        );
        let layer = bake(&platform([-9.0, 15.0], 0.0), &acid).layers.remove(0);
        let x_m = |point| layer.mesh.lattice().to_metres(point).x;
        layer.links.iter().any(|link| x_m(link.start) <= 0.0 && x_m(link.end()) >= 2.0)
    };
    assert_eq!([is_jumped(1.5), is_jumped(50.0)], [false, true]);
}
