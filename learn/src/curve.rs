//! The learning curve, as a table and as a picture.

use std::fmt;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use serde::{Deserialize, Serialize};

/// How a run stood at one time.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Point {
    pub updates: u64,
    pub steps: u64,
    pub minutes: f64,
    pub radius_m: f64,
    /// The share of the last episodes that arrived. It is lower than in an evaluation, because a
    /// training episode draws its actions at random, and is given up sooner.
    pub success: f64,
    /// Means since the point before.
    pub critic_loss: f64,
    pub imitation_loss: f64,
    pub entropy_coefficient: f64,
}

impl fmt::Display for Point {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { updates, steps, minutes, radius_m, critic_loss, imitation_loss, .. } = self;
        write!(
            out,
            "{minutes:.1} min, {updates} updates, {steps} steps: {:.0}% arrive within {radius_m:.0} m; \
             critic loss {critic_loss:.4}, imitation loss {imitation_loss:.3}",
            100.0 * self.success
        )
    }
}

pub fn csv(curve: &[Point]) -> String {
    let row = |it: &Point| {
        let Point { updates, steps, minutes, radius_m, success, .. } = it;
        let Point { critic_loss, imitation_loss, entropy_coefficient, .. } = it;
        format!(
            "{updates},{steps},{minutes:.2},{radius_m:.1},{success:.2},{critic_loss:.6},\
             {imitation_loss:.4},{entropy_coefficient:.3e}\n"
        )
    };
    let header =
        "updates,steps,minutes,radius_m,success,critic_loss,imitation_loss,entropy_coefficient\n";
    header.to_owned() + &curve.iter().map(row).collect::<String>()
}

pub fn svg(curve: &[Point]) -> Result<String> {
    let mut text = String::new();
    {
        let page = SVGBackend::with_string(&mut text, (800, 520)).into_drawing_area();
        page.fill(&WHITE)?;
        let panels = page.split_evenly((2, 2));
        draw(&panels[0], "training episodes that arrive, %", curve, |it| 100.0 * it.success)?;
        draw(&panels[1], "radius of the curriculum, m", curve, |it| it.radius_m)?;
        draw(&panels[2], "critic loss", curve, |it| it.critic_loss)?;
        draw(&panels[3], "imitation loss", curve, |it| it.imitation_loss)?;
        page.present()?;
    }
    Ok(text)
}

fn draw(
    panel: &DrawingArea<SVGBackend, Shift>,
    title: &str,
    curve: &[Point],
    value: fn(&Point) -> f64,
) -> Result<()> {
    let up_to = |of: fn(&Point) -> f64| 0.0..curve.iter().map(of).fold(1e-3, f64::max);
    let mut chart = ChartBuilder::on(panel)
        .caption(title, ("sans-serif", 18))
        .margin(12)
        .x_label_area_size(36)
        .y_label_area_size(48)
        .build_cartesian_2d(up_to(|it| it.minutes), up_to(value))?;
    chart.configure_mesh().x_labels(6).y_labels(6).max_light_lines(0).x_desc("minutes").draw()?;
    chart.draw_series(LineSeries::new(curve.iter().map(|it| (it.minutes, value(it))), BLUE))?;
    Ok(())
}
