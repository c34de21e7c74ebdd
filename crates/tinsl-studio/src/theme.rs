//! Colours and type.

use eframe::egui::{
    self, Color32, FontId, Margin, RichText, Stroke, TextFormat, TextStyle, text::LayoutJob, vec2,
};

pub const WELL: Color32 = Color32::from_rgb(0x12, 0x13, 0x18);
pub const PAPER: Color32 = Color32::from_rgb(0x18, 0x1a, 0x21);
pub const PANEL: Color32 = Color32::from_rgb(0x1f, 0x22, 0x2b);
pub const RAISED: Color32 = Color32::from_rgb(0x2e, 0x32, 0x3f);
pub const LINE: Color32 = Color32::from_rgb(0x44, 0x4a, 0x5c);
pub const FAINT: Color32 = Color32::from_rgb(0x8b, 0x93, 0xa7);
pub const INK: Color32 = Color32::from_rgb(0xdc, 0xe0, 0xea);
pub const GOLD: Color32 = Color32::from_rgb(0xf2, 0xc1, 0x66);
pub const RED: Color32 = Color32::from_rgb(0xff, 0x6b, 0x72);
pub const GREEN: Color32 = Color32::from_rgb(0x9b, 0xd5, 0x8a);
pub const BLUE: Color32 = Color32::from_rgb(0x7d, 0xb8, 0xff);
pub const TEAL: Color32 = Color32::from_rgb(0x62, 0xd2, 0xc8);
pub const VIOLET: Color32 = Color32::from_rgb(0xc8, 0x9c, 0xf5);
pub const ORANGE: Color32 = Color32::from_rgb(0xf5, 0x9e, 0x72);

pub const CODE: FontId = FontId::monospace(13.0);
pub const SMALL_CODE: FontId = FontId::monospace(11.5);
pub const SMALL: FontId = FontId::proportional(12.0);

pub fn install(ctx: &egui::Context) {
    ctx.set_theme(egui::Theme::Dark);
    ctx.style_mut_of(egui::Theme::Dark, |style| {
        style.text_styles.insert(TextStyle::Small, SMALL);
        style.spacing.button_padding = vec2(7.0, 3.0);
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.interact_size.y = 21.0;
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.3;
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (PANEL, PANEL, WELL);
        visuals.window_stroke = Stroke::new(1.0, LINE);
        visuals.weak_text_color = Some(FAINT);
        visuals.slider_trailing_fill = true;
        visuals.selection.bg_fill = Color32::from_rgb(0x35, 0x52, 0x80);
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.text_cursor.stroke.color = GOLD;
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke.color = RAISED;
        (widgets.noninteractive.fg_stroke.color, widgets.inactive.fg_stroke.color) = (INK, INK);
        (widgets.inactive.bg_fill, widgets.inactive.weak_bg_fill) = (LINE, RAISED);
        (widgets.hovered.bg_fill, widgets.hovered.weak_bg_fill) = (LINE, LINE);
    });
}

/// A panel's frame. It has no fill, because large fills cost a software rasteriser dearly.
pub fn margin(x: i8, y: i8) -> egui::Frame {
    egui::Frame::NONE.inner_margin(Margin::symmetric(x, y))
}

/// The title of a part of a panel.
pub fn caption(text: &str) -> RichText {
    RichText::new(text.to_uppercase()).size(11.0).extra_letter_spacing(1.0).color(FAINT)
}

/// A message in which what stands between backticks is set as code.
pub fn prose(text: &str, color: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (index, part) in text.split('`').enumerate() {
        let font =
            if index % 2 == 0 { FontId::proportional(13.0) } else { FontId::monospace(12.0) };
        let format = TextFormat { valign: egui::Align::Center, ..TextFormat::simple(font, color) };
        job.append(part, 0.0, format);
    }
    job
}

/// `1 draw` or `2 draws`.
pub fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}
