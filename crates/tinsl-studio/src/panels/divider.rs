//! Panels that keep their share of the window when that is resized.

use eframe::egui::{InnerResponse, Panel, Ui};

pub struct Divider {
    /// 0 for a panel at the side, and 1 for one at the bottom.
    axis: usize,
    share: f32,
    /// The least size of the panel, and of what is left beside it.
    least: [f32; 2],
    window: f32,
}

impl Divider {
    pub const fn new(axis: usize, share: f32, least: [f32; 2]) -> Self {
        Self { axis, share, least, window: 0.0 }
    }

    /// Gives a panel its size.
    pub fn size(&mut self, ui: &Ui, panel: Panel) -> Panel {
        let window = ui.ctx().content_rect().size()[self.axis];
        let (least, most) =
            (self.least[0], (ui.available_size()[self.axis] - self.least[1]).max(self.least[0]));
        if std::mem::replace(&mut self.window, window) == window {
            panel.resizable(true).size_range(least..=most)
        } else {
            panel.exact_size((window * self.share).clamp(least, most).round())
        }
    }

    /// Notes where the user has dragged the panel's edge.
    pub fn follow<T>(&mut self, ui: &Ui, shown: InnerResponse<T>) {
        if ui.ctx().dragged_id().is_some() || ui.ctx().drag_stopped_id().is_some() {
            self.share = shown.response.rect.size()[self.axis] / self.window;
        }
    }
}
