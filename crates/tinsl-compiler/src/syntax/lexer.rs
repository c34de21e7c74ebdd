//! Text to tokens. Lexing never fails: the parser reports the invalid tokens that it meets.

use super::token::{Token, TokenKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{SourceId, Span};

/// Splits `text` into tokens, comments included. The last is [`TokenKind::End`].
pub fn tokenize(text: &str, source: SourceId) -> Vec<Token> {
    let bytes = text.as_bytes();
    let mut tokens = Vec::with_capacity(bytes.len() / 4);
    let (mut at, mut starts_line) = (0, true);
    while at < bytes.len() {
        let (kind, length) = match bytes[at] {
            b' ' | b'\t' => {
                at += 1;
                continue;
            }
            b'\n' => {
                (at, starts_line) = (at + 1, true);
                continue;
            }
            b'\\' if bytes.get(at + 1) == Some(&b'\n') => {
                at += 2;
                continue;
            }
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => (TokenKind::Word, word_length(&text[at..])),
            b'0'..=b'9' => (TokenKind::Number, number_length(&bytes[at..])),
            b'"' | b'\'' => string(&bytes[at..]),
            _ => match &bytes[at..] {
                rest @ [b'.', b'0'..=b'9', ..] => (TokenKind::Number, number_length(rest)),
                [b'/', b'/' | b'*', ..] => comment(&text[at..]),
                rest => match operator(rest) {
                    Some(kind) => (kind, kind.symbol().len()),
                    None => match unusual(&text[at..]) {
                        (Some(kind), length) => (kind, length),
                        (None, length) => {
                            at += length;
                            continue;
                        }
                    },
                },
            },
        };
        let spelled = !matches!(kind, TokenKind::Comment) && kind.symbol().is_empty();
        tokens.push(Token {
            kind,
            span: Span { source, start: at as u32, end: (at + length) as u32 },
            starts_line,
            unindented: at == 0 || bytes[at - 1] == b'\n',
            spelling: if spelled { Some(text[at..at + length].into()) } else { None },
        });
        starts_line &= matches!(kind, TokenKind::Comment | TokenKind::Doc);
        at += length;
    }
    let end = text.trim_end().len() as u32;
    let span = Span { source, start: end, end };
    tokens.push(Token {
        kind: TokenKind::End,
        span,
        starts_line: true,
        unindented: true,
        spelling: None,
    });
    tokens
}

fn word_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut length = 0;
    while length < bytes.len()
        && matches!(bytes[length], b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_')
    {
        length += 1;
    }
    if length < bytes.len() && bytes[length] >= 0x80 {
        let rest = &text[length..];
        length +=
            rest.find(|c| !unicode_ident::is_xid_continue(c) || is_blank(c)).unwrap_or(rest.len());
    }
    length
}

/// Takes all that could belong to a number, so that `1.2.3` and `1x` are one mistake.
fn number_length(bytes: &[u8]) -> usize {
    let is_hex = matches!(bytes, [b'0', b'x' | b'X', ..]);
    let mut length = 1;
    while length < bytes.len() {
        match bytes[length] {
            b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.' => {}
            b'+' | b'-' if !is_hex && matches!(bytes[length - 1], b'e' | b'E') => {}
            _ => break,
        }
        length += 1;
    }
    length
}

fn string(bytes: &[u8]) -> (TokenKind, usize) {
    let body = bytes[1..].iter().position(|&byte| byte == bytes[0] || byte == b'\n');
    match body {
        Some(length) if bytes[length + 1] != b'\n' => {
            let suffix =
                bytes[length + 2..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            (TokenKind::String, length + 2 + suffix)
        }
        // Only the quote, so that the brackets after it still pair up.
        _ => (TokenKind::Invalid, 1),
    }
}

fn comment(text: &str) -> (TokenKind, usize) {
    let (length, is_doc) = if text.starts_with("//") {
        (
            text.find('\n').unwrap_or(text.len()),
            text.starts_with("///") && !text.starts_with("////"),
        )
    } else {
        let Some(inside) = text[2..].find("*/") else { return (TokenKind::Invalid, text.len()) };
        (inside + 4, inside > 0 && text.starts_with("/**") && !text.starts_with("/***"))
    };
    (if is_doc { TokenKind::Doc } else { TokenKind::Comment }, length)
}

fn operator(bytes: &[u8]) -> Option<TokenKind> {
    use TokenKind::*;
    Some(match bytes {
        [b'(', ..] => OpenParen,
        [b')', ..] => CloseParen,
        [b'[', ..] => OpenBracket,
        [b']', ..] => CloseBracket,
        [b'{', ..] => OpenBrace,
        [b'}', ..] => CloseBrace,
        [b',', ..] => Comma,
        [b';', ..] => Semicolon,
        [b'.', ..] => Dot,
        [b'?', ..] => Question,
        [b'@', ..] => At,
        [b'#', ..] => Hash,
        [b'~', ..] => Tilde,
        [b':', b':', ..] => ColonColon,
        [b':', b'=', ..] => Walrus,
        [b':', ..] => Colon,
        [b'+', b'+', ..] => PlusPlus,
        [b'+', b'=', ..] => PlusEq,
        [b'+', ..] => Plus,
        [b'-', b'-', ..] => MinusMinus,
        [b'-', b'=', ..] => MinusEq,
        [b'-', b'>', ..] => Arrow,
        [b'-', ..] => Minus,
        [b'*', b'=', ..] => StarEq,
        [b'*', ..] => Star,
        [b'/', b'=', ..] => SlashEq,
        [b'/', ..] => Slash,
        [b'%', b'=', ..] => PercentEq,
        [b'%', ..] => Percent,
        [b'!', b'=', ..] => BangEq,
        [b'!', ..] => Bang,
        [b'=', b'=', ..] => EqEq,
        [b'=', ..] => Eq,
        [b'&', b'&', ..] => AmpAmp,
        [b'&', b'=', ..] => AmpEq,
        [b'&', ..] => Amp,
        [b'|', b'|', ..] => PipePipe,
        [b'|', b'=', ..] => PipeEq,
        [b'|', ..] => Pipe,
        [b'^', b'^', ..] => CaretCaret,
        [b'^', b'=', ..] => CaretEq,
        [b'^', ..] => Caret,
        [b'<', b'<', b'=', ..] => LessLessEq,
        [b'<', b'<', ..] => LessLess,
        [b'<', b'=', ..] => LessEq,
        [b'<', ..] => Less,
        [b'>', b'>', b'=', ..] => GreaterGreaterEq,
        [b'>', b'>', ..] => GreaterGreater,
        [b'>', b'=', ..] => GreaterEq,
        [b'>', ..] => Greater,
        _ => return None,
    })
}

const CURLY_QUOTES: [char; 6] = ['‘', '’', '“', '”', '„', '‚'];

/// White space, and the invisible characters that come with text pasted from the web.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}'..='\u{200D}' | '\u{2060}' | '\u{FEFF}')
}

/// Anything but common ASCII: a blank (no kind), a word in another script, or a stray character.
fn unusual(text: &str) -> (Option<TokenKind>, usize) {
    let Some(first) = text.chars().next() else { return (None, 1) };
    let width = first.len_utf8();
    if is_blank(first) {
        return (None, width);
    }
    if unicode_ident::is_xid_start(first) {
        return (Some(TokenKind::Word), word_length(text));
    }
    let is_quote = |c: char| CURLY_QUOTES.contains(&c) || c == char::REPLACEMENT_CHARACTER;
    let mut line = text[width..].char_indices().take(64).take_while(|&(_, c)| c != '\n');
    let partner = if is_quote(first) { line.find(|&(_, c)| is_quote(c)) } else { None };
    (Some(TokenKind::Invalid), width + partner.map_or(0, |(at, c)| at + c.len_utf8()))
}

/// Says what is wrong with a token of the kind `Invalid`.
pub(super) fn explain_invalid(token: &Token) -> Diagnostic {
    let first = token.text().chars().next().unwrap_or('?');
    let error = |code, message: &str| Diagnostic::new(code, token.span, message);
    match first {
        '/' => {
            let opening = Span { end: token.span.start + 2, ..token.span };
            Diagnostic::new(Code::Unterminated, opening, "this comment has no end")
                .help("close it with `*/`")
        }
        '"' | '\'' => error(Code::Unterminated, "this string has no end")
            .help(format!("close it with `{first}` on the same line")),
        _ if CURLY_QUOTES.contains(&first) => {
            error(Code::BadCharacter, &format!("curly quotes (`{first}`) cannot enclose a string"))
                .help("word processors and web pages put them in; type straight quotes: `\"`")
        }
        char::REPLACEMENT_CHARACTER => error(Code::BadCharacter, "these bytes are not UTF-8")
            .help("save the file as UTF-8; if they are curly quotes, type straight ones: `\"`"),
        _ => {
            let meant = match first {
                '−' | '–' | '—' | '‐' => Some('-'),
                '×' | '∗' | '·' => Some('*'),
                '÷' => Some('/'),
                '\u{37E}' => Some(';'),
                '\u{FF01}'..='\u{FF5E}' => char::from_u32(u32::from(first) - 0xFEE0),
                _ => None,
            };
            let shown = first.escape_debug();
            error(
                Code::BadCharacter,
                &format!("`{shown}` (U+{:04X}) is not part of the language", u32::from(first)),
            )
            .maybe_help(
                meant
                    .map(|plain| format!("it looks like `{plain}`, but is not; type that instead")),
            )
        }
    }
}
