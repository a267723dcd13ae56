//! Sills, planks, open stairs, ridges and steep ramps, square to the grid and askew.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_fixtures::shapes::{Faces, PLACINGS, block, platform, profile, sheet};

use crate::{walk_mesh, walks_across, walks_to};

const ACROSS: [f64; 2] = [-3.0, 3.0];

fn bulkhead(thickness: f64, sill: f64, lintel: f64) -> Faces {
    let x = [0.03, 0.03 + thickness];
    [platform([-6.0, 6.0], 0.0), block(x, [0.0, sill], ACROSS), block(x, [lintel, 4.0], ACROSS)]
        .concat()
}

/// Bars from X = -2 to 2.
fn bars(pitch: f64, crack: f64) -> Faces {
    let bar = |k| {
        let west = f64::from(k) * pitch - 2.0;
        block([west + crack, west + pitch], [-0.04, 0.0], [-1.0, 1.0])
    };
    (0..(4.0 / pitch).round() as u32).flat_map(bar).collect()
}

fn bridged(faces: Faces) -> Faces {
    [platform([-6.0, -2.0], 0.0), faces, platform([2.0, 6.0], 0.0)].concat()
}

#[test]
fn a_sill_raises_the_head() {
    for thickness in [0.02, 0.1, 0.5] {
        assert!(!walks_across(&bulkhead(thickness, 0.35, 1.9), ""), "{thickness}");
        assert!(!walks_across(&bulkhead(thickness, 0.2, 1.95), ""), "{thickness}");
        assert!(walks_across(&bulkhead(thickness, 0.2, 2.05), ""), "{thickness}");
    }
}

#[test]
fn planks_and_grates_carry_the_feet_whatever_lies_below() {
    for (pitch, crack) in [(0.2, 0.02), (0.1, 0.03), (0.05, 0.04), (0.4, 0.19)] {
        for depth in [None, Some(0.6), Some(3.0)] {
            let below = depth.map(|depth| sheet([-2.0, 2.0], -depth, [-1.0, 1.0]));
            let faces = bridged([bars(pitch, crack), below.unwrap_or_default()].concat());
            assert!(walks_across(&faces, ""), "{pitch} {crack} {depth:?}");
        }
    }
}

#[test]
fn a_deck_whose_cracks_hold_every_node_is_one_whole_floor() {
    let shifted = |face: [DVec3; 3]| face.map(|corner| corner - DVec3::X * 0.01);
    let deck: Faces = bars(0.2, 0.02).into_iter().map(shifted).collect();
    for placing in PLACINGS {
        let mesh = walk_mesh(&deck, "", placing).layers.remove(0).mesh;
        let area_m2: f64 = mesh.polygons().map(|polygon| mesh.area_m2(polygon)).sum();
        assert_eq!(mesh.island_count(), 1);
        assert!((area_m2 - 3.18 * 1.2).abs() < 0.25, "{area_m2}");
    }
}

#[test]
fn max_gap_is_the_widest_crack_whatever_the_cells() {
    for (crack, max_gap, joined) in [
        (0.5, 0.6, true),
        (0.5, 0.45, false),
        (0.08, 0.1, true),
        (0.08, 0.05, false),
        (0.02, 0.0, false),
    ] {
        let agent = format!("max_gap = {max_gap}");
        assert_eq!(walks_across(&bridged(bars(1.0, crack)), &agent), joined, "{crack} {max_gap}");
    }
}

#[test]
fn stairs_with_open_risers_are_climbed() {
    let tread = |k| {
        let (x, y) = (f64::from(k) * 0.28, f64::from(k + 1) * 0.18);
        block([x, x + 0.23], [y - 0.04, y], [-0.7, 0.7])
    };
    let stairs = (0..12).flat_map(tread).collect();
    let faces = [platform([-6.0, 8.0], 0.0), stairs, platform([3.36, 9.0], 2.16)].concat();
    assert!(walks_to(&faces, "", [6.0, 2.16, 0.0]));
}

#[test]
fn steep_faces_block_only_if_they_are_higher_than_a_step() {
    for (height, joined) in [(0.15, true), (0.38, true), (0.45, false)] {
        let run = 0.8 * height;
        let ridge =
            profile(&[[-6.0, 0.0], [-run, 0.0], [0.0, height], [run, 0.0], [6.0, 0.0]], ACROSS);
        let kerb = profile(&[[-6.0, 0.0], [0.0, 0.0], [run, height], [6.0, height]], ACROSS);
        assert_eq!(walks_across(&ridge, ""), joined, "{height}");
        assert_eq!(walks_to(&kerb, "", [4.0, height, 0.0]), joined, "{height}");
    }
}

#[test]
fn a_very_steep_ramp_has_no_holes() {
    for (degrees, max_slope) in [(68.0_f64, 70), (79.0, 80)] {
        let top = 3.0 * degrees.to_radians().tan();
        let ramp = profile(&[[-6.0, 0.0], [0.0, 0.0], [3.0, top], [7.0, top]], ACROSS);
        for placing in PLACINGS {
            let mesh = walk_mesh(&ramp, &format!("max_slope = {max_slope}"), placing)
                .layers
                .remove(0)
                .mesh;
            let twice_flat = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).y;
            let twice_m2: f64 =
                mesh.polygons().flat_map(|it| mesh.triangles(it)).map(twice_flat).sum();
            assert_eq!(mesh.island_count(), 1);
            assert!((twice_m2 / 2.0 - 12.2 * 5.2).abs() < 1.0, "{degrees}: {twice_m2}");
        }
    }
}

#[test]
fn the_top_of_a_brush_inside_a_wall_is_no_tread() {
    let terrace = |west| {
        [
            platform([-6.0, 0.0], 0.0),
            block([west, 6.0], [-1.0, 0.25], ACROSS),
            block([0.0, 6.0], [0.25, 0.55], ACROSS),
        ]
        .concat()
    };
    assert!(!walks_to(&terrace(0.0), "", [4.0, 0.55, 0.0]));
    assert!(walks_to(&terrace(-0.4), "", [4.0, 0.55, 0.0]));
}

#[test]
fn polygons_that_seams_add_corners_to_keep_their_ridges() {
    let point = |k: u32| DVec2::from_angle(f64::from(k) * 1.1).extend(0.0).xzy() * 12.0;
    let peak = DVec3::new(1.0, 3.5, 0.5);
    let hill: Faces = (0..5).map(|k| [peak, point(k + 1), point(k)]).collect();
    for placing in PLACINGS {
        let agent = "radius = 0.1\nheight = 0.25\nstep_height = 0.08";
        let (mesh, hill) =
            (walk_mesh(&hill, agent, placing).layers.remove(0).mesh, placing.faces(&hill));
        for [a, b, c] in mesh.polygons().flat_map(|polygon| mesh.triangles(polygon)) {
            let middle = (a + b + c) / 3.0;
            let ground = hill
                .iter()
                .find_map(|&face| navbake_geometry::triangle::height_at(face, middle.xz()));
            assert!((ground.unwrap() - middle.y).abs() < 0.08, "{middle}");
        }
    }
}
