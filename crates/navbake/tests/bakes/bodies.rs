//! Cylinders, ledge margins and crouching.

use navbake::model::{DVec3, Layer, LinkKind, Locator};
use navbake_fixtures::shapes::{Faces, PLACINGS, block, platform, profile, wall_with_gap};
use navbake_query::{Blocker, Map, Navigator, NoPath, Profile, World};

use crate::{bake, walk_mesh, walks_across};

const WEST: DVec3 = DVec3::new(-4.0, 0.0, 0.0);
const EAST: DVec3 = DVec3::new(4.0, 0.0, 0.0);

/// A floor with a roof over its middle 2 m.
fn duct(height: f64) -> Faces {
    [platform([-6.0, 6.0], 0.0), block([-1.0, 1.0], [height, 6.0], [-3.0, 3.0])].concat()
}

fn beam(width: f64) -> Faces {
    let beam = block([-2.0, 2.0], [-0.3, 0.0], [0.03, 0.03 + width]);
    [platform([-6.0, -2.0], 0.0), beam, platform([2.0, 6.0], 0.0)].concat()
}

fn area_m2(layer: &Layer, is_counted: impl Fn(u32) -> bool) -> f64 {
    layer.mesh.polygons().filter(|&it| is_counted(it)).map(|it| layer.mesh.area_m2(it)).sum()
}

#[test]
fn a_squat_body_is_a_cylinder_that_needs_its_height_and_its_width() {
    for (radius, height) in [(1.0, 1.4), (1.2, 0.3)] {
        let agent = format!("radius = {radius}\nheight = {height}\nstep_height = 0.1");
        let door = |width| [platform([-6.0, 6.0], 0.0), wall_with_gap(0.0, 0.0, width)].concat();
        assert!(walks_across(&duct(height + 0.02), &agent));
        assert!(!walks_across(&duct(height - 0.02), &agent));
        assert!(walks_across(&door(2.0 * radius + 0.2), &agent));
        assert!(!walks_across(&door(2.0 * radius - 0.2), &agent));
    }
}

#[test]
fn a_cylinder_on_a_slope_keeps_its_radius_from_a_face_that_rises_out_of_it() {
    let faces = profile(&[[-5.0, -4.0], [0.0, 0.0], [3.0, 4.5]], [-3.0, 3.0]);
    let agent = "radius = 0.8\nheight = 0.9\nstep_height = 0.3\nledge_margin = 0";
    let mesh = walk_mesh(&faces, agent, PLACINGS[0]).layers.remove(0).mesh;
    let corners = mesh.polygons().flat_map(|polygon| mesh.ring(polygon));
    let nearest = corners.map(|&vertex| mesh.position(vertex).x).fold(f64::MIN, f64::max);
    assert!((-0.9..-0.72).contains(&nearest), "{nearest}");
}

#[test]
fn a_capsule_passes_between_eaves_that_stop_a_cylinder() {
    let eave = |z| block([-1.0, 1.0], [1.75, 4.0], z);
    let faces = [platform([-6.0, 6.0], 0.0), eave([-3.0, -0.34]), eave([0.34, 3.0])].concat();
    assert!(walks_across(&faces, ""));
    assert!(!walks_across(&faces, "shape = 'cylinder'"));
}

#[test]
fn a_beam_is_walked_if_it_is_wider_than_two_ledge_margins() {
    for (width, margin, joined) in [
        (0.4, 0.4, false),
        (0.4, 0.0, true),
        (0.08, 0.0, true),
        (0.4, 0.1, true),
        (0.4, 0.25, false),
        (1.6, 0.7, true),
        (1.3, 0.7, false),
    ] {
        let agent = format!("ledge_margin = {margin}");
        assert_eq!(walks_across(&beam(width), &agent), joined, "{width} {margin}");
    }
}

#[test]
fn the_margin_holds_at_drops_and_the_radius_at_walls() {
    let faces = [platform([-6.0, 6.0], 0.0), block([5.0, 7.0], [-1.0, 9.0], [-4.0, 4.0])].concat();
    for margin in [0.0, 0.15, 0.9] {
        for placing in PLACINGS {
            let layer =
                walk_mesh(&faces, &format!("ledge_margin = {margin}"), placing).layers.remove(0);
            let is_low =
                |it| layer.mesh.position(layer.mesh.ring(it)[0]).y < placing.offset[1] + 1.0;
            let (found, wanted) = (area_m2(&layer, is_low), (10.6 - margin) * (6.0 - 2.0 * margin));
            assert!((wanted - 0.8..wanted + 0.3).contains(&found), "{margin}: {found} {wanted}");
        }
    }
}

