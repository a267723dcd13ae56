//! A k-d split of space until each part is free or blocked, whatever the order of the faces.

use std::sync::atomic::{AtomicUsize, Ordering};

use navbake_level::Level;
use navbake_model::Cell;
use rayon::prelude::*;

use super::obstacle::{BodySteps, Effect, Obstacle};
use super::zones::AreaPrisms;
use super::{Cuboid, Cut, MAX_ROOMS};
use crate::SpaceError;

/// A block with more faces than this is simply halved, and its halves go to two threads.
const MANY_FACES: usize = 1024;

/// A face, and a box around where it is in the way within the present block.
#[derive(Clone, Copy)]
struct FaceBox {
    face: u32,
    block: Cuboid,
}

struct Carver<'a> {
    level: &'a Level,
    body: BodySteps,
    zones: &'a AreaPrisms<'a>,
    room_count: AtomicUsize,
}

/// The free parts of `whole`, in no particular order.
pub(super) fn rooms(
    level: &Level,
    body: BodySteps,
    zones: &AreaPrisms,
    whole: Cuboid,
) -> Result<Vec<Cell>, SpaceError> {
    let carver = Carver { level, body, zones, room_count: AtomicUsize::new(0) };
    let faces = (0..level.triangle_count() as u32).into_par_iter();
    let face_boxes = faces.filter_map(|face| carver.face_box(face, &whole)).collect();
    let mut rooms = Vec::new();
    if whole.size().min_element() > 0 {
        carver.carve(whole, face_boxes, &mut rooms);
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

    fn face_box(&self, face: u32, block: &Cuboid) -> Option<FaceBox> {
        Some(FaceBox { face, block: self.obstacle(face).face_box(block)? })
    }

    fn carve(&self, block: Cuboid, face_boxes: Vec<FaceBox>, rooms: &mut Vec<Cell>) {
        if self.is_full() {
            return;
        }
        if face_boxes.is_empty() {
            let before = rooms.len();
            self.zones.divide(block, rooms);
            self.room_count.fetch_add(rooms.len() - before, Ordering::Relaxed);
            return;
        }
        let Some(cut) = self.choose_cut(&block, &face_boxes) else { return };
        let is_large = face_boxes.len() > MANY_FACES;
        let [lower, upper] = block.split(cut).map(|half| (half, self.within(&half, &face_boxes)));
        drop(face_boxes);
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

    fn within(&self, half: &Cuboid, face_boxes: &[FaceBox]) -> Vec<FaceBox> {
        let narrow = |face_box: &FaceBox| match face_box.block.overlap(half)? {
            part if part == face_box.block => Some(*face_box),
            part => self.face_box(face_box.face, &part),
        };
        face_boxes.iter().filter_map(narrow).collect()
    }

    /// `None` if the block is blocked.
    fn choose_cut(&self, block: &Cuboid, face_boxes: &[FaceBox]) -> Option<Cut> {
        let enclose =
            |a: Cuboid, b: Cuboid| Cuboid { low: a.low.min(b.low), high: a.high.max(b.high) };
        let occupied = face_boxes.iter().map(|face_box| face_box.block).reduce(enclose)?;
        if let Some(cut) = block.trim_to(&occupied) {
            return Some(cut);
        }
        let mut across_a_face = None;
        for face_box in face_boxes.iter().filter(|face_box| face_box.block == *block) {
            match self.obstacle(face_box.face).effect_on(block) {
                Effect::Blocks => return None,
                Effect::Splits(cut) => across_a_face = across_a_face.max(Some(cut)),
            }
        }
        if face_boxes.len() > MANY_FACES {
            return block.halve(block.size().max_position());
        }
        best_wall(block, face_boxes).or(across_a_face)
    }
}

/// The plane that the sides of face boxes cover the most of. Cutting there follows a wall or a floor,
/// and parts little free space.
fn best_wall(block: &Cuboid, face_boxes: &[FaceBox]) -> Option<Cut> {
    let sides = face_boxes.iter().flat_map(|face_box| {
        block.cuts_along(&face_box.block).map(|cut| (cut, face_box.block.section(cut.axis) as u64))
    });
    let mut sides: Vec<_> = sides.collect();
    sides.sort_unstable();
    let merit = |sides: &[(Cut, u64)]| {
        let cut @ Cut { axis, at } = sides[0].0;
        let covered = sides.iter().map(|side| side.1 as f64).sum::<f64>() / block.section(axis);
        let t = f64::from(at - block.low[axis]) / f64::from(block.size()[axis]);
        // Among equals, the one nearest the middle keeps the tree shallow.
        (covered * (1.0 + t.min(1.0 - t)), cut)
    };
    let merits = sides.chunk_by(|a, b| a.0 == b.0).map(merit);
    merits.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cut)| cut)
}
