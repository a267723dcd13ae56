//! Whole meshes of small levels: known answers, and properties of random ones.

use glam::{DVec3, Vec3Swizzles};
use navbake_fixtures::shapes::{
    Faces, PLACINGS, Placing, block, platform, quad, sheet, wall_with_gap, yard,
};
use navbake_level::Level;
use navbake_model::{Agent, Grid, Locator, NavMesh, Shape, turn};
use navbake_regions::{TileMesher, Tolerances, weld};
use navbake_voxel::{Body, Heightfield, Sampling, Tile, WalkableField, Zones, buried_islands};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn mesh(faces: Faces) -> NavMesh {
    mesh_for(faces, Agent::default())
}

fn mesh_for(faces: Faces, agent: Agent) -> NavMesh {
    let (level, grid) = (Level::from_triangles(faces), Grid::default());
    let sampling = Sampling::new(&grid, &agent);
    let (body, limits) =
        (Body::new(&agent, &sampling).unwrap(), Tolerances::new(&grid, &agent, &sampling));
    let tiles = Tile::occupied(&level, &sampling, body.apron(), None).unwrap();
    let (mut heightfield, mut field, mut mesher) =
        (Heightfield::default(), WalkableField::default(), TileMesher::default());
    let mut meshes = Vec::new();
    for tile in &tiles {
        heightfield.fill(&level, tile, &sampling).unwrap();
        field.fill(&heightfield, &body, &Zones::default());
        meshes.push(mesher.mesh(&field, None, &limits).unwrap());
    }
    let mesh = weld(&meshes, &limits).unwrap();
    let is_buried = buried_islands(&mesh, &level, &tiles, &sampling, 0.9);
    mesh.subset(|polygon| !is_buried[mesh.island(polygon) as usize])
}

fn island_at(mesh: &NavMesh, point: DVec3) -> Option<u32> {
    let locator = Locator::new(mesh);
    let found = locator.column(point).find(|found| (found.position.y - point.y).abs() < 0.3);
    found.map(|found| mesh.island(found.polygon))
}

#[track_caller]
fn assert_joined(parts: &[Faces], ends: [[f64; 3]; 2], expected: bool) {
    for placing in PLACINGS {
        let mesh = mesh(placing.faces(&parts.concat()));
        let [a, b] = ends.map(|end| island_at(&mesh, placing.point(end)).unwrap());
        assert_eq!(a == b, expected, "{placing:?}");
    }
}

const ACROSS: [[f64; 3]; 2] = [[-3.0, 0.0, 0.0], [3.0, 0.0, 0.0]];

#[test]
fn a_rectangle_gives_one_polygon_a_radius_smaller() {
    let mesh = mesh(sheet([2.0, 12.0], 1.0, [3.0, 9.0]));
    assert_eq!(mesh.polygon_count(), 1);
    assert!((mesh.area_m2(0) - 9.2 * 5.2).abs() < 0.05);
}

#[test]
fn a_door_lets_the_body_through_if_it_is_wider() {
    for (width, fits) in [(1.0, true), (0.88, true), (0.76, false)] {
        assert_joined(&[platform([-6.0, 6.0], 0.0), wall_with_gap(0.0, 0.3, width)], ACROSS, fits);
    }
}

#[test]
fn a_step_is_climbed_up_to_its_exact_height() {
    for (rise, climbs) in [(0.39, true), (0.42, false)] {
        let parts = [platform([-6.0, 0.0], 0.0), block([0.0, 6.0], [-0.3, rise], [-3.0, 3.0])];
        assert_joined(&parts, [ACROSS[0], [3.0, rise, 0.0]], climbs);
    }
}

#[test]
fn a_ramp_is_climbed_up_to_its_exact_slope() {
    for (degrees, climbs) in [(44.5_f64, true), (45.5, false)] {
        let rise = 3.0 * degrees.to_radians().tan();
        let ramp = quad([[0.0, 0.0, -3.0], [0.0, 0.0, 3.0], [3.0, rise, 3.0], [3.0, rise, -3.0]]);
        assert_joined(
            &[platform([-6.0, 0.0], 0.0), ramp, platform([3.0, 9.0], rise)],
            [ACROSS[0], [6.0, rise, 0.0]],
            climbs,
        );
    }
}

