//! Every texture, small.

use eframe::egui::{
    self, Color32, Pos2, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2,
};

use crate::stage::{Pictures, Thumbnail};
use crate::theme;

pub const CAPTION_HEIGHT: f32 = 17.0;

pub fn show(ui: &mut Ui, pictures: &mut Pictures) {
    let height = ui.available_height() - CAPTION_HEIGHT;
    ui.style_mut().always_scroll_the_only_direction = true;
    egui::ScrollArea::horizontal().id_salt("strip").auto_shrink(false).show(ui, |ui| {
        ui.horizontal_top(|ui| {
            for Thumbnail { name, size: [width, tall], format, picture } in &pictures.thumbnails {
                let size = vec2(height * (*width as f32 / *tall as f32).clamp(1.0, 2.5), height);
                let (cell, response) =
                    ui.allocate_exact_size(size + vec2(0.0, CAPTION_HEIGHT), Sense::click());
                let is_chosen = pictures.viewing.texture.as_ref() == Some(name);
                response.widget_info(|| {
                    WidgetInfo::labeled(Role::Button, true, format!("texture {name}"))
                });
                let rect = Rect::from_min_size(cell.min, size);
                ui.painter().image(
                    picture.id,
                    rect,
                    Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
                    Color32::WHITE,
                );
                let color = if is_chosen {
                    theme::GOLD
                } else if response.hovered() {
                    theme::INK
                } else {
                    theme::LINE
                };
                ui.painter().rect_stroke(rect, 0, Stroke::new(1.0, color), StrokeKind::Inside);

                // A private texture's name starts with the calls that lead to it.
                let own = name.rsplit('/').next().unwrap_or(name);
                let mut job = egui::text::LayoutJob::simple_singleline(
                    own.to_owned(),
                    theme::SMALL_CODE,
                    if is_chosen { theme::GOLD } else { theme::INK },
                );
                job.wrap = egui::text::TextWrapping::truncate_at_width(size.x);
                ui.painter().galley(
                    rect.left_bottom() + vec2(1.0, 3.0),
                    ui.painter().layout_job(job),
                    theme::INK,
                );
                let then = if is_chosen {
                    "return to the output"
                } else {
                    "see it large and read its pixels"
                };
                if response
                    .on_hover_text(format!("{name}\n{width}x{tall}, {format:?}\nClick to {then}"))
                    .clicked()
                {
                    pictures.viewing.texture = (!is_chosen).then(|| name.clone());
                }
            }
        });
    });
}
