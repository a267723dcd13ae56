//! Makes the coarse graph of a layer.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::{Bounds, flat};

use super::{ChunkIndex, ChunkSummary, Course, Cutter, Leap, Pieces, Way};
use crate::internal::{KindSummary, KindTable, MeshStances, Stance};
use crate::{Link, Needs};

const NONE: u32 = u32::MAX;

/// A walk or a link that a way may be made of.
struct Candidate {
    from: u32,
    way: Way,
    start: DVec3,
}

/// A layer's plots.
struct Plots {
    of_polygon: Vec<u32>,
    stances: Vec<Stance>,
}

impl ChunkIndex {
    /// What describes a layer's chunks.
    pub fn of(layer: &dyn Pieces) -> Self {
        let (layout, reachability) = (layer.layout(), layer.reachability().cloned());
        let mut index = Self { size_m: layout.size_m, reachability, ..Self::default() };
        let plots = index.find_plots(layer);
        let mut ways = vec![Vec::new(); index.chunks.len()];
        layer.each(&mut |cutter| {
            for &chunk in cutter.chunks() {
                ways[chunk as usize] = cutter.ways(chunk, &plots, &index);
            }
        });
        for (chunk, ways) in index.chunks.iter().zip(ways) {
            let before = |end: u32| index.ways.len() + ways.partition_point(|it| it.0 < end);
            index.way_ends.extend(chunk.plots.clone().map(|plot| before(plot + 1) as u32));
            index.ways.extend(ways.into_iter().map(|(_, way)| way));
        }
        index
    }

    /// Fills in all but the ways.
    fn find_plots(&mut self, layer: &dyn Pieces) -> Plots {
        let layout = layer.layout();
        let span = |chunk: u32| {
            let polygons = layout.polygons(chunk);
            polygons.start as usize..polygons.end as usize
        };
        let mut of_polygon = vec![NONE; layout.firsts.last().map_or(0, |&it| it as usize)];
        let mut found = Vec::new();
        layer.each(&mut |cutter| {
            self.take_in(cutter);
            for &chunk in cutter.chunks() {
                let plots = cutter.flood(chunk, &mut of_polygon[span(chunk)]);
                found.push((chunk, cutter.summary(chunk, self), plots));
            }
        });
        found.sort_unstable_by_key(|it| it.0);
        let mut stances = Vec::new();
        for (chunk, summary, plots) in found {
            let first = self.islands.len() as u32;
            of_polygon[span(chunk)].iter_mut().for_each(|plot| *plot += first);
            self.chunks.push(ChunkSummary { plots: first..first + plots.len() as u32, ..summary });
            self.islands.extend(plots.iter().map(|plot| plot.0));
            stances.extend(plots.iter().map(|plot| plot.1));
        }
        Plots { of_polygon, stances }
    }

    /// Widens what is known of all links and all ground by those of a piece.
    fn take_in(&mut self, Cutter { layer, .. }: &Cutter) {
        let leaps = layer.links.iter().filter(|link| link.kind.may_outrun());
        let widths_m = leaps.map(|link| layer.mesh.lattice().to_metres(link.half_width).length());
        self.leap_spread_m = widths_m.fold(self.leap_spread_m, f64::max);
        self.kinds = KindSummary::merged(self.kinds.iter().copied().chain(KindSummary::of(layer)));
        self.any_stance.crouches |= layer.mesh.has_crouch();
        self.any_stance.swims |= layer.mesh.has_swim();
    }
}

