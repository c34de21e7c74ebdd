//! Compiles an effect again from where the macro found it.

use std::path::Path;

use tinsl_compiler::embed::{self, Project};
use tinsl_compiler::source::{self, Loader, Source};
use tinsl_compiler::{Compilation, compile, graph};

use super::locate;
use super::news::{Diagnostic, Reload};
use crate::Plan;

/// What the macro knew about an effect's source.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Origin {
    /// The folder of the crate's manifest.
    pub folder: &'static str,
    pub place: Place,
    pub optimize: bool,
    pub allow: &'static [&'static str],
    /// From [`embed::rust_interface`].
    pub interface: &'static [&'static str],
    /// From [`embed::fingerprint`].
    pub cpu_code: u64,
}

#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Place {
    /// A path relative to the manifest.
    File(&'static str),
    /// A full path, what messages call the file, and the line of the opening brace.
    Inline { file: &'static str, label: &'static str, line: u32 },
}

/// An edit that fits the Rust that was generated.
pub struct Version {
    pub plan: Plan,
    pub effect: graph::Effect,
    pub cpu_code: u64,
    pub warnings: Vec<Diagnostic>,
}

pub struct Recompiler {
    origin: Origin,
    built: &'static Plan,
    /// Among inline effects with the same name in the file, the index of this one and their number.
    position: Option<(usize, usize)>,
}

impl Recompiler {
    pub fn new(origin: Origin, built: &'static Plan) -> Self {
        Self { origin, built, position: None }
    }

    /// Compiles the source as it is now. The project has the files that this took.
    pub fn run(&mut self) -> (Project, Result<Version, Reload>) {
        let Origin { folder, optimize, allow, .. } = self.origin;
        let mut project = Project::new(folder.into());
        let allow = allow.iter().map(|&name| name.to_owned()).collect();
        let options = embed::options(self.built.name.to_string(), optimize, allow);
        let outcome = match self.root(&mut project) {
            Ok(root) => self.accept(compile(root, &mut project, &options)),
            Err(reason) => Err(Reload::Failed { reason }),
        };
        (project, outcome)
    }

    fn root(&mut self, project: &mut Project) -> Result<Source, String> {
        let (Place::File(file) | Place::Inline { file, .. }) = self.origin.place;
        let path = project.shorten(Path::new(file));
        let bytes = project.read(&path);
        let bytes = bytes.map_err(|cause| format!("cannot read `{}`: {cause}", path.display()))?;
        let Place::Inline { label, line, .. } = self.origin.place else {
            return Ok(Source::file(path, &bytes));
        };

        let name = &self.built.name;
        let mut blocks = locate::blocks(&source::decode(&bytes), name);
        let index = match self.position {
            Some((index, count)) if count == blocks.len() => Some(index),
            _ => (0..blocks.len()).min_by_key(|&index| blocks[index].line.abs_diff(line)),
        };
        let index = index.ok_or_else(|| {
            format!(
                "`effect {name} {{` is not in `{label}`; an effect that another macro puts \
                 together can be reloaded only if its source is a file"
            )
        })?;
        self.position = Some((index, blocks.len()));
        let block = blocks.swap_remove(index);
        let mut root = Source::inline(label, block.text, "");
        root.first_line = block.line;
        Ok(root)
    }

    fn accept(&self, compilation: Compilation) -> Result<Version, Reload> {
        let diagnostics = Diagnostic::all(&compilation);
        let Some(mut planned) = compilation.planned else {
            return Err(Reload::Broken { diagnostics });
        };
        let changes = self.changes(&compilation.interface);
        if !changes.is_empty() {
            return Err(Reload::NeedsRebuild { changes });
        }
        let cpu_code = embed::fingerprint(&embed::cpu_code(&planned.effect));
        // Generated setters go by position, while declarations may have moved.
        let plan = &mut planned.plan;
        plan.parameters = in_order(&plan.parameters, &self.built.parameters, |it| &it.name).into();
        plan.options = in_order(&plan.options, &self.built.options, |it| &it.name).into();
        Ok(Version { plan: planned.plan, effect: planned.effect, cpu_code, warnings: diagnostics })
    }

    fn changes(&self, edited: &tinsl_compiler::ir::Interface) -> Vec<String> {
        let (old, new) = (self.origin.interface, embed::rust_interface(edited));
        let removed = old.iter().filter(|line| !new.iter().any(|other| other == *line));
        let added = new.iter().filter(|line| !old.contains(&line.as_str()));
        let mut changes: Vec<_> = removed.map(|line| format!("removed `{line}`")).collect();
        changes.extend(added.map(|line| format!("added `{line}`")));
        let took_no_input = self.built.inputs.iter().all(|input| !input.is_read);
        if took_no_input && edited.inputs.iter().any(|input| input.is_read) {
            changes.push("it now reads an input, so `render` no longer takes `()`".to_owned());
        }
        changes
    }
}

fn in_order<T: Clone>(items: &[T], like: &[T], name: fn(&T) -> &str) -> Vec<T> {
    let mut items = items.to_vec();
    items.sort_by_cached_key(|item| like.iter().position(|other| name(other) == name(item)));
    items
}
