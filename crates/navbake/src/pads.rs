//! The `[[pad]]` tables, found in the level.

use navbake_level::{Level, Pattern, Selection};
use navbake_links::{Launch, Pad, PadTrouble};
use navbake_model::{DVec3, Frame};

use crate::settings::{self, PadPlace};
use crate::{Position, Progress, Settings};

/// A pad as a game would build it, in bake space.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PadShape {
    /// Its object's or material's triangles. A round pad has one, with every corner at its middle.
    pub triangles: Vec<[DVec3; 3]>,
    /// It launches whoever's feet come this near to a triangle, seen from above.
    pub radius_m: f64,
    /// How it throws.
    pub launch: Launch,
}

/// The pads that the settings put into a level.
pub fn pad_shapes(level: &Level, settings: &Settings) -> Vec<PadShape> {
    Pads::find(level, settings, Progress::silent()).shapes
}

/// A level's pads in bake space, and what warnings call each.
#[derive(Default)]
pub(crate) struct Pads {
    pub all: Vec<Pad>,
    names: Vec<String>,
    shapes: Vec<PadShape>,
}

impl Pads {
    /// A pattern that matches nothing is only a warning, since one settings file serves many levels.
    pub fn find(level: &Level, settings: &Settings, progress: Progress) -> Self {
        let mut pads = Self::default();
        for (index, table) in settings.pads.iter().enumerate() {
            let launch = launch_in_bake_space(table.launch, level.frame());
            let (what, pattern, selections) = match &table.place {
                PadPlace::Disc { position, radius } => {
                    let (centre, radius_m) = (level.frame().to_bake(*position), *radius);
                    pads.all.push(Pad::disc(centre, radius_m, launch));
                    pads.shapes.push(PadShape { triangles: vec![[centre; 3]], radius_m, launch });
                    let name = table.name.as_ref().map(|name| format!("{name:?}"));
                    pads.names.push(name.unwrap_or((index + 1).to_string()));
                    continue;
                }
                PadPlace::Object { object } => {
                    ("object", object, level.objects(&Pattern::new(object)))
                }
                PadPlace::Material { material } => {
                    ("material", material, level.materials(&Pattern::new(material)))
                }
            };
            if selections.is_empty() {
                progress.warn(format_args!(
                    "no {what} of the level matches the pad pattern {pattern:?}"
                ));
            }
            selections
                .iter()
                .for_each(|selection| pads.add_shapes(level, table, selection, launch));
        }
        pads
    }

    fn add_shapes(
        &mut self,
        level: &Level,
        table: &settings::Pad,
        selection: &Selection,
        launch: Launch,
    ) {
        let name = table.name.as_ref().map_or(String::new(), |name| format!("{name:?}, "));
        let triangles: Vec<_> = selection.triangles().map(|index| level.triangle(index)).collect();
        for pad in Pad::from_triangles(triangles.iter().copied(), launch) {
            self.all.push(pad);
            self.names.push(format!("{name}{:?}", selection.name()));
        }
        self.shapes.push(PadShape { triangles, radius_m: 0.0, launch });
    }

    /// The warning for one pad.
    pub fn describe(
        &self,
        index: usize,
        trouble: PadTrouble,
        settings: &Settings,
        agent: &str,
    ) -> String {
        let place = |point| Position::from_bake(point, settings.frame());
        let problem = match trouble {
            PadTrouble::NoWayOn => "has no link: no walkable ground leads onto it".to_owned(),
            PadTrouble::Blocked(feet) => {
                format!("has no link: its flight is blocked at {}", place(feet))
            }
            PadTrouble::LandsOffMesh(feet) => {
                let at = place(feet);
                format!(
                    "has no link: its flight hits the level at {at}, where there is no room to stand"
                )
            }
            PadTrouble::Forbidden(row) => {
                let name = &settings.traverse_types[row].name;
                format!("has no link: traverse type {name:?} is not for this agent")
            }
            PadTrouble::OnlyFromMiddle => "lands only those that it launches from its middle\n  \
                its link assumes so; if it launches at a touch, make it smaller or give it a target"
                .to_owned(),
            _ => "has no link: its flight lands nowhere".to_owned(),
        };
        let (name, centre) = (&self.names[index], place(self.all[index].centre()));
        format!("for agent {agent:?}, pad {name} at {centre} {problem}")
    }
}

fn launch_in_bake_space(launch: settings::Launch, frame: Frame) -> Launch {
    match launch {
        settings::Launch::Velocity { velocity } => Launch::Velocity(frame.to_bake(velocity)),
        settings::Launch::Target { target, apex } => Launch::Target(frame.to_bake(target), apex),
    }
}
