//! Many short lists in few allocations. They are the portals and exits of a world's cells, which would
//! otherwise take more room than its maps do.
//!
//! Nearly every list has a *brief* form, which leaves out what the cell's own polygon says. Only where a blocker
//! or another map has cut it does a list need its *full* form.

use rustc_hash::FxHashMap;

/// Where a list is. The default is an empty one.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    start: u32,
    /// Twice the length, and one more if the list is in full.
    shape: u32,
}

impl Span {
    fn len(self) -> usize {
        self.shape as usize / 2
    }

    fn is_full(self) -> bool {
        self.shape % 2 == 1
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }
}

#[derive(Clone, Debug)]
pub(super) struct Lists<Brief, Full> {
    brief: Vec<Brief>,
    full: Vec<Full>,
    /// By their shape, the starts of the spans that can be used again.
    free: FxHashMap<u32, Vec<u32>>,
}

impl<Brief, Full> Default for Lists<Brief, Full> {
    fn default() -> Self {
        Self { brief: Vec::new(), full: Vec::new(), free: FxHashMap::default() }
    }
}

impl<Brief: Copy, Full: Copy> Lists<Brief, Full> {
    /// A list in both forms, of which at least one is empty.
    #[inline(always)]
    pub fn get(&self, span: Span) -> (&[Brief], &[Full]) {
        let range = span.start as usize..span.start as usize + span.len();
        if span.is_full() { (&[], &self.full[range]) } else { (&self.brief[range], &[]) }
    }

    /// Puts a list in the place of another. It is kept in brief if `shorten` accepts all of its items.
    pub fn replace(
        &mut self,
        span: &mut Span,
        items: &[Full],
        shorten: impl Fn(&Full) -> Option<Brief>,
    ) {
        self.release(span);
        if items.is_empty() {
            return;
        }
        let is_full = items.iter().any(|item| shorten(item).is_none());
        let shape = 2 * items.len() as u32 + u32::from(is_full);
        let reused = self.free.get_mut(&shape).and_then(Vec::pop);
        let start = match is_full {
            true => write(&mut self.full, reused, items.iter().copied()),
            false => write(&mut self.brief, reused, items.iter().filter_map(shorten)),
        };
        *span = Span { start, shape };
    }

    /// Empties a list.
    pub fn release(&mut self, span: &mut Span) {
        let old = std::mem::take(span);
        if !old.is_empty() {
            self.free.entry(old.shape).or_default().push(old.start);
        }
    }
}

/// Writes some items from a start on, or else at the end, and returns where they begin.
fn write<T>(all: &mut Vec<T>, start: Option<u32>, items: impl Iterator<Item = T>) -> u32 {
    let end = all.len() as u32;
    match start {
        Some(start) => {
            all[start as usize..].iter_mut().zip(items).for_each(|(slot, it)| *slot = it)
        }
        None => all.extend(items),
    }
    start.unwrap_or(end)
}
