//! The ground and the links of one panel.

use navbake_model::DVec3;

use super::canvas::{BACKGROUND, Canvas, Pixel};
use crate::drawing::{Drawing, Edge, Face};
use crate::geometry::bounds;
use crate::palette::{self, Colour};

/// The longer side of the map grows with the level, between these sizes.
const SIDE_PX: [f64; 2] = [1200.0, 4000.0];
const WANTED_PX_PER_M: f64 = 6.0;

/// How bake space lies on the picture: X to the right, and Z downward or, from the side, Y upward.
pub(super) struct View {
    low: DVec3,
    high: DVec3,
    pub px_per_m: f64,
    pub is_from_side: bool,
}

impl View {
    pub fn around(points: impl Iterator<Item = DVec3>, is_from_side: bool) -> Self {
        let [low, high] = bounds(points.map(|point| laid_flat(point, is_from_side)));
        let side_m = (high - low).with_y(0.0).max_element().max(1.0);
        let side_px = (side_m * WANTED_PX_PER_M).clamp(SIDE_PX[0], SIDE_PX[1]);
        Self { low, high, px_per_m: side_px / side_m, is_from_side }
    }

    pub fn size_px(&self) -> Pixel {
        let size = (self.high - self.low) * self.px_per_m;
        [size.x as f32, size.z as f32]
    }

    pub fn project(&self, point: DVec3) -> Pixel {
        let offset = (laid_flat(point, self.is_from_side) - self.low) * self.px_per_m;
        [offset.x as f32, offset.z as f32]
    }

    pub fn project_all(&self, points: &[DVec3]) -> Vec<Pixel> {
        points.iter().map(|&point| self.project(point)).collect()
    }
}

fn laid_flat(point: DVec3, is_from_side: bool) -> DVec3 {
    if is_from_side { DVec3::new(point.x, point.z, -point.y) } else { point }
}

/// The lowest and highest ground, in metres.
pub(super) fn heights_m(drawing: &Drawing) -> [f64; 2] {
    bounds(drawing.faces.iter().flat_map(|face| face.corners.clone())).map(|corner| corner.y)
}

/// Ground is lighter the higher it lies, from 0 to 1.
pub(super) fn shade(colour: Colour, height: f64) -> Colour {
    // The root spreads the shades over the low floors, where most ground is.
    let lightness = height.clamp(0.0, 1.0).sqrt();
    mix(mix(colour, BACKGROUND, 0.55), mix(colour, [255; 3], 0.3), lightness)
}

pub(super) fn draw_links(canvas: &mut Canvas, drawing: &Drawing, view: &View) {
    let width = (view.px_per_m as f32 * 0.2).clamp(1.2, 2.2);
    for arc in &drawing.arcs {
        let colour = drawing.kinds[arc.kinds[0]].colour;
        let ledge = [arc.points[0] - arc.half_width, arc.points[0] + arc.half_width];
        canvas.line(&view.project_all(&ledge), width / 2.0, colour);
        canvas.arrow(&view.project_all(&arc.points), width, colour);
    }
}

/// Paints from the bottom up, each place's last face with its edges, so that a roof hides what is below it.
pub(super) fn draw_ground(canvas: &mut Canvas, drawing: &Drawing, view: &View) {
    let mut edges: Vec<Vec<&Edge>> = vec![Vec::new(); drawing.places.len()];
    drawing.edges.iter().for_each(|edge| edges[edge.place as usize].push(edge));
    let mut faces: Vec<(f64, &Face)> = drawing.faces.iter().map(|f| (mean_height(f), f)).collect();
    faces.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [low_m, high_m] = heights_m(drawing);
    let mut faces_left = vec![0; drawing.places.len()];
    faces.iter().for_each(|(_, face)| faces_left[face.place as usize] += 1);
    for (height_m, face) in faces {
        let place = &drawing.places[face.place as usize];
        let area = palette::of_ground(place.stance, place.area_type);
        let colour = shade(area, (height_m - low_m) / (high_m - low_m).max(1.0));
        canvas.fill(&view.project_all(&face.corners), colour);
        faces_left[face.place as usize] -= 1;
        if faces_left[face.place as usize] > 0 {
            continue;
        }
        for edge in &edges[face.place as usize] {
            let contrast = if edge.across.is_some() { 0.07 } else { 0.45 };
            canvas.line(&view.project_all(&edge.ends), 1.0, mix(colour, [255; 3], contrast));
        }
    }
}

fn mean_height(face: &Face) -> f64 {
    face.corners.iter().map(|corner| corner.y).sum::<f64>() / face.corners.len() as f64
}

fn mix(from: Colour, to: Colour, fraction: f64) -> Colour {
    [0, 1, 2].map(|k| (f64::from(from[k]) * (1.0 - fraction) + f64::from(to[k]) * fraction) as u8)
}
