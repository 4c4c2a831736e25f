//! Where a task's inputs and results are, as its program sees them, and that they do not collide.

use std::collections::BTreeSet;
use std::path::Path;

use super::fields::{Field, Object};
use super::{job, storage};
use crate::job::{Input, ResultPath, Role, STDERR, STDOUT, Source, is_safe_relative_path};
use crate::text::printable;

const MAX_INPUTS: usize = 256;
const MAX_RESULT_PATHS: usize = 32;
/// A worker makes a folder for each part.
const MAX_PATH_PARTS: usize = 100;

#[derive(Default)]
pub(super) struct Layout {
    pub(super) inputs: Vec<Input>,
    pub(super) result_paths: Vec<ResultPath>,
    /// Of inputs that are themselves at fault too, so that one mistake is not reported twice.
    targets: BTreeSet<String>,
    aliases: BTreeSet<String>,
}

/// A relative path counts from the root.
pub(super) fn absolute_path(field: &Field<'_>) -> Option<String> {
    let normalise = |text: &str| {
        let relative = text.split('/').filter(|part| !matches!(*part, "" | ".")).collect::<Vec<_>>().join("/");
        let is_reserved = ["proc", "sys", "dev"].iter().any(|folder| Path::new(&relative).starts_with(folder));
        (is_safe_relative_path(&relative) && !is_reserved).then(|| format!("/{relative}"))
    };
    let path = field.parsed("a path below /, with no .. or \\, and outside /proc, /sys and /dev", normalise)?;
    if path.matches('/').count() > MAX_PATH_PARTS {
        return field.refuse(format!("is deeper than the limit of {MAX_PATH_PARTS} levels"));
    }
    Some(path)
}

fn is_inside(path: &str, folder: &str) -> bool {
    Path::new(path).starts_with(folder)
}

fn overlaps(a: &str, b: &str) -> bool {
    is_inside(a, b) || is_inside(b, a)
}

/// Nothing can be placed inside a single file, a vault, or a folder that is mounted from the worker.
fn is_closed(source: &Source) -> bool {
    matches!(source, Source::Local { .. } | Source::Inline { archive: false, .. } | Source::Vault(_))
}

impl Layout {
    pub(super) fn read(task: &Object<'_>) -> Self {
        let mut layout = Self::default();
        for field in task.list("ResultPaths", MAX_RESULT_PATHS) {
            layout.add_result_path(&field);
        }
        for field in task.list("InputSources", MAX_INPUTS) {
            layout.add_input(&field, None);
        }
        layout
    }

    pub(super) fn provides(&self, path: &str) -> bool {
        self.targets.iter().any(|target| is_inside(path, target))
    }

    /// Gives its target.
    pub(super) fn add_input(&mut self, field: &Field<'_>, default_target: Option<&str>) -> Option<String> {
        let input = field.object(&["Source", "Alias", "Target"])?;
        if let Some(field) = input.get("Alias")
            && job::name(field).is_some_and(|alias| !self.aliases.insert(alias))
        {
            field.complain("another input has this alias");
        }
        let source = input.require("Source").and_then(storage::source);
        let target = match default_target.filter(|_| input.get("Target").is_none()) {
            Some(target) => target.to_owned(),
            None => absolute_path(input.require("Target")?)?,
        };
        let at = input.get("Target").unwrap_or(field);
        if !self.targets.insert(target.clone()) {
            return at.refuse("another input has this target");
        }
        let (source, sha256) = source?;
        let collides =
            |outer: &Source, outer_path: &str, inner_path: &str| is_closed(outer) && is_inside(inner_path, outer_path);
        let input_clash = self
            .inputs
            .iter()
            .find(|o| collides(&o.source, &o.target, &target) || collides(&source, &target, &o.target));
        let result_clash =
            self.result_paths.iter().find(|o| is_inside(&target, &o.path) || collides(&source, &target, &o.path));
        if let Some(other) = input_clash.map(|input| &input.target).or(result_clash.map(|result| &result.path)) {
            return at.refuse(format!("overlaps {other}"));
        }
        self.inputs.push(Input { sha256, ..Input::new(source, target.clone(), Role::Data) });
        Some(target)
    }

    fn add_result_path(&mut self, field: &Field<'_>) -> Option<()> {
        let result = field.object(&["Name", "Path"])?;
        let is_free = |name: &str| {
            let taken = [STDOUT, STDERR, "exitCode"]
                .into_iter()
                .chain(self.result_paths.iter().map(|other| other.name.as_str()));
            is_safe_relative_path(name) && !taken.into_iter().any(|taken| taken.eq_ignore_ascii_case(name))
        };
        let expected = "a folder name that is not stdout, stderr, exitCode or that of another result path";
        let name = result.require("Name").and_then(|field| {
            // Bacalhau's manual gives the path as the name too.
            let given = field.parsed(expected, |name| {
                let name = name.trim_start_matches("./").trim_matches('/');
                (is_safe_relative_path(name) && is_free(&name.replace('/', "-"))).then(|| name.to_owned())
            })?;
            let name = given.replace('/', "-");
            if name != given {
                field.warn(format!("is one folder's name, so these results are saved in {}", printable(&name, 60)));
            }
            Some(name)
        });
        let at = result.require("Path")?;
        let path = absolute_path(at)?;
        if let Some(other) = self.result_paths.iter().find(|other| overlaps(&other.path, &path)) {
            return at.refuse(format!("overlaps {}", other.path));
        }
        self.result_paths.push(ResultPath { name: name?, path });
        Some(())
    }
}
