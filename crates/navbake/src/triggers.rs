//! The `[[pad]]`, `[[teleporter]]`, `[[ladder]]` and `[[water]]` tables, found in the level.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use navbake_geometry::Polyhedron;
use navbake_geometry::internal::is_in_square;
use navbake_level::{Level, Pattern, Selection};
use navbake_links::internal::{Platform, TriggerReach};
use navbake_links::{Found, Ladder, Launch, PadTrouble, Trigger, Water};
use navbake_model::{DVec3, Frame, Layer, Link, LinkKind, Locator, MeshPoint, NavMesh};

use crate::movers::Movers;
use crate::settings::{self, PadLaunch, PadPlace, VolumePlace};
use crate::window::Window;
use crate::{Position, Progress, Settings};

/// A target more than so many of the agent's heights from the mesh is likely a slip.
const ASTRAY_HEIGHTS: f64 = 2.0;

/// No real pad is this wide or throws this high. In a level of centimetres, it is a size given in those.
const ABSURD_SIZE_M: f64 = 50.0;

/// A pad or a teleporter as a game would build it, in bake space.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PadShape {
    /// Its object's or material's triangles. A round pad has one, with every corner at its middle.
    pub triangles: Vec<[DVec3; 3]>,
    /// It launches whoever's feet come this near to a triangle, seen from above.
    pub radius_m: f64,
    /// What it does.
    pub launch: Launch,
    /// Whether the triangles enclose a volume instead, which acts when a body first touches it.
    pub is_volume: bool,
}

/// The pads and teleporters that the settings put into a level.
pub fn pad_shapes(level: &Level, settings: &Settings) -> Vec<PadShape> {
    Triggers::as_baked(level, settings).shapes
}

/// A level's pads, teleporters, ladders, water, lifts and doors in bake space, and what each is called.
#[derive(Default)]
pub(crate) struct Triggers {
    /// The pads and teleporters, and then the ways of the lifts.
    pub all: Vec<Trigger>,
    pub ladders: Vec<Ladder>,
    pub water: Water,
    pub movers: Movers,
    names: Vec<Name>,
    ladder_names: Vec<Name>,
    pub shapes: Vec<PadShape>,
}

/// What the settings and the level call something.
#[derive(Clone, Copy)]
struct Table<'a> {
    /// As in `pad`.
    key: &'static str,
    index: usize,
    name: Option<&'a str>,
}

struct Name {
    /// For `via`: the table's name, or else the object's, or else the table's key and number.
    short: String,
    /// For warnings.
    long: String,
}

impl Table<'_> {
    fn name(&self, object: Option<&str>) -> Name {
        let given: Vec<&str> = self.name.into_iter().chain(object).collect();
        let numbered = format!("{} {}", self.key, self.index + 1);
        let mut quoted: Vec<String> = given.iter().map(|name| format!("{name:?}")).collect();
        quoted.dedup();
        match given.first() {
            Some(&first) => Name {
                short: first.to_owned(),
                long: format!("{} {}", self.key, quoted.join(", ")),
            },
            None => Name { short: numbered.clone(), long: numbered },
        }
    }

    /// A pad's positions are in the level's units and its sizes are not, which is easy to miss.
    fn warn_of_sizes(&self, pad: &settings::Pad, frame: Frame, progress: Progress) {
        let warn = |key: &str, size_m: f64| {
            if frame.scale < 1.0 && size_m >= ABSURD_SIZE_M {
                let name = self.name(None).long;
                progress.warn(format_args!(
                    "the {key} of {name} is {size_m} m; sizes are in metres, whatever the level's units"
                ));
            }
        };
        if let PadPlace::Disc { radius, .. } = pad.place {
            warn("radius", radius);
        }
        if let PadLaunch::Target { apex, .. } = pad.launch {
            warn("apex", apex);
        }
    }

    /// A pattern that matches nothing is only a warning, since one settings file serves many levels.
    fn warn_if_none<T>(
        &self,
        found: Vec<T>,
        what: &str,
        pattern: &str,
        progress: Progress,
    ) -> Vec<T> {
        if found.is_empty() {
            let key = self.key;
            progress
                .warn(format_args!("no {what} of the level matches the {key} pattern {pattern:?}"));
        }
        found
    }

    fn volumes(
        &self,
        place: &VolumePlace,
        level: &Level,
        progress: Progress,
    ) -> Vec<(Name, Vec<[DVec3; 3]>)> {
        match place {
            VolumePlace::Box { corners } => {
                let volume =
                    Polyhedron::from_box(corners.map(|corner| level.frame().to_bake(corner)));
                vec![(self.name(None), volume.faces().to_vec())]
            }
            VolumePlace::Objects { volume } => {
                let objects = self.warn_if_none(
                    level.volumes(&Pattern::new(volume)),
                    "object",
                    volume,
                    progress,
                );
                objects.into_iter().map(|(name, faces)| (self.name(Some(&name)), faces)).collect()
            }
        }
    }
}

