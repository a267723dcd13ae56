//! Depth-limited search for a route that makes a move needless.

use glam::{DVec2, Vec3Swizzles};
use navbake_links::internal::{detour_limit, may_stand_in};
use navbake_model::{Link, LinkKind};

use super::platforms::Platform;
use super::scene::SideScene;

/// A route that makes a move needless takes at most this many links.
const MOST_HOPS: u32 = 3;

/// For each platform, the links found so far that start on it, from left to right.
pub(super) struct PlatformLinks(pub Vec<Vec<Link>>);

impl PlatformLinks {
    /// Whether running and jumping lead between two places, with so small a detour that a move of
    /// this cost is needless.
    pub fn leads(
        &self,
        scene: &SideScene,
        from: (&Platform, f64),
        to: (&Platform, f64),
        cost: f64,
    ) -> bool {
        let budget = detour_limit(&scene.rules, cost, scene.agent);
        self.leads_within(scene, (from.0.index, from.1), (to.0.index, to.1), budget, MOST_HOPS)
    }

    fn leads_within(
        &self,
        scene: &SideScene,
        (here, x): (u32, f64),
        goal: (u32, f64),
        budget: f64,
        hops: u32,
    ) -> bool {
        // No move is faster than running.
        let is_in_reach = (goal.1 - x).abs() <= budget;
        if !is_in_reach || here == goal.0 || hops == 0 {
            return is_in_reach && here == goal.0;
        }
        let (mesh, links) = (scene.platforms.mesh, &self.0[here as usize]);
        let place = |point| -> DVec2 { mesh.lattice().to_metres(point).xy() };
        let onward = links[links.partition_point(|link| place(link.start).x < x - budget)..].iter();
        let near = onward.take_while(|link| place(link.start).x <= x + budget);
        near.filter(|link| may_stand_in(link.kind, LinkKind::DoubleJump)).any(|link| {
            let left = budget - (place(link.start).x - x).abs() - link.cost(scene.agent.run_speed);
            let landing = (mesh.island(link.to), place(link.end()).x);
            self.leads_within(scene, landing, goal, left, hops - 1)
        })
    }
}