impl Cutter<'_> {
    /// Gives each of a chunk's polygons its plot there, and returns each plot's island and stance. Plots
    /// are numbered by their first polygons, as the chunk's own mesh numbers its islands.
    fn flood(&self, chunk: u32, plots: &mut [u32]) -> Vec<(u32, Stance)> {
        let (mesh, own, mut found) = (&self.layer.mesh, self.polygons(chunk), Vec::new());
        let slot = |polygon: u32| (polygon - own.start) as usize;
        for seed in own.clone() {
            if plots[slot(seed)] != NONE {
                continue;
            }
            let mut open = vec![seed];
            while let Some(polygon) = open.pop() {
                if own.contains(&polygon)
                    && plots[slot(polygon)] == NONE
                    && mesh.island(polygon) == mesh.island(seed)
                {
                    plots[slot(polygon)] = found.len() as u32;
                    open.extend(mesh.neighbors(polygon));
                }
            }
            found.push((self.place(seed).island, mesh.stance(seed)));
        }
        found
    }

    /// With no plots yet.
    fn summary(&self, chunk: u32, index: &ChunkIndex) -> ChunkSummary {
        let (mesh, own) = (&self.layer.mesh, self.polygons(chunk));
        let points = own.clone().flat_map(|polygon| mesh.surface_points(polygon));
        let Bounds { min, max } = Bounds::of(points.map(|it| mesh.lattice().to_metres(it)));
        ChunkSummary {
            bounds: [min, max].map(|corner| index.to_steps(corner)),
            polygons: own.len() as u32,
            links: self.links(chunk).len() as u32,
            plots: 0..0,
        }
    }

    /// A chunk's ways in order, each with the plot that it leaves.
    fn ways(&self, chunk: u32, plots: &Plots, index: &ChunkIndex) -> Vec<(u32, Way)> {
        let (mut all, mut ways) = (self.walks(chunk, plots, index), Vec::new());
        all.extend(self.links(chunk).iter().map(|link| self.flight(link, plots, index)));
        all.retain(|it| it.from != it.way.to || it.leap().is_some());
        all.sort_by_key(|it| (it.from, it.way.to, it.likeness()));
        let between_plots = all.chunk_by(|a, b| (a.from, a.way.to) == (b.from, b.way.to));
        between_plots.for_each(|candidates| choose(candidates, &mut ways));
        ways
    }

    /// The edges by which one walks from one plot into another.
    fn walks(&self, chunk: u32, plots: &Plots, index: &ChunkIndex) -> Vec<Candidate> {
        let (mesh, mut walks) = (&self.layer.mesh, Vec::new());
        let plot_of = |polygon: u32| plots.of_polygon[self.place(polygon).polygon as usize];
        for polygon in self.polygons(chunk) {
            let from = plot_of(polygon);
            for (ends, across) in mesh.edges(polygon) {
                let Some(other) = across.filter(|&it| plot_of(it) != from) else { continue };
                let start = mesh.position(ends[0]).midpoint(mesh.position(ends[1]));
                let to = plot_of(other);
                let course = plain_course(index, [from, to], start);
                let way = Way { to, needs: mesh.stance(other).needs(), course };
                walks.push(Candidate { from, way, start });
            }
        }
        walks
    }

    fn flight(&self, link: &Link, plots: &Plots, index: &ChunkIndex) -> Candidate {
        let ends = [link.start, link.end()].map(|end| self.layer.mesh.lattice().to_metres(end));
        let [from, to] = [link.from, link.to].map(|polygon| plots.of_polygon[polygon as usize]);
        let cost_m = link.cost(self.layer.agent.run_speed);
        let course = if link.kind.may_outrun() && cost_m < flat::distance(ends[0], ends[1]) {
            Course::Leap(Leap {
                ends: ends.map(|end| index.to_steps(end).xz()),
                cost_m: cost_m as u32,
            })
        } else {
            plain_course(index, [from, to], ends[0])
        };
        let needs = link.needs().union(plots.stances[to as usize].needs());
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
fn choose(candidates: &[Candidate], ways: &mut Vec<(u32, Way)>) {
    let chosen = |it: &Candidate| (it.from, it.way);
    let mut enough: Vec<Needs> = Vec::new();
    for alike in candidates.chunk_by(|a, b| a.likeness() == b.likeness()) {
        let needs = alike[0].way.needs;
        if alike[0].leap().is_some() {
            ways.extend(alike.iter().min_by_key(|it| it.leap().map(|it| it.cost_m)).map(chosen));
        } else if !enough.iter().any(|less| less.is_within(needs)) {
            enough.push(needs);
            let mean = alike.iter().map(|it| it.start).sum::<DVec3>() / alike.len() as f64;
            let off_m = |it: &Candidate| flat::distance(it.start, mean);
            ways.extend(alike.iter().min_by(|a, b| off_m(a).total_cmp(&off_m(b))).map(chosen));
        }
    }
}
