//! GLSL's preprocessor, on the lexer's own tokens so that errors keep their places.

mod condition;
mod macros;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::token::{Token, TokenKind as T};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::source::{SourceId, Span};
use macros::Macro;

/// What the preprocessor needs from the compilation.
pub(crate) trait Files {
    /// The tokens of an included file. A failure has been reported.
    fn include(&mut self, path: &str, at: Span) -> Option<Vec<Token>>;
    fn text(&self, span: Span) -> &str;
    fn line(&self, span: Span) -> u32;
    fn report(&mut self, diagnostic: Diagnostic);
}

/// Follows the directives among `tokens` and expands macros. After an error there is no result.
pub(crate) fn preprocess(tokens: Vec<Token>, files: &mut dyn Files) -> Option<Vec<Token>> {
    let mut preprocessor = Preprocessor {
        files,
        macros: HashMap::new(),
        included_once: HashSet::new(),
        output: Vec::new(),
        work: 0,
    };
    for (name, value) in PREDEFINED {
        preprocessor.predefine(name, value);
    }
    match preprocessor.file(tokens, 0) {
        Ok(()) => Some(preprocessor.output),
        Err(error) => {
            // What follows a broken directive could mean anything.
            error.into_iter().for_each(|error| files.report(*error));
            None
        }
    }
}

/// Preprocesses the inside of each `glsl { ... }` among the tokens of a Tinsl file.
pub(crate) fn preprocess_items(tokens: Vec<Token>, files: &mut dyn Files) -> Option<Vec<Token>> {
    let mut output: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut tokens = tokens.into_iter();
    while let Some(token) = tokens.next() {
        let opens_glsl = token.kind == T::OpenBrace
            && matches!(&output[..], [.., word] if word.text() == "glsl")
            && !matches!(&output[..], [.., before, _] if before.kind == T::Arrow);
        output.push(token);
        if opens_glsl {
            let mut depth = 1;
            let is_inside = |token: &&Token| {
                depth +=
                    i32::from(token.kind == T::OpenBrace) - i32::from(token.kind == T::CloseBrace);
                depth > 0 && token.kind != T::End
            };
            let length = tokens.as_slice().iter().take_while(is_inside).count();
            let inside: Vec<_> = tokens.by_ref().take(length).collect();
            let has_directive =
                inside.windows(2).any(|pair| pair[0].kind == T::Hash && pair[1].kind == T::Word);
            output.extend(if has_directive { preprocess(inside, files)? } else { inside });
        }
    }
    Some(output)
}

const PREDEFINED: [(&str, &str); 6] = [
    ("GL_ES", "1"),
    ("GL_FRAGMENT_PRECISION_HIGH", "1"),
    ("GL_OES_standard_derivatives", "1"),
    ("GL_EXT_shader_texture_lod", "1"),
    ("__VERSION__", "100"),
    ("__FILE__", "0"),
];

/// An error with no diagnostic has been reported already.
type Outcome<Value = ()> = Result<Value, Option<Box<Diagnostic>>>;

fn fault<Value>(span: Span, message: impl Into<String>) -> Outcome<Value> {
    Err(Some(Box::new(Diagnostic::new(Code::BadDirective, span, message))))
}

fn past_limit<Value>(span: Span, message: String) -> Outcome<Value> {
    Err(Some(Box::new(Diagnostic::new(Code::Limit, span, message))))
}

struct Preprocessor<'a> {
    files: &'a mut dyn Files,
    macros: HashMap<String, Rc<Macro>>,
    included_once: HashSet<SourceId>,
    output: Vec<Token>,
    /// Tokens that macros and includes have produced.
    work: usize,
}

/// An `#if` that has not reached its `#endif`.
struct Conditional {
    is_active: bool,
    /// Whether no later branch may be taken.
    is_settled: bool,
    has_else: bool,
    span: Span,
}

