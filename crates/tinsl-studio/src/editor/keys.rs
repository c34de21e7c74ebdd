//! The keys that a code editor treats differently from a text box.

use std::ops::Range;

use eframe::egui::{Event, Key};

use crate::text::{Edit, indentation, line_end, line_start};

const INDENT: &str = "  ";

/// Rewrites Enter and Tab in place, so that they keep their order among the letters of one frame.
/// Keys that act on whole lines are taken out, and their edits returned.
pub fn translate(events: &mut Vec<Event>, text: &str, selection: Range<usize>) -> Vec<Edit> {
    let mut line = text[line_start(text, selection.start)..selection.start].to_owned();
    let mut edits = Vec::new();
    events.retain_mut(|event| {
        match event {
            Event::Text(typed) => line += typed,
            Event::Key { key: Key::Enter, pressed: true, modifiers, .. } if !modifiers.command => {
                let deeper = if line.trim_end().ends_with(['{', '(']) { INDENT } else { "" };
                line = format!("{}{deeper}", indentation(&line, 0));
                *event = Event::Paste(format!("\n{line}"));
            }
            Event::Key { key: Key::Tab, pressed: true, modifiers, .. } => {
                if modifiers.shift || !selection.is_empty() {
                    edits = shift_lines(text, &selection, modifiers.shift);
                    return false;
                }
                line += INDENT;
                *event = Event::Text(INDENT.to_owned());
            }
            Event::Key { key: Key::Slash, pressed: true, modifiers, .. } if modifiers.command => {
                edits = toggle_comments(text, &selection);
                return false;
            }
            _ => {}
        }
        true
    });
    edits
}

/// The edit that moves a `}`, just typed alone on its line, out by one level.
pub fn close_brace(text: &str, caret: usize) -> Option<Edit> {
    let start = line_start(text, caret);
    let mut depth = 0;
    let open = text[..start].rfind(|c| {
        depth += i32::from(c == '}') - i32::from(c == '{');
        depth < 0
    })?;
    (text[start..caret].trim_start() == "}")
        .then(|| (start..caret - 1, indentation(text, open).to_owned()))
}

/// The start and the text of each line that the selection touches, unless it is blank.
fn lines<'a>(
    text: &'a str,
    selection: &Range<usize>,
) -> impl Iterator<Item = (usize, &'a str)> + Clone {
    let mut at = line_start(text, selection.start);
    let ends_at_break = !selection.is_empty() && text[..selection.end].ends_with('\n');
    let end = if ends_at_break { selection.end } else { line_end(text, selection.end) };
    let place = move |line: &'a str| {
        at += line.len();
        (at - line.len(), line)
    };
    text[line_start(text, selection.start)..end]
        .split_inclusive('\n')
        .map(place)
        .filter(|(_, line)| !line.trim().is_empty())
}

fn shift_lines(text: &str, selection: &Range<usize>, outwards: bool) -> Vec<Edit> {
    let shift = |(at, line)| match outwards {
        true => (at..at + indentation(line, 0).len().min(INDENT.len()), String::new()),
        false => (at..at, INDENT.to_owned()),
    };
    lines(text, selection).map(shift).collect()
}

fn toggle_comments(text: &str, selection: &Range<usize>) -> Vec<Edit> {
    let lines = lines(text, selection);
    let margin = lines.clone().map(|(_, line)| indentation(line, 0).len()).min().unwrap_or(0);
    let are_comments = lines
        .clone()
        .all(|(_, line)| line[margin..].starts_with("//") && !line[margin..].starts_with("///"));
    let toggle = |(start, line): (usize, &str)| {
        let at = start + margin;
        match are_comments {
            true => (at..at + 2 + usize::from(line[margin..].starts_with("// ")), String::new()),
            false => (at..at, "// ".to_owned()),
        }
    };
    lines.map(toggle).collect()
}
