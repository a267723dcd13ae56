use navbake_model::{
    Agent, HubLists, IVec3, Lattice, Layer, Leg, LegMode, Link, LinkKind, Nav, NavError,
    Reachability,
};

use crate::house;

fn check_after(edit: impl FnOnce(&mut Nav)) -> Result<(), NavError> {
    let legs = vec![Leg::new(LegMode::Air, IVec3::new(1, -5, 1), 1000)];
    let link = Link::new(LinkKind::Drop, 2, 0, IVec3::new(2, 5, 2), legs);
    let mut nav = Nav::default();
    nav.layers.push(Layer::new(Agent::default(), house(), vec![link; 2]));
    edit(&mut nav);
    nav.check()
}

#[test]
fn impossible_settings_are_named() {
    assert_eq!(check_after(|nav| nav.layers[0].agent.max_drop = f64::INFINITY), Ok(()));
    assert_eq!(check_after(|nav| nav.frame.scale = 0.0), Err(NavError::Setting("scale")));
    let weightless = check_after(|nav| nav.layers[0].agent.gravity = f64::NAN);
    assert_eq!(weightless, Err(NavError::Setting("gravity")));
}

#[test]
fn every_index_must_point_at_something() {
    let unnamed = check_after(|nav| nav.area_types.clear());
    assert_eq!(unnamed, Err(NavError::AreaType { layer: 0, polygon: 0 }));
    let tables = Reachability::new(HubLists::default(), HubLists::default());
    assert_eq!(
        check_after(|nav| nav.layers[0].reachability = Some(tables)),
        Err(NavError::Tables(0))
    );
}

#[test]
fn each_fault_of_a_link_is_found() {
    let edits: [fn(&mut Link); 8] = [
        |link| link.to = 3,
        |link| link.from = 1,
        |link| link.kind = LinkKind::Authored(0),
        |link| link.traverse_type = Some(0),
        |link| link.legs.clear(),
        |link| link.legs[0].duration_ms = 0,
        |link| link.legs[0].offset[0] = i32::MAX,
        |link| link.half_width.z = -Lattice::LIMIT,
    ];
    for edit in edits {
        let checked = check_after(|nav| edit(&mut nav.layers[0].links[1]));
        assert!(matches!(checked, Err(NavError::Link { layer: 0, link: 1, .. })), "{checked:?}");
    }
}
