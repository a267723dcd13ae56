//! What pads and teleporters do to a character.

use glam::DVec3;

use super::{Character, Stance};
use crate::Throw;

impl Character<'_> {
    /// A volume acts when the body first touches it, and not again until the body has left it.
    pub(super) fn touch_triggers(&mut self) {
        let pads = &self.scenery.pads;
        let touching = pads.touching(self.feet, &self.physique);
        if self.inside.iter().any(|volume| !touching.contains(volume)) {
            // A game looks once in a tick, and never sees a body that is out by a hair for a moment.
            let (mut fatter, skin_m) = (self.physique, self.physique.skin_m());
            fatter.radius_m += skin_m;
            fatter.height_m += 2.0 * skin_m;
            let near = pads.touching(self.feet - DVec3::Y * skin_m, &fatter);
            self.inside.retain(|volume| near.contains(volume));
        }
        if let Some(&volume) = touching.iter().find(|volume| !self.inside.contains(volume)) {
            self.inside.push(volume);
            self.be_thrown(pads.throw_of(volume));
        } else if self.stance == Stance::Standing
            && let Some(throw) = pads.under(self.feet, &self.physique)
        {
            self.be_thrown(throw);
        }
    }

    fn be_thrown(&mut self, throw: Throw) {
        let mut is_on_ground = self.stance == Stance::Standing;
        if let Throw::Teleport(to, _) = throw {
            // Feet that appear a little under the floor stand on it.
            let floor = self.ground_height(to, [0.0, self.physique.step_m]);
            (self.feet, is_on_ground) = (to.with_y(floor.unwrap_or(to.y)), true);
            self.inside.clear();
        }
        self.launches += 1;
        self.start_flight(Stance::Thrown);
        if is_on_ground {
            self.rise_onto_rest();
        }
        self.velocity = throw.velocity_from(self.feet, self.physique.gravity);
    }
}
