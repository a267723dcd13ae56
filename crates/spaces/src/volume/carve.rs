//! Cuts space until each part is free or blocked. No choice depends on the order of the faces.

use std::sync::atomic::{AtomicUsize, Ordering};

use navbake_level::Level;
use navbake_model::Cell;
use rayon::prelude::*;

use super::obstacle::{Body, Obstacle, Verdict};
use super::zones::Zones;
use super::{Block, Cut, MAX_ROOMS};
use crate::SpaceError;

/// A block with more faces than this is simply halved, and its halves go to two threads.
const MANY_FACES: usize = 1024;

/// A face, and a box around where it is in the way within the present block.
#[derive(Clone, Copy)]
struct Shadow {
    face: u32,
    block: Block,
}

struct Carver<'a> {
    level: &'a Level,
    body: Body,
    zones: &'a Zones<'a>,
    room_count: AtomicUsize,
}

/// The free parts of `whole`, in no particular order.
pub(super) fn rooms(
    level: &Level,
    body: Body,
    zones: &Zones,
    whole: Block,
) -> Result<Vec<Cell>, SpaceError> {
    let carver = Carver { level, body, zones, room_count: AtomicUsize::new(0) };
    let faces = (0..level.triangle_count() as u32).into_par_iter();
    let shadows = faces.filter_map(|face| carver.shadow(face, &whole)).collect();
    let mut rooms = Vec::new();
    if whole.size().min_element() > 0 {
        carver.carve(whole, shadows, &mut rooms);
    }
    if carver.is_full() { Err(SpaceError::TooManyRooms) } else { Ok(rooms) }
}

impl Carver<'_> {
    fn is_full(&self) -> bool {
        self.room_count.load(Ordering::Relaxed) > MAX_ROOMS
    }

    fn obstacle(&self, face: u32) -> Obstacle {
        Obstacle::new(self.level.triangle(face), self.body)
    }

    fn shadow(&self, face: u32, block: &Block) -> Option<Shadow> {
        Some(Shadow { face, block: self.obstacle(face).shadow(block)? })
    }

    fn carve(&self, block: Block, shadows: Vec<Shadow>, rooms: &mut Vec<Cell>) {
        if self.is_full() {
            return;
        }
        if shadows.is_empty() {
            let before = rooms.len();
            self.zones.divide(block, rooms);
            self.room_count.fetch_add(rooms.len() - before, Ordering::Relaxed);
            return;
        }
        let Some(cut) = self.choose_cut(&block, &shadows) else { return };
        let is_large = shadows.len() > MANY_FACES;
        let [lower, upper] = block.split(cut).map(|half| (half, self.within(&half, &shadows)));
        drop(shadows);
        if is_large {
            let mut more = Vec::new();
            rayon::join(
                || self.carve(lower.0, lower.1, rooms),
                || self.carve(upper.0, upper.1, &mut more),
            );
            rooms.append(&mut more);
        } else {
            self.carve(lower.0, lower.1, rooms);
            self.carve(upper.0, upper.1, rooms);
        }
    }

    fn within(&self, half: &Block, shadows: &[Shadow]) -> Vec<Shadow> {
        let narrow = |shadow: &Shadow| match shadow.block.overlap(half)? {
            part if part == shadow.block => Some(*shadow),
            part => self.shadow(shadow.face, &part),
        };
        shadows.iter().filter_map(narrow).collect()
    }

    /// `None` if the block is blocked.
    fn choose_cut(&self, block: &Block, shadows: &[Shadow]) -> Option<Cut> {
        let enclose =
            |a: Block, b: Block| Block { low: a.low.min(b.low), high: a.high.max(b.high) };
        let occupied = shadows.iter().map(|shadow| shadow.block).reduce(enclose)?;
        if let Some(cut) = block.trim_to(&occupied) {
            return Some(cut);
        }
        let mut across_a_face = None;
        for shadow in shadows.iter().filter(|shadow| shadow.block == *block) {
            match self.obstacle(shadow.face).judge(block) {
                Verdict::Blocks => return None,
                Verdict::Splits(cut) => across_a_face = across_a_face.max(Some(cut)),
            }
        }
        if shadows.len() > MANY_FACES {
            return block.halve(block.size().max_position());
        }
        best_wall(block, shadows).or(across_a_face)
    }
}

/// The plane that the sides of shadows cover the most of. Cutting there follows a wall or a floor,
/// and parts little free space.
fn best_wall(block: &Block, shadows: &[Shadow]) -> Option<Cut> {
    let sides = shadows.iter().flat_map(|shadow| {
        block.cuts_along(&shadow.block).map(|cut| (cut, shadow.block.section(cut.axis) as u64))
    });
    let mut sides: Vec<_> = sides.collect();
    sides.sort_unstable();
    let merit = |sides: &[(Cut, u64)]| {
        let cut @ Cut { axis, at } = sides[0].0;
        let covered = sides.iter().map(|side| side.1 as f64).sum::<f64>() / block.section(axis);
        let share = f64::from(at - block.low[axis]) / f64::from(block.size()[axis]);
        // Among equals, the one nearest the middle keeps the tree shallow.
        (covered * (1.0 + share.min(1.0 - share)), cut)
    };
    let merits = sides.chunk_by(|a, b| a.0 == b.0).map(merit);
    merits.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cut)| cut)
}
