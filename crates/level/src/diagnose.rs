//! Guesses which option is wrong from the shape of a level.

use std::fmt;

use glam::DVec3;
use navbake_model::UpAxis;

use crate::level::Level;
use crate::options::Winding;

/// A likely mistake. It displays as the finding, and [`Hint::flag`] mends it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Hint {
    /// Most of the level area faces down.
    FacesDown {
        /// How much of it, from 0 to 1.
        share: f64,
        /// The winding to try.
        winding: Winding,
    },
    /// The level's solids have their faces on the inside.
    InsideOut {
        /// The winding to try.
        winding: Winding,
    },
    /// The level lies on its side.
    OnItsSide {
        /// The up axis to try.
        up: UpAxis,
    },
    /// The level is far larger than things that are walked on.
    Centimetres {
        /// Its width as it was read, in metres.
        width: f64,
        /// The scale to try.
        scale: f64,
    },
    /// The level is too small to walk on.
    Tiny {
        /// Its width as it was read, in metres.
        width: f64,
        /// The scale to try.
        scale: f64,
    },
}

impl Hint {
    /// The flag to try, such as `--up z`.
    pub fn flag(&self) -> String {
        match *self {
            Self::FacesDown { winding, .. } | Self::InsideOut { winding } => match winding {
                Winding::Ccw => "--winding ccw",
                Winding::Cw => "--winding cw",
                _ => "--winding both",
            }
            .to_owned(),
            Self::OnItsSide { up } => format!("--up {}", axis_name(up).to_lowercase()),
            Self::Centimetres { scale, .. } | Self::Tiny { scale, .. } => {
                format!("--scale {}", scale as f32)
            }
        }
    }
}

fn axis_name(up: UpAxis) -> &'static str {
    if up == UpAxis::Z { "Z" } else { "Y" }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::FacesDown { share, .. } => write!(
                f,
                "{:.0}% of the level's floors face down, so it is probably mirrored or wound the \
                 other way",
                100.0 * share
            ),
            Self::InsideOut { .. } => write!(
                f,
                "the level's solids are inside out, so it is probably mirrored or wound the other \
                 way"
            ),
            Self::OnItsSide { up } => {
                write!(f, "the level lies on its side, so it is probably {}-up", axis_name(up))
            }
            Self::Centimetres { width, .. } => write!(
                f,
                "the level is {width:.0} m across, so it is probably in centimetres or another \
                 small unit"
            ),
            Self::Tiny { width, .. } => {
                write!(
                    f,
                    "the level is only {width:.2} m across, so its scale is probably too small"
                )
            }
        }
    }
}

/// Mistakes likely enough to mention even though the bake succeeds. One quick pass.
pub fn diagnose(level: &Level) -> Vec<Hint> {
    hints(level, &LIKELY)
}

/// Mistakes that could explain a bake that failed, hit a limit or found nothing to walk on.
pub fn diagnose_failure(level: &Level) -> Vec<Hint> {
    hints(level, &POSSIBLE)
}

/// How much evidence a hint needs.
struct Thresholds {
    /// The share of level area that faces down.
    down_share: f64,
    /// The area that faces the other up axis, over the area that faces this one.
    side_ratio: f64,
    /// The level's depth along the other up axis, over its lesser width across that axis.
    side_flatness: f64,
    /// The width in metres from which a level without small things is taken for centimetres.
    giant_width: f64,
    /// The same for a level that has no walls to judge by.
    giant_open_width: f64,
    /// The width in metres below which a level is tiny.
    tiny_width: f64,
}

const LIKELY: Thresholds = Thresholds {
    down_share: 0.75,
    side_ratio: 1.2,
    side_flatness: 0.8,
    giant_width: 500.0,
    giant_open_width: 9000.0,
    tiny_width: 1.0,
};

const POSSIBLE: Thresholds = Thresholds {
    down_share: 0.55,
    side_ratio: 1.0,
    side_flatness: 1.0,
    giant_width: 300.0,
    giant_open_width: 900.0,
    tiny_width: 2.0,
};

fn hints(level: &Level, thresholds: &Thresholds) -> Vec<Hint> {
    if level.triangles.is_empty() {
        return Vec::new();
    }
    let survey = Survey::of(level);
    let on_side = survey.is_on_side(thresholds);
    let other_up = if level.frame.up == UpAxis::Y { UpAxis::Z } else { UpAxis::Y };
    let orientation = if on_side {
        Some(Hint::OnItsSide { up: other_up })
    } else {
        winding_hint(level, &survey, thresholds)
    };
    orientation.into_iter().chain(scale_hint(level, &survey, on_side, thresholds)).collect()
}

