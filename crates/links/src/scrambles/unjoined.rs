//! The ground that links do not lead to yet, from each island of a neighbourhood.

use glam::{DVec2, Vec3Swizzles};
use navbake_geometry::Bounds;
use navbake_model::Link;
use navbake_model::internal::{EVERY_ABILITY, MeshStances};
use rustc_hash::FxHashMap;

use crate::scene::Scene;
use crate::select::graph::LinkGraph;

pub(super) struct Unjoined<'a> {
    scene: &'a Scene<'a>,
    network: LinkGraph,
    polygons: &'a [u32],
    within: [DVec2; 2],
    /// For each island that has been asked about, the polygons that are apart from it, with their boxes.
    apart: FxHashMap<u32, Vec<(u32, Bounds)>>,
    pub found: Vec<Link>,
}

impl<'a> Unjoined<'a> {
    pub fn new(
        scene: &'a Scene<'a>,
        network: LinkGraph,
        polygons: &'a [u32],
        within: [DVec2; 2],
    ) -> Self {
        Self { scene, network, polygons, within, apart: FxHashMap::default(), found: Vec::new() }
    }

    /// Whether a link from the island of one polygon to that of another would lead anywhere new, with any abilities.
    pub fn are_apart(&mut self, from: u32, to: u32) -> bool {
        let islands = [from, to].map(|polygon| self.scene.mesh.island(polygon));
        self.network.would_join(self.scene, islands, EVERY_ABILITY)
    }

    /// The polygons that are apart from one, in rising order.
    pub fn apart_from(&mut self, polygon: u32) -> &[(u32, Bounds)] {
        let (mesh, [low, high]) = (self.scene.mesh, self.within);
        self.apart.entry(mesh.island(polygon)).or_insert_with(|| {
            let mut answers = FxHashMap::default();
            let is_apart = |&&other: &&u32| {
                let islands = [polygon, other].map(|it| mesh.island(it));
                let would_join = || self.network.would_join(self.scene, islands, EVERY_ABILITY);
                mesh.is_upright(other) && *answers.entry(islands[1]).or_insert_with(would_join)
            };
            let others = self.polygons.iter().filter(is_apart);
            let boxed = others.map(|&it| (it, Bounds::of(mesh.corners(it))));
            boxed
                .filter(|(_, it)| it.min.xz().cmple(high).all() && it.max.xz().cmpge(low).all())
                .collect()
        })
    }

    pub fn holds(&self, point: DVec2) -> bool {
        point.cmpge(self.within[0]).all() && point.cmple(self.within[1]).all()
    }

    pub fn add(&mut self, link: Link) {
        self.network.add(self.scene.mesh, self.scene.agent, &link);
        self.apart.clear();
        self.found.push(link);
    }
}
