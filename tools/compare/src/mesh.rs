//! A baked mesh and its links, read from navbake's JSON export or from `detour-surface`.

use anyhow::{Context, Result};
use parry3d_f64::math::Vector;
use serde::Deserialize;

use crate::faces::{Faces, triangle};

type Point = [f64; 3];

pub struct Mesh {
    pub surface: Faces,
    /// For each triangle of the surface.
    pub face_islands: Vec<usize>,
    /// For each polygon. Recast's are all 0.
    pub islands: Vec<usize>,
    pub links: Vec<Link>,
}

#[derive(Deserialize)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub start: Point,
    pub end: Point,
    #[serde(default)]
    pub half_width: Point,
    pub trajectory: Vec<Leg>,
}

#[derive(Deserialize)]
pub struct Leg {
    pub mode: String,
    #[serde(rename = "duration")]
    pub seconds: f64,
    pub velocity: Point,
    pub acceleration: Point,
}

#[derive(Deserialize)]
struct Export {
    layers: [Layer; 1],
}

#[derive(Deserialize)]
struct Layer {
    #[serde(default)]
    vertices: Vec<Point>,
    polygons: Vec<Polygon>,
    #[serde(default)]
    links: Vec<Link>,
}

#[derive(Deserialize)]
struct Polygon {
    #[serde(default)]
    vertices: Vec<usize>,
    #[serde(default)]
    island: usize,
    surface: Option<Vec<[Point; 3]>>,
}

impl Mesh {
    pub fn from_json(text: &str) -> Result<Self> {
        let Export { layers: [layer] } =
            serde_json::from_str(text).context("cannot read an exported mesh")?;
        let (mut triangles, mut face_islands, mut islands) = (Vec::new(), Vec::new(), Vec::new());
        for Polygon { vertices: ring, island, surface } in layer.polygons {
            let fan = (2..ring.len()).map(|k| [0, k - 1, k].map(|k| layer.vertices[ring[k]]));
            triangles.extend(surface.unwrap_or_else(|| fan.collect()).into_iter().map(triangle));
            face_islands.resize(triangles.len(), island);
            islands.push(island);
        }
        Ok(Self { surface: Faces::new(triangles), face_islands, islands, links: layer.links })
    }

    pub fn island_count(&self) -> usize {
        self.islands.iter().max().map_or(0, |last| last + 1)
    }

    /// The middle of the largest triangle of the largest island.
    pub fn probe(&self) -> Option<Vector> {
        let faces = || self.surface.triangles.iter().zip(&self.face_islands);
        let mut areas_m2 = vec![0.0; self.island_count()];
        faces().for_each(|(face, &island)| areas_m2[island] += face.area());
        let largest = (0..areas_m2.len()).max_by(|&a, &b| areas_m2[a].total_cmp(&areas_m2[b]))?;
        let on_it = faces().filter_map(|(face, &island)| (island == largest).then_some(face));
        on_it.max_by(|a, b| a.area().total_cmp(&b.area())).map(|face| face.center())
    }
}
