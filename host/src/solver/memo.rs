//! Keeps the last result of a pure function, for the next solve to reuse.

use std::sync::{Arc, Mutex, PoisonError};

/// The last key and its value. The value must follow from the key alone, so that results never
/// depend on which thread solved what before.
#[derive(Debug)]
pub(super) struct Memo<T>(Mutex<Option<(Vec<f64>, Arc<T>)>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T> Memo<T> {
    pub fn get_or_make<E>(
        &self,
        key: Vec<f64>,
        make: impl FnOnce() -> Result<T, E>,
    ) -> Result<Arc<T>, E> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((known, value)) = &*lock()
            && *known == key
        {
            return Ok(value.clone());
        }
        let value = Arc::new(make()?);
        *lock() = Some((key, value.clone()));
        Ok(value)
    }
}
