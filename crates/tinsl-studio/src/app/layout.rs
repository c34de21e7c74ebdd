//! Where each panel goes.

use eframe::egui::{self, Align, CentralPanel, Color32, Layout, Panel, RichText, Ui};

use super::Studio;
use super::dialogs::{Purpose, buttons};
use super::files::Next;
use crate::document::file_name;
use crate::panels::divider::Divider;
use crate::panels::{controls, problems, strip, welcome};
use crate::stage::sources::MAIN;
use crate::text::Shift;
use crate::theme::{self, PAPER, margin};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tab {
    Passes,
    Weave,
}

pub struct Dividers {
    source: Divider,
    controls: Divider,
    graphs: Divider,
}

impl Default for Dividers {
    fn default() -> Self {
        Self {
            source: Divider::new(0, 0.385, [240.0, 480.0]),
            controls: Divider::new(0, 0.16, [190.0, 280.0]),
            graphs: Divider::new(1, 0.3, [100.0, 200.0]),
        }
    }
}

impl Studio {
    /// The menu bar, the banners under it, and the status bar.
    pub(super) fn bars(&mut self, ui: &mut Ui) {
        Panel::top("menus").frame(margin(8, 4)).show(ui, |ui| {
            egui::MenuBar::new().ui(ui, |ui| {
                ui.spacing_mut().button_padding.x = 7.0;
                self.menus(ui);
                if self.welcome.is_none() {
                    ui.separator();
                    let name = ui.label(RichText::new(self.document.name()).font(theme::CODE));
                    name.on_hover_text(
                        self.document
                            .path()
                            .map_or("No file yet".into(), |path| path.to_string_lossy()),
                    );
                    if self.document.is_unsaved() {
                        ui.colored_label(theme::GOLD, "unsaved");
                    }
                }
            });
        });
        self.banners(ui);
        Panel::bottom("status").frame(margin(10, 2)).show(ui, |ui| {
            let ([width, height], sources) = (self.stage.output_size(), &self.stage.sources);
            let mut facts = vec![
                sources.label(MAIN).unwrap_or("Animated scene").to_owned(),
                format!("{width}x{height}"),
            ];
            facts.extend(sources.sound_label().map(str::to_owned));
            facts.extend(sources.is_loading().then(|| "loading".to_owned()));
            facts.extend(self.stage.is_software.then(|| "software rendering".to_owned()));
            egui::Sides::new().shrink_left().truncate().show(
                ui,
                |ui| self.status(ui),
                |ui| ui.weak(facts.join("  ·  ")),
            );
        });
    }

    fn status(&self, ui: &mut Ui) {
        let checked = self.checked.as_deref();
        let has_errors = checked.is_some_and(|checked| checked.compilation.has_errors());
        if let Some(summary) = checked.and_then(problems::summary) {
            ui.label(summary);
        }
        if has_errors && self.stage.running().is_some() {
            ui.weak("The last good effect is running");
        } else if self.is_manual && !has_errors && !self.is_picture_current() {
            ui.colored_label(theme::GOLD, "Ctrl+Enter runs this text");
        }
        if let Some((note, _)) = &self.note {
            ui.colored_label(theme::GREEN, note);
        } else if let Some(hint) = self.editor.hint().filter(|_| self.welcome.is_none()) {
            let signature = hint.signature.lines().next().unwrap_or_default();
            ui.label(RichText::new(signature).font(theme::SMALL_CODE).color(theme::BLUE))
                .on_hover_text(&hint.signature);
            ui.label(theme::prose(&hint.doc, theme::FAINT));
        }
    }

    fn banners(&mut self, ui: &mut Ui) {
        if let Some(alert) = &self.alert
            && banner(ui, "alert", theme::RED, alert, &["Dismiss"]).is_some()
        {
            self.alert = None;
        }
        if let Some(fault) = &self.stage.fault {
            banner(ui, "fault", theme::RED, fault, &[]);
        }
        if let Some(seconds) = self.stage.stall {
            let message = format!(
                "Paused, because a frame took {seconds:.0} seconds. Look for a long loop, or choose a smaller size under Input."
            );
            if banner(ui, "stall", theme::GOLD, &message, &["Dismiss"]).is_some() {
                self.stage.stall = None;
            }
        }
        if self.document.is_in_conflict() {
            let message = format!(
                "`{}` was changed by another program, and you have unsaved edits.",
                self.document.name()
            );
            if let Some(answer) =
                banner(ui, "conflict", theme::GOLD, &message, &["Keep mine", "Load theirs"])
                && let Some(theirs) = self.document.settle_conflict()
                && answer == "Load theirs"
            {
                self.editor.replace(&self.ctx, &mut self.document.text, theirs);
                self.say("Loaded; Ctrl+Z brings your edits back");
            }
        }
        if let Some(orphan) = self.orphans.last() {
            let name = orphan
                .path
                .as_deref()
                .map_or("an untitled effect".to_owned(), |path| format!("`{}`", file_name(path)));
            let message = format!("The studio last ended with unsaved text in {name}.");
            match banner(
                ui,
                "orphan",
                theme::GOLD,
                &message,
                &["Restore", "Delete the copy", "Later"],
            ) {
                Some("Restore") => self.ask_for(Next::Recovered),
                Some("Later") => drop(self.orphans.pop()),
                Some(_) => self.orphans.pop().into_iter().for_each(crate::document::Orphan::delete),
                None => {}
            }
        }
    }

