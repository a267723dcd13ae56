//! A course: a gap's section, and the stands on each side of it.

use std::cell::OnceCell;

use glam::{DVec2, DVec3};
use navbake_collision::Face;
use navbake_geometry::Interval;
use navbake_model::LinkKind;

use super::section::{End, Section};
use crate::footing::{Spot, lip_reach_m};
use crate::sample::gap::Gap;
use crate::scene::{Envelope, Scene};
use crate::track::{Crossing, Line, Track};

/// Stands lie so many radii apart at first, and further in by this fraction of their distance from
/// the border. The bulge makes up for coarse take-offs. A drop has no bulge to choose, and a tight
/// hatch leaves it an eighth of its speed, so landings are that close.
const TAKE_OFF_SPACING: [f64; 2] = [1.0, 0.5];
const LANDING_SPACING: [f64; 2] = [0.25, 0.125];

/// Landings are looked for over this fraction of a jump's reach. A flight that needs more is so fast
/// that the same flight at a lower speed, from nearer its obstacle, would land among them. Looking over
/// all of the reach finds no further link.
const LANDING_FRACTION: f64 = 0.6;

/// Beyond the mesh's border there are three more stands, each at most so many radii from the border
/// and at least so many from the ledge. The very edge is no foothold, and a landing on a slope touches
/// down early, so it needs a little ground before it.
const LIP_RADII: [[f64; 2]; 3] = [[0.5, 0.25], [f64::INFINITY, 0.25], [f64::INFINITY, 1.0 / 32.0]];

/// A polygon is a sliver where it is at most this many steps of the lattice across.
const SLIVER_STEPS: f64 = 2.0;

/// A place to take off from or to land on.
#[derive(Clone, Debug)]
pub(crate) struct Stand {
    /// The place on the mesh, and its polygon.
    pub on_mesh: DVec2,
    pub polygon: u32,
    /// None if the stand is on the mesh itself.
    pub lip: Option<Lip>,
    /// None if the body cannot stand there. Most stands are never asked.
    end: OnceCell<Option<End>>,
}

/// Where a stand lies on the ground between the mesh's border and the ledge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lip {
    /// The furthest that it lies from the place on the mesh, along X.
    reach_m: f64,
    /// How far it keeps from the ledge.
    back_m: f64,
}

pub(crate) struct Course<'a> {
    pub scene: &'a Scene<'a>,
    pub envelope: Envelope,
    pub track: Track,
    pub section: Section,
    /// From the border inward, and then from the border out to the ledge if there is one.
    pub take_offs: Vec<Stand>,
    pub landings: Vec<Stand>,
}

impl<'a> Course<'a> {
    pub fn over(scene: &'a Scene<'a>, gap: &Gap, envelope: Envelope) -> Option<Self> {
        let (track, limits) = (gap.track()?, &envelope.ballistics);
        let rise_m = gap.rise_m().clamp(-limits.max_drop, 0.0);
        let carry_m = limits.reach(LinkKind::Jump, rise_m).or(limits.reach(LinkKind::Drop, rise_m));
        let depth_m = (LANDING_FRACTION * carry_m.unwrap_or(0.0)).max(6.0 * scene.agent.radius);
        let mut landings =
            stands(scene, track.arriving.reversed(), gap.to, depth_m, LANDING_SPACING)?;
        // Off the mesh, the flight is to end on the very spot.
        landings.truncate(if gap.to.is_on_mesh() { usize::MAX } else { 1 });
        for landing in &mut landings {
            landing.on_mesh.x = -landing.on_mesh.x;
            landing.lip = landing.lip.map(|lip| Lip { reach_m: -lip.reach_m, ..lip });
        }
        Self::new(scene, envelope, track, gap.from, landings)
    }

    /// A course whose only landing is a point, which may be in the air.
    pub fn toward(
        scene: &'a Scene<'a>,
        from: Spot,
        aim: DVec3,
        envelope: Envelope,
    ) -> Option<Self> {
        let track = Gap::straight(from, Spot { at: aim, ..from }).track()?;
        let on_mesh = track.leaving.coordinates(aim).truncate();
        let landing = Stand { on_mesh, polygon: Spot::ALOFT, lip: None, end: OnceCell::new() };
        Self::new(scene, envelope, track, from, vec![landing])
    }

