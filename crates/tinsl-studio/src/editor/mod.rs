//! The text editor.

mod completion;
mod highlight;
mod keys;
pub mod marks;
mod undo;
pub mod vocabulary;

use std::ops::Range;
use std::sync::Arc;

use completion::{Completion, Verdict};
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::text_edit::{TextEditOutput, TextEditState};
use eframe::egui::{
    self, Align2, Context, Event, Galley, Id, Key, Margin, Modifiers, Rect, TextBuffer, TextEdit,
    Ui, pos2, vec2,
};
use vocabulary::Entry;

use crate::compile::Checked;
use crate::text::{self, Edit, Shift, byte_of, character_of};
use crate::theme;

const GUTTER: i8 = 44;

#[derive(Default)]
pub struct Editor {
    completion: Option<Completion>,
    /// The latest layout, with its width and scale.
    layout: Option<(Arc<Galley>, [f32; 2])>,
    /// What to select and scroll to. egui keeps a selection only once the editor has the keyboard.
    revealing: Option<Range<usize>>,
    /// What the name at the caret means, with the caret and the length of text that it is for.
    hint: (Option<Entry>, [usize; 2]),
}

impl Editor {
    /// Starts on another document.
    pub fn clear(&mut self, ctx: &Context) {
        *self = Self { revealing: Some(0..0), ..Self::default() };
        let mut state = TextEditState::default();
        state.cursor.set_char_range(Some(CCursorRange::default()));
        state.store(ctx, id());
    }

    /// Changes the text as one step that can be undone.
    pub fn replace(&mut self, ctx: &Context, text: &mut String, new: String) {
        let mut state = TextEditState::load(ctx, id()).unwrap_or_default();
        let mut undoer = state.undoer();
        undoer.add_undo(&(state.cursor.char_range().unwrap_or_default(), text.clone()));
        let kept = Shift::between(text, &new).range(selection(ctx, text));
        *text = new;
        self.revealing = None;
        undoer.add_undo(&(cursors(text, kept.clone()), text.clone()));
        state.set_undoer(undoer);
        state.cursor.set_char_range(Some(cursors(text, kept)));
        state.store(ctx, id());
        self.completion = None;
    }

    /// Selects a range, scrolls to it and takes the keyboard.
    pub fn reveal(&mut self, ctx: &Context, range: Range<usize>) {
        self.revealing = Some(range);
        ctx.request_repaint();
    }

    pub fn hint(&self) -> Option<&Entry> {
        self.hint.0.as_ref()
    }

    pub fn show(&mut self, ui: &mut Ui, text: &mut String, checked: Option<&Checked>) {
        let ctx = ui.ctx().clone();
        undo::prepare(&ctx, id(), text);
        let has_focus = ctx.memory(|memory| memory.has_focus(id()));
        let is_asked =
            has_focus && ctx.input_mut(|input| input.consume_key(Modifiers::CTRL, Key::Space));
        if has_focus {
            self.take_keys(&ctx, text);
        }
        let typed = ctx.input(|input| {
            input.events.iter().rev().find_map(|event| match event {
                Event::Text(typed) => Some(typed.chars().last()),
                Event::Paste(_) => Some(None),
                _ => None,
            })
        });
        let scroll =
            egui::ScrollArea::vertical().id_salt("editor").auto_shrink(false).animated(false);
        let output = scroll.show(ui, |ui| self.text_area(ui, text, checked)).inner;

        let caret = selection(&ctx, text);
        let has_changed = output.response.response.changed();
        if has_changed
            && typed.flatten() == Some('}')
            && let Some(edit) = keys::close_brace(text, caret.end)
        {
            let end = edit.0.start + edit.1.len() + 1;
            *text = text::apply(text, vec![edit]);
            select(&ctx, text, end..end);
            self.completion = None;
            return ctx.request_repaint();
        }
        if is_asked || has_changed && (typed.flatten().is_some() || self.completion.is_some()) {
            self.completion = Completion::open(text, caret.end, checked, is_asked);
        }
        let pointer = ctx.pointer_latest_pos();
        self.completion.take_if(|list| {
            let is_pointed_at = pointer.is_some_and(|at| list.area.contains(at));
            caret != (list.caret..list.caret) || !(has_focus || is_pointed_at)
        });
        if let Some(list) = &mut self.completion {
            let start = CCursor::new(character_of(text, vocabulary::name_start(text, list.caret)));
            let at =
                output.galley_pos + output.galley.pos_from_cursor(start).left_bottom().to_vec2();
            if list.show(ui, at + vec2(-12.0, 2.0)) {
                self.accept(&ctx, text);
                ctx.memory_mut(|memory| memory.request_focus(id()));
            }
        }
        if self.hint.1 != [caret.end, text.len()] {
            self.hint = (
                vocabulary::explain(text, selection(&ctx, text).end, checked),
                [caret.end, text.len()],
            );
        }
    }