impl Triggers {
    /// Those that a bake of this level with these settings has had.
    pub fn as_baked(level: &Level, settings: &Settings) -> Self {
        let (level, settings) = crate::framing::as_baked(level, settings);
        Self::find(&level, &settings, Progress::silent())
    }

    pub fn find(level: &Level, settings: &Settings, progress: Progress) -> Self {
        let (mut found, frame) = (Self::default(), level.frame());
        for (index, pad) in settings.pads.iter().enumerate() {
            found.add_pad(
                Table { key: "pad", index, name: pad.name.as_deref() },
                pad,
                level,
                progress,
            );
        }
        for (index, gate) in settings.teleporters.iter().enumerate() {
            let table = Table { key: "teleporter", index, name: gate.name.as_deref() };
            let launch = Launch::Teleport(frame.to_bake(gate.to), frame.to_bake(gate.velocity));
            found.add_volumes(table.volumes(&gate.place, level, progress), launch);
        }
        for (index, ladder) in settings.ladders.iter().enumerate() {
            let table = Table { key: "ladder", index, name: ladder.name.as_deref() };
            for (name, faces) in table.volumes(&ladder.place, level, progress) {
                found.ladders.push(Ladder::new(faces));
                found.ladder_names.push(name);
            }
        }
        let waters = settings.waters.iter().enumerate().flat_map(|(index, water)| {
            Table { key: "water", index, name: water.name.as_deref() }.volumes(
                &water.place,
                level,
                progress,
            )
        });
        found.water = Water::new(waters.map(|(_, faces)| faces));
        found.movers = Movers::find(level, settings, found.all.len(), progress);
        found.all.extend(found.movers.platforms.iter().map(Platform::way));
        found
    }

    /// The pads and teleporters alone.
    pub fn named(&self) -> &[Trigger] {
        &self.all[..self.names.len()]
    }

    /// What `via` calls each trigger.
    pub fn names(&self) -> Vec<String> {
        self.names.iter().map(|name| name.short.clone()).collect()
    }

    fn add_pad(&mut self, table: Table, pad: &settings::Pad, level: &Level, progress: Progress) {
        table.warn_of_sizes(pad, level.frame(), progress);
        let launch = launch_in_bake_space(pad.launch, level.frame());
        let selections = match &pad.place {
            PadPlace::Disc { position, radius } => {
                let (centre, radius_m) = (level.frame().to_bake(*position), *radius);
                self.all.push(Trigger::disc(centre, radius_m, launch));
                self.shapes.push(PadShape {
                    triangles: vec![[centre; 3]],
                    radius_m,
                    launch,
                    is_volume: false,
                });
                return self.names.push(table.name(None));
            }
            PadPlace::Volume(place) => {
                return self.add_volumes(table.volumes(place, level, progress), launch);
            }
            PadPlace::Object { object } => {
                table.warn_if_none(level.objects(&Pattern::new(object)), "object", object, progress)
            }
            PadPlace::Material { material } => table.warn_if_none(
                level.materials(&Pattern::new(material)),
                "material",
                material,
                progress,
            ),
        };
        selections.iter().for_each(|selection| self.add_floor(table, level, selection, launch));
    }

    fn add_floor(&mut self, table: Table, level: &Level, selection: &Selection, launch: Launch) {
        let triangles: Vec<_> = selection.triangles().map(|index| level.triangle(index)).collect();
        for pad in Trigger::from_triangles(triangles.iter().copied(), launch) {
            self.all.push(pad);
            self.names.push(table.name(Some(selection.name())));
        }
        self.shapes.push(PadShape { triangles, radius_m: 0.0, launch, is_volume: false });
    }

    fn add_volumes(&mut self, volumes: Vec<(Name, Vec<[DVec3; 3]>)>, launch: Launch) {
        for (name, triangles) in volumes {
            self.all.push(Trigger::volume(triangles.clone(), launch));
            self.names.push(name);
            self.shapes.push(PadShape { triangles, radius_m: 0.0, launch, is_volume: true });
        }
    }

