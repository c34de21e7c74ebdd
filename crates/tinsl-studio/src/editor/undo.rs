//! Makes undo and redo act on the text from anywhere in the window, at the first press.

use eframe::egui::text::CCursorRange;
use eframe::egui::text_edit::TextEditState;
use eframe::egui::util::undoer::Undoer;
use eframe::egui::{Context, Event, Id, Key};

type State = (CCursorRange, String);
type Step = for<'a> fn(&'a mut Undoer<State>, &State) -> Option<&'a State>;

/// If undo or redo was pressed, readies the editor with this id to take the key itself.
pub fn prepare(ctx: &Context, editor: Id, text: &str) {
    let Some(step) = ctx.input(|input| input.events.iter().find_map(step_for)) else { return };
    let is_in_another_field =
        ctx.text_edit_focused() && !ctx.memory(|memory| memory.has_focus(editor));
    if is_in_another_field || ctx.memory(|memory| memory.top_modal_layer().is_some()) {
        return;
    }
    ctx.memory_mut(|memory| memory.request_focus(editor));
    let mut stored = TextEditState::load(ctx, editor).unwrap_or_default();
    let start = (stored.cursor.char_range().unwrap_or_default(), text.to_owned());
    // egui counts each move of the caret as a step. Those are taken here.
    let (moves, _) = skip_moves(&mut stored.undoer(), &start, step, usize::MAX);
    let mut undoer = stored.undoer();
    let (_, caret) = skip_moves(&mut undoer, &start, step, moves);
    stored.set_undoer(undoer);
    stored.cursor.set_char_range(Some(caret));
    stored.store(ctx, editor);
}

fn step_for(event: &Event) -> Option<Step> {
    match event {
        Event::Key { key, pressed: true, modifiers, .. } if modifiers.command => match key {
            Key::Z if !modifiers.shift => Some(Undoer::undo),
            Key::Z | Key::Y => Some(Undoer::redo),
            _ => None,
        },
        _ => None,
    }
}

/// Takes up to `most` steps, until one changes the text. Gives how many did not, and their caret.
fn skip_moves(
    undoer: &mut Undoer<State>,
    start: &State,
    step: Step,
    most: usize,
) -> (usize, CCursorRange) {
    let (mut moves, mut state) = (0, start.clone());
    while moves < most
        && let Some(next) = step(undoer, &state).filter(|next| next.1 == state.1)
    {
        (moves, state.0) = (moves + 1, next.0);
    }
    (moves, state.0)
}