    fn take_keys(&mut self, ctx: &Context, text: &mut String) {
        match self
            .completion
            .as_mut()
            .and_then(|list| ctx.input_mut(|input| list.take_keys(&mut input.events)))
        {
            Some(Verdict::Accept) => self.accept(ctx, text),
            Some(Verdict::Dismiss) => self.completion = None,
            None => {}
        }
        let selected = selection(ctx, text);
        let edits =
            ctx.input_mut(|input| keys::translate(&mut input.events, text, selected.clone()));
        if !edits.is_empty() {
            let carry = |at: usize| {
                let earlier = edits.iter().filter(|(range, _)| {
                    range.start < at || selected.is_empty() && range.start == at
                });
                earlier.fold(at, |moved, (range, new): &Edit| {
                    moved + new.len() - (range.end.min(at) - range.start)
                })
            };
            let moved = carry(selected.start)..carry(selected.end);
            self.replace(ctx, text, text::apply(text, edits));
            select(ctx, text, moved);
        }
    }

    fn accept(&mut self, ctx: &Context, text: &mut String) {
        if let Some(list) = self.completion.take() {
            let (edits, caret) = list.edits(text);
            self.replace(ctx, text, text::apply(text, edits));
            select(ctx, text, caret..caret);
        }
    }

    fn text_area(
        &mut self,
        ui: &mut Ui,
        text: &mut String,
        checked: Option<&Checked>,
    ) -> TextEditOutput {
        let current_line = ui.painter().add(egui::Shape::Noop);
        // A click elsewhere is about to take it away.
        let has_keyboard = ui.memory(|memory| memory.has_focus(id()))
            && !ui.input(|input| input.pointer.any_click());
        let revealed = self
            .revealing
            .take_if(|_| has_keyboard)
            .inspect(|range| select(ui.ctx(), text, range.clone()));
        let mut job = None;
        let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
            let key = [width, ui.pixels_per_point()];
            // Lexing is skipped for an unchanged text; egui's own cache spares the layout.
            let mut wanted = match &self.layout {
                Some((galley, made_for)) if *made_for == key && galley.text() == text.as_str() => {
                    (*galley.job).clone()
                }
                _ => highlight::highlight(text.as_str()),
            };
            wanted.wrap.max_width = width;
            let galley = ui.fonts_mut(|fonts| fonts.layout_job(wanted));
            job = Some((Arc::clone(&galley), key));
            galley
        };
        let keeps = egui::EventFilter {
            tab: true,
            horizontal_arrows: true,
            vertical_arrows: true,
            escape: true,
        };
        let output = TextEdit::multiline(text)
            .id(id())
            .font(theme::CODE)
            .event_filter(keeps)
            .frame(egui::Frame::NONE.inner_margin(Margin {
                left: GUTTER,
                right: 10,
                top: 8,
                bottom: 8,
            }))
            .desired_width(f32::INFINITY)
            .min_size(ui.available_size())
            .align(Align2::LEFT_TOP)
            .layouter(&mut layouter)
            .show(ui);
        self.layout = job;
        let response = output.response.response.clone().accessible_name("Source");
        let (galley, origin) = (&output.galley, output.galley_pos);
        if self.revealing.is_some() && !ui.memory(|memory| memory.has_focus(id())) {
            response.request_focus();
        }
        if let Some(at) = revealed.map(|range| character_of(text, range.start)) {
            ui.scroll_to_rect(
                galley.pos_from_cursor(CCursor::new(at)).translate(origin.to_vec2()).expand(40.0),
                None,
            );
        }
        let caret_row =
            output.cursor_range.map(|range| galley.layout_from_cursor(range.primary).row);
        let mut number = 1;
        for (index, row) in galley.rows.iter().enumerate() {
            let band = Rect::from_x_y_ranges(
                response.rect.x_range(),
                row.rect().translate(origin.to_vec2()).y_range(),
            );
            if caret_row == Some(index) {
                ui.painter().set(
                    current_line,
                    egui::Shape::rect_filled(band.translate(vec2(0.0, -1.0)), 0, theme::PANEL),
                );
            }
            if ui.is_rect_visible(band) && (index == 0 || galley.rows[index - 1].ends_with_newline)
            {
                let color = if caret_row == Some(index) {
                    theme::INK
                } else {
                    theme::FAINT.gamma_multiply(0.7)
                };
                ui.painter().text(
                    pos2(origin.x - 12.0, band.top() + 3.0),
                    Align2::RIGHT_TOP,
                    number,
                    theme::SMALL_CODE,
                    color,
                );
            }
            number += usize::from(row.ends_with_newline);
        }
        if let Some(checked) = checked {
            marks::paint(ui, galley, origin, checked);
        }
        output
    }
}

fn id() -> Id {
    Id::unique("source")
}

/// The selection, in bytes.
fn selection(ctx: &Context, text: &str) -> Range<usize> {
    let range = TextEditState::load(ctx, id())
        .and_then(|state| state.cursor.char_range())
        .unwrap_or_default();
    let characters = range.as_sorted_char_range();
    byte_of(text, characters.start.0)..byte_of(text, characters.end.0)
}

fn select(ctx: &Context, text: &str, range: Range<usize>) {
    let mut state = TextEditState::load(ctx, id()).unwrap_or_default();
    state.cursor.set_char_range(Some(cursors(text, range)));
    state.store(ctx, id());
}

fn cursors(text: &str, range: Range<usize>) -> CCursorRange {
    CCursorRange::two(
        CCursor::new(character_of(text, range.start)),
        CCursor::new(character_of(text, range.end)),
    )
}