    fn new(
        scene: &'a Scene<'a>,
        envelope: Envelope,
        track: Track,
        from: Spot,
        landings: Vec<Stand>,
    ) -> Option<Self> {
        let (agent, limits) = (scene.agent, &envelope.ballistics);
        // From further back, a jump is on its way down before it gets to the border.
        let depth_m = limits.run_speed * limits.jump_speed / limits.gravity + 3.0 * agent.radius;
        let take_offs = stands(scene, track.leaving, from, depth_m, TAKE_OFF_SPACING)?;
        let places = take_offs.iter().chain(&landings).map(|stand| stand.on_mesh);
        let [low, high] = places.fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[low, high], it| {
            [low.min(it), high.max(it)]
        });
        let lips_m = DVec2::X * lip_reach_m(agent);
        let [low, high] =
            [low.min(landings[0].on_mesh - lips_m), high.max(take_offs[0].on_mesh + lips_m)];
        let slack_m = agent.step_height + scene.footing.mesh_error_m();
        let dip_m = limits.rise_from(limits.second_speed).max(lip_reach_m(agent));
        let heights = Interval::new(low.y - dip_m - slack_m, high.y + scene.highest_rise + slack_m);
        let section =
            Section::new(scene, &track, [Interval::new(low.x, high.x), heights], envelope.room_m);
        Some(Self { scene, envelope, track, section, take_offs, landings })
    }

    /// Where the body really stands at a stand, on the level's own ground.
    pub fn end(&self, stand: &Stand) -> Option<End> {
        let end = *stand.end.get_or_init(|| {
            if stand.polygon == Spot::ALOFT {
                return Some(End::aloft(stand.on_mesh));
            }
            let (agent, footing) = (self.scene.agent, self.scene.footing);
            let mut feet = self.section.ground(stand.on_mesh, footing.mesh_error_m())?;
            let mut margin_m = f64::INFINITY;
            if let Some(Lip { reach_m, back_m }) = stand.lip {
                let goal_m = feet.x + reach_m + back_m.copysign(reach_m);
                let ledge =
                    self.section.ledge(feet, goal_m, [agent.step_height, agent.max_gap_m()]);
                // Ground that goes on so far has no ledge. The mesh left it out as too low, narrow or steep.
                if reach_m.abs() > agent.radius && (ledge.x - goal_m).abs() < 1e-6 {
                    return None;
                }
                let back = (feet - ledge).with_y(0.0).clamp_length_max(back_m);
                (feet, margin_m) = (self.section.ground(ledge + back, agent.step_height)?, back_m);
            }
            Some(End {
                feet,
                rest_m: Some(self.section.rest_m(feet, footing.most_rest_m())?),
                margin_m,
                brush_m: 0.0,
            })
        });
        // Beside low clutter, how high the body rests changes with every centimetre.
        let most_m = self.scene.footing.slope_rest_m() + self.envelope.room_m;
        end.filter(|end| self.envelope.room_m == 0.0 || end.rest_m.is_none_or(|it| it <= most_m))
    }

    /// Changes the speeds and the room that flights are planned with, before any face is learned.
    pub fn keep_within(&mut self, envelope: Envelope) {
        self.envelope = envelope;
        self.section.make_room(envelope.room_m);
    }

    /// Takes in a face that the track's plane did not show.
    pub fn learn(&mut self, face: &Face) {
        self.section.learn(&self.track, face);
        // The face may carry the body, or stand in its way. A point in the air stays as it is.
        for stand in self.take_offs.iter_mut().chain(&mut self.landings) {
            if let Some(Some(End { rest_m: Some(_), .. })) = stand.end.get() {
                stand.end = OnceCell::new();
            }
        }
    }

    /// Gives up a take-off, or a landing and those that are much like it.
    pub fn give_up(&mut self, take_off: Option<usize>, landing: usize) {
        let close = |stand: &mut Stand| stand.end = OnceCell::from(None);
        if let Some(take_off) = take_off {
            return close(&mut self.take_offs[take_off]);
        }
        let Stand { on_mesh, lip, .. } = self.landings[landing];
        let is_alike = |other: &&mut Stand| {
            other.lip == lip && (other.on_mesh.x - on_mesh.x).abs() < self.scene.agent.radius / 2.0
        };
        self.landings.iter_mut().filter(is_alike).for_each(close);
    }
}

