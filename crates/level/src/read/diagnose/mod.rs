//! Guesses which option is wrong from the shape of a level.

mod inside_out;
mod skyline;
mod survey;

use std::fmt;

use navbake_model::{UpAxis, Winding};

pub(super) use self::inside_out::inside_out_solids;
use self::skyline::inside_out_share;
use self::survey::Survey;
use crate::level::Level;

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
    /// The setting to try, such as `level.up = "z"`.
    pub fn setting(&self) -> String {
        match self.remedy() {
            ("scale", number) => format!("level.scale = {number}"),
            (key, word) => format!("level.{key} = {word:?}"),
        }
    }

    /// The same as a flag, such as `--up z`.
    pub fn flag(&self) -> String {
        let (key, value) = self.remedy();
        format!("--{key} {value}")
    }

    fn remedy(&self) -> (&'static str, String) {
        match *self {
            Self::FacesDown { winding, .. } | Self::InsideOut { winding } => {
                let word = match winding {
                    Winding::Ccw => "ccw",
                    Winding::Cw => "cw",
                    _ => "both",
                };
                ("winding", word.to_owned())
            }
            Self::OnItsSide { up } => ("up", axis_name(up).to_lowercase()),
            Self::Centimetres { scale, .. } | Self::Tiny { scale, .. } => {
                ("scale", (scale as f32).to_string())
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
            Self::Tiny { width, .. } => write!(
                f,
                "the level is only {width:.2} m across, so its scale is probably too small"
            ),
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
    /// The share of the level, seen from above, that shows its inside.
    inside_out_share: f64,
    /// How many times better the other axis suits as up, by floor area times by flatness.
    side_advantage: f64,
    /// The width in metres from which a level without small things is taken for centimetres.
    giant_width: f64,
    /// The same for a level that has no walls to judge by.
    giant_open_width: f64,
    /// The width in metres below which a level is tiny.
    tiny_width: f64,
}

const LIKELY: Thresholds = Thresholds {
    down_share: 0.75,
    inside_out_share: 0.5,
    side_advantage: 2.5,
    giant_width: 500.0,
    giant_open_width: 9000.0,
    tiny_width: 1.0,
};

const POSSIBLE: Thresholds = Thresholds {
    down_share: 0.55,
    inside_out_share: 0.15,
    side_advantage: 1.3,
    giant_width: 300.0,
    giant_open_width: 900.0,
    tiny_width: 2.0,
};

fn hints(level: &Level, thresholds: &Thresholds) -> Vec<Hint> {
    if level.triangles.is_empty() || level.tiles.is_some() {
        return Vec::new();
    }
    let survey = Survey::of(level);
    let on_side = is_on_side(&survey, thresholds);
    let other_up = if level.frame.up == UpAxis::Y { UpAxis::Z } else { UpAxis::Y };
    let orientation = if on_side {
        Some(Hint::OnItsSide { up: other_up })
    } else {
        winding_hint(level, &survey, thresholds)
    };
    orientation.into_iter().chain(scale_hint(level, &survey, on_side, thresholds)).collect()
}

/// Whichever up axis was chosen, the other one is bake space's Z.
fn is_on_side(survey: &Survey, thresholds: &Thresholds) -> bool {
    let (facing, size) = (survey.facing(), survey.high - survey.low);
    let more_floor = facing.z / facing.y;
    let flatter = size.x.min(size.y) / size.z;
    // Neither may speak against it: a tower is mostly wall, and a side-scroller is flat.
    more_floor > 0.8 && flatter > 1.25 && more_floor * flatter > thresholds.side_advantage
}

fn winding_hint(level: &Level, survey: &Survey, thresholds: &Thresholds) -> Option<Hint> {
    if level.two_sided {
        return None;
    }
    let winding = if level.clockwise { Winding::Ccw } else { Winding::Cw };
    let share = survey.facing_negative.y / survey.facing().y;
    if share > thresholds.down_share {
        return Some(Hint::FacesDown { share, winding });
    }
    (inside_out_share(level, survey.low, survey.high) > thresholds.inside_out_share)
        .then_some(Hint::InsideOut { winding })
}

fn scale_hint(level: &Level, survey: &Survey, on_side: bool, limits: &Thresholds) -> Option<Hint> {
    /// In metres. No unit explains a level this wide; a stray vertex does.
    const ABSURD_WIDTH: f64 = 1e7;
    let width = (survey.high - survey.low).max_element();
    let walls = survey.walls[usize::from(on_side)];
    let giant = if walls.count == 0 {
        width > limits.giant_open_width
    } else {
        width > limits.giant_width && 4 * walls.tall > 3 * walls.count
    };
    if giant && width < ABSURD_WIDTH {
        return Some(Hint::Centimetres { width, scale: level.frame.scale / 100.0 });
    }
    (width < limits.tiny_width).then_some(Hint::Tiny { width, scale: level.frame.scale * 100.0 })
}
