//! The list of completions under the caret.

use eframe::egui::{self, Button, Event, Key, Pos2, RichText, Ui, vec2};

use super::vocabulary::{self, Entry};
use crate::compile::Checked;
use crate::text::{Edit, catalog};
use crate::theme;

const SHOWN: usize = 8;
const WIDTH: f32 = 340.0;

pub struct Completion {
    entries: Vec<Entry>,
    selected: usize,
    /// Where the caret was when the list was made.
    pub caret: usize,
    /// Enter ends the line unless the user has turned to the list.
    is_engaged: bool,
    pub area: egui::Rect,
}

pub enum Verdict {
    Accept,
    Dismiss,
}

impl Completion {
    /// Unless it is asked for, a list opens from the second letter, and closes on a whole name.
    pub fn open(
        text: &str,
        caret: usize,
        checked: Option<&Checked>,
        is_asked_for: bool,
    ) -> Option<Self> {
        let typed = &text[vocabulary::name_start(text, caret)..caret];
        if !is_asked_for && typed.chars().count() < 2 && !text[..caret].ends_with('@') {
            return None;
        }
        let entries = vocabulary::complete(text, caret, checked);
        let is_wanted = !entries.is_empty()
            && (is_asked_for || entries.iter().all(|entry| entry.name != typed));
        is_wanted.then_some(Self {
            entries,
            selected: 0,
            caret,
            is_engaged: is_asked_for,
            area: egui::Rect::NOTHING,
        })
    }

    /// Takes the keys that are meant for the list. Once text has been typed, it is out of date.
    pub fn take_keys(&mut self, events: &mut Vec<Event>) -> Option<Verdict> {
        let (mut verdict, mut is_current) = (None, true);
        events.retain(|event| {
            is_current &= verdict.is_none() && !matches!(event, Event::Text(_) | Event::Paste(_));
            let Event::Key { key, pressed: true, modifiers, .. } = event else { return true };
            match key {
                _ if !is_current || modifiers.any() => return true,
                Key::ArrowDown | Key::ArrowUp => {
                    let step = if *key == Key::ArrowDown { 1 } else { self.entries.len() - 1 };
                    (self.selected, self.is_engaged) =
                        ((self.selected + step) % self.entries.len(), true);
                }
                Key::Tab => verdict = Some(Verdict::Accept),
                Key::Enter if self.is_engaged => verdict = Some(Verdict::Accept),
                Key::Escape => verdict = Some(Verdict::Dismiss),
                _ => return true,
            }
            false
        });
        verdict
    }

    /// The edits that put the selected name in, and where the caret goes.
    pub fn edits(&self, text: &str) -> (Vec<Edit>, usize) {
        let entry = &self.entries[self.selected];
        let start = vocabulary::name_start(text, self.caret);
        let import = entry
            .import
            .and_then(|module| catalog::reach(text, module).1)
            .filter(|(range, _)| range.start <= start);
        let caret = start + entry.name.len() + import.as_ref().map_or(0, |(_, line)| line.len());
        (import.into_iter().chain([(start..self.caret, entry.name.clone())]).collect(), caret)
    }

    /// Says whether an entry was clicked.
    pub fn show(&mut self, ui: &Ui, at: Pos2) -> bool {
        let area = egui::Area::new(egui::Id::unique("completion"))
            .order(egui::Order::Foreground)
            .fixed_pos(at)
            .fade_in(false);
        let shown = area.show(ui.ctx(), |ui| {
            egui::Frame::popup(ui.style()).inner_margin(4).show(ui, |ui| self.list(ui)).inner
        });
        self.area = shown.response.rect;
        shown.inner
    }

    fn list(&mut self, ui: &mut Ui) -> bool {
        ui.set_width(WIDTH);
        ui.spacing_mut().item_spacing.y = 1.0;
        let mut is_clicked = false;
        let first = (self.selected + 1).saturating_sub(SHOWN);
        for (index, entry) in self.entries.iter().enumerate().skip(first).take(SHOWN) {
            let name = RichText::new(&entry.name).font(theme::CODE);
            let note = if entry.import.is_some() {
                "import"
            } else {
                entry.signature.split(' ').next().unwrap_or_default()
            };
            let button = Button::selectable(index == self.selected, name)
                .right_text(RichText::new(note).small().weak());
            if ui.add(button.min_size(vec2(WIDTH, 0.0))).accessible_name(&entry.name).clicked() {
                (self.selected, is_clicked) = (index, true);
            }
        }
        ui.separator();
        let entry = &self.entries[self.selected];
        if entry.signature.contains(' ') {
            ui.label(RichText::new(&entry.signature).font(theme::SMALL_CODE).color(theme::BLUE));
        }
        if !entry.doc.is_empty() {
            ui.label(theme::prose(&entry.doc, theme::INK));
        }
        let place = format!("Tab to accept    {} of {}", self.selected + 1, self.entries.len());
        ui.label(RichText::new(place).small().weak());
        is_clicked
    }
}
