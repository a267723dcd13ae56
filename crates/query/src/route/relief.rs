//! Bends a walk round hills and hollows, by descent on its length along the ground.
//!
//! A taut way turns only at the mesh's corners, and goes over whatever lies between them. Here each leg that is
//! longer than its chord gets a turn in the middle, every turn is tried to both sides, and the turns that
//! gain nothing are taken out again. Each round works at half the scale of the one before.

use navbake_geometry::flat;

use super::ground_profile::GroundProfile;
use super::polyline::{length_m, toward};
use crate::World;
use crate::priced::PricedWorld;
use crate::world::CellPoint;

/// After this many rounds, the legs of the longest walk are a few metres long where the ground is uneven.
const ROUNDS: usize = 6;

/// A leg is split if it is longer than its chord by this fraction of the whole walk, and longer than
/// [`SHORTEST_LEG_M`].
const UNEVEN: f64 = 0.001;
const SHORTEST_LEG_M: f64 = 2.0;

/// How far a turn is tried to the side, as fractions of the distance between its neighbours. The wide steps
/// get a new turn off the top of a hill, where a short one gains nothing.
const SIDE_STEPS: [f64; 4] = [0.3, 0.12, 0.05, 0.02];

/// A turn must save this many metres to be moved, or to stay.
const LEAST_GAIN_M: f64 = 0.005;

/// Unless it must be exact, it stops after a round that saves less than this fraction of the walk. On ground that is
/// rough all over, each further round would take as long as the search, for next to nothing.
const WORTHWHILE: f64 = 0.003;

pub(super) fn bend(ground: PricedWorld, profile: &mut GroundProfile, points: &mut Vec<CellPoint>) {
    let world = ground.world;
    let whole_m: f64 = points.windows(2).map(|leg| leg[0].position.distance(leg[1].position)).sum();
    let mut bender = Bender { world, profile, uneven_m: UNEVEN * whole_m, saved_m: 0.0 };
    for _ in 0..ROUNDS {
        let count = points.len();
        for index in (1..count).rev() {
            let [from, to] = [points[index - 1], points[index]];
            if let Some(middle) = bender.middle([from, to]) {
                points.insert(index, bender.best_turn([from, middle, to], &SIDE_STEPS));
            }
        }
        for index in 1..points.len() - 1 {
            points[index] = bender
                .best_turn([points[index - 1], points[index], points[index + 1]], &SIDE_STEPS[2..]);
        }
        let is_spent = std::mem::take(&mut bender.saved_m) < WORTHWHILE * whole_m;
        if points.len() == count || (is_spent && !ground.rules.is_exact) {
            break;
        }
    }
    let mut index = 1;
    while let Some(&[before, turn, after]) = points.get(index - 1..index + 2) {
        if bender.length_m(before, after) <= bender.by_way_of([before, turn, after]) + LEAST_GAIN_M
        {
            points.remove(index);
        } else {
            index += 1;
        }
    }
}

struct Bender<'a> {
    world: &'a World,
    profile: &'a mut GroundProfile,
    uneven_m: f64,
    /// By the present round.
    saved_m: f64,
}

impl Bender<'_> {
    /// The middle of a leg, if it is worth splitting.
    fn middle(&mut self, [from, to]: [CellPoint; 2]) -> Option<CellPoint> {
        let chord_m =
            Some(from.position.distance(to.position)).filter(|&it| it > SHORTEST_LEG_M)?;
        let is_uneven = (chord_m + self.uneven_m..f64::INFINITY).contains(&self.length_m(from, to));
        is_uneven.then(|| toward(self.world, from, from.position.midpoint(to.position)))
    }

    fn best_turn(&mut self, [before, mut turn, after]: [CellPoint; 3], steps: &[f64]) -> CellPoint {
        let mut least_m = self.by_way_of([before, turn, after]);
        let aside = flat::rightward(after.position - before.position);
        for &step in steps {
            // No way is shorter than the chord, so on even ground there is nothing more to try.
            if least_m <= before.position.distance(after.position) + LEAST_GAIN_M {
                break;
            }
            let origin = turn;
            for side in [step, -step] {
                let moved = toward(self.world, origin, origin.position + aside * side);
                let chords_m = before.position.distance(moved.position)
                    + moved.position.distance(after.position);
                if chords_m < least_m - LEAST_GAIN_M {
                    let moved_m = self.by_way_of([before, moved, after]);
                    if moved_m < least_m - LEAST_GAIN_M {
                        self.saved_m += least_m - moved_m;
                        (turn, least_m) = (moved, moved_m);
                    }
                }
            }
        }
        turn
    }

    fn by_way_of(&mut self, [before, turn, after]: [CellPoint; 3]) -> f64 {
        self.length_m(before, turn) + self.length_m(turn, after)
    }

    fn length_m(&mut self, from: CellPoint, to: CellPoint) -> f64 {
        length_m(self.world, self.profile, from, to)
    }
}
