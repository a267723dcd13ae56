//! Disjoint sets of numbers, each named by its least member.

/// The numbers below a count, in sets.
#[derive(Clone, Debug)]
pub struct UnionFind(Vec<u32>);

impl UnionFind {
    /// Each number is alone in its set.
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The least member of a number's set.
    pub fn root(&mut self, mut number: u32) -> u32 {
        let parents = &mut self.0;
        while parents[number as usize] != number {
            parents[number as usize] = parents[parents[number as usize] as usize];
            number = parents[number as usize];
        }
        number
    }

    /// Makes one set of those of two numbers.
    pub fn unite(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// The root of every number.
    pub fn into_roots(self) -> Vec<u32> {
        let mut roots = self.0;
        // A number points at a lower one, which already points at its root.
        (0..roots.len()).for_each(|number| roots[number] = roots[roots[number] as usize]);
        roots
    }
}
