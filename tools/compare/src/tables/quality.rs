//! Both meshes against the level's own triangles.

use anyhow::Result;

use super::{Table, decimal, each, median, row, whole};
use crate::bakers::{Bakers, EVERY_ISLAND, NO_LINKS};
use crate::level::Level;
use crate::mesh::Mesh;
use crate::quality::{self, OVERLAP_M, SAME_FLOOR_M, SPARE_M};

const HEADINGS: &[&str] =
    &["level", "polygons", "covered, %", "unsound, %", "buried, %", "height, m"];
/// For each column after the polygons.
const DECIMAL_PLACES: [usize; 4] = [1, 3, 1, 2];

struct Score {
    polygons: usize,
    /// In the order and the units of the headings.
    figures: [Option<f64>; 4],
}

pub fn table(bakers: &Bakers, levels: &[Level], samples: usize) -> Result<Table> {
    let scores = each(levels, |level| measure(bakers, level, samples))?;
    let level_row = |(level, [ours, theirs]): (&Level, &[Score; 2])| {
        let polygons = format!("{} ({})", whole(ours.polygons), whole(theirs.polygons));
        row(&level.name, [polygons].into_iter().chain(cells([ours.figures, theirs.figures])))
    };
    let mut rows: Vec<_> = levels.iter().zip(&scores).map(level_row).collect();
    let medians = [0, 1].map(|baker| {
        std::array::from_fn(|k| median(scores.iter().filter_map(|pair| pair[baker].figures[k])))
    });
    rows.push(row("**median**", [String::new()].into_iter().chain(cells(medians))));
    Ok(Table { title: "Quality", note: note(samples), headings: HEADINGS, rows })
}

fn measure(bakers: &Bakers, level: &Level, samples: usize) -> Result<[Score; 2]> {
    let scene = level.scene()?;
    let walkable = quality::plainly_walkable(&scene, samples);
    let score = |mesh: Mesh| {
        let found = quality::measure(&scene, &walkable, &mesh.surface, samples);
        let [covered, unsound, buried] =
            [found.covered, found.unsound, found.buried].map(|share| Some(share? * 100.0));
        Score {
            polygons: mesh.islands.len(),
            figures: [covered, unsound, buried, found.height_95_m],
        }
    };
    let ours = bakers.navbake_mesh(level, &level.file("walk.nav"), &[NO_LINKS, EVERY_ISLAND])?;
    Ok([ours, bakers.recast_mesh(level)?].map(score))
}

fn cells([ours, theirs]: [[Option<f64>; 4]; 2]) -> [String; 4] {
    std::array::from_fn(|k| {
        let [ours, theirs] = [ours[k], theirs[k]].map(|figure| decimal(figure, DECIMAL_PLACES[k]));
        format!("{ours} ({theirs})")
    })
}

fn note(samples: usize) -> String {
    format!(
        "From {} seeded points on the floors and as many on each mesh, with every island kept. \
         Recast's figures, with watershed regions, are in brackets.\n\n\
         - **Covered:** of the floor where the body has {SPARE_M} m to spare and ground all round, \
         the share that has a polygon.\n\
         - **Unsound:** the share of the mesh with no ground within {SAME_FLOOR_M} m, or where the \
         body is over {OVERLAP_M} m deep in the level.\n\
         - **Buried:** the share of the mesh that the backs of faces enclose, above and on four sides.\n\
         - **Height:** the 95th percentile of the distance to the ground, where there is ground.",
        whole(samples)
    )
}
