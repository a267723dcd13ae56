//! The judge refuses each kind of false link.

use glam::DVec3;
use navbake_collision::Collider;
use navbake_fixtures::shapes::{Faces, block};
use navbake_level::Level;
use navbake_links::{Fault, Validator};
use navbake_model::LinkKind::{Drop, Jump};
use navbake_model::{Agent, Leg, LegMode, Link, LinkKind};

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
