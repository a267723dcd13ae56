//! What lies under the links in the picture of a grid, a flight volume or a side view.

use navbake_model::{Cell, DVec3, Layer, Nav, NavMesh, Space, Tile, TileMap};

use super::canvas::Canvas;
use super::map::{View, shade};
use crate::drawing::Drawing;
use crate::palette::{self, Colour};
use crate::spaces::{PointKind, ends, standing_point};
use crate::tile_runs;

const SOLID: Colour = [84, 92, 106];
const ONE_WAY: Colour = [176, 136, 84];
const OUTLINE: Colour = [190, 220, 226];

const POINTS: [(PointKind, Colour, &str); 4] = [
    (PointKind::LeftEdge, [110, 230, 130], "left edge"),
    (PointKind::Middle, [225, 230, 236], "point"),
    (PointKind::RightEdge, [255, 100, 110], "right edge"),
    (PointKind::Solo, [190, 140, 255], "solo point"),
];

/// The colours of a side view, for the legend.
pub(super) fn key() -> impl Iterator<Item = (Colour, &'static str)> {
    let points = POINTS.into_iter().map(|(_, colour, name)| (colour, name));
    [(SOLID, "solid"), (ONE_WAY, "one-way platform")].into_iter().chain(points)
}

/// Two opposite corners of the tile map, if there is one.
pub(super) fn corners(nav: &Nav) -> impl Iterator<Item = DVec3> {
    nav.tiles
        .iter()
        .flat_map(|map| [DVec3::ZERO, (map.size().as_dvec2() * map.tile_size_m()).extend(0.0)])
}

#[deny(clippy::wildcard_enum_match_arm)]
pub(super) fn draw(canvas: &mut Canvas, nav: &Nav, layer: &Layer, drawing: &Drawing, view: &View) {
    let mesh = &layer.mesh;
    nav.tiles.iter().for_each(|map| draw_tiles(canvas, map, view));
    match layer.agent.space {
        Space::Grid => draw_grid(canvas, mesh, drawing, view),
        Space::Volume => draw_rooms(canvas, mesh, drawing, view),
        Space::Mesh | Space::Side => draw_platforms(canvas, mesh, nav.frame.scale, view),
        _ => unreachable!("every space is named above"),
    }
}

/// The height at which a flight volume is cut, in metres: the one that passes through most rooms.
pub(super) fn cut_height_m(mesh: &NavMesh, drawing: &Drawing) -> f64 {
    let mut changes: Vec<_> =
        rooms(mesh, drawing).flat_map(|room| [(room.low.y, 1), (room.high.y, -1)]).collect();
    changes.sort_unstable();
    let add = |rooms: &mut i64, &(height, change): &(i32, i64)| {
        *rooms += change;
        Some((*rooms, height))
    };
    let busiest = changes.iter().scan(0, add).max().map_or(0, |(_, height)| height);
    (f64::from(busiest) + 0.5) * mesh.lattice().vertical_m
}

/// The rooms that the drawing shows.
fn rooms(mesh: &NavMesh, drawing: &Drawing) -> impl Iterator<Item = Cell> {
    drawing.faces.iter().filter_map(|face| mesh.cell(face.place))
}

/// A closed ring around two opposite corners.
fn rectangle(view: &View, corners: [DVec3; 2]) -> [[f32; 2]; 5] {
    let [[x0, y0], [x1, y1]] = corners.map(|corner| view.project(corner).map(f32::round));
    [[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]]
}

fn dot(canvas: &mut Canvas, view: &View, at: DVec3, width: f32, colour: Colour) {
    let [x, y] = view.project(at);
    canvas.line(&[[x, y], [x + 0.1, y]], width, colour);
}

fn draw_tiles(canvas: &mut Canvas, map: &TileMap, view: &View) {
    for (tile, corners) in tile_runs::rectangles(map) {
        canvas.fill(&rectangle(view, corners), if tile == Tile::OneWay { ONE_WAY } else { SOLID });
    }
}

fn draw_platforms(canvas: &mut Canvas, mesh: &NavMesh, tile_m: f64, view: &View) {
    let tile_px = (tile_m * view.px_per_m) as f32;
    for polygon in mesh.polygons() {
        let colour = shade(palette::of_area(mesh.area_type(polygon)), 1.0);
        let width_px = (tile_px / 8.0).clamp(1.0, 5.0);
        canvas.line(&view.project_all(&ends(mesh, polygon)), width_px, colour);
    }
    for (at, kind) in mesh.polygons().map(|polygon| standing_point(mesh, polygon, tile_m)) {
        for (_, colour, _) in POINTS.into_iter().filter(|point| point.0 == kind) {
            let fraction = if kind == PointKind::Middle { 0.2 } else { 0.4 };
            dot(canvas, view, at, (tile_px * fraction).clamp(1.0, 14.0), colour);
        }
    }
}

/// Paints from the bottom up, so that an upper storey lies over a lower one.
fn draw_grid(canvas: &mut Canvas, mesh: &NavMesh, drawing: &Drawing, view: &View) {
    let spacing_px = (2.0 * mesh.lattice().horizontal_m * view.px_per_m) as f32;
    let mut vertices: Vec<(u32, DVec3)> =
        drawing.faces.iter().map(|face| (face.place, mesh.centre(face.place))).collect();
    vertices.sort_by(|a, b| a.1.y.total_cmp(&b.1.y));
    let [low_m, high_m] = [vertices.first(), vertices.last()].map(|it| it.map_or(0.0, |it| it.1.y));
    for (vertex, at) in vertices {
        let colour =
            |area| shade(palette::of_area(area), (at.y - low_m) / (high_m - low_m).max(1.0));
        // Each half of an edge has the type of the way toward its own end.
        for join in mesh.joins(vertex) {
            let back = mesh.joins(join.to).iter().find(|back| back.to == vertex).unwrap_or(join);
            let half = [at, at.midpoint(mesh.centre(join.to))];
            let width_px = (spacing_px / 16.0).clamp(0.6, 3.0);
            canvas.line(&view.project_all(&half), width_px, colour(back.area));
        }
        dot(canvas, view, at, (spacing_px / 3.0).clamp(1.5, 14.0), colour(mesh.area_type(vertex)));
    }
}

fn draw_rooms(canvas: &mut Canvas, mesh: &NavMesh, drawing: &Drawing, view: &View) {
    let height_m = cut_height_m(mesh, drawing);
    let is_cut = |room: &Cell| {
        let [low, high] = room.bounds(mesh.lattice());
        view.is_from_side || (low.y..high.y).contains(&height_m)
    };
    for room in rooms(mesh, drawing).filter(is_cut) {
        let ring = rectangle(view, room.bounds(mesh.lattice()));
        canvas.fill(&ring, shade(palette::of_area(room.area), 0.25));
        canvas.line(&ring, 1.0, OUTLINE);
    }
}
