//! The layer that is exported, and how its lengths become Detour's.

use navbake_model::{DVec3, Frame, Layer, Nav};

use super::DeadLink;
use crate::geometry::in_level;

pub(super) struct Setup<'a> {
    pub layer: &'a Layer,
    pub frame: Frame,
    /// How many area types the file has.
    pub area_count: usize,
    /// How far up and down Detour looks for ground, in metres.
    pub climb_m: f64,
    /// The bottom and top of every tile. Detour clamps a search to a tile's bounds, so in a tile
    /// with lower bounds it would find ground far below the place that it was asked about.
    pub heights_m: [f64; 2],
    pub flags: crate::flags::Flags<'a>,
}

impl<'a> Setup<'a> {
    /// `extent` is the box around the layer's mesh.
    pub fn new(nav: &Nav, layer: &'a Layer, [low, high]: [DVec3; 2]) -> Self {
        let agent = &layer.agent;
        // Portals join across twice this height, which must stay well under that of a storey.
        let climb_m = agent
            .step_height
            .max(0.05)
            .min(agent.crouched().as_ref().unwrap_or(agent).height / 4.0);
        Self {
            layer,
            frame: nav.frame,
            area_count: nav.area_types.len(),
            climb_m,
            heights_m: [low.y - climb_m, high.y + climb_m],
            flags: crate::flags::Flags::new(layer),
        }
    }

    pub fn length(&self, metres: f64) -> f32 {
        (metres / self.frame.scale) as f32
    }

    pub fn stored(&self, position: DVec3) -> [f32; 3] {
        position.to_array().map(|metres| self.length(metres))
    }

    pub fn dead_link(&self, index: usize, reason: &'static str) -> DeadLink {
        let (link, lattice) = (&self.layer.links[index], self.layer.mesh.lattice());
        let ends = [link.start, link.end()].map(|end| in_level(self.frame, lattice.to_metres(end)));
        DeadLink { index, kind: self.layer.kind_name(link.kind).to_owned(), ends, reason }
    }
}
