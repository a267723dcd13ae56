//! All that a side view's search reads, and the two ends of each link that it builds.

use glam::{DVec3, IVec3};
use navbake_links::internal::{LinkBuilder, permit_of_link};
use navbake_links::{Ballistics, LinkRules, Permit, TraverseType};
use navbake_model::{Agent, LegMode, Link, LinkKind};

use super::headroom::Headroom;
use super::platforms::{Platform, Platforms};
use super::validator::SideValidator;

pub(super) struct SideScene<'a> {
    pub agent: &'a Agent,
    pub ballistics: Ballistics,
    pub headroom: &'a Headroom<'a>,
    pub platforms: Platforms<'a>,
    pub rules: LinkRules,
    pub validator: &'a SideValidator<'a>,
    pub traverse_types: &'a [TraverseType],
}

impl SideScene<'_> {
    /// How far from a platform's end the feet are kept if they can be. For the usual body and tile,
    /// that is the middle of the last tile.
    pub fn inset_m(&self) -> f64 {
        1.25 * self.agent.radius
    }

    pub fn permit(&self, link: &Link) -> Permit {
        permit_of_link(self.traverse_types, self.agent, self.platforms.mesh.lattice(), link)
    }

    pub fn accepts(&self, link: &Link) -> bool {
        !matches!(self.permit(link), Permit::Forbidden(_)) && self.validator.check(link).is_ok()
    }

    /// A link that starts on the platform, and runs to `x` if that is beyond the platform's end.
    pub fn link_from(&self, kind: LinkKind, from: &Platform, x: f64) -> LinkBuilder {
        let is_beyond = !(from.ends[0]..=from.ends[1]).contains(&x);
        let start =
            self.platforms.stand(from, if is_beyond { from.spot(x, self.inset_m()).x } else { x });
        let builder = LinkBuilder::new(kind, start, self.platforms.mesh.lattice(), self.agent);
        self.run_to(builder, DVec3::new(x, from.height, 0.0))
    }

    /// Ends a link on the platform, with a run if the feet are not on it yet.
    pub fn finish(&self, builder: LinkBuilder, to: &Platform) -> Link {
        let (polygon, end) = self.platforms.stand(to, builder.position().x);
        let mut link = self.run_to(builder, self.platforms.mesh.lattice().to_metres(end)).link;
        let miss = end - link.end();
        if let Some(last) = link.legs.last_mut() {
            last.offset = (IVec3::from(last.offset) + miss).into();
        }
        link.to = polygon;
        link
    }

    /// What is only a step or two of the lattice away is left to the next leg.
    fn run_to(&self, builder: LinkBuilder, to: DVec3) -> LinkBuilder {
        let is_near =
            builder.position().distance(to) < 2.5 * self.platforms.mesh.lattice().horizontal_m;
        if is_near { builder } else { builder.move_to(LegMode::Run, to, self.agent.run_speed) }
    }
}