#[test]
fn cracks_between_planks_make_no_holes_but_a_gap_does() {
    let plank = |x: i32, z: i32| {
        sheet([f64::from(x), f64::from(x) + 0.93], 0.0, [f64::from(z), f64::from(z) + 0.93])
    };
    let planks: Faces = (-5..5).flat_map(|x| (-3..3).flat_map(move |z| plank(x, z))).collect();
    let turned = (0..30).map(|k| Placing { degrees: 3.0 * f64::from(k), offset: [0.3, 0.0, 0.1] });
    for placing in PLACINGS.into_iter().chain(turned) {
        let mesh = mesh(placing.faces(&planks));
        let locator = Locator::new(&mesh);
        let points = (-42..=41)
            .flat_map(|x| (-22..=21).map(move |z| [x, 0, z].map(|k| f64::from(k) / 10.0)));
        let bare: Vec<_> =
            points.filter(|&at| locator.column(placing.point(at)).next().is_none()).collect();
        assert_eq!(bare.first(), None, "{placing:?}");
    }
    assert_joined(&[platform([-6.0, -0.25], 0.0), platform([0.25, 6.0], 0.0)], ACROSS, false);
}

/// Turns in uneven steps, with the diagonal among them, each at another offset from the grid.
fn many_placings() -> impl Iterator<Item = Placing> {
    let turns = [0.0, 0.0, 2.0, 11.0, 23.0, 37.0, 43.0, 45.0, 45.0, 45.0, 48.0, 71.0, 135.0, 200.0];
    (0..).zip(turns).map(|(k, degrees)| Placing {
        degrees,
        offset: [0.037 * f64::from(k), 0.0, -0.023 * f64::from(k)],
    })
}

#[track_caller]
fn assert_joined_however_placed(faces: &Faces, agent: &Agent, goal: [f64; 3], expected: bool) {
    for placing in many_placings() {
        let mesh = mesh_for(placing.faces(faces), agent.clone());
        let [a, b] = [ACROSS[0], goal].map(|end| island_at(&mesh, placing.point(end)).unwrap());
        assert_eq!(a == b, expected, "{placing:?}, {agent:?}");
    }
}

#[test]
fn with_no_ledge_margin_a_crack_is_crossed_only_up_to_max_gap() {
    let cracks = [
        (0.0, 0.0, true),
        (0.0, 0.005, false),
        (0.0, 0.07, false),
        (0.0, 0.12, false),
        (0.05, 0.045, true),
        (0.05, 0.06, false),
        (0.11, 0.1, true),
        (0.11, 0.125, false),
    ];
    for (max_gap, width, joined) in cracks {
        let mut agent = Agent::default();
        (agent.radius, agent.ledge_margin, agent.max_gap) = (0.8, Some(0.0), Some(max_gap));
        let faces = [platform([-4.0, 0.0], 0.0), platform([width, 4.0], 0.0)].concat();
        assert_joined_however_placed(&faces, &agent, ACROSS[1], joined);
    }
}

#[test]
fn a_beam_that_is_narrower_than_a_cell_is_no_crack() {
    let mut agent = Agent::default();
    (agent.radius, agent.ledge_margin, agent.max_gap) = (0.8, Some(0.0), Some(0.0));
    let beam = block([-1.0, 1.0], [-0.3, 0.0], [0.0, 0.08]);
    let faces = [platform([-4.0, -1.0], 0.0), beam, platform([1.0, 4.0], 0.0)].concat();
    assert_joined_however_placed(&faces, &agent, ACROSS[1], true);
}

#[test]
fn a_cylinder_climbs_stairs_if_nothing_within_its_radius_is_over_a_step_high() {
    let mut agent = Agent::default();
    agent.shape = Some(Shape::Cylinder);
    let stairs = [(0.25, 0.39, false), (0.25, 0.4, true), (0.15, 0.19, false), (0.15, 0.21, true)];
    for (rise, tread, climbs) in stairs {
        let step = |k: f64| block([k * tread, 5.0], [k * rise, (k + 1.0) * rise], [-3.0, 3.0]);
        let faces = [platform([-4.0, 5.0], 0.0), [0.0, 1.0, 2.0, 3.0].map(step).concat()].concat();
        assert_joined_however_placed(&faces, &agent, [3.0, 4.0 * rise, 0.0], climbs);
    }
}

