//! A level at one moment: its fixed faces, and its lifts wherever they are by then.

use glam::DVec3;
use navbake_model::Lift;

use crate::Scenery;
use crate::faces::Hit;
use crate::scenery::Contact;

/// A lift, with its faces where it is modelled.
#[derive(Debug)]
pub(crate) struct Mover {
    pub lift: Lift,
    pub shape: Scenery,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment<'a> {
    pub scenery: &'a Scenery,
    /// Since each lift arrived at its first stop.
    pub seconds: f64,
}

impl<'a> Moment<'a> {
    /// The first face along a unit vector.
    pub fn cast(self, from: DVec3, direction: DVec3, reach_m: f64) -> Option<Hit> {
        let hits =
            self.parts().filter_map(|(part, offset)| part.cast(from - offset, direction, reach_m));
        hits.min_by(|a, b| a.distance_m.total_cmp(&b.distance_m))
    }

    /// Every overlap of the capsule, or else the cylinder, around an axis.
    pub fn contacts(
        self,
        axis: [DVec3; 2],
        radius_m: f64,
        is_round: bool,
    ) -> impl Iterator<Item = Contact> + use<'a> {
        self.parts().flat_map(move |(part, offset)| {
            let axis = axis.map(|end| end - offset);
            let round = is_round.then(|| part.contacts(axis, radius_m));
            let flat = (!is_round).then(|| part.cylinder_contacts(axis, radius_m));
            let all = round.into_iter().flatten().chain(flat.into_iter().flatten());
            all.map(move |it| Contact {
                point: it.point + offset,
                top_m: it.top_m + offset.y,
                ..it
            })
        })
    }

    /// Whether a face whose unit normal `counts` is within `reach_m` of a point.
    pub fn has_face_near(self, point: DVec3, reach_m: f64, counts: impl Fn(DVec3) -> bool) -> bool {
        self.parts().any(|(part, offset)| {
            let mut faces = part.near([point - offset; 2], reach_m);
            faces.any(|face| counts(face.normal()) && face.distance_to(point - offset) <= reach_m)
        })
    }

    /// How far the lift that is within `reach_m` under some feet moves in the next so many seconds.
    pub fn carriage(self, feet: DVec3, reach_m: f64, seconds: f64) -> DVec3 {
        let (from, down) = (feet + DVec3::Y * reach_m, DVec3::NEG_Y);
        let carries = |mover: &&Mover| {
            let own =
                mover.shape.cast(from - mover.lift.offset_at(self.seconds), down, 2.0 * reach_m);
            let fixed = || self.scenery.cast(from, down, 2.0 * reach_m);
            own.is_some_and(|own| fixed().is_none_or(|fixed| own.distance_m <= fixed.distance_m))
        };
        let lift = self.scenery.movers.iter().find(carries).map(|mover| &mover.lift);
        lift.map_or(DVec3::ZERO, |it| {
            it.offset_at(self.seconds + seconds) - it.offset_at(self.seconds)
        })
    }

    /// How far the lift of this name is from where it is modelled.
    pub fn lift_offset(self, name: &str) -> Option<DVec3> {
        let mover = self.scenery.movers.iter().find(|it| it.lift.name == name)?;
        Some(mover.lift.offset_at(self.seconds))
    }

    fn parts(self) -> impl Iterator<Item = (&'a Scenery, DVec3)> + use<'a> {
        let movers =
            self.scenery.movers.iter().map(move |it| (&it.shape, it.lift.offset_at(self.seconds)));
        std::iter::once((self.scenery, DVec3::ZERO)).chain(movers)
    }
}
