//! The judge refuses each kind of false link.

use glam::{DVec3, IVec3};
use navbake_collision::Collider;
use navbake_fixtures::shapes::{Faces, block, sheet};
use navbake_level::Level;
use navbake_links::{Fault, Validator};
use navbake_model::LinkKind::{Drop, Jump};
use navbake_model::{Agent, Detail, Lattice, Leg, LegMode, Link, LinkKind, NavMesh, Rings};

use crate::course::{Course, gap};

/// One arc from X = -0.5 to X = 2.5 over a gap of 2 m, judged with `extra` faces added.
fn judge(kind: LinkKind, milliseconds: u32, half_width_m: f64, extra: Faces) -> Result<(), Fault> {
    let (agent, ends) = (Agent::default(), [DVec3::new(-0.5, 0.0, 1.5), DVec3::new(2.5, 0.0, 1.5)]);
    let course = Course::new(gap(2.0, 0.0), &agent);
    let (lattice, [from, to]) =
        (course.layer.mesh.lattice(), ends.map(|end| course.place(end).polygon));
    let leg = Leg::new(LegMode::Air, lattice.nearest(ends[1] - ends[0]), milliseconds);
    let mut link = Link::new(kind, from, to, lattice.nearest(ends[0]), vec![leg]);
    link.half_width = lattice.nearest(DVec3::Z * half_width_m);
    let level = Level::from_triangles([gap(2.0, 0.0), extra].concat());
    Validator::new(&course.layer.mesh, &Collider::new(&level), &agent).check(&link)
}

#[test]
fn speeds_and_heights_are_the_agents() {
    assert_eq!(judge(Jump, 800, 0.0, vec![]), Ok(()));
    assert_eq!(judge(Jump, 590, 0.0, vec![]), Err(Fault::TooFast));
    assert_eq!(judge(Jump, 1000, 0.0, vec![]), Err(Fault::RisesTooHigh));
    assert_eq!(judge(Drop, 800, 0.0, vec![]), Err(Fault::RisesTooHigh));
}

#[test]
fn a_wide_link_is_judged_along_all_its_width() {
    let pole = || block([0.99, 1.01], [-5.0, 5.0], [2.2, 2.21]);
    assert_eq!(judge(Jump, 800, 0.25, pole()), Ok(()));
    assert!(matches!(judge(Jump, 800, 1.0, pole()), Err(Fault::Blocked(_))));
    assert!(matches!(judge(Jump, 800, 1.2, vec![]), Err(Fault::OffPolygon(_))));
}

#[test]
fn an_end_is_on_the_detail_mesh_where_rounding_narrows_that() {
    let corners @ [a, b, c] = [[0, 0, 0], [0, 0, 1000], [1002, 0, 0]].map(IVec3::from);
    let mut rings = Rings::default();
    rings.push([0, 1, 2], 0);
    let plain = NavMesh::new(Lattice::new(0.005, 0.005), &corners, rings).unwrap();
    let dent = IVec3::new(500, 0, 500);
    let dented = plain.clone().with_detail(vec![Detail::new(a, &[[a, b, dent], [a, dent, c]])]);
    let level = Level::from_triangles(sheet([-9.0, 9.0], 0.0, [-9.0, 9.0]));
    let jump = |mesh: &NavMesh, steps| {
        let legs = vec![Leg::new(LegMode::Air, IVec3::X * steps, 800)];
        let link = Link::new(Jump, 0, 0, IVec3::new(100, 0, 400), legs);
        Validator::new(mesh, &Collider::new(&level), &Agent::default()).check(&link)
    };
    let dented = dented.unwrap();
    assert_eq!([jump(&plain, 501), jump(&dented, 500)], [Ok(()); 2]);
    assert!(matches!(jump(&dented, 501), Err(Fault::OffPolygon(_))));
}

#[test]
fn the_round_of_the_body_may_not_graze_a_kerb() {
    let over_kerb = |height| judge(Jump, 800, 0.0, block([-0.1, 0.0], [0.0, height], [-3.0, 3.0]));
    assert_eq!(over_kerb(0.15), Ok(()));
    assert!(matches!(over_kerb(0.3), Err(Fault::Blocked(_))));
}

#[test]
fn a_body_that_rests_on_a_step_beside_it_needs_that_much_more_headroom() {
    let step = || block([-2.0, -0.6], [0.0, 0.3], [-3.0, 3.0]);
    // The arc's apex is 0.78 m, and the step holds the body 0.29 m up.
    let roof = || block([-9.0, 9.0], [2.7, 3.0], [-9.0, 9.0]);
    assert_eq!([step(), roof()].map(|extra| judge(Jump, 800, 0.0, extra)), [Ok(()); 2]);
    assert!(matches!(judge(Jump, 800, 0.0, [step(), roof()].concat()), Err(Fault::Blocked(_))));
}