fn winding_hint(level: &Level, survey: &Survey, thresholds: &Thresholds) -> Option<Hint> {
    /// A room lower than this, in metres, is a slab with its faces on the inside.
    const LOWEST_ROOM: f64 = 1.5;
    if level.two_sided {
        return None;
    }
    let winding = if level.clockwise { Winding::Ccw } else { Winding::Cw };
    let share = survey.facing_negative.y / survey.facing().y;
    if share > thresholds.down_share {
        return Some(Hint::FacesDown { share, winding });
    }
    let closed = survey.net_area.length() < 1e-6 * survey.facing().element_sum();
    let mean_room_height = -survey.volume / survey.facing_positive.y;
    (closed && mean_room_height > 0.01 && mean_room_height < LOWEST_ROOM)
        .then_some(Hint::InsideOut { winding })
}

fn scale_hint(level: &Level, survey: &Survey, on_side: bool, limits: &Thresholds) -> Option<Hint> {
    let width = (survey.high - survey.low).max_element();
    let walls = survey.walls[usize::from(on_side)];
    let giant = if walls.count == 0 {
        width > limits.giant_open_width
    } else {
        width > limits.giant_width && 4 * walls.tall > 3 * walls.count
    };
    if giant {
        return Some(Hint::Centimetres { width, scale: level.frame.scale / 100.0 });
    }
    (width < limits.tiny_width).then_some(Hint::Tiny { width, scale: level.frame.scale * 100.0 })
}

/// Sums over a level's triangles, in bake space.
struct Survey {
    low: DVec3,
    high: DVec3,
    /// Square metres that face within 45 degrees of each axis, and of its opposite.
    facing_positive: DVec3,
    facing_negative: DVec3,
    /// The sum of the area vectors, which is zero for closed surfaces.
    net_area: DVec3,
    /// Cubic metres inside closed surfaces; negative when they face inwards.
    volume: f64,
    /// The upright triangles if Y is up, and if Z is.
    walls: [Walls; 2],
}

#[derive(Clone, Copy, Default)]
struct Walls {
    count: usize,
    /// Those higher than a storey. In centimetres, even a kerb is.
    tall: usize,
}

impl Survey {
    fn of(level: &Level) -> Self {
        let origin = level.triangle(0)[0];
        let mut survey = Self {
            low: DVec3::ZERO,
            high: DVec3::ZERO,
            facing_positive: DVec3::ZERO,
            facing_negative: DVec3::ZERO,
            net_area: DVec3::ZERO,
            volume: 0.0,
            walls: Default::default(),
        };
        level.triangles().for_each(|corners| survey.add(corners.map(|corner| corner - origin)));
        survey
    }

    #[inline]
    fn add(&mut self, [a, b, c]: [DVec3; 3]) {
        const STOREY: f64 = 4.0;
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        (self.low, self.high) = (self.low.min(low), self.high.max(high));
        let area = (b - a).cross(c - a) / 2.0;
        let alignment = area * area / area.length_squared();
        let aligned = DVec3::select(alignment.cmpgt(DVec3::splat(0.5)), area, DVec3::ZERO);
        self.facing_positive += aligned.max(DVec3::ZERO);
        self.facing_negative -= aligned.min(DVec3::ZERO);
        self.net_area += area;
        self.volume += area.y * (a.y + b.y + c.y) / 3.0;
        for (walls, axis) in self.walls.iter_mut().zip([1, 2]) {
            let upright = alignment[axis] < 0.01;
            walls.count += usize::from(upright);
            walls.tall += usize::from(upright && high[axis] - low[axis] > STOREY);
        }
    }

    fn facing(&self) -> DVec3 {
        self.facing_positive + self.facing_negative
    }

    /// Whichever up axis was chosen, the other one is bake space's Z.
    fn is_on_side(&self, thresholds: &Thresholds) -> bool {
        let (facing, size) = (self.facing(), self.high - self.low);
        facing.z > thresholds.side_ratio * facing.y
            && size.z < thresholds.side_flatness * size.x.min(size.y)
    }
}