#[test]
fn ground_under_a_low_roof_is_marked_as_far_as_the_head_would_touch() {
    assert!(!walks_across(&duct(1.0), "crouch_height = 1.1"));
    for placing in PLACINGS {
        let layer = walk_mesh(&duct(1.2), "crouch_height = 1.1", placing).layers.remove(0);
        let low_m2 = area_m2(&layer, |polygon| layer.mesh.needs_crouch(polygon));
        assert!((low_m2 - 2.8 * 5.2).abs() < 0.7, "{low_m2}");
    }
}

#[test]
fn crouching_is_an_ability_with_a_cost() {
    let nav = bake(&duct(1.2), "[[agent]]\ncrouch_height = 1.1\ncrouch_cost = 3");
    let world = World::new(&Map::new(nav, None).unwrap());
    let mut navigator = Navigator::new(&world, Profile::default()).unwrap();
    let cost = navigator.path(&world, WEST, EAST).unwrap().cost();
    assert!((cost - (8.0 + 2.0 * 2.8)).abs() < 0.2, "{cost}");
    navigator.set_profile(&world, Profile::default().abilities(["jump"])).unwrap();
    assert!(!navigator.reachable(&world, WEST, EAST));
    let refusal = navigator.path(&world, WEST, EAST).unwrap_err();
    assert!(matches!(refusal, NoPath::NeedsAbilities(_)) && refusal.to_string().contains("crouch"));
    navigator.set_profile(&world, Profile::default().abilities(["crouch"])).unwrap();
    assert!(navigator.reachable(&world, WEST, EAST));
}

#[test]
fn a_body_ducks_under_a_blocker_only_if_it_may_crouch() {
    let nav = bake(&platform([-6.0, 6.0], 0.0), "[[agent]]\ncrouch_height = 1.1");
    let map = Map::new(nav, None).unwrap();
    for (underside, ability, passes) in
        [(1.3, "crouch", true), (1.3, "jump", false), (1.0, "crouch", false)]
    {
        let mut world = World::new(&map);
        world
            .add_blocker(Blocker::cuboid(
                DVec3::new(-0.5, underside, -4.0),
                DVec3::new(0.5, 3.0, 4.0),
            ))
            .unwrap();
        let mut navigator =
            Navigator::new(&world, Profile::default().abilities([ability])).unwrap();
        assert_eq!(navigator.path(&world, WEST, EAST).is_ok(), passes, "{underside} {ability}");
    }
}

#[test]
fn no_jump_starts_where_the_body_cannot_stand() {
    let roof = block([-6.0, -0.9], [1.3, 9.0], [-3.0, 3.0]);
    let faces = [platform([-9.0, -1.0], 0.0), roof, platform([0.5, 6.0], 0.0)].concat();
    let layer = bake(&faces, "[[agent]]\ncrouch_height = 1.1").layers.remove(0);
    let lip = Locator::new(&layer.mesh).nearest_within(DVec3::new(-1.5, 0.0, 0.0), 0.1).unwrap();
    assert!(layer.mesh.needs_crouch(lip.polygon));
    assert!(layer.links.iter().all(|link| !layer.mesh.needs_crouch(link.from)));
    let open = bake(
        &[platform([-9.0, -1.0], 0.0), platform([0.5, 6.0], 0.0)].concat(),
        "[[agent]]\ncrouch_height = 1.1",
    );
    assert!(open.layers[0].links.iter().any(|link| link.kind == LinkKind::Jump));
}

#[test]
fn a_cylinder_follows_a_ramp_over_the_wall_of_its_platform() {
    let ramp =
        navbake_fixtures::shapes::profile(&[[-6.0, 0.0], [-1.5, 0.0], [1.5, 2.0]], [-3.0, 3.0]);
    let faces = [ramp, block([1.5, 6.0], [0.0, 2.0], [-3.0, 3.0])].concat();
    assert!(crate::walks_to(&faces, "radius = 1\nheight = 1\nstep_height = 0.2", [4.0, 2.0, 0.0]));
}
