//! Joins lists on all threads. Most of the time goes into first touching the new memory.

use rayon::prelude::*;

/// Items below which a second thread costs more than it saves.
const SHARE: usize = 1 << 15;

pub(crate) fn concat<T: Copy + Default + Send + Sync>(mut pieces: Vec<Vec<T>>) -> Vec<T> {
    if pieces.len() == 1 {
        return pieces.swap_remove(0);
    }
    let count = pieces.iter().map(Vec::len).sum();
    let mut all: Vec<T> = rayon::iter::repeat_n(T::default(), count).with_min_len(SHARE).collect();
    let mut rest = &mut all[..];
    let places: Vec<_> = pieces.iter().map_while(|p| rest.split_off_mut(..p.len())).collect();
    places.into_par_iter().zip(pieces).for_each(|(place, piece)| place.copy_from_slice(&piece));
    all
}
