//! The `[[lift]]` and `[[door]]` tables, found in the level.

use navbake_geometry::{Bounds, convex};
use navbake_level::{Level, Pattern};
use navbake_links::internal::Platform;
use navbake_model::{DVec3, Door, Layer, Lift, Space};

use crate::{Location, Progress, Settings};

/// A level's lifts and doors in bake space.
#[derive(Default)]
pub(crate) struct Movers {
    pub platforms: Vec<Platform>,
    pub doors: Vec<Door>,
}

impl Movers {
    /// The lifts' ways are to be numbered from `first_way` on among the triggers.
    pub fn find(level: &Level, settings: &Settings, first_way: usize, progress: Progress) -> Self {
        // A pattern that matches nothing is only a warning, since one settings file serves many levels.
        let objects = |key: &str, index: usize, pattern: &str| {
            let mut found = level.volumes(&Pattern::new(pattern));
            found.retain(|(_, triangles)| !triangles.is_empty());
            if found.is_empty() {
                let line = Location::prefix(&settings.locate(&format!("{key}.{index}.object")));
                progress.warn(format_args!(
                    "{line}no object of the level matches the {key} pattern {pattern:?}"
                ));
            }
            found
        };
        let mut movers = Self::default();
        for (index, table) in settings.lifts.iter().enumerate() {
            for (name, triangles) in objects("lift", index, &table.object) {
                let Bounds { min, max } = Bounds::of(triangles.iter().flatten().copied());
                let stops = table.stops.iter().map(|&stop| level.frame().to_bake(stop)).collect();
                // An object that two tables match is one lift, and the later table counts.
                movers.platforms.retain(|known| known.lift.name != name);
                let lift = Lift::new(name, [min, max], stops, table.speed, table.wait);
                movers.platforms.push(Platform { lift, triangles, way: 0 });
            }
        }
        movers.platforms.iter_mut().zip(first_way..).for_each(|(platform, way)| platform.way = way);
        for (index, table) in settings.doors.iter().enumerate() {
            for (name, triangles) in objects("door", index, &table.object) {
                movers.doors.retain(|known| known.name != name);
                movers.doors.push(door(name, &triangles));
            }
        }
        movers
    }

    /// Only a walk mesh has links that ride a lift, but a door closes any space.
    pub fn record(&self, layer: &mut Layer) {
        layer.doors.clone_from(&self.doors);
        if layer.agent.space == Space::Mesh {
            layer.lifts = self.platforms.iter().map(|platform| platform.lift.clone()).collect();
        }
    }
}

fn door(name: String, triangles: &[[DVec3; 3]]) -> Door {
    let corners = || triangles.iter().flatten().copied();
    let Bounds { min, max } = Bounds::of(corners());
    let outline = convex::hull(corners().collect()).into_iter().map(|corner| corner.with_y(min.y));
    Door::new(name, outline.collect(), max.y - min.y)
}
