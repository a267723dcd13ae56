//! Where a walk closes, and why. The mesh is made again for bodies that are excused from one rule,
//! and bisection finds the very body that gets through. So the measure is the baker's own.

use glam::Vec3Swizzles;
use navbake_model::{Agent, DVec3, Layer, Locator, Nav, NavMesh, Shape};
use navbake_query::{Map, Navigator, Profile, World};
use serde::Serialize;

use crate::ground::{Ground, Index};
use crate::walk_mesh;
use crate::window::{Window, within};
use crate::{Position, Progress, Settings};

/// Ways are looked for at least so far beyond the two places, in metres.
const WINDOW_MARGIN_M: f64 = 30.0;

/// Bisections, each of which halves what is not known of a measure.
const HALVINGS: usize = 8;

/// A path is followed in strides of so many metres.
const STRIDE_M: f64 = 0.05;

/// One place where a walk is cut.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Closure {
    /// One of `headroom`, `width`, `step`, `slope`, `gap`, `area`, `trigger`, `water` and `lift`.
    pub reason: &'static str,
    /// Where it is.
    pub at: Position,
    /// What the level has there, in metres, or in degrees for a slope.
    pub measure: Option<f64>,
    /// What the agent needs, or can take.
    pub limit: Option<f64>,
    /// Whether mending this alone opens the way. If not, all that are listed must be.
    pub is_alone: bool,
}

/// A rule of walking, as one measure of the agent.
struct Rule {
    reason: &'static str,
    get: fn(&Agent) -> f64,
    set: fn(&mut Agent, f64),
    /// The most lenient measure that is tried.
    loosest: fn(&Agent) -> f64,
}

const RULES: [Rule; 5] = [
    Rule {
        reason: "step",
        get: |it| it.step_height,
        set: |it, m| it.step_height = m,
        loosest: |it| 0.9 * it.height,
    },
    Rule {
        reason: "headroom",
        get: |it| it.height,
        set: set_height,
        loosest: |it| it.step_height + 0.05 * it.height,
    },
    Rule {
        reason: "width",
        get: |it| 2.0 * it.radius,
        set: set_width,
        loosest: |it| it.radius / 2.0,
    },
    Rule {
        reason: "slope",
        get: |it| it.max_slope,
        set: |it, degrees| it.max_slope = degrees,
        loosest: |it| it.max_slope.max(85.0),
    },
    Rule {
        reason: "gap",
        get: Agent::max_gap_m,
        set: |it, m| it.max_gap = Some(m),
        loosest: |it| it.max_gap_m().max(1.95 * it.radius),
    },
];

fn set_height(agent: &mut Agent, height_m: f64) {
    agent.height = height_m;
    agent.shape = agent.shape.filter(|&shape| shape == Shape::Cylinder);
}

/// The margin at ledges shrinks too, so a narrow shelf counts as well as a narrow door.
fn set_width(agent: &mut Agent, width_m: f64) {
    let factor = width_m / (2.0 * agent.radius);
    (agent.shape, agent.max_gap) =
        (Some(agent.body_shape()), Some(agent.max_gap_m().min(0.95 * width_m)));
    agent.ledge_margin = agent.ledge_margin.map(|margin_m| margin_m * factor);
    agent.radius *= factor;
}

impl Rule {
    fn with(&self, agent: &Agent, measure: f64) -> Agent {
        let mut changed = agent.clone();
        (self.set)(&mut changed, measure);
        changed
    }
}

