//! What an engine has to say about a run, besides how it ended.

use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub(crate) struct Remarks {
    warnings: Mutex<Vec<String>>,
    hints: Mutex<Vec<String>>,
}

fn lock(list: &Mutex<Vec<String>>) -> MutexGuard<'_, Vec<String>> {
    list.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Remarks {
    /// Adds a fact about the worker or the image. Anyone may read it, so no input may have a say in it.
    pub(crate) fn warn(&self, warning: String) {
        let mut warnings = lock(&self.warnings);
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// Adds likely causes of the program's failure. The program has a say in which, so they are an output.
    pub(crate) fn hint(&self, hints: Vec<String>) {
        lock(&self.hints).extend(hints);
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        lock(&self.warnings).clone()
    }

    pub(crate) fn hints(&self) -> Vec<String> {
        lock(&self.hints).clone()
    }
}
