//! Smooth shapes and text, in pixels from a movable origin.

use std::io;

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};
use tiny_skia::{
    Color, FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, Rect, Stroke, Transform,
};

use crate::palette::Colour;

pub(super) type Pixel = [f32; 2];

pub(super) const BACKGROUND: Colour = [18, 22, 28];
const FONT: (FontWeight, RasterHeight) = (FontWeight::Regular, RasterHeight::Size20);
pub(super) const LETTER_PX: f32 = get_raster_width(FONT.0, FONT.1) as f32;

pub(super) struct Canvas {
    pixels: Pixmap,
    origin: Transform,
}

impl Canvas {
    pub fn new([width, height]: Pixel) -> io::Result<Self> {
        let mut pixels = Pixmap::new(width.ceil() as u32, height.ceil() as u32)
            .ok_or_else(|| io::Error::other("the picture is too large"))?;
        let [red, green, blue] = BACKGROUND;
        pixels.fill(Color::from_rgba8(red, green, blue, 255));
        Ok(Self { pixels, origin: Transform::identity() })
    }

    pub fn move_origin(&mut self, [x, y]: Pixel) {
        self.origin = Transform::from_translate(x.round(), y.round());
    }

    pub fn fill(&mut self, corners: &[Pixel], colour: Colour) {
        if let Some(path) = path(corners) {
            self.pixels.fill_path(&path, &paint(colour, 255), FillRule::Winding, self.origin, None);
        }
    }

    pub fn line(&mut self, points: &[Pixel], width: f32, colour: Colour) {
        let (line_cap, line_join) = (LineCap::Round, LineJoin::Round);
        let stroke = Stroke { width, line_cap, line_join, ..Stroke::default() };
        if let Some(path) = path(points) {
            self.pixels.stroke_path(&path, &paint(colour, 255), &stroke, self.origin, None);
        }
    }

    /// A line with a head at its last point, or a dot if it is too short to have a direction.
    pub fn arrow(&mut self, points: &[Pixel], width: f32, colour: Colour) {
        let Some(&[x, y]) = points.last() else { return };
        let distance = |point: &Pixel| (x - point[0]).hypot(y - point[1]);
        let Some(before) = points.iter().rfind(|point| distance(point) > 0.5) else {
            return self.line(&[[x, y], [x + 0.1, y]], 3.0 * width, colour);
        };
        let [dx, dy] = [x - before[0], y - before[1]].map(|d| d / distance(before) * width);
        let at =
            |ahead: f32, aside: f32| [x + dx * ahead - dy * aside, y + dy * ahead + dx * aside];
        self.line(points, width, colour);
        self.fill(&[at(1.5, 0.0), at(-3.0, 2.0), at(-3.0, -2.0)], colour);
    }

    /// One line of text below and to the right of a point. What the font lacks is a box.
    pub fn text(&mut self, [left, top]: Pixel, text: &str, colour: Colour) {
        let glyph = |letter| get_raster(letter, FONT.0, FONT.1);
        let glyphs = text.chars().filter_map(|letter| glyph(letter).or_else(|| glyph('\u{fffd}')));
        for (index, glyph) in glyphs.enumerate() {
            let left = left + index as f32 * LETTER_PX;
            for (y, row) in glyph.rows().enumerate() {
                for (x, &cover) in row.iter().enumerate().filter(|&(_, &cover)| cover > 0) {
                    self.dot([left + x as f32, top + y as f32], &paint(colour, cover));
                }
            }
        }
    }

    pub fn encode(&self) -> io::Result<Vec<u8>> {
        self.pixels.encode_png().map_err(io::Error::other)
    }

    fn dot(&mut self, [x, y]: Pixel, paint: &Paint) {
        if let Some(pixel) = Rect::from_xywh(x.round(), y.round(), 1.0, 1.0) {
            self.pixels.fill_rect(pixel, paint, self.origin, None);
        }
    }
}

fn paint([red, green, blue]: Colour, alpha: u8) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, alpha);
    paint
}

fn path(points: &[Pixel]) -> Option<Path> {
    let (&[x, y], rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x, y);
    rest.iter().for_each(|&[x, y]| path.line_to(x, y));
    path.finish()
}
