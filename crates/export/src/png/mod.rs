//! A picture from above, or of a tile map from the side, with links and a legend.

mod canvas;
mod legend;
mod map;
mod spaces;

use std::io::{self, Write};

use navbake_model::{Layer, Nav, Space};

use self::canvas::Canvas;
use self::map::View;
use crate::drawing::{Drawing, Face};

const MARGIN_PX: f32 = 32.0;

/// Writes the [`Picture`] of a file.
pub fn write_png(nav: &Nav, out: impl Write) -> io::Result<()> {
    Picture::new(nav).write(out)
}

/// An image with one panel for each layer, one below the other and all to one scale.
#[must_use]
pub struct Picture<'a> {
    nav: &'a Nav,
    panels: Vec<Panel<'a>>,
}

struct Panel<'a> {
    layer: &'a Layer,
    drawing: Drawing<'a>,
    /// What was taken out of the drawing.
    sky: Vec<Face>,
}

impl<'a> Picture<'a> {
    /// A picture without the ground on a sky box or a closed roof, which would hide the rest. Its
    /// legend says what is left out.
    pub fn new(nav: &'a Nav) -> Self {
        let mut picture = Self::with_sky(nav);
        picture.panels.iter_mut().for_each(|panel| panel.sky = panel.drawing.remove_sky());
        picture
    }

    /// A picture of all the ground.
    pub fn with_sky(nav: &'a Nav) -> Self {
        let panel = |layer| Panel { layer, drawing: Drawing::marked(layer, nav), sky: Vec::new() };
        Self { nav, panels: nav.layers.iter().map(panel).collect() }
    }

    /// Whether no ground is left out.
    pub fn is_whole(&self) -> bool {
        self.panels.iter().all(|panel| panel.sky.is_empty())
    }

    /// Writes the PNG file.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let Self { nav, panels } = self;
        let points = panels.iter().flat_map(|panel| panel.drawing.points());
        let view = View::around(points.chain(spaces::corners(nav)), nav.tiles.is_some());
        let legend = |it: &Panel| legend::rows(nav, it.layer, &it.drawing, &it.sky, &view);
        let legends: Vec<_> = panels.iter().map(legend).collect();
        let [map_width, map_height] = view.size_px();
        let heights = legends.iter().map(|rows| legend::height_px(rows));
        let panel_height = heights.fold(map_height, f32::max) + MARGIN_PX;
        let width = map_width + legend::WIDTH_PX + 3.0 * MARGIN_PX;
        let mut canvas = Canvas::new([width, panel_height * panels.len() as f32 + MARGIN_PX])?;
        for (index, (Panel { layer, drawing, .. }, rows)) in panels.iter().zip(&legends).enumerate()
        {
            let top = MARGIN_PX + panel_height * index as f32;
            canvas.move_origin([MARGIN_PX, top]);
            match layer.agent.space {
                Space::Mesh => map::draw_ground(&mut canvas, drawing, &view),
                _ => spaces::draw(&mut canvas, nav, layer, drawing, &view),
            }
            map::draw_links(&mut canvas, drawing, &view);
            canvas.move_origin([map_width + 2.0 * MARGIN_PX, top]);
            legend::draw(&mut canvas, rows);
        }
        out.write_all(&canvas.encode()?)
    }
}
