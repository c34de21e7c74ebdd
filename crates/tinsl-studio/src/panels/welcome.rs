//! The menu of examples that stands in for the editor at the start.

use eframe::egui::{self, Align2, FontId, RichText, Role, Sense, Ui, WidgetInfo, vec2};

use crate::examples::EXAMPLES;
use crate::theme;

pub enum Wish {
    /// To see the example with this index running.
    Glimpse(usize),
    Edit(usize),
    New,
    Open,
}

pub fn show(ui: &mut Ui, running: usize) -> Option<Wish> {
    let mut wish = None;
    ui.label(RichText::new("Tinsl Studio").size(24.0).color(theme::GOLD));
    ui.weak("Point at an example to see it run, and click to edit it.");
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        for (label, asked) in [("New effect", Wish::New), ("Open a file…", Wish::Open)] {
            if ui.button(label).clicked() {
                wish = Some(asked);
            }
        }
    });
    ui.add_space(8.0);
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for (index, example) in EXAMPLES.iter().enumerate() {
            let width = ui.available_width();
            let about = ui.painter().layout(
                example.about().to_owned(),
                theme::SMALL,
                theme::FAINT,
                width - 24.0,
            );
            let (rect, response) =
                ui.allocate_exact_size(vec2(width, about.size().y + 33.0), Sense::click());
            response.widget_info(|| WidgetInfo::labeled(Role::Button, true, example.title));
            if index == running || response.hovered() {
                ui.painter().rect_filled(rect, 5, theme::RAISED);
            }
            let color = if index == running { theme::GOLD } else { theme::INK };
            ui.painter().text(
                rect.min + vec2(12.0, 6.0),
                Align2::LEFT_TOP,
                example.title,
                FontId::proportional(15.0),
                color,
            );
            let lines = theme::count(
                example
                    .text
                    .lines()
                    .filter(|line| !line.is_empty() && !line.starts_with("//"))
                    .count(),
                "line",
                "lines",
            );
            ui.painter().text(
                rect.right_top() + vec2(-12.0, 9.0),
                Align2::RIGHT_TOP,
                lines,
                theme::SMALL,
                theme::FAINT,
            );
            ui.painter().galley(rect.min + vec2(12.0, 26.0), about, theme::FAINT);
            if response.clicked() {
                wish = Some(Wish::Edit(index));
            } else if index != running && (response.hovered() || response.gained_focus()) {
                wish = Some(Wish::Glimpse(index));
            }
        }
    });
    wish
}
