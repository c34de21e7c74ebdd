//! The picture, with its transport, zoom, split and readout.

use eframe::egui::{
    self, Align2, Color32, CursorIcon, Pos2, Rect, Response, RichText, Role, Sense, Stroke, Ui,
    Vec2, WidgetInfo, pos2, vec2,
};

use crate::stage::Stage;
use crate::theme;

const ZOOMS: [f32; 6] = [0.25, 0.5, 1.0, 2.0, 4.0, 16.0];

pub struct Preview {
    /// Screen pixels for each of the picture's. With none, it fits.
    zoom: Option<f32>,
    pan: Vec2,
    split: f32,
    /// The zoom in effect.
    scale: f32,
}

impl Default for Preview {
    fn default() -> Self {
        Self { zoom: None, pan: Vec2::ZERO, split: 0.5, scale: 1.0 }
    }
}

impl Preview {
    pub fn toolbar(&mut self, ui: &mut Ui, stage: &mut Stage) {
        let verb = if stage.is_playing { "Pause" } else { "Play" };
        if ui.add(egui::Button::new(verb).min_size(vec2(50.0, 0.0))).on_hover_text("F5").clicked() {
            stage.is_playing = !stage.is_playing;
        }
        if ui.button("Step").on_hover_text("One frame of 1/60 s (F6)").clicked() {
            stage.step();
        }
        if ui.button("Reset").on_hover_text("Clear the textures and the clock (F7)").clicked() {
            stage.reset();
        }
        ui.separator();
        let label = if self.zoom.is_some() {
            format!("{:.0}%", self.scale * 100.0)
        } else {
            "Fit".to_owned()
        };
        let menu = egui::ComboBox::from_id_salt("zoom").width(58.0).selected_text(label).show_ui(
            ui,
            |ui| {
                for zoom in [None].into_iter().chain(ZOOMS.map(Some)) {
                    let label =
                        zoom.map_or("Fit".to_owned(), |zoom| format!("{:.0}%", zoom * 100.0));
                    if ui.selectable_value(&mut self.zoom, zoom, label).clicked() {
                        self.pan = Vec2::ZERO;
                    }
                }
            },
        );
        menu.response
            .accessible_name("Zoom")
            .on_hover_text("Scroll over the picture to zoom, drag to pan, double-click to fit");
        let viewing = &mut stage.pictures.viewing;
        ui.toggle_value(&mut viewing.has_before, "Split")
            .on_hover_text("Before on the left, after on the right");
        ui.toggle_value(&mut viewing.has_strip, "Textures")
            .on_hover_text("Show every texture. This runs a second copy of the effect");
        if ui.available_size_before_wrap().x > 60.0 {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.label(
                    RichText::new(format!("{:.2} s", stage.seconds()))
                        .font(theme::SMALL_CODE)
                        .weak(),
                );
            });
        }
    }

    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage) {
        let (area, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        let pictures = &mut stage.pictures;
        let Some(after) = &pictures.after else { return };
        let size = vec2(after.size()[0] as f32, after.size()[1] as f32);
        let rect = self.place(ui, area, &response, size);
        let picture =
            ui.interact(rect.intersect(area), response.id.with("picture"), Sense::hover());
        picture.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Preview"));

        let painter = ui.painter_at(area);
        let is_sharp = self.scale >= 2.0 || self.scale == 1.0;
        pictures.screen.paint(&painter, after, rect, is_sharp);
        if let Some(before) = &pictures.before {
            let seen = rect.intersect(area);
            let x = seen.left() + seen.width() * self.split;
            pictures.screen.paint(
                &painter.with_clip_rect(Rect::everything_left_of(x)),
                before,
                rect,
                is_sharp,
            );
            painter.vline(x, seen.y_range(), Stroke::new(1.5, Color32::WHITE));
            painter.circle(
                pos2(x, seen.center().y),
                6.0,
                theme::PANEL,
                Stroke::new(1.5, Color32::WHITE),
            );
            tag(&painter, pos2(x - 10.0, seen.top() + 8.0), Align2::RIGHT_TOP, "before".to_owned());
            tag(&painter, pos2(x + 10.0, seen.top() + 8.0), Align2::LEFT_TOP, "after".to_owned());
            let grip = ui.interact(
                Rect::from_x_y_ranges(x - 7.0..=x + 7.0, seen.y_range()),
                response.id.with("split"),
                Sense::drag(),
            );
            grip.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Divider"));
            if let Some(at) =
                grip.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal).interact_pointer_pos()
            {
                self.split = ((at.x - seen.left()) / seen.width().max(1.0)).clamp(0.0, 1.0);
            }
        }
        if let Some(name) = pictures
            .viewing
            .texture
            .as_ref()
            .filter(|name| pictures.thumbnails.iter().any(|it| it.name == **name))
        {
            tag(
                &painter,
                area.left_top() + vec2(12.0, 10.0),
                Align2::LEFT_TOP,
                format!("texture {name}"),
            );
        }

        let pointer = response
            .hover_pos()
            .filter(|at| rect.contains(*at))
            .map(|at| (at - rect.min) / rect.size());
        pictures.viewing.pixel = pointer
            .map(|at| [0, 1].map(|axis| (at[axis] * size[axis]).min(size[axis] - 1.0) as u32));
        if let Some(at) = pointer {
            let [first, second] =
                ui.input(|input| [input.pointer.primary_down(), input.pointer.secondary_down()]);
            stage.values.mouse =
                Some([f64::from(at.x), f64::from(1.0 - at.y), f64::from(first), f64::from(second)]);
        } else if let Some(mouse) = &mut stage.values.mouse {
            mouse[2..].fill(0.0);
        }
        if let Some(([x, y], [r, g, b, a])) = pictures.reading {
            // As in `pos`, y grows upwards.
            let text = format!(
                "{x}, {}   {r:.3} {g:.3} {b:.3} {a:.3}",
                after.size()[1].saturating_sub(y + 1)
            );
            let place = tag(
                &painter,
                area.left_bottom() + vec2(12.0, -10.0),
                Align2::LEFT_BOTTOM,
                text.clone(),
            );
            ui.interact(place, response.id.with("readout"), Sense::hover())
                .widget_info(|| WidgetInfo::labeled(Role::Status, true, &text));
        }
    }

    /// Follows the wheel and drags, and says where the picture goes.
    fn place(&mut self, ui: &Ui, area: Rect, response: &Response, size: Vec2) -> Rect {
        let density = ui.pixels_per_point();
        let fit = ((area.size() - vec2(16.0, 12.0)) * density / size).min_elem().max(0.01);
        if let Some(at) = response.hover_pos() {
            let factor =
                ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 250.0).exp());
            if factor != 1.0 {
                let zoom = (self.scale * factor).clamp(fit.min(0.25), fit.max(64.0));
                // The pixel under the pointer stays there.
                self.pan += (at - area.center() - self.pan) * (1.0 - zoom / self.scale);
                self.zoom = Some(zoom);
            }
        }
        if response.double_clicked() {
            self.zoom = None;
        }
        self.scale = self.zoom.unwrap_or(fit);
        let shown = size * self.scale / density;
        let slack = ((shown - area.size()) / 2.0).max(Vec2::ZERO);
        self.pan = (self.pan + response.drag_delta()).clamp(-slack, slack);
        let corner = area.center() + self.pan - shown / 2.0;
        Rect::from_min_size((corner * density).round() / density, shown)
    }
}

fn tag(painter: &egui::Painter, at: Pos2, anchor: Align2, text: String) -> Rect {
    let galley = painter.layout_no_wrap(text, theme::SMALL_CODE, Color32::WHITE);
    let rect = anchor.anchor_size(at, galley.size());
    painter.rect_filled(rect.expand2(vec2(5.0, 3.0)), 3, Color32::from_black_alpha(190));
    painter.galley(rect.min, galley, Color32::WHITE);
    rect
}