    /// The editor with its problems, or the menu of examples.
    pub(super) fn source_panel(&mut self, ui: &mut Ui) {
        let side = self.dividers.source.size(ui, Panel::left("source").frame(margin(0, 0)));
        let shown = side.show(ui, |ui| {
            if let Some(running) = self.welcome {
                return margin(16, 14).show(ui, |ui| self.welcome_menu(ui, running)).inner;
            }
            let checked = self.checked.clone();
            if let Some(checked) =
                checked.as_deref().filter(|checked| !checked.compilation.diagnostics.is_empty())
            {
                let list = Panel::bottom("problems")
                    .frame(margin(10, 8))
                    .resizable(true)
                    .default_size(110.0);
                let list = list.size_range(50.0..=(ui.available_height() * 0.6).max(50.0));
                if let Some(range) =
                    list.show(ui, |ui| problems::show(ui, checked, &self.document.text)).inner
                {
                    self.editor.reveal(&self.ctx, range);
                }
            }
            self.editor.show(ui, &mut self.document.text, checked.as_deref());
        });
        self.dividers.source.follow(ui, shown);
    }

    fn welcome_menu(&mut self, ui: &mut Ui, running: usize) {
        match welcome::show(ui, running) {
            Some(welcome::Wish::Edit(index)) if index == running => self.welcome = None,
            Some(welcome::Wish::Edit(index)) => self.ask_for(Next::Example(index)),
            Some(welcome::Wish::Glimpse(index)) => {
                self.go_to(Next::Example(index));
                self.welcome = Some(index);
            }
            Some(welcome::Wish::New) => self.ask_for(Next::Blank),
            Some(welcome::Wish::Open) => self.browse(Purpose::Open),
            None => {}
        }
    }

    /// The graphs, the controls and the preview.
    pub(super) fn stage_panels(&mut self, ui: &mut Ui) {
        let room = ui.available_size();
        if self.tab.is_some() {
            let bottom = self.dividers.graphs.size(ui, Panel::bottom("graphs").frame(margin(0, 0)));
            let shown = bottom.show(ui, |ui| self.graphs(ui));
            self.dividers.graphs.follow(ui, shown);
        } else {
            Panel::bottom("tabs").frame(margin(0, 0)).show(ui, |ui| self.graphs(ui));
        }
        let side = self.dividers.controls.size(ui, Panel::right("controls").frame(margin(10, 6)));
        let shown = side.show(ui, |ui| self.controls(ui));
        self.dividers.controls.follow(ui, shown);

        Panel::top("transport")
            .frame(margin(8, 6))
            .show(ui, |ui| ui.horizontal_wrapped(|ui| self.preview.toolbar(ui, &mut self.stage)));
        if self.stage.pictures.viewing.has_strip {
            let height = (room.y * 0.07).clamp(36.0, 72.0).round() + strip::CAPTION_HEIGHT + 10.0;
            let bar = Panel::bottom("strip")
                .frame(margin(8, 5))
                .exact_size(height)
                .show_separator_line(false);
            bar.show(ui, |ui| strip::show(ui, &mut self.stage.pictures));
        }
        CentralPanel::no_frame()
            .frame(margin(0, 0))
            .show(ui, |ui| self.preview.show(ui, &mut self.stage));
        // A control or the graph may have edited an example, which is then no longer just on show.
        self.welcome.take_if(|_| self.document.is_unsaved());
    }

    fn controls(&mut self, ui: &mut Ui) {
        ui.take_available_space();
        let Some((plan, values, sources)) = self.stage.controls() else { return };
        match controls::show(ui, plan, values, sources) {
            Some(controls::Wish::WriteBack(only)) => self.write_back(only.as_deref()),
            Some(controls::Wish::Browse { input }) => self.browse(Purpose::Input(input)),
            None => {}
        }
    }

    fn graphs(&mut self, ui: &mut Ui) {
        let checked = self.checked.clone();
        let (mut change, is_open) = (None, self.tab.is_some());
        margin(8, 5).show(ui, |ui| {
            ui.horizontal(|ui| {
                for (tab, label) in [(Tab::Passes, "Passes"), (Tab::Weave, "Weave")] {
                    if ui.selectable_label(self.tab == Some(tab), label).clicked() {
                        self.tab = Some(tab).filter(|tab| self.tab != Some(*tab));
                    }
                }
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    match (self.tab, self.stage.running(), &checked) {
                        (Some(Tab::Weave), _, Some(checked)) => {
                            change = self.weave.toolbar(ui, checked)
                        }
                        (_, Some(running), _) => self.passes.summary(ui, running),
                        _ => {}
                    }
                });
            });
        });
        match (self.tab.filter(|_| is_open), self.stage.running(), &checked) {
            (Some(Tab::Passes), Some(running), _) => {
                if let Some(span) = self.passes.show(ui, running, &self.stage.timings) {
                    let range = Shift::between(running.checked.text(), &self.document.text)
                        .range(span.range());
                    self.editor.reveal(&self.ctx, range);
                    self.welcome = None;
                }
            }
            (Some(Tab::Weave), _, Some(checked)) => {
                change = self.weave.show(ui, checked).or(change)
            }
            _ => {}
        }
        if is_open {
            ui.take_available_space();
        }
        if let (Some(change), Some(checked)) = (change, checked) {
            self.change_weave(&checked, &change);
        }
    }
}

/// A message across the window, and the answer that was clicked.
fn banner(
    ui: &mut Ui,
    id: &str,
    color: Color32,
    message: &str,
    answers: &[&'static str],
) -> Option<&'static str> {
    let shown =
        Panel::top(id).frame(margin(12, 6).fill(PAPER.lerp_to_gamma(color, 0.2))).show(ui, |ui| {
            let reversed: Vec<_> = answers.iter().rev().copied().collect();
            let text = |ui: &mut Ui| {
                ui.add(egui::Label::new(theme::prose(message, Color32::WHITE)).selectable(true))
            };
            egui::Sides::new().shrink_left().wrap().show(ui, text, |ui| buttons(ui, &reversed)).1
        });
    shown.inner
}
