//! Canonical prefix codes, with lengths by Huffman's method.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::COUNT_BITS;
use super::bits::{BitReader, BitWriter, leading};
use crate::error::Fault;

/// Enough for any `u32`.
pub(super) const CLASSES: usize = 37;

/// Short enough that a section's lookup tables stay in the processor's first cache.
const LONGEST: u32 = 9;
const LENGTH_BITS: u32 = 4;

/// The length in bits of each class's code word; 0 if the class is not used.
pub(super) struct Lengths([u32; CLASSES]);

impl Lengths {
    /// A code that suits these counts.
    pub fn shortest(counts: &[u64; CLASSES]) -> Self {
        // Counting the rare classes as commoner than they are makes the tree shallower.
        let mut floor = 1;
        loop {
            let lengths = huffman_depths(counts, floor);
            if lengths.iter().all(|&length| length <= LONGEST) {
                return Self(lengths);
            }
            floor *= 2;
        }
    }

    pub fn write(&self, bits: &mut BitWriter) {
        let used = self.0.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1);
        bits.put(used as u64, COUNT_BITS);
        self.0[..used].iter().for_each(|&length| bits.put(length.into(), LENGTH_BITS));
    }

    pub fn read(bits: &mut BitReader) -> Result<Self, Fault> {
        const IMPOSSIBLE: Fault = Fault::Broken("it holds an impossible prefix code");
        let mut lengths = [0; CLASSES];
        let mut room = 1_u32 << LONGEST;
        for length in lengths.get_mut(..bits.take(COUNT_BITS)? as usize).ok_or(IMPOSSIBLE)? {
            *length = bits.take(LENGTH_BITS)?;
            let unused_bits = LONGEST.checked_sub(*length).ok_or(IMPOSSIBLE)?;
            room = room.checked_sub(u32::from(*length > 0) << unused_bits).ok_or(IMPOSSIBLE)?;
        }
        Ok(Self(lengths))
    }

    /// Each class's word and its length. Words count up, by length and then by class.
    pub fn words(&self) -> [(u32, u32); CLASSES] {
        let (mut words, mut next) = ([(0, 0); CLASSES], 0);
        for length in 1..=self.longest() {
            next <<= 1;
            for class in (0..CLASSES).filter(|&class| self.0[class] == length) {
                words[class] = (next, length);
                next += 1;
            }
        }
        words
    }

    fn longest(&self) -> u32 {
        self.0.into_iter().max().unwrap_or(0)
    }
}

/// Merges the two lightest sets of classes until one is left. A lone class still gets one bit.
fn huffman_depths(counts: &[u64; CLASSES], floor: u64) -> [u32; CLASSES] {
    let used = (0..CLASSES).filter(|&class| counts[class] > 0);
    let mut sets: BinaryHeap<_> =
        used.clone().map(|class| Reverse((counts[class].max(floor), 1_u64 << class))).collect();
    let mut depths = [0; CLASSES];
    while let (Some(Reverse(a)), Some(Reverse(b))) = (sets.pop(), sets.pop()) {
        let members = a.1 | b.1;
        used.clone().filter(|class| members >> class & 1 == 1).for_each(|class| depths[class] += 1);
        sets.push(Reverse((a.0 + b.0, members)));
    }
    used.for_each(|class| depths[class] = depths[class].max(1));
    depths
}

/// Finds the class that some bits start with, in one look-up.
#[derive(Debug)]
pub(super) struct Decoder {
    longest: u32,
    /// For every value of the next `longest` bits: a class and its length, which is 0 for none.
    table: Vec<(u8, u8)>,
}

impl Decoder {
    pub fn new(lengths: &Lengths) -> Self {
        let longest = lengths.longest();
        let mut table = vec![(0, 0); if longest == 0 { 0 } else { 1 << longest }];
        for (class, (word, length)) in lengths.words().into_iter().enumerate() {
            if length > 0 {
                let (word, spare) = (word as usize, longest - length);
                table[word << spare..(word + 1) << spare].fill((class as u8, length as u8));
            }
        }
        Self { longest, table }
    }

    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    #[inline]
    pub fn find(&self, window: u64) -> Option<(usize, u32)> {
        let &(class, length) = self.table.get(leading(window, self.longest) as usize)?;
        (length > 0).then_some((class.into(), length.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halving_counts_get_one_more_bit_each() {
        let mut counts = [0; CLASSES];
        counts[..5].copy_from_slice(&[2, 8, 0, 2, 4]);
        let words = Lengths::shortest(&counts).words();
        assert_eq!(words[..5], [(0b110, 3), (0b0, 1), (0, 0), (0b111, 3), (0b10, 2)]);
    }

    #[test]
    fn the_most_lopsided_counts_still_get_short_words() {
        let lengths = Lengths::shortest(&std::array::from_fn(|class| 1 << class));
        assert!(lengths.0.iter().all(|length| (1..=LONGEST).contains(length)));
        let kraft_sum: u32 = lengths.0.iter().map(|length| 1 << (LONGEST - length)).sum();
        assert_eq!(kraft_sum, 1 << LONGEST);
    }

    #[test]
    fn three_words_of_one_bit_are_refused() {
        let mut bits = BitWriter::default();
        bits.put(3, COUNT_BITS);
        bits.put(0x111, 3 * LENGTH_BITS);
        assert!(Lengths::read(&mut BitReader::new(&bits.finish())).is_err());
    }
}
