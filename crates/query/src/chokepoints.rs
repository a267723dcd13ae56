//! Chokepoints: the narrow sides of polygons that are the only way on foot between two parts of an
//! island.
//!
//! A search for a goal upstairs would flood the whole street before it accepted the detour by the
//! stairs. Told of the chokepoints, it heads for each in turn and never looks back. They are the bridges
//! of the polygon graph, found by Tarjan's depth-first search, and they split it into a tree of
//! *zones*.

use navbake_model::NavMesh;

/// A route is settled up to a chokepoint's middle before it is known which way it turns there, which can
/// cost up to the chokepoint's width. So wider sides do not count.
const WIDEST_M: f64 = 3.0;
const UNSEEN: u32 = u32::MAX;

#[derive(Debug)]
pub(crate) struct Chokepoints {
    /// For each polygon.
    zone_of: Vec<u32>,
    /// For each zone, the polygon outside its chokepoint and the one inside. A zone has a higher number
    /// than the one outside it. The first of an island has no chokepoint, and holds one polygon twice.
    chokepoints: Vec<[u32; 2]>,
}

/// A depth-first forest of the polygons.
struct Forest {
    /// The polygons in the order that they were reached, each after its parent. A root is its own.
    reached: Vec<[u32; 2]>,
    /// Each polygon's place in that order.
    rank: Vec<u32>,
    /// The least rank that a polygon and those below it border on, their parents aside.
    earliest: Vec<u32>,
}

impl Chokepoints {
    pub fn new(mesh: &NavMesh) -> Self {
        let forest = Forest::new(mesh);
        let (mut zone_of, mut chokepoints) = (vec![0; mesh.polygon_count()], Vec::new());
        for &[parent, polygon] in &forest.reached {
            let is_only_way = forest.earliest[polygon as usize] == forest.rank[polygon as usize];
            zone_of[polygon as usize] =
                if is_only_way && shared_m(mesh, polygon, parent) <= WIDEST_M {
                    chokepoints.push([parent, polygon]);
                    chokepoints.len() as u32 - 1
                } else {
                    zone_of[parent as usize]
                };
        }
        Self { zone_of, chokepoints }
    }

    /// Whether the border between two neighbours is a chokepoint.
    pub fn lies_between(&self, polygon: u32, neighbour: u32) -> bool {
        self.zone_of[polygon as usize] != self.zone_of[neighbour as usize]
    }

    /// Lists the chokepoints between two polygons of one island, in order, each as the polygon before it
    /// and the one after.
    pub fn between(&self, from: u32, to: u32, list: &mut Vec<[u32; 2]>) {
        let zone = |polygon: u32| self.zone_of[polygon as usize];
        let outward = |&inner: &u32| Some(zone(self.chokepoints[inner as usize][0]));
        let mut common = [zone(from), zone(to)];
        while common[0] != common[1] {
            let deeper = usize::from(common[1] > common[0]);
            common[deeper] = zone(self.chokepoints[common[deeper] as usize][0]);
        }
        let way_out = |polygon| {
            let zones = std::iter::successors(Some(zone(polygon)), outward);
            zones.take_while(|&zone| zone != common[0]).map(|zone| self.chokepoints[zone as usize])
        };
        list.clear();
        list.extend(way_out(from).map(|[outside, inside]| [inside, outside]));
        let leaving = list.len();
        list.extend(way_out(to));
        list[leaving..].reverse();
    }
}

impl Forest {
    fn new(mesh: &NavMesh) -> Self {
        let count = mesh.polygon_count();
        let (mut reached, mut rank) = (Vec::with_capacity(count), vec![UNSEEN; count]);
        let mut open: Vec<[u32; 2]> = mesh.polygons().rev().map(|root| [root, root]).collect();
        while let Some([parent, polygon]) = open.pop() {
            if rank[polygon as usize] == UNSEEN {
                rank[polygon as usize] = reached.len() as u32;
                reached.push([parent, polygon]);
                let unseen = mesh.neighbors(polygon).filter(|&next| rank[next as usize] == UNSEEN);
                open.extend(unseen.map(|next| [polygon, next]));
            }
        }
        let mut earliest = rank.clone();
        for &[parent, polygon] in reached.iter().rev() {
            let others = mesh.neighbors(polygon).filter(|&other| other != parent);
            let least =
                others.map(|other| rank[other as usize]).fold(earliest[polygon as usize], u32::min);
            earliest[polygon as usize] = least;
            earliest[parent as usize] = earliest[parent as usize].min(least);
        }
        Self { reached, rank, earliest }
    }
}

/// The length of the border between two polygons.
fn shared_m(mesh: &NavMesh, polygon: u32, other: u32) -> f64 {
    let shared = mesh.edges(polygon).filter(|&(_, across)| across == Some(other));
    shared.map(|([a, b], _)| mesh.position(a).distance(mesh.position(b))).sum()
}