    /// Warns of each trigger and ladder that a search has found fault with, or that aims at nothing.
    /// The search was of those in a `square`.
    pub fn warn(
        &self,
        found: &Found,
        settings: &Settings,
        layer: &Layer,
        square: Window,
        progress: Progress,
    ) {
        let warn = |name: &Name, centre, problem: &str| {
            let (agent, centre) =
                (&layer.agent.name, Position::from_bake(centre, settings.frame()));
            progress.warn(format_args!("for agent {agent:?}, {} at {centre} {problem}", name.long));
        };
        let locator = LazyCell::new(|| Locator::new(&layer.mesh));
        let troubles: BTreeMap<usize, PadTrouble> = found.pad_troubles.iter().copied().collect();
        let own = self.named().iter().enumerate().filter(|it| is_in_square(it.1.centre(), square));
        for (index, trigger) in own.filter(|_| !layer.mesh.has_cells()) {
            let trouble = troubles.get(&index).copied();
            let astray = self.aim_astray(trigger, trouble, || &locator, layer, settings);
            // A throw that cannot even be stored looks like a trigger that nothing gets into.
            let trouble = trouble.filter(|&it| it != PadTrouble::NoWayOn || astray.is_none());
            let trouble = trouble.map(|it| self.describe(index, it, &found.links, settings));
            let problems: Vec<String> = trouble.into_iter().chain(astray).collect();
            if !problems.is_empty() {
                warn(&self.names[index], trigger.centre(), &problems.join("\n  it "));
            }
        }
        for &index in &found.idle_ladders {
            let problem =
                "has no link: there are no two floors beside it with room to climb between";
            warn(&self.ladder_names[index], self.ladders[index].centre(), problem);
        }
        for lift in found.idle_lifts.iter().map(|&index| &self.movers.platforms[index].lift) {
            let name = Name { short: lift.name.clone(), long: format!("lift {:?}", lift.name) };
            let problem = "has no link: there are no two stops at which one gets on and off within its \
                `wait`, with room to ride between";
            warn(&name, lift.bounds[0].midpoint(lift.bounds[1]), problem);
        }
    }

    /// Says so if a pad's target is far from any ground and from every other trigger. A teleporter
    /// may well let go in the air, so that counts only if it is in trouble.
    fn aim_astray<'a>(
        &self,
        trigger: &Trigger,
        trouble: Option<PadTrouble>,
        locator: impl FnOnce() -> &'a Locator<&'a NavMesh>,
        layer: &Layer,
        settings: &Settings,
    ) -> Option<String> {
        let aim =
            trigger.aim().filter(|_| trigger.kind() == LinkKind::JumpPad || trouble.is_some())?;
        let (locator, agent) = (locator(), &layer.agent);
        let is_chained = self.all.iter().any(|other| other.is_within(aim, agent.radius, agent));
        let nearest = locator.nearest(aim).filter(|_| !is_chained)?.position;
        let is_low = |below: &MeshPoint| below.position.y <= aim.y + agent.step_height;
        let below = locator.column(aim).filter(is_low).map(|it| it.position.y).reduce(f64::max);
        let [at, ground] = [aim, nearest].map(|it| Position::from_bake(it, settings.frame()));
        let distance_m = nearest.distance(aim);
        (distance_m > ASTRAY_HEIGHTS * agent.height).then(|| match below {
            Some(y) => format!("aims at {at}, which is {:.1} m above the ground", aim.y - y),
            None => format!(
                "aims at {at}, which is {distance_m:.1} m from the nearest ground, at {ground}"
            ),
        })
    }

    /// What a trigger is called in messages.
    pub fn long_name(&self, index: usize) -> &str {
        &self.names[index].long
    }

    /// What comes of a trigger's trouble, and its cause, to follow its name.
    pub fn describe(
        &self,
        index: usize,
        trouble: PadTrouble,
        links: &[Link],
        settings: &Settings,
    ) -> String {
        let has_links =
            links.iter().flat_map(|it| &it.via).any(|via| via.trigger as usize == index);
        let place = |point| Position::from_bake(point, settings.frame());
        let cause = match trouble {
            PadTrouble::NoWayOn => {
                "no walkable ground leads onto it, nor any drop or jump".to_owned()
            }
            PadTrouble::Blocked(feet) => format!("its flight is blocked at {}", place(feet)),
            PadTrouble::LandsOffMesh(feet) => {
                format!(
                    "its flight hits the level at {}, where there is no room to stand",
                    place(feet)
                )
            }
            PadTrouble::Forbidden(row) => {
                format!(
                    "traverse type {:?} is not for this agent",
                    settings.traverse_types[row].name
                )
            }
            PadTrouble::Loop(again) => {
                format!("its flight loops, and comes back to {}", self.names[again].long)
            }
            PadTrouble::Deflected(feet) => {
                return format!(
                    "misses its target: its flight touches the level at {}",
                    place(feet)
                );
            }
            PadTrouble::OnlyFromMiddle => {
                return "lands only those that it launches from its middle\n  \
                its link assumes so; if it launches at a touch, make it smaller or give it a target"
                    .to_owned();
            }
            _ => "its flight lands nowhere".to_owned(),
        };
        format!(
            "{}: {cause}",
            if has_links { "serves only those who steer" } else { "has no link" }
        )
    }
}

fn launch_in_bake_space(launch: settings::PadLaunch, frame: Frame) -> Launch {
    match launch {
        settings::PadLaunch::Velocity { velocity } => Launch::Velocity(frame.to_bake(velocity)),
        settings::PadLaunch::Target { target, apex } => Launch::Target(frame.to_bake(target), apex),
    }
}
