//! The detail mesh: triangles that carry the height of a polygon whose corners alone do not.

use std::collections::VecDeque;

use easy_ext::ext;
use glam::IVec3;

use crate::{Lattice, turn};

/// A triangulation of one polygon. Its *rim* is the polygon's corners, with further points along the
/// edges, which rounding puts up to a step aside.
///
/// It is grown from the rim inward, a triangle at a time, and that fixes the order of everything.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Detail {
    points: Vec<IVec3>,
    rim_count: usize,
    triangles: Vec<[u32; 3]>,
}

/// The third corner of the next triangle. The first two are the last and first point of the *front*,
/// which is the ring around what is not yet covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Apex {
    /// A point inside.
    New(IVec3),
    /// So many points on from the front's first, or back from its last; whichever is nearer.
    Front(i32),
}

type Front = VecDeque<u32>;

impl Detail {
    /// From counter-clockwise triangles that share their corners. The rim starts at `first`. None
    /// unless they make one piece with no hole.
    pub fn new(first: IVec3, triangles: &[[IVec3; 3]]) -> Option<Self> {
        let key = |a: IVec3, b: IVec3| [a.x, a.z, b.x, b.z];
        let turns = triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]);
        let mut edges: Vec<_> = turns.map(|[a, b, c]| (key(a, b), b, c)).collect();
        edges.sort_unstable_by_key(|edge| edge.0);
        let apex = |a, b| Some(edges[edges.binary_search_by_key(&key(a, b), |it| it.0).ok()?].2);
        let onward = |&a: &IVec3| {
            let from_a = &edges[edges.partition_point(|it| it.0[..2] < [a.x, a.z][..])..];
            let mut ends = from_a.iter().take_while(|it| it.0[..2] == [a.x, a.z]).map(|it| it.1);
            ends.find(|&b| apex(b, a).is_none()).filter(|&b| b != first)
        };
        let rim = std::iter::successors(Some(first), onward).take(edges.len()).collect();
        let mut left = triangles.len();
        let detail = Self::grow_with(rim, |[a, b], points, front| {
            left = left.checked_sub(1)?;
            let apex = apex(a, b)?;
            Some(find(front, |point| points[point as usize] == apex).unwrap_or(Apex::New(apex)))
        });
        detail.filter(|_| left == 0)
    }

    /// In lattice steps: the rim, and then the points inside.
    pub fn points(&self) -> &[IVec3] {
        &self.points
    }

    /// The points along the polygon's outline, from its first corner on.
    pub fn rim(&self) -> &[IVec3] {
        &self.points[..self.rim_count]
    }

    /// As indices of [`Self::points`]. Each runs counter-clockwise seen from above, and has an area.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    fn grow_with(
        rim: Vec<IVec3>,
        mut apex: impl FnMut([IVec3; 2], &[IVec3], &Front) -> Option<Apex>,
    ) -> Option<Self> {
        (rim.len() >= 3 && rim.iter().all(|&point| Lattice::holds(point))).then_some(())?;
        let mut fronts = vec![Front::from_iter(0..rim.len() as u32)];
        let (rim_count, mut points, mut triangles) = (rim.len(), rim, Vec::new());
        while let Some(mut front) = fronts.pop() {
            let gate = [*front.back()?, front[0]];
            let [a, b] = gate.map(|end| points[end as usize]);
            let (number, part) = match apex([a, b], &points, &front)? {
                Apex::New(point) => {
                    front.push_front(points.len() as u32);
                    points.push(Some(point).filter(|&it| Lattice::holds(it))?);
                    (front[0], None)
                }
                Apex::Front(offset) => part_at(&mut front, offset)?,
            };
            (turn(a, b, points[number as usize]) > 0).then_some(())?;
            triangles.push([gate[0], gate[1], number]);
            fronts.extend(Some(front).filter(|it| it.len() > 2).into_iter().chain(part));
        }
        Some(Self { points, rim_count, triangles })
    }
}

/// A detail mesh as the series of answers that a file stores.
#[ext(DetailCoding)]
pub impl Detail {
    /// Asks for the apex over each edge in turn. None if an answer is missing or does not fit.
    fn grow(rim: Vec<IVec3>, mut apex: impl FnMut([IVec3; 2]) -> Option<Apex>) -> Option<Detail> {
        let mut detail = Self::grow_with(rim, |edge, _, _| apex(edge))?;
        // A game keeps thousands of these for as long as it runs.
        detail.points.shrink_to_fit();
        detail.triangles.shrink_to_fit();
        Some(detail)
    }

    /// Tells the questions and answers with which [`Self::grow`] makes it again.
    fn retrace(&self, mut visit: impl FnMut([IVec3; 2], Apex)) {
        let mut apexes = self.triangles.iter().map(|triangle| triangle[2]);
        Self::grow_with(self.rim().to_vec(), |edge, points, front| {
            let number = apexes.next()?;
            let apex = match number as usize == points.len() {
                true => Apex::New(self.points[number as usize]),
                false => find(front, |point| point == number)?,
            };
            visit(edge, apex);
            Some(apex)
        });
    }
}

/// Looks from both ends at once, so that it takes no longer than parting there does.
fn find(front: &Front, is_it: impl Fn(u32) -> bool) -> Option<Apex> {
    (1..=(front.len() - 1) / 2).find_map(|k| {
        let ends = [(front[k], k as i32), (front[front.len() - 1 - k], -(k as i32))];
        ends.into_iter().find(|end| is_it(end.0)).map(|end| Apex::Front(end.1))
    })
}

/// The apex on a front, and the smaller ring that its triangle cuts off, if that has an inside.
fn part_at(front: &mut Front, offset: i32) -> Option<(u32, Option<Front>)> {
    let count = offset.unsigned_abs() as usize;
    (1..=(front.len() - 1) / 2).contains(&count).then_some(())?;
    let apex = if offset > 0 { count } else { front.len() - 1 - count };
    let (number, kept) = (front[apex], if offset > 0 { 0..apex + 1 } else { apex..front.len() });
    let part = (count > 1).then(|| front.range(kept).copied().collect());
    drop(front.drain(if offset > 0 { 0..apex } else { apex + 1..front.len() }));
    Some((number, part))
}
