//! Makes the coarse graph of a layer.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::{Bounds, flat};

use super::{ChunkIndex, ChunkSummary, Course, Cutter, Leap, Way};
use crate::{KindSummary, Link, Needs};

const NONE: u32 = u32::MAX;

/// A walk or a link that a way may be made of.
struct Candidate {
    from: u32,
    way: Way,
    start: DVec3,
}

impl Cutter<'_> {
    /// What describes the chunks.
    pub fn index(&self) -> ChunkIndex {
        let (layer, mesh) = (self.layer, &self.layer.mesh);
        let leaps = layer.links.iter().filter(|link| link.kind.may_outrun());
        let half_widths_m = leaps.map(|link| mesh.lattice().to_metres(link.half_width).length());
        let mut index = ChunkIndex {
            size_m: self.size_m,
            kinds: KindSummary::of(layer),
            leap_spread_m: half_widths_m.fold(0.0, f64::max),
            any_stance: mesh.any_stance,
            reachability: layer.reachability.clone(),
            ..ChunkIndex::default()
        };
        let mut plots = vec![NONE; mesh.polygon_count()];
        self.chunks().for_each(|chunk| self.add_chunk(chunk, &mut plots, &mut index));
        self.chunks().for_each(|chunk| self.add_ways(chunk, &plots, &mut index));
        index
    }

    /// Plots are numbered by their first polygons, as the chunk's own mesh numbers its islands.
    fn add_chunk(&self, chunk: u32, plots: &mut [u32], index: &mut ChunkIndex) {
        let (mesh, own, first_plot) = (&self.layer.mesh, self.polygons(chunk), index.islands.len());
        for seed in own.clone() {
            if plots[seed as usize] != NONE {
                continue;
            }
            let mut open = vec![seed];
            while let Some(polygon) = open.pop() {
                if own.contains(&polygon)
                    && plots[polygon as usize] == NONE
                    && mesh.island(polygon) == mesh.island(seed)
                {
                    plots[polygon as usize] = index.islands.len() as u32;
                    open.extend(mesh.neighbors(polygon));
                }
            }
            index.islands.push(mesh.island(seed));
        }
        let points = own.clone().flat_map(|polygon| mesh.surface_points(polygon));
        let Bounds { min, max } = Bounds::of(points.map(|it| mesh.lattice().to_metres(it)));
        index.chunks.push(ChunkSummary {
            bounds: [min, max].map(|corner| index.to_steps(corner)),
            polygons: own.len() as u32,
            links: self.links(chunk).len() as u32,
            plots: first_plot as u32..index.islands.len() as u32,
        });
    }

    fn add_ways(&self, chunk: u32, plots: &[u32], index: &mut ChunkIndex) {
        let mut all = self.walks(chunk, plots, index);
        all.extend(self.links(chunk).iter().map(|link| self.flight(link, plots, index)));
        all.retain(|it| it.from != it.way.to || it.leap().is_some());
        all.sort_by_key(|it| (it.from, it.way.to, it.likeness()));
        let mut rest = &all[..];
        for plot in index.chunks[chunk as usize].plots.clone() {
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|it| it.from == plot));
            own.chunk_by(|a, b| a.way.to == b.way.to).for_each(|it| choose(it, &mut index.ways));
            index.way_ends.push(index.ways.len() as u32);
        }
    }

    /// The edges by which one walks from one plot into another.
    fn walks(&self, chunk: u32, plots: &[u32], index: &ChunkIndex) -> Vec<Candidate> {
        let (mesh, mut walks) = (&self.layer.mesh, Vec::new());
        for polygon in self.polygons(chunk) {
            let from = plots[polygon as usize];
            for ([a, b], across) in mesh.sides(polygon) {
                let Some(other) = across.filter(|&it| plots[it as usize] != from) else { continue };
                let start = a.midpoint(b);
                let to = plots[other as usize];
                let course = plain_course(index, [from, to], start);
                let way = Way { to, needs: mesh.stance(other).needs(), course };
                walks.push(Candidate { from, way, start });
            }
        }
        walks
    }

    fn flight(&self, link: &Link, plots: &[u32], index: &ChunkIndex) -> Candidate {
        let mesh = &self.layer.mesh;
        let ends = [link.start, link.end()].map(|end| mesh.lattice().to_metres(end));
        let [from, to] = [link.from, link.to].map(|polygon| plots[polygon as usize]);
        let cost_m = link.cost(self.layer.agent.run_speed);
        let course = if link.kind.may_outrun() && cost_m < flat::distance(ends[0], ends[1]) {
            Course::Leap(Leap {
                ends: ends.map(|end| index.to_steps(end).xz()),
                cost_m: cost_m as u32,
            })
        } else {
            plain_course(index, [from, to], ends[0])
        };
        let needs = link.needs().union(mesh.stance(link.to).needs());
        Candidate { from, way: Way { to, needs, course }, start: ends[0] }
    }
}

fn plain_course(index: &ChunkIndex, plots: [u32; 2], start: DVec3) -> Course {
    let [from, to] = plots.map(|plot| index.chunk_of(plot));
    if from == to { Course::Within } else { Course::Across(index.to_steps(start).xz()) }
}

impl Candidate {
    fn leap(&self) -> Option<Leap> {
        if let Course::Leap(leap) = self.way.course { Some(leap) } else { None }
    }

    /// One way stands for the candidates between two plots that have this in common. Leaps that land
    /// apart each keep their own.
    fn likeness(&self) -> (Option<[i32; 2]>, Needs) {
        (self.leap().map(|leap| leap.ends[1].to_array()), self.way.needs)
    }
}

/// Adds the ways that stand for all the candidates between two plots. A set of abilities comes
/// after every set that is within it, so a needless way is known when it is met.
fn choose(candidates: &[Candidate], ways: &mut Vec<Way>) {
    let mut enough: Vec<Needs> = Vec::new();
    for alike in candidates.chunk_by(|a, b| a.likeness() == b.likeness()) {
        let needs = alike[0].way.needs;
        if alike[0].leap().is_some() {
            ways.extend(
                alike.iter().min_by_key(|it| it.leap().map(|it| it.cost_m)).map(|it| it.way),
            );
        } else if !enough.iter().any(|less| less.is_within(needs)) {
            enough.push(needs);
            let mean = alike.iter().map(|it| it.start).sum::<DVec3>() / alike.len() as f64;
            let off_m = |it: &Candidate| flat::distance(it.start, mean);
            ways.extend(alike.iter().min_by(|a, b| off_m(a).total_cmp(&off_m(b))).map(|it| it.way));
        }
    }
}
