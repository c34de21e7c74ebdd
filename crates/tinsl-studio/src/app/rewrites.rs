//! Edits that the studio makes to the text for the user. Each can be undone.

use super::Studio;
use crate::compile::{Checked, Draft};
use crate::text::weave::{self, Change};
use crate::text::{self, Edit, defaults, rust_block};

impl Studio {
    /// Writes the value with this name, or every changed value, into the source as its default.
    pub(super) fn write_back(&mut self, only: Option<&str>) {
        // The latest check may be of an older text, whose spans would cut this one anywhere.
        let draft = self.document.draft();
        let checked = draft.check();
        if checked.compilation.has_errors() {
            return self.fail("values can be written into the source once its errors are mended");
        }
        let (mut edits, mut failures) = (Vec::<Edit>::new(), Vec::new());
        for (name, literal) in self
            .changed_values(&checked)
            .into_iter()
            .filter(|(name, _)| only.is_none_or(|only| only == name))
        {
            match defaults::edit(&checked, &name, &literal) {
                Ok(edit) => edits.push(edit),
                Err(failure) => failures.push(failure),
            }
        }
        let edited = Draft { text: text::apply(&draft.text, edits), ..draft };
        match edited.check().compilation.diagnostics.iter().find(|diagnostic| diagnostic.is_error())
        {
            Some(error) => failures
                .push(format!("the source would not compile with these values: {}", error.message)),
            None => {
                self.is_run_wanted |= self.is_picture_current();
                self.editor.replace(&self.ctx, &mut self.document.text, edited.text);
            }
        }
        if !failures.is_empty() {
            self.fail(failures.join("\n"));
        }
    }

    /// The name of each control that is not at its default, and its value as Tinsl.
    fn changed_values(&self, checked: &Checked) -> Vec<(String, String)> {
        let Some(running) = self.stage.running() else { return Vec::new() };
        let (plan, values) = (running.runner.plan(), &self.stage.values);
        let uniforms = plan.parameters.iter().filter_map(|parameter| {
            let literal =
                defaults::literal(parameter, values.setting(parameter)?, plan.space, &|name| {
                    defaults::qualified(checked, name)
                });
            Some((parameter.name.to_string(), literal))
        });
        let options =
            plan.options.iter().filter(|option| values.choice(option) != option.default as usize);
        uniforms
            .chain(options.map(|option| {
                (option.name.to_string(), option.values[values.choice(option)].to_string())
            }))
            .collect()
    }

    /// `checked` is what the graph was drawn from.
    pub(super) fn change_weave(&mut self, checked: &Checked, change: &Change) {
        match self.weave.current(checked) {
            Some(current) if checked.text() == self.document.text => {
                let text = weave::rewrite(&self.document.draft(), current, change);
                self.editor.replace(&self.ctx, &mut self.document.text, text);
            }
            _ => self.say("The graph was behind the text; try again"),
        }
    }

    pub(super) fn copy_as_rust(&mut self) {
        let Draft { name, text, folder } = self.document.draft();
        self.ctx.copy_text(rust_block::block(&name, &text, &folder));
        self.say("Copied as a tinsl! block");
    }
}