#[test]
fn a_spiral_of_three_turns_is_one_island() {
    let at = |step: f64, radius: f64, y: f64| {
        [radius * (step * 0.3).cos(), y, radius * (step * 0.3).sin()]
    };
    let tread = |k: f64| {
        quad([
            at(k, 1.0, 0.17 * k),
            at(k + 1.0, 1.0, 0.17 * k),
            at(k + 1.0, 3.0, 0.17 * k),
            at(k, 3.0, 0.17 * k),
        ])
    };
    let treads: Vec<Faces> = (0..63).map(|k| tread(f64::from(k))).collect();
    assert_joined(&treads, [at(2.5, 2.0, 0.34), at(60.5, 2.0, 10.2)], true);
}

#[test]
fn a_solid_has_no_floor_inside_but_a_shed_of_outer_faces_has() {
    let (ground, solid) =
        (sheet([-9.0, 9.0], 0.0, [-9.0, 9.0]), block([0.0, 6.0], [-0.1, 3.0], [-3.0, 3.0]));
    for placing in PLACINGS {
        let mesh = mesh(placing.faces(&[ground.clone(), solid.clone()].concat()));
        assert_eq!(island_at(&mesh, placing.point(ACROSS[1])), None);
    }
    assert_joined(&[ground, solid[2..].to_vec()], ACROSS, true);
}

#[test]
fn rolling_ground_is_followed_even_by_an_agent_that_climbs_no_step() {
    let height = |x: f64, z: f64| (x / 4.0).sin() * (z / 5.0).cos();
    let corner = |x: i32, z: i32| [f64::from(x), height(x.into(), z.into()), f64::from(z)];
    let cell =
        |x, z| quad([corner(x, z), corner(x, z + 1), corner(x + 1, z + 1), corner(x + 1, z)]);
    let mut agent = Agent::default();
    agent.step_height = 0.0;
    let mesh =
        mesh_for((0..40).flat_map(|x| (0..40).flat_map(move |z| cell(x, z))).collect(), agent);
    assert!(mesh.polygons().map(|polygon| mesh.area_m2(polygon)).sum::<f64>() > 39.2 * 39.2);
    assert_eq!(mesh.island_count(), 1);
    for centre in mesh.polygons().map(|polygon| mesh.centre(polygon)) {
        assert!((centre.y - height(centre.x, centre.z)).abs() < 0.3, "{centre}");
    }
}

fn boxes() -> impl Strategy<Value = Vec<[f64; 7]>> {
    prop::collection::vec(prop::array::uniform7(0.0..1.0), 1..40)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn polygons_are_convex_mutual_and_never_overlap(boxes in boxes()) {
        let mesh = mesh(yard(34.0, &boxes));
        let locator = Locator::new(&mesh);
        for polygon in mesh.polygons() {
            let ring: Vec<_> = mesh.ring(polygon).iter().map(|&vertex| mesh.vertices()[vertex as usize]).collect();
            let turns = (0..ring.len()).map(|k| turn(ring[k], ring[(k + 1) % ring.len()], ring[(k + 2) % ring.len()]));
            prop_assert!(turns.clone().all(|turn| turn >= 0) && turns.sum::<i64>() > 0);
            prop_assert!(mesh.neighbors(polygon).all(|other| mesh.neighbors(other).any(|back| back == polygon)));
            let centre = mesh.centre(polygon);
            prop_assert_eq!(locator.column(centre).filter(|other| (other.position.y - centre.y).abs() < 1.0).count(), 1);
        }
    }

    #[test]
    fn no_border_has_mesh_right_behind_it(boxes in boxes()) {
        let mesh = mesh(yard(34.0, &boxes));
        let locator = Locator::new(&mesh);
        for (ends, _) in mesh.polygons().flat_map(|polygon| mesh.edges(polygon)).filter(|(_, across)| across.is_none()) {
            let [a, b] = ends.map(|end| mesh.position(end));
            let behind = a.midpoint(b) + ((b - a).xz().perp().normalize() * 1e-4).extend(0.0).xzy();
            prop_assert!(locator.column(behind).all(|other| (other.position.y - behind.y).abs() > 0.4), "{behind}");
        }
    }

    #[test]
    fn the_order_of_faces_and_corners_changes_nothing(boxes in boxes()) {
        let faces = yard(34.0, &boxes);
        let mut shuffled: Faces = faces.iter().map(|&[a, b, c]| [b, c, a]).collect();
        shuffled.sort_by_key(|face| face[0].x.to_bits().wrapping_mul(0x9E37_79B9_7F4A_7C15));
        prop_assert!(mesh(faces) == mesh(shuffled));
    }
}