impl Preprocessor<'_> {
    fn file(&mut self, mut tokens: Vec<Token>, depth: usize) -> Outcome {
        tokens.retain(|token| !matches!(token.kind, T::Comment | T::Doc));
        let (mut open, mut text) = (Vec::<Conditional>::new(), Vec::new());
        let mut tokens = tokens.into_iter().peekable();
        let mut end = None;
        while let Some(token) = tokens.next() {
            if token.kind == T::Hash && token.starts_line {
                let line: Vec<_> =
                    std::iter::from_fn(|| tokens.next_if(|token| !token.starts_line)).collect();
                // A macro's arguments may run through a conditional, so text waits for a directive that could change it.
                if let Some((name, rest)) = line.split_first()
                    && !self.conditional(name, rest, &mut open)?
                    && open.last().is_none_or(|conditional| conditional.is_active)
                {
                    self.flush(&mut text)?;
                    self.directive(name, rest, depth)?;
                }
            } else if token.kind == T::End {
                end = Some(token);
            } else if open.last().is_none_or(|conditional| conditional.is_active) {
                text.push(token);
            }
        }
        if let Some(conditional) = open.last() {
            return fault(conditional.span, "this conditional has no `#endif`");
        }
        self.flush(&mut text)?;
        self.output.extend(end.filter(|_| depth == 0));
        Ok(())
    }

    fn flush(&mut self, text: &mut Vec<Token>) -> Outcome {
        let expanded = self.expand(std::mem::take(text))?;
        self.output.extend(expanded);
        Ok(())
    }

    /// Follows `#if` and its family, and says whether the directive was one of them.
    fn conditional(
        &mut self,
        name: &Token,
        rest: &[Token],
        open: &mut Vec<Conditional>,
    ) -> Outcome<bool> {
        let directive = name.text();
        if matches!(directive, "if" | "ifdef" | "ifndef") {
            let is_skipped = open.last().is_some_and(|outer| !outer.is_active);
            open.push(Conditional {
                is_active: false,
                is_settled: is_skipped,
                has_else: false,
                span: name.span,
            });
        } else if !matches!(directive, "elif" | "else" | "endif") {
            return Ok(false);
        }
        let Some(current) = open.last_mut() else {
            return fault(name.span, format!("`#{directive}` has no `#if` before it"));
        };
        current.is_active = match directive {
            "endif" => return Ok(open.pop().is_some()),
            _ if current.has_else => {
                return fault(name.span, format!("`#{directive}` comes after `#else`"));
            }
            _ if current.is_settled => false,
            "else" => true,
            "ifdef" | "ifndef" => {
                self.is_defined(macro_name(name, rest)?) == (directive == "ifdef")
            }
            _ => self.holds(name, rest)?,
        };
        current.is_settled |= current.is_active;
        current.has_else = directive == "else";
        Ok(true)
    }

    fn directive(&mut self, name: &Token, rest: &[Token], depth: usize) -> Outcome {
        let whole = rest.last().map_or(name.span, |last| name.span.to(last.span));
        match (name.text(), rest) {
            ("define", _) => self.define(name, rest)?,
            ("undef", _) => drop(self.macros.remove(macro_name(name, rest)?)),
            ("version", [number, ..]) => self.predefine("__VERSION__", number.text()),
            ("pragma", [word]) if word.text() == "once" => {
                self.included_once.extend([name.span.source])
            }
            ("pragma" | "extension" | "line", _) => {}
            ("error", _) => {
                return fault(
                    whole,
                    format!("the shader says: #{}", self.files.text(whole).replace('\n', " ")),
                );
            }
            ("include", [path]) if path.kind == T::String => {
                self.include(path.text().trim_matches(['"', '\'']), path.span, depth)?
            }
            ("include", [open, .., close]) if (open.kind, close.kind) == (T::Less, T::Greater) => {
                let span = Span { start: open.span.end, end: close.span.start, ..open.span };
                let path = self.files.text(span).to_owned();
                self.include(&path, span, depth)?;
            }
            ("include", _) => return fault(whole, "`#include` takes a path in quotes"),
            (other, _) => {
                return fault(name.span, format!("`#{other}` is not a directive of GLSL"));
            }
        }
        Ok(())
    }

    fn include(&mut self, path: &str, span: Span, depth: usize) -> Outcome {
        let tokens = self.files.include(path, span).ok_or(None)?;
        if tokens.first().is_some_and(|token| self.included_once.contains(&token.span.source)) {
            return Ok(());
        }
        if depth >= limits::NESTING {
            let error = Diagnostic::new(
                Code::ImportCycle,
                span,
                format!("`#include` is nested more than {} deep", limits::NESTING),
            );
            return Err(Some(Box::new(error.help(
                "files that include one another need `#pragma once` or an `#ifndef` guard",
            ))));
        }
        self.spend(tokens.len() + limits::NESTING, span)?;
        self.file(tokens, depth + 1)
    }

    fn spend(&mut self, tokens: usize, span: Span) -> Outcome {
        self.work += tokens + 1;
        if self.work > limits::PREPROCESSED_TOKENS {
            return past_limit(
                span,
                format!(
                    "macros and includes expand to more than {} tokens",
                    limits::PREPROCESSED_TOKENS
                ),
            );
        }
        Ok(())
    }
}

fn macro_name<'t>(directive: &Token, rest: &'t [Token]) -> Outcome<&'t str> {
    match rest.first() {
        Some(name) if name.kind == T::Word => Ok(name.text()),
        _ => fault(directive.span, format!("`#{}` needs a name", directive.text())),
    }
}
