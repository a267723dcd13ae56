//! Twins of drops, for agents that may jump but not drop.
//!
//! The search lets a drop stand in for a jump, which halves the links along a ledge. So that this
//! loses no route, two islands that a drop joins are joined by a jump as well.

use glam::Vec3Swizzles;
use navbake_geometry::flat;
use navbake_model::{Link, LinkKind, Needs};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::Scene;
use crate::footing::Spot;
use crate::hints::Hints;
use crate::moves::movement;
use crate::pairs::Target;
use crate::samples::EdgeSample;
use crate::solver::{Attempt, Effort, Solver};

/// The twins that some links lack.
pub(crate) fn find(scene: &Scene, links: &[Link]) -> Vec<Link> {
    let [drop, jump] = [LinkKind::Drop, LinkKind::Jump].map(Needs::of);
    let islands = |link: &Link| [link.from, link.to].map(|polygon| scene.mesh.island(polygon));
    let mut joined: FxHashSet<_> = links.iter().map(|link| (islands(link), link.needs())).collect();
    let lacks_twin = |link: &&Link| {
        let [from, to] = islands(link);
        let needs = link.needs();
        from != to
            && drop.is_within(needs)
            && joined.insert(([from, to], needs.without(drop).union(jump)))
    };
    let drops: Vec<&Link> =
        links.iter().filter(|_| scene.agent.jump_height > 0.0).filter(lacks_twin).collect();
    let twin = |link: &&Link| {
        leap(scene, link).or_else(|| Some(renamed(link)).filter(|it| scene.allows(it)))
    };
    drops.par_iter().filter_map(twin).collect()
}

/// A jump with room to spare between the ends of a plain drop.
fn leap(scene: &Scene, drop: &Link) -> Option<Link> {
    let (kind, lattice) = (LinkKind::Jump, scene.mesh.lattice());
    let movement = movement(kind).filter(|_| drop.kind == LinkKind::Drop)?;
    let [start, end] = [(drop.from, drop.start), (drop.to, drop.end())]
        .map(|(polygon, at)| Spot { polygon, at: lattice.to_metres(at) });
    let outward = flat::offset(start.at, end.at).try_normalize()?;
    let along = lattice.to_metres(drop.half_width).xz().normalize_or_zero();
    let from = EdgeSample { outward, is_ledge: true, ..EdgeSample::inland(start) };
    let to = Target::new(scene, &from, EdgeSample::inland(end), false);
    let attempt =
        Attempt { kind, movement, from, to, effort: Effort::Thorough, envelope: &scene.limit };
    let mut solver = Solver::new(scene);
    let link = attempt.solve(&mut solver)?;
    let link = solver.ease(&attempt, link).ok()?;
    let widen = || {
        crate::widen::widen(
            scene,
            &scene.easy.validator,
            &link,
            flat::lift(along),
            crate::widen::ANYWHERE,
            &mut Hints::default(),
        )
    };
    (along.length() > 0.0).then(widen).flatten().or(Some(link))
}

/// Where there is no room to leap, the twin is a jump with no upward speed.
fn renamed(link: &Link) -> Link {
    let mut twin = link.clone();
    if twin.kind == LinkKind::Drop {
        twin.kind = LinkKind::Jump;
    } else {
        twin.combines =
            twin.combines.without(Needs::of(LinkKind::Drop)).union(Needs::of(LinkKind::Jump));
    }
    twin
}
