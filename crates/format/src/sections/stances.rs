//! Which polygons need crouching, or swimming, as run lengths.

use navbake_model::NavMesh;

use crate::error::Fault;
use crate::record;

/// Runs of polygons that do not and that do, in turn.
pub(crate) fn encode(mesh: &NavMesh, needs: fn(&NavMesh, u32) -> bool) -> Vec<u8> {
    let mut runs = vec![0_u32];
    for polygon in mesh.polygons() {
        if needs(mesh, polygon) == (runs.len() % 2 == 1) {
            runs.push(0);
        }
        let last = runs.len() - 1;
        runs[last] += 1;
    }
    record::write(&runs)
}

pub(crate) fn decode(payload: &[u8], polygon_count: usize) -> Result<Vec<bool>, Fault> {
    let runs: Vec<u32> = record::read(payload)?;
    if runs.iter().map(|&run| u64::from(run)).sum::<u64>() != polygon_count as u64 {
        return Err(Fault::Broken("its runs do not add up to the polygons"));
    }
    let run = |(k, &length): (usize, &u32)| std::iter::repeat_n(k % 2 == 1, length as usize);
    Ok(runs.iter().enumerate().flat_map(run).collect())
}
