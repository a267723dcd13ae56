use navbake_model::{DVec3, Frame, IVec3, Lattice, Leg, LegMode, Link, LinkKind, UpAxis};

#[test]
fn velocities_follow_from_offsets_and_durations() {
    let mut flight = Leg::new(LegMode::Air, IVec3::new(8, 4, 0), 2000);
    flight.steering_mm_s2 = [0, 500];
    let legs = vec![Leg::new(LegMode::Run, IVec3::new(2, 0, 0), 250), flight];
    let link = Link::new(LinkKind::Jump, 0, 1, IVec3::new(2, 4, 6), legs);
    let motions: Vec<_> = link.trajectory(Lattice::new(0.5, 0.25), 10.0).collect();
    assert_eq!(motions[0].velocity, DVec3::new(4.0, 0.0, 0.0));
    assert_eq!(motions[1].velocity, DVec3::new(2.0, 10.5, -0.5));
    assert_eq!(motions[1].acceleration, DVec3::new(0.0, -10.0, 0.5));
    assert_eq!(motions[1].end(), DVec3::new(6.0, 2.0, 3.0));
    assert_eq!((link.end(), link.cost(4.0)), (IVec3::new(12, 8, 6), 9.0));
}

#[test]
fn a_frame_with_z_up_keeps_its_handedness() {
    let (frame, in_level) = (Frame::new(UpAxis::Z, 0.5), DVec3::new(2.0, 4.0, 6.0));
    assert_eq!(frame.to_bake(in_level), DVec3::new(1.0, 3.0, -2.0));
    assert_eq!(frame.to_level(frame.to_bake(in_level)), in_level);
}
