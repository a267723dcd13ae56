//! A level, with what the settings lay over it.

use std::sync::OnceLock;

use navbake_areas::AreaMap;
use navbake_collision::Collider;
use navbake_level::Level;

use crate::pads::Pads;
use crate::{Progress, Settings, areas};

/// What every stage of a bake reads. All agents share it.
pub(crate) struct Ground<'a> {
    pub level: &'a Level,
    pub settings: &'a Settings,
    pub pads: Pads,
    /// None if no area has a place.
    pub areas: Option<AreaMap<'a>>,
    index: &'a Index<'a>,
}

/// The level's collision index, which a bake with no links and no areas never builds.
pub(crate) type Index<'a> = OnceLock<Collider<'a>>;

impl<'a> Ground<'a> {
    /// Warns of patterns that match nothing.
    pub fn new(
        level: &'a Level,
        settings: &'a Settings,
        index: &'a Index<'a>,
        progress: Progress,
    ) -> Self {
        let mut ground = Self {
            level,
            settings,
            pads: Pads::find(level, settings, progress),
            areas: None,
            index,
        };
        let areas = areas::find(level, settings, progress);
        ground.areas = (!areas.is_empty()).then(|| AreaMap::new(ground.collider(), areas));
        ground
    }

    /// The first call is parallel work, so it must not itself be made from parallel work.
    pub fn collider(&self) -> &'a Collider<'a> {
        self.index.get_or_init(|| Collider::new(self.level))
    }
}
