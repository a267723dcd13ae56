//! Results that are kept in memory from one bake of a changing level to the next.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::Key;

type Entries = FxHashMap<Key, Entry>;

#[derive(Debug, Default)]
pub(crate) struct Memory(Mutex<Entries>);

#[derive(Debug)]
struct Entry {
    value: Arc<dyn Any + Send + Sync>,
    is_used: bool,
}

impl Memory {
    pub fn get<T: Clone + 'static>(&self, key: Key) -> Option<T> {
        let value = self.entries().get_mut(&key).map(|entry| {
            entry.is_used = true;
            entry.value.clone()
        });
        value?.downcast_ref().cloned()
    }

    pub fn put(&self, key: Key, value: impl Any + Send + Sync) {
        self.entries().insert(key, Entry { value: Arc::new(value), is_used: true });
    }

    /// Forgets what has not been used since the last call, so that edits do not pile up.
    pub fn sweep(&self) {
        self.entries().retain(|_, entry| std::mem::take(&mut entry.is_used));
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
