//! Diagnostics, drawn on the text.

use std::ops::Range;

use eframe::egui::text::CCursor;
use eframe::egui::{
    self, Align2, Color32, Galley, Pos2, Rect, RichText, Role, Sense, Stroke, Ui, WidgetInfo, pos2,
    vec2,
};
use tinsl_compiler::diagnostic::Diagnostic;
use tinsl_compiler::source::ROOT;

use crate::compile::Checked;
use crate::text::catalog::{self, Target};
use crate::text::{Shift, character_of};
use crate::theme;

/// A diagnostic, and its place in the text as that is now.
pub struct Mark<'a> {
    pub diagnostic: &'a Diagnostic,
    pub range: Range<usize>,
}

/// One that lies in another file is marked on the call, or else the import, that leads there.
pub fn marks<'a>(checked: &'a Checked, text: &str) -> Vec<Mark<'a>> {
    let shift = Shift::between(checked.text(), text);
    let import = |diagnostic: &Diagnostic| {
        let source = &checked.compilation.sources[diagnostic.span.source];
        let imports = catalog::imports(checked.text());
        let leads_there = |target: &Target| matches!(target, Target::File(path) if catalog::is_file(source, path));
        let direct = imports.iter().find(|import| leads_there(&import.target));
        let file = imports.iter().find(|import| matches!(import.target, Target::File(_)));
        direct.or(file).map_or(0..0, |import| import.place.clone())
    };
    let mark = |diagnostic: &'a Diagnostic| {
        let mut spans =
            [diagnostic.span].into_iter().chain(diagnostic.labels.iter().map(|(span, _)| *span));
        let range = spans
            .find(|span| span.source == ROOT)
            .map_or_else(|| import(diagnostic), |span| span.range());
        Mark { diagnostic, range: shift.range(range) }
    };
    checked.compilation.diagnostics.iter().map(mark).collect()
}

pub fn color(diagnostic: &Diagnostic) -> Color32 {
    if diagnostic.is_error() { theme::RED } else { theme::GOLD }
}

/// Underlines each mark, and writes the first message of each line after it.
pub fn paint(ui: &Ui, galley: &Galley, origin: Pos2, checked: &Checked) {
    let text = galley.text();
    let mut noted_rows = Vec::new();
    for (index, Mark { diagnostic, range }) in marks(checked, text).into_iter().enumerate() {
        let [start, end] = [range.start, range.end].map(|at| CCursor {
            prefer_next_row: at == range.start,
            ..CCursor::new(character_of(text, at))
        });
        let row = galley.layout_from_cursor(start).row;
        let Some(row_rect) = galley.rows.get(row).map(|row| row.rect().translate(origin.to_vec2()))
        else {
            continue;
        };
        let left = origin.x + galley.pos_from_cursor(start).left();
        let right = if galley.layout_from_cursor(end).row == row {
            origin.x + galley.pos_from_cursor(end).left()
        } else {
            row_rect.right()
        };
        let rect = Rect::from_x_y_ranges(left..=right.max(left + 8.0), row_rect.y_range());
        if !ui.is_rect_visible(rect) {
            continue;
        }
        let color = color(diagnostic);
        let crest = |step: usize| {
            pos2(
                rect.left() + 2.5 * step as f32,
                rect.bottom() - if step.is_multiple_of(2) { 1.0 } else { 3.5 },
            )
        };
        ui.painter().line(
            (0..=(rect.width() / 2.5) as usize).map(crest).collect(),
            Stroke::new(1.2, color),
        );

        let response = ui.interact(rect, ui.unique_id().with(("mark", index)), Sense::hover());
        response.widget_info(|| {
            WidgetInfo::labeled(
                Role::Mark,
                true,
                format!("{}: {}", diagnostic.severity(), diagnostic.message),
            )
        });
        response.on_hover_ui(|ui| describe(ui, diagnostic, checked));

        let room = ui.clip_rect().right() - row_rect.right() - 36.0;
        if room > 80.0 && !noted_rows.contains(&row) {
            noted_rows.push(row);
            let mut job = egui::text::LayoutJob::simple_singleline(
                diagnostic.message.clone(),
                theme::SMALL,
                color,
            );
            job.wrap = egui::text::TextWrapping::truncate_at_width(room);
            let note = ui.painter().layout_job(job);
            let place = Align2::LEFT_CENTER
                .anchor_size(row_rect.right_center() + vec2(20.0, -1.0), note.size());
            ui.painter().rect_filled(place.expand2(vec2(5.0, 1.0)), 3, color.gamma_multiply(0.12));
            ui.painter().galley(place.min, note, color);
        }
    }
}

/// The whole of a diagnostic. One in another file comes with its lines, which are not on show.
pub fn describe(ui: &mut Ui, diagnostic: &Diagnostic, checked: &Checked) {
    let sources = &checked.compilation.sources;
    ui.label(theme::prose(&diagnostic.message, color(diagnostic)));
    if diagnostic.span.source != ROOT {
        let rendered = diagnostic.render(sources, false);
        let snippet = rendered.split_once('\n').map_or("", |(_, rest)| rest);
        ui.label(RichText::new(snippet).font(theme::SMALL_CODE));
        return;
    }
    for (span, label) in &diagnostic.labels {
        ui.label(theme::prose(&format!("{}: {label}", span.describe(sources)), theme::FAINT));
    }
    if let Some(help) = &diagnostic.help {
        ui.label(theme::prose(help, theme::INK));
    }
}
