//! Which of a task's inputs are somebody else's private data.

use std::path::Path;

use divebell_shared::job::{Engine, Input, Stake};

use crate::attempt::Attempt;

/// Some file systems take no notice of letter case.
fn overlaps(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|path| path.to_uppercase().to_lowercase());
    Path::new(&a).starts_with(&b) || Path::new(&b).starts_with(&a)
}

impl Attempt<'_> {
    /// The private dataset that an input is part of.
    pub(crate) fn stake_in(&self, input: &Input) -> Option<&Stake> {
        let dataset = input.dataset.as_ref()?;
        self.job.oversight.as_ref()?.stakes.iter().find(|stake| stake.dataset == *dataset)
    }

    pub(crate) fn private_inputs(&self) -> impl Iterator<Item = &Input> {
        self.task.inputs.iter().filter(|input| self.stake_in(input).is_some())
    }

    /// The private dataset that a module's path may lead into. A folder above one counts, since it stands for its only file.
    pub(crate) fn stake_at(&self, path: &str) -> Option<&Stake> {
        self.stake_in(self.private_inputs().find(|input| overlaps(path, &input.target))?)
    }

    /// Whether a module's path may lead into any dataset, whoever owns it.
    pub(crate) fn is_in_dataset(&self, path: &str) -> bool {
        self.task.inputs.iter().any(|input| input.dataset.is_some() && overlaps(path, &input.target))
    }

    /// Whether even an error of loading the program could quote private data.
    pub(crate) fn has_private_module(&self) -> bool {
        let Engine::Wasm { entry_module, import_modules, .. } = &self.task.engine else { return false };
        import_modules.iter().chain([entry_module]).any(|path| self.stake_at(path).is_some())
    }
}
