//! Shares uneven jobs out among the threads, each of which keeps its buffers, and calls them off.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use rayon::prelude::*;

/// Tells long work that its result is no longer wanted. It may then return anything.
#[derive(Clone, Copy, Debug)]
pub struct Cancel<'a>(Option<&'a AtomicBool>);

impl<'a> Cancel<'a> {
    /// For work that runs to its end.
    pub const NEVER: Self = Self(None);

    /// Once the flag is set, it must stay so until the work has ended.
    pub fn by(flag: &'a AtomicBool) -> Self {
        Self(Some(flag))
    }

    /// Whether to stop.
    #[inline]
    pub fn is_set(self) -> bool {
        self.0.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

/// `work` of each job, in their order. The heaviest start first, so that none is left for last.
pub fn map<Job: Sync, Buffers: Default, Done: Send>(
    jobs: &[Job],
    weight: impl Fn(&Job) -> usize,
    work: impl Fn(&mut Buffers, &Job) -> Done + Sync,
) -> Vec<Done> {
    let mut order: Vec<usize> = (0..jobs.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(weight(&jobs[index])));
    let taken = AtomicUsize::new(0);
    let worker = |_| {
        let mut buffers = Buffers::default();
        let indices = std::iter::from_fn(|| order.get(taken.fetch_add(1, Ordering::Relaxed)));
        indices.map(|&index| (index, work(&mut buffers, &jobs[index]))).collect::<Vec<_>>()
    };
    let threads = 0..rayon::current_num_threads().min(jobs.len());
    let mut done: Vec<_> = threads.into_par_iter().with_max_len(1).flat_map_iter(worker).collect();
    done.sort_unstable_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, result)| result).collect()
}
