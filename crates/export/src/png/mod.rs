//! A picture from above, or of a tile map from the side, with links and a legend.

mod canvas;
mod legend;
mod map;
mod spaces;

use std::io::{self, Write};

use navbake_model::{Nav, Space};

use self::canvas::Canvas;
use self::map::View;
use crate::drawing::Drawing;

const MARGIN_PX: f32 = 32.0;

/// Writes a PNG image with one panel for each layer, one below the other and all to one scale.
pub fn write_png(nav: &Nav, mut out: impl Write) -> io::Result<()> {
    let drawings: Vec<_> = nav.layers.iter().map(|layer| Drawing::new(layer, nav.frame)).collect();
    let points = drawings.iter().flat_map(Drawing::points).chain(spaces::corners(nav));
    let view = View::around(points, nav.tiles.is_some());
    let legends = nav.layers.iter().zip(&drawings);
    let legends: Vec<_> =
        legends.map(|(layer, drawing)| legend::rows(nav, layer, drawing, &view)).collect();
    let [map_width, map_height] = view.size_px();
    let panel_height =
        legends.iter().map(|rows| legend::height_px(rows)).fold(map_height, f32::max) + MARGIN_PX;
    let width = map_width + legend::WIDTH_PX + 3.0 * MARGIN_PX;
    let mut canvas = Canvas::new([width, panel_height * drawings.len() as f32 + MARGIN_PX])?;
    for (index, (drawing, rows)) in drawings.iter().zip(&legends).enumerate() {
        let top = MARGIN_PX + panel_height * index as f32;
        canvas.move_origin([MARGIN_PX, top]);
        match &nav.layers[index] {
            layer if layer.agent.space == Space::Mesh => {
                map::draw_ground(&mut canvas, drawing, &view)
            }
            layer => spaces::draw(&mut canvas, nav, layer, &view),
        }
        map::draw_links(&mut canvas, drawing, &view);
        canvas.move_origin([map_width + 2.0 * MARGIN_PX, top]);
        legend::draw(&mut canvas, rows);
    }
    out.write_all(&canvas.encode()?)
}
