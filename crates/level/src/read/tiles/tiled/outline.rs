//! The outlines of Tiled's objects.

use std::f64::consts::FRAC_PI_2;

use glam::{DAffine2, DVec2};
use navbake_geometry::angle::{cos, sin};

use super::document::{Object, Shape};

/// How many sides stand for a quarter of an ellipse.
const ARC_SIDES: u32 = 16;

/// A polygon, or a line through some points.
#[derive(Clone)]
pub(super) struct Outline {
    pub points: Vec<DVec2>,
    pub is_closed: bool,
}

impl Outline {
    /// In the space of the object's layer or tile; `None` for a point or a text.
    pub fn of(object: &Object) -> Option<Self> {
        let size = size_px(object);
        let outline = match &object.shape {
            None => Self::rectangle(size),
            Some(Shape::Ellipse) => Self::rounded(size, size / 2.0),
            Some(Shape::Capsule) => Self::rounded(size, DVec2::splat(size.min_element() / 2.0)),
            Some(Shape::Polygon(points)) => Self { points: points.to_vec(), is_closed: true },
            Some(Shape::Polyline(points)) => {
                Self { points: points.to_vec(), is_closed: points.first() == points.last() }
            }
            Some(Shape::Point | Shape::Text) => return None,
        };
        let has_extent = outline.points.windows(2).any(|pair| pair[0] != pair[1]);
        has_extent.then(|| outline.moved(placement(object)))
    }

    /// How many corners the outline of an object has, at most.
    pub fn corner_count(object: &Object) -> usize {
        match &object.shape {
            Some(Shape::Polygon(points) | Shape::Polyline(points)) => points.len(),
            Some(Shape::Ellipse | Shape::Capsule) => 4 * (ARC_SIDES as usize + 1),
            None | Some(Shape::Point | Shape::Text) => 4,
        }
    }

    pub fn rectangle(size: DVec2) -> Self {
        Self { points: vec![DVec2::ZERO, size * DVec2::X, size, size * DVec2::Y], is_closed: true }
    }

    fn rounded(size: DVec2, radii: DVec2) -> Self {
        let inner = Self::rectangle(size - 2.0 * radii).points;
        let arcs = inner.into_iter().zip(2..).flat_map(|(centre, quarter)| {
            let angles = (0..=ARC_SIDES).map(move |side| {
                (f64::from(quarter) + f64::from(side) / f64::from(ARC_SIDES)) * FRAC_PI_2
            });
            angles.map(move |angle| centre + radii + radii * DVec2::new(cos(angle), sin(angle)))
        });
        Self { points: arcs.collect(), is_closed: true }
    }

    pub fn moved(mut self, transform: DAffine2) -> Self {
        self.points.iter_mut().for_each(|point| *point = transform.transform_point2(*point));
        self
    }

    /// The least and the greatest of each coordinate.
    pub fn bounds(&self) -> [DVec2; 2] {
        bounds(&self.points)
    }
}

pub(super) fn bounds<'a>(points: impl IntoIterator<Item = &'a DVec2>) -> [DVec2; 2] {
    let nothing = [DVec2::MAX, DVec2::MIN];
    points.into_iter().fold(nothing, |[low, high], &point| [low.min(point), high.max(point)])
}

pub(super) fn size_px(object: &Object) -> DVec2 {
    DVec2::new(object.width.unwrap_or(0.0), object.height.unwrap_or(0.0))
}

/// From the object's own space to that of its layer or tile. It turns around its position.
pub(super) fn placement(object: &Object) -> DAffine2 {
    let angle = object.rotation.unwrap_or(0.0).to_radians();
    let x_axis = DVec2::new(cos(angle), sin(angle));
    DAffine2::from_cols(x_axis, x_axis.perp(), DVec2::new(object.x, object.y))
}