/// The closures between two points of the mesh, in bake space.
pub(super) fn find(
    ground: &Ground,
    agent: &Agent,
    ends: [DVec3; 2],
    progress: Progress,
) -> Vec<Closure> {
    let [from, to] = ends.map(|end| end.xz());
    let margin_m = WINDOW_MARGIN_M.max(from.distance(to) / 2.0);
    let search = Search {
        ground,
        ends,
        window: [from.min(to) - margin_m, from.max(to) + margin_m],
        progress,
    };
    let body = agent.crouched().unwrap_or_else(|| agent.clone());
    let mut closures: Vec<Closure> =
        RULES.iter().filter_map(|rule| search.tighten(&body, rule, true)).collect();
    let excess = |it: &Closure| it.measure.zip(it.limit).map_or(0.0, |(a, b)| a.max(b) / a.min(b));
    closures.extend(search.markings(&body));
    closures.sort_by(|a, b| excess(a).total_cmp(&excess(b)));
    if closures.is_empty() { search.together(&body) } else { closures }
}

/// A line for each closure.
pub(super) fn describe(closures: &[Closure]) -> String {
    let line = |(index, closure): (usize, &Closure)| {
        let Closure { reason, at, is_alone, .. } = closure;
        let (measure, limit) =
            (closure.measure.unwrap_or_default(), closure.limit.unwrap_or_default());
        let cause = match *reason {
            "headroom" => format!("there are {measure:.2} m, and the body needs {limit}"),
            "width" => format!("the way is {measure:.2} m wide, and the body needs {limit}"),
            "step" => format!("it is {measure:.2} m high, and step_height is {limit}"),
            "slope" => format!("it is at {measure:.0} degrees, and max_slope is {limit}"),
            "gap" => format!("it is {measure:.2} m wide, and max_gap is {limit}"),
            "area" => "it is not walkable".to_owned(),
            "water" => "it is too deep to wade, and swim_speed is 0".to_owned(),
            "lift" => "a lift needs that room".to_owned(),
            _ => "a pad or teleporter fills the way".to_owned(),
        };
        let lead = if index == 0 {
            "the walk closes"
        } else if *is_alone {
            "another way closes"
        } else {
            "and it closes"
        };
        format!("{lead} at {at}: {reason}: {cause}\n")
    };
    match closures {
        [] => "no walk leads there, even for a much smaller or more capable body".to_owned(),
        _ => closures.iter().enumerate().map(line).collect(),
    }
}

struct Search<'a, 'g> {
    ground: &'a Ground<'g>,
    ends: [DVec3; 2],
    window: Window,
    progress: Progress<'a>,
}

impl Search<'_, '_> {
    /// None if the body is beyond a limit of the baker.
    fn mesh(&self, ground: &Ground, body: &Agent) -> Option<NavMesh> {
        let meshes = walk_mesh::build(
            ground,
            std::slice::from_ref(body),
            &within(self.window),
            self.progress,
        );
        Some(meshes.ok()?.pop()?.mesh)
    }

    fn joined_mesh(&self, ground: &Ground, body: &Agent) -> Option<NavMesh> {
        self.mesh(ground, body).filter(|mesh| {
            let locator = Locator::new(mesh);
            let [from, to] = self.ends.map(|end| island_at(&locator, end, body));
            from.is_some() && from == to
        })
    }

    /// The closure that loosening one rule opens, if it opens any.
    fn tighten(&self, body: &Agent, rule: &Rule, is_alone: bool) -> Option<Closure> {
        let limit = (rule.get)(body);
        let [mut failing, mut passing] = [limit, (rule.loosest)(body)];
        let mut open = self.joined_mesh(self.ground, &rule.with(body, passing))?;
        for _ in 0..HALVINGS {
            let middle = failing.midpoint(passing);
            match self.joined_mesh(self.ground, &rule.with(body, middle)) {
                Some(mesh) => (passing, open) = (middle, mesh),
                None => failing = middle,
            }
        }
        let shut = self.mesh(self.ground, &rule.with(body, failing))?;
        let at = self.place_of_cut(&rule.with(body, passing), open, &shut)?;
        let [measure, limit] = [passing, limit].map(|it| Some((it * 1000.0).round() / 1000.0));
        Some(Closure { reason: rule.reason, at, measure, limit, is_alone })
    }

