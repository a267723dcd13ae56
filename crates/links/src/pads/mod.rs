//! The search for a pad's links.
//!
//! A pad launches whoever's feet come onto it, so the mesh keeps off it, and its links begin with
//! a run from the mesh to its rim.

mod launch;
mod targets;

use glam::Vec3Swizzles;
use navbake_model::{Link, LinkKind};

pub(crate) use self::launch::PadThrow;
use self::launch::entries;
use crate::footing::Spot;
use crate::moves::{MOVEMENTS, Movement};
use crate::routes::{LinkGraph, Routes};
use crate::{Found, Pad, PadTrouble, Scene};

/// The links of the scene's pad with this index.
pub(crate) fn search(scene: &Scene, index: usize) -> Found {
    let pad = &scene.pads[index];
    let routes = Routes::new(scene.mesh, LinkGraph::default());
    let mut search = PadSearch { scene, routes, found: Found::default() };
    let starts = entries(scene, pad);
    let throws = |to_middle| {
        starts.iter().filter_map(move |&start| PadThrow::new(scene, pad, start, to_middle))
    };
    let mut trouble = search.coast_from_all(throws(false));
    if trouble.is_some() {
        // Designers aim from the middle, so that is also the flight to complain about.
        trouble = search.coast_from_all(throws(true)).or(Some(PadTrouble::OnlyFromMiddle));
    }
    let coasting = search.found.links.len();
    for (kind, movement) in MOVEMENTS {
        throws(false).for_each(|throw| search.redirect(&throw, kind, movement));
    }
    let is_upright =
        pad.velocity_from(pad.centre(), &scene.limit.ballistics).xz().length() < Pad::UPRIGHT_SPEED;
    if is_upright && coasting == 0 && !search.found.links.is_empty() {
        trouble = None;
    }
    search.found.pad_troubles.extend(trouble.map(|trouble| (index, trouble)));
    search.found
}

struct PadSearch<'a> {
    scene: &'a Scene<'a>,
    routes: Routes<'a>,
    found: Found,
}

impl PadSearch<'_> {
    /// What went wrong, if no throw lands.
    fn coast_from_all(&mut self, throws: impl Iterator<Item = PadThrow>) -> Option<PadTrouble> {
        let troubles: Vec<_> = throws.filter_map(|throw| self.coast(&throw).err()).collect();
        let first = troubles.first().copied().unwrap_or(PadTrouble::NoWayOn);
        self.found.links.is_empty().then_some(first)
    }

    /// The flight that the pad gives with no help from the agent.
    fn coast(&mut self, throw: &PadThrow) -> Result<(), PadTrouble> {
        self.found.tally.candidates += 1;
        let (link, end) = throw.coast(self.scene)?;
        let validity = self.scene.limit.validator.check(&link);
        PadTrouble::check(self.scene.permit(&link), validity, end.at)?;
        // The first is kept even if walking is as fast: it is what the designer built.
        self.routes.start(throw.start, LinkKind::JumpPad);
        self.offer(link, end, self.found.links.is_empty());
        Ok(())
    }

    fn redirect(&mut self, throw: &PadThrow, kind: LinkKind, movement: &dyn Movement) {
        let Some(boost) = movement.boost_after_pad(self.scene) else { return };
        self.routes.start(throw.start, kind);
        for (end, least_cost) in targets::targets(self.scene, throw, boost) {
            self.found.tally.candidates += 1;
            if !self.routes.reaches(end, self.scene.detour_limit(least_cost))
                && let Some(link) =
                    targets::best(self.scene, movement.redirect_throw(self.scene, throw, end))
            {
                self.offer(link, end, false);
            }
        }
    }

    fn offer(&mut self, link: Link, end: Spot, is_wanted: bool) {
        self.found.tally.proven += 1;
        let limit = self.scene.detour_limit(link.cost(self.scene.agent.run_speed));
        if is_wanted || !self.routes.reaches(end, limit) {
            self.routes.add(self.scene, &link);
            self.found.links.push(link);
        }
    }
}
