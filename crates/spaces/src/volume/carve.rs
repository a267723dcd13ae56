//! A k-d split of space until each part is free or blocked, whatever the order of the faces.

use std::sync::atomic::{AtomicUsize, Ordering};

use navbake_geometry::internal::workers::Cancel;
use navbake_level::Level;
use navbake_model::Cell;
use rayon::prelude::*;

use super::cuboid::{Cuboid, Cut};
use super::obstacle::{BodySteps, Effect, Obstacle};
use super::zones::AreaPrisms;
use crate::{CLEAR_EXCESS, SpaceError};

/// Bounds the memory of a bake whose cells are far too small for its level.
pub(crate) const MAX_ROOMS: usize = 8_000_000;

/// A block with more faces than this is simply halved, and its halves go to two threads.
const MANY_FACES: usize = 1024;

/// Space is first cut into about so many blocks, which share the work out and foretell its size.
const BLOCKS: usize = 1024;

/// How many blocks stand for a level of the tree in an estimate, and by what factor that must be
/// over a limit to be believed. The rough one is tried first.
const SAMPLES: [(usize, f64); 2] = [(BLOCKS, 2.0), (8 * BLOCKS, CLEAR_EXCESS)];

/// A block that is yet to be carved, and the faces in it.
type Pending = (Cuboid, Vec<FaceBox>);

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
    cancel: Cancel<'a>,
}

/// The free parts of `whole`, in no particular order.
pub(super) fn rooms(
    level: &Level,
    body: BodySteps,
    zones: &AreaPrisms,
    whole: Cuboid,
    steps: &(dyn Fn(usize, usize) + Sync),
    cancel: Cancel,
) -> Result<Vec<Cell>, SpaceError> {
    let (carver, mut rooms) =
        (Carver { level, body, zones, room_count: AtomicUsize::new(0), cancel }, Vec::new());
    let blocks = carver.first_blocks(whole, &mut rooms);
    if carver.is_clearly_too_many(&blocks) {
        return Err(SpaceError::TooManyRooms);
    }
    carver.room_count.store(rooms.len(), Ordering::Relaxed);
    steps(blocks.len(), 0);
    rooms.par_extend(blocks.into_par_iter().with_max_len(1).flat_map_iter(
        |(block, face_boxes)| {
            let mut rooms = Vec::new();
            carver.carve(block, face_boxes, &mut rooms);
            steps(0, 1);
            rooms
        },
    ));
    if carver.is_full() { Err(SpaceError::TooManyRooms) } else { Ok(rooms) }
}

impl Carver<'_> {
    /// The top of the tree. What is free that early goes into `rooms`.
    fn first_blocks(&self, whole: Cuboid, rooms: &mut Vec<Cell>) -> Vec<Pending> {
        let faces = (0..self.level.triangle_count() as u32).into_par_iter();
        let face_boxes = faces.filter_map(|face| self.face_box(face, &whole)).collect();
        let mut blocks =
            Vec::from_iter((whole.size().min_element() > 0).then_some((whole, face_boxes)));
        while (1..BLOCKS).contains(&blocks.len()) {
            blocks = self.split_all(blocks.iter().collect(), rooms);
        }
        blocks
    }

    /// One level of the tree: the halves of the blocks that are neither free nor blocked.
    fn split_all(&self, blocks: Vec<&Pending>, rooms: &mut Vec<Cell>) -> Vec<Pending> {
        let (free, rest): (Vec<_>, Vec<_>) = blocks.into_iter().partition(|it| it.1.is_empty());
        free.into_iter().for_each(|(block, _)| self.zones.divide(*block, rooms));
        let halves = rest.into_par_iter().filter_map(|(block, faces)| self.halves(block, faces));
        halves.flatten_iter().collect()
    }

    fn is_clearly_too_many(&self, blocks: &[Pending]) -> bool {
        for (width, margin) in SAMPLES {
            match self.estimate(blocks, width) / MAX_ROOMS as f64 {
                share if share > margin => return true,
                share if share < 1.0 => break,
                _ => {}
            }
        }
        false
    }

    /// About how many rooms some blocks hold, by stochastic enumeration: the tree is walked level by
    /// level, and where that has more than `width` blocks, a random part stands for the rest.
    fn estimate(&self, blocks: &[Pending], width: usize) -> f64 {
        let (mut count, mut weight, mut draws) = (0.0, 1.0, 0_u64);
        let mut deeper: Option<Vec<Pending>> = None;
        while let level @ [_, ..] = deeper.as_deref().unwrap_or(blocks) {
            let kept = (width as f64 / level.len() as f64).min(1.0);
            // Multiples of the golden ratio are even, and keep no step with the order of halves.
            let sample = level.iter().filter(|_| {
                draws += 1;
                (draws as f64 * 0.618_033_988_749_895).fract() < kept
            });
            let mut rooms = Vec::new();
            deeper = Some(self.split_all(sample.collect(), &mut rooms));
            weight /= kept;
            count += weight * rooms.len() as f64;
        }
        count
    }

    /// None if the block is blocked.
    fn halves(&self, block: &Cuboid, face_boxes: &[FaceBox]) -> Option<[Pending; 2]> {
        let cut = self.choose_cut(block, face_boxes).filter(|_| !self.cancel.is_set())?;
        Some(block.split(cut).map(|half| (half, self.within(&half, face_boxes))))
    }

    /// Whether there is no use in going on.
    fn is_full(&self) -> bool {
        self.room_count.load(Ordering::Relaxed) > MAX_ROOMS || self.cancel.is_set()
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
        let Some([lower, upper]) = self.halves(&block, &face_boxes) else { return };
        let is_large = face_boxes.len() > MANY_FACES;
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

#[cfg(test)]
mod tests {
    use glam::{DVec3, IVec3};
    use navbake_model::Agent;

    use super::*;

    #[test]
    fn the_estimate_of_rooms_is_well_within_the_margin_of_a_refusal() {
        let at = |x: i32, z: i32| {
            let (x, z) = (f64::from(2 * x), f64::from(2 * z));
            DVec3::new(x, 3.0 * (0.4 * x).sin() * (0.23 * z).cos(), z)
        };
        let squares = (0..400).map(|k| (k % 20, k / 20));
        let faces = squares.flat_map(|(x, z)| {
            [[at(x, z), at(x, z + 1), at(x + 1, z)], [at(x + 1, z), at(x, z + 1), at(x + 1, z + 1)]]
        });
        let level = Level::from_triangles(faces);
        for step_m in [0.05, 0.025] {
            let (body, zones) =
                (BodySteps::new(&Agent::default(), step_m), AreaPrisms::new(None, step_m));
            let scale = (1.0 / step_m) as i32;
            let whole =
                Cuboid { low: IVec3::new(0, -3, 0) * scale, high: IVec3::new(40, 8, 40) * scale };
            let count =
                rooms(&level, body, &zones, whole, &|_, _| (), Cancel::NEVER).unwrap().len() as f64;
            let carver = Carver {
                level: &level,
                body,
                zones: &zones,
                room_count: AtomicUsize::new(0),
                cancel: Cancel::NEVER,
            };
            let blocks = carver.first_blocks(whole, &mut Vec::new());
            assert!(count > 20.0 * BLOCKS as f64);
            for (width, margin) in SAMPLES {
                let error = carver.estimate(&blocks, width) / count - 1.0;
                assert!(error.abs() < 0.6 * (margin - 1.0), "{width}: {error}");
            }
        }
    }
}
