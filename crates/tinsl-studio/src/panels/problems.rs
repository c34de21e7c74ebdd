//! The list of errors and warnings.

use std::ops::Range;

use eframe::egui::{self, RichText, Ui};

use crate::compile::Checked;
use crate::editor::marks::{self, Mark};
use crate::theme;

const MOST_SHOWN: usize = 50;

/// Returns the place of the one that was clicked.
pub fn show(ui: &mut Ui, checked: &Checked, text: &str) -> Option<Range<usize>> {
    let mut marks = marks::marks(checked, text);
    marks.sort_by_key(|mark| !mark.diagnostic.is_error());
    let mut chosen = None;
    egui::ScrollArea::vertical().id_salt("problems").auto_shrink(false).show(ui, |ui| {
        for Mark { diagnostic, range } in marks.into_iter().take(MOST_SHOWN) {
            ui.horizontal_top(|ui| {
                let line = text[..text.floor_char_boundary(range.start)].matches('\n').count() + 1;
                let place =
                    egui::Button::new(RichText::new(format!("line {line}")).small()).small();
                if ui
                    .add(place)
                    .on_hover_text(format!(
                        "{} {}",
                        diagnostic.severity(),
                        diagnostic.code.as_str()
                    ))
                    .clicked()
                {
                    chosen = Some(range);
                }
                ui.vertical(|ui| {
                    ui.spacing_mut().item_spacing.y = 2.0;
                    ui.style_mut().interaction.selectable_labels = true;
                    marks::describe(ui, diagnostic, checked);
                });
            });
        }
    });
    chosen
}

/// How many errors and warnings there are, in words.
pub fn summary(checked: &Checked) -> Option<RichText> {
    let diagnostics = &checked.compilation.diagnostics;
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    match (errors, diagnostics.len()) {
        (0, 0) => None,
        (0, warnings) => {
            Some(RichText::new(theme::count(warnings, "warning", "warnings")).color(theme::GOLD))
        }
        _ => Some(RichText::new(theme::count(errors, "error", "errors")).color(theme::RED)),
    }
}
