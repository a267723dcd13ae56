//! Which polygons need crouching, or swimming, as run lengths.

use navbake_model::NavMesh;

use crate::container::Tag;
use crate::error::Fault;
use crate::group::Group;
use crate::{DecodeError, record};

/// Runs of polygons that do not and that do, in turn.
fn encode(mesh: &NavMesh, needs: fn(&NavMesh, u32) -> bool) -> Vec<u8> {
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

fn decode(payload: &[u8], polygon_count: usize) -> Result<Vec<bool>, Fault> {
    let runs: Vec<u32> = record::read(payload)?;
    if runs.iter().map(|&run| u64::from(run)).sum::<u64>() != polygon_count as u64 {
        return Err(Fault::Broken("its runs do not add up to the polygons"));
    }
    let run = |(k, &length): (usize, &u32)| std::iter::repeat_n(k % 2 == 1, length as usize);
    Ok(runs.iter().enumerate().flat_map(run).collect())
}

/// The sections that a mesh needs.
pub(crate) fn sections(mesh: &NavMesh) -> impl Iterator<Item = Vec<u8>> {
    let crouch = mesh.has_crouch().then(|| Tag::CROUCH.wrap(&encode(mesh, NavMesh::needs_crouch)));
    let swim = mesh.has_swim().then(|| Tag::SWIM.wrap(&encode(mesh, NavMesh::needs_swim)));
    crouch.into_iter().chain(swim)
}

/// Gives a mesh the stances that a group has for it.
pub(crate) fn take(group: &mut Group, mut mesh: NavMesh) -> Result<NavMesh, DecodeError> {
    if let Some(low) = group.optional(Tag::CROUCH, |it| decode(it, mesh.polygon_count()))? {
        mesh = mesh.with_crouch(|polygon| low[polygon as usize]);
    }
    if let Some(deep) = group.optional(Tag::SWIM, |it| decode(it, mesh.polygon_count()))? {
        mesh = mesh.with_swim(|polygon| deep[polygon as usize]);
    }
    Ok(mesh)
}
