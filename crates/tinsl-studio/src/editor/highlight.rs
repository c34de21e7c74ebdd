//! Colours source text with the compiler's own lexer.

use eframe::egui::text::LayoutJob;
use eframe::egui::{Color32, TextFormat};
use tinsl_compiler::ir::Builtin;
use tinsl_compiler::parse_color;
use tinsl_compiler::source::ROOT;
use tinsl_compiler::syntax::{Token, TokenKind as T, tokenize, words};
use tinsl_plan::Space;

use crate::text::defaults::color_byte;
use crate::theme;

pub const LINE_HEIGHT: f32 = 18.0;

pub fn highlight(text: &str) -> LayoutJob {
    let plain = TextFormat {
        line_height: Some(LINE_HEIGHT),
        ..TextFormat::simple(theme::CODE, theme::INK)
    };
    let mut job = LayoutJob { keep_trailing_whitespace: true, ..LayoutJob::default() };
    let tokens = tokenize(text, ROOT);
    let (mut done, mut in_attribute) = (0, false);
    for pair in tokens.windows(2) {
        let (token, next) = (&pair[0], &pair[1]);
        in_attribute &= !token.starts_line;
        in_attribute |= token.kind == T::Hash;
        let format = match swatch(token) {
            Some((color, background)) => {
                TextFormat { color, background, expand_bg: 0.0, ..plain.clone() }
            }
            None if in_attribute && token.kind != T::Number => {
                TextFormat { color: theme::FAINT, ..plain.clone() }
            }
            None => TextFormat { color: color(token, next), ..plain.clone() },
        };
        in_attribute &= token.kind != T::CloseBracket;
        let range = token.span.range();
        if done < range.start {
            job.append(&text[done..range.start], 0.0, plain.clone());
        }
        done = range.end;
        job.append(&text[range], 0.0, format);
    }
    job.append(&text[done..], 0.0, plain);
    job
}

fn color(token: &Token, next: &Token) -> Color32 {
    let word = token.text();
    // Tinsl's own keywords are names too, as in `texture(...)` or `input * 2.`.
    let is_keyword = || {
        words::RESERVED.contains(&word)
            || words::CONTEXTUAL.contains(&word)
                && (matches!(next.kind, T::Word | T::Number | T::String | T::OpenBrace)
                    || matches!(word, "refresh" | "region"))
    };
    let is_texture =
        || word.strip_prefix("frag").is_some_and(|rest| rest.bytes().all(|it| it.is_ascii_digit()));
    match token.kind {
        T::Comment => theme::FAINT,
        T::Doc | T::String => theme::GREEN,
        T::Number => theme::ORANGE,
        T::Invalid => theme::RED,
        T::Arrow | T::At => theme::VIOLET,
        T::Word if is_keyword() => theme::VIOLET,
        T::Word if words::builtin_type(word).is_some() || words::generic_type(word).is_some() => {
            theme::TEAL
        }
        T::Word if words::VALUES.contains(&word) || is_texture() => theme::GOLD,
        T::Word if next.kind == T::OpenParen && Builtin::named(word).is_some() => theme::TEAL,
        T::Word if next.kind == T::OpenParen => theme::BLUE,
        _ => theme::INK,
    }
}

/// A colour string stands on its own colour. Gives the ink and the background.
fn swatch(token: &Token) -> Option<(Color32, Color32)> {
    let name = token.text().split(['"', '\'']).nth(1).filter(|_| token.kind == T::String)?;
    let components = parse_color(name, Space::Srgb)?;
    let [r, g, b] =
        [0, 1, 2].map(|lane| color_byte(f64::from(components[lane]), lane, Space::Srgb));
    let background = Color32::from_rgb(r, g, b);
    Some((if background.intensity() > 0.5 { Color32::BLACK } else { Color32::WHITE }, background))
}