    /// The closures of a way that no single rule shuts.
    fn together(&self, body: &Agent) -> Vec<Closure> {
        let mut loose = body.clone();
        loose.step_height = body.step_height.max(body.height / 2.0);
        let mut loose =
            RULES[1..].iter().fold(loose, |it, rule| rule.with(&it, (rule.loosest)(&it)));
        if self.joined_mesh(self.ground, &loose).is_none() {
            return Vec::new();
        }
        let mut needed = Vec::new();
        for rule in RULES.iter().rev() {
            let strict = rule.with(&loose, (rule.get)(body));
            match self.joined_mesh(self.ground, &strict) {
                Some(_) => loose = strict,
                None => needed.push(rule),
            }
        }
        let alone = |rule: &Rule| self.tighten(&rule.with(&loose, (rule.get)(body)), rule, false);
        needed.into_iter().filter_map(alone).collect()
    }

    /// The closures that the settings make, and not the level.
    fn markings(&self, body: &Agent) -> Vec<Closure> {
        let settings = self.ground.settings;
        let (mut no_areas, mut no_triggers) = (settings.clone(), settings.clone());
        no_areas.areas.retain(|area| area.is_walkable());
        (no_triggers.pads, no_triggers.teleporters) = Default::default();
        let (mut no_water, mut no_lifts) = (settings.clone(), settings.clone());
        (no_water.waters, no_lifts.lifts) = Default::default();
        let without = |reason, settings: &Settings| {
            let index = Index::new();
            let bare = Ground::new(self.ground.level, settings, &index, Progress::silent());
            let at = self.place_of_cut(
                body,
                self.joined_mesh(&bare, body)?,
                &self.mesh(self.ground, body)?,
            )?;
            Some(Closure { reason, at, measure: None, limit: None, is_alone: true })
        };
        let area = (no_areas.areas != settings.areas).then(|| without("area", &no_areas));
        let trigger =
            (!self.ground.triggers.named().is_empty()).then(|| without("trigger", &no_triggers));
        let water = (!settings.waters.is_empty()).then(|| without("water", &no_water));
        let lift = (!settings.lifts.is_empty()).then(|| without("lift", &no_lifts));
        [area, trigger, water, lift].into_iter().flatten().flatten().collect()
    }

    /// The middle of the stretch where the path on `open` leaves the start's island of `shut`.
    fn place_of_cut(&self, body: &Agent, open: NavMesh, shut: &NavMesh) -> Option<Position> {
        let mut nav = Nav::default();
        nav.area_types = crate::areas::types(self.ground.settings);
        nav.layers.push(Layer::new(body.clone(), open, Vec::new()));
        let world = World::new(&Map::new(nav, None).ok()?);
        let mut navigator = Navigator::new(&world, Profile::default()).ok()?;
        let path = navigator.path(&world, self.ends[0], self.ends[1]).ok()?;
        let strides = |&[a, b]: &[DVec3; 2]| {
            let count = (a.distance(b) / STRIDE_M).ceil() as u32;
            (0..count).map(move |k| a.lerp(b, f64::from(k) / f64::from(count)))
        };
        let points: Vec<DVec3> = path.points().array_windows().flat_map(strides).collect();
        let locator = Locator::new(shut);
        let islands: Vec<_> =
            points.iter().map(|&point| island_at(&locator, point, body)).collect();
        let last = islands.iter().rposition(|&island| island == islands[0])?;
        let beyond = islands[last + 1..].iter().position(Option::is_some).unwrap_or(0);
        Some(Position::from_bake(points[last + beyond.div_ceil(2)], self.ground.settings.frame()))
    }
}

fn island_at(locator: &Locator<&NavMesh>, point: DVec3, body: &Agent) -> Option<u32> {
    let near = locator.nearest_within(point, body.radius.min(body.height / 2.0).max(0.25))?;
    Some(locator.mesh().island(near.polygon))
}
