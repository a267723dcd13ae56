use navbake_model::LinkKind::{Authored, DoubleJump, Drop, Jump, JumpPad, JumpPadDoubleJump};
use navbake_model::{Abilities, Agent, Layer};

use crate::house;

#[test]
fn a_steered_pad_flight_needs_both_abilities() {
    let allows = |kinds: &[_]| Abilities::from_iter(kinds.to_vec()).allows(JumpPadDoubleJump);
    assert!(allows(&[JumpPad, DoubleJump]));
    assert!(!allows(&[JumpPad, Jump]) && !allows(&[DoubleJump]));
}

#[test]
fn names_stand_for_generated_and_authored_kinds() {
    let mut layer = Layer::new(Agent::default(), house(), Vec::new());
    layer.authored_kinds = vec!["ladder".to_owned(), "teleport".to_owned()];
    assert_eq!(
        layer.abilities(["teleport", "drop"]),
        Ok(Abilities::from_iter([Drop, Authored(1)]))
    );
    assert_eq!(layer.abilities(["none"]), Ok(Abilities::none()));
    assert_eq!(
        layer.abilities(["fly"]).unwrap_err().to_string(),
        "there is no ability called \"fly\"; choose from \
         drop, jump, double_jump, climb, jump_pad, dash, ladder, teleport, swim, lift, crouch"
    );
}