/// The stands on the floor of a spot, along a line that heads out into the gap. They go from the
/// floor's border, if that is near, to `depth_m` behind the spot.
fn stands(
    scene: &Scene,
    line: Line,
    spot: Spot,
    depth_m: f64,
    [least_radii, growth]: [f64; 2],
) -> Option<Vec<Stand>> {
    let (spot_m, reach_m) = (line.coordinates(spot.at).x, lip_reach_m(scene.agent));
    if !spot.is_on_mesh() {
        let (on_mesh, end) = (DVec2::new(spot_m, spot.at.y), OnceCell::new());
        let mut stands = vec![Stand { on_mesh, polygon: spot.polygon, lip: None, end }];
        if spot.polygon == Spot::OFF_MESH {
            add_lips(scene, &mut stands, spot_m);
        }
        return Some(stands);
    }
    let next = |from: &Crossing, across: Option<u32>| {
        line.crossing(scene.mesh, across.filter(|&it| scene.walks_on(from.polygon, it))?)
    };
    let own = line.crossing(scene.mesh, spot.polygon)?;
    let ahead = std::iter::successors(Some(own), |it| next(it, it.exit.across));
    let near = ahead.take_while(|it| it.exit.at.x <= spot_m + reach_m).last();
    let border = near.filter(|last| next(last, last.exit.across).is_none());
    let (mut crossing, front_m) = border.map_or((own, spot_m), |it| (it, it.exit.at.x));
    let (inset_m, mut stands, mut offset_m) =
        (scene.footing.inset_m(), Vec::with_capacity(32), 0.0);
    let mut is_last = false;
    while !is_last && front_m - offset_m > spot_m - depth_m {
        let mut x_m = front_m - inset_m - offset_m;
        while x_m < crossing.entry.at.x && !is_last {
            match next(&crossing, crossing.entry.across) {
                Some(behind) => crossing = behind,
                None => {
                    let back_m = crossing.entry.at.x;
                    (x_m, is_last) = ((back_m + inset_m).min(back_m.midpoint(front_m)), true);
                }
            }
        }
        let (polygon, end) = (crossing.polygon, OnceCell::new());
        let on_mesh = DVec2::new(x_m, crossing.height_m(scene.mesh, &line, x_m));
        // Rounding can leave a sliver of a polygon with no surface over a point that is inside it.
        if is_last
            || crossing.exit.at.x - crossing.entry.at.x
                > SLIVER_STEPS * scene.mesh.lattice().horizontal_m
        {
            stands.push(Stand { on_mesh, polygon, lip: None, end });
        }
        offset_m += (least_radii * scene.agent.radius).max(growth * offset_m);
    }
    if border.is_some_and(|it| it.exit.across.is_none()) {
        add_lips(scene, &mut stands, front_m);
    }
    (!stands.is_empty()).then_some(stands)
}

/// Adds the stands between the ledge and a border, which lies at some X.
fn add_lips(scene: &Scene, stands: &mut Vec<Stand>, border_m: f64) {
    let Some(first) = stands.first().cloned() else { return };
    let lip = |radii: [f64; 2]| {
        let [most_m, back_m] = radii.map(|it| it * scene.agent.radius);
        Some(Lip {
            reach_m: border_m - first.on_mesh.x + lip_reach_m(scene.agent).min(most_m),
            back_m,
        })
    };
    stands.extend(LIP_RADII.map(|radii| Stand { lip: lip(radii), ..first.clone() }));
}
