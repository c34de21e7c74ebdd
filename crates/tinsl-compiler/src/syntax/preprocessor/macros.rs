//! Defining and expanding macros.

use std::rc::Rc;

use super::{Outcome, Preprocessor, T, fault, macro_name, past_limit};
use crate::limits;
use crate::source::{ROOT, Span};
use crate::syntax::{Token, tokenize};

pub struct Macro {
    /// Absent if it is used without brackets.
    params: Option<Vec<Token>>,
    body: Vec<Token>,
}

/// A token, and whether it names a macro that must not expand because it came from that macro.
#[derive(Clone)]
struct Piece {
    token: Token,
    is_inert: bool,
}

enum Pending {
    Piece(Piece),
    /// The end of the innermost macro's expansion.
    Leave,
}

/// The input of an expansion, last token first.
struct Input<'a> {
    pending: Vec<Pending>,
    /// The macros being expanded.
    active: &'a mut Vec<Rc<Macro>>,
}

impl Input<'_> {
    fn next(&mut self) -> Option<Piece> {
        loop {
            match self.pending.pop()? {
                Pending::Piece(piece) => return Some(piece),
                Pending::Leave => drop(self.active.pop()),
            }
        }
    }

    fn at_bracket(&self) -> bool {
        let next = self.pending.iter().rev().find(|pending| matches!(pending, Pending::Piece(_)));
        matches!(next, Some(Pending::Piece(piece)) if piece.token.kind == T::OpenParen)
    }

    /// The arguments in the brackets that come next, unless those never close.
    fn arguments(&mut self) -> Option<Vec<Vec<Piece>>> {
        self.next();
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
        loop {
            let piece = self.next()?;
            match (piece.token.kind, depth) {
                (T::Comma | T::CloseParen, 0) => arguments.push(std::mem::take(&mut current)),
                (kind, _) => {
                    depth += i32::from(kind == T::OpenParen) - i32::from(kind == T::CloseParen);
                    current.push(piece);
                    continue;
                }
            }
            if piece.token.kind == T::CloseParen {
                return Some(arguments);
            }
        }
    }
}

/// The tokens of `text`, as if they stood at `span`.
pub fn spell(text: &str, span: Span) -> Vec<Token> {
    let tokens = tokenize(text, ROOT)
        .into_iter()
        .filter(|token| !matches!(token.kind, T::End | T::Comment | T::Doc));
    tokens.map(|token| Token { span, starts_line: false, unindented: false, ..token }).collect()
}

impl Preprocessor<'_> {
    pub(super) fn predefine(&mut self, name: &str, value: &str) {
        self.macros.insert(
            name.to_owned(),
            Rc::new(Macro { params: None, body: spell(value, Span::START) }),
        );
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        self.macros.contains_key(name) || name == "__LINE__"
    }

    pub(super) fn define(&mut self, directive: &Token, rest: &[Token]) -> Outcome {
        let name = macro_name(directive, rest)?;
        let (mut params, mut body) = (None, &rest[1..]);
        if let Some(open) = body
            .first()
            .filter(|open| open.kind == T::OpenParen && open.span.start == rest[0].span.end)
        {
            let Some(close) = body.iter().position(|token| token.kind == T::CloseParen) else {
                return fault(open.span, "this macro's parameters have no closing `)`");
            };
            let list = &body[1..close];
            if let Some((_, odd)) = list
                .iter()
                .enumerate()
                .find(|(index, token)| token.kind != [T::Word, T::Comma][index % 2])
            {
                return fault(odd.span, "a macro's parameters are names, separated by commas");
            }
            (params, body) = (Some(list.iter().step_by(2).cloned().collect()), &body[close + 1..]);
        }
        self.macros.insert(name.to_owned(), Rc::new(Macro { params, body: body.to_vec() }));
        Ok(())
    }

    pub(super) fn expand(&mut self, tokens: Vec<Token>) -> Outcome<Vec<Token>> {
        let pieces = tokens.into_iter().map(|token| Piece { token, is_inert: false }).collect();
        Ok(self.rescan(pieces, &mut Vec::new(), 0)?.into_iter().map(|piece| piece.token).collect())
    }

    fn rescan(
        &mut self,
        pieces: Vec<Piece>,
        active: &mut Vec<Rc<Macro>>,
        depth: usize,
    ) -> Outcome<Vec<Piece>> {
        let mut output = Vec::with_capacity(pieces.len());
        let mut input =
            Input { pending: pieces.into_iter().rev().map(Pending::Piece).collect(), active };
        while let Some(mut piece) = input.next() {
            let (name, span) = (piece.token.text(), piece.token.span);
            if name == "__LINE__" {
                output.extend(
                    spell(&self.files.line(span).to_string(), span)
                        .into_iter()
                        .map(|token| Piece { token, is_inert: true }),
                );
                continue;
            }
            let definition = self.macros.get(name).filter(|_| piece.token.kind == T::Word).cloned();
            piece.is_inert |= definition.as_ref().is_some_and(|definition| {
                input.active.iter().any(|open| Rc::ptr_eq(open, definition))
            });
            let Some(definition) = definition.filter(|definition| {
                !piece.is_inert && (definition.params.is_none() || input.at_bracket())
            }) else {
                output.push(piece);
                continue;
            };
            if depth + input.active.len() > limits::CALL_DEPTH {
                return past_limit(
                    span,
                    format!("macros are nested more than {} deep", limits::CALL_DEPTH),
                );
            }
            let arguments = definition
                .params
                .as_ref()
                .map(|params| arguments(&mut input, &piece.token, params.len()))
                .transpose()?
                .unwrap_or_default();
            self.spend(arguments.iter().map(Vec::len).sum(), span)?;
            let replacement =
                self.substitute(&definition, &arguments, &piece.token, input.active, depth)?;
            input.active.push(definition);
            input.pending.push(Pending::Leave);
            input.pending.extend(replacement.into_iter().rev().map(Pending::Piece));
        }
        Ok(output)
    }

    /// A macro's body with its arguments put in. Its own tokens take the place of the use.
    fn substitute(
        &mut self,
        definition: &Macro,
        arguments: &[Vec<Piece>],
        name: &Token,
        active: &mut Vec<Rc<Macro>>,
        depth: usize,
    ) -> Outcome<Vec<Piece>> {
        let (body, params) = (&definition.body, definition.params.as_deref().unwrap_or_default());
        let is_paste = |at: usize| matches!(body.get(at..at + 2), Some([a, b]) if (a.kind, b.kind) == (T::Hash, T::Hash));
        let (mut output, mut expanded) = (Vec::<Piece>::new(), vec![None; arguments.len()]);
        let (mut at, mut joins) = (0, false);
        while let Some(token) = body.get(at) {
            if is_paste(at) {
                (at, joins) = (at + 2, true);
                continue;
            }
            at += 1;
            let mut pieces = match params.iter().position(|param| param.text() == token.text()) {
                None => vec![Piece {
                    token: Token { span: name.span, ..token.clone() },
                    is_inert: false,
                }],
                Some(index) if joins || is_paste(at) => arguments[index].clone(),
                Some(index) => match &expanded[index] {
                    Some(pieces) => Vec::clone(pieces),
                    None => expanded[index]
                        .insert(self.rescan(arguments[index].clone(), active, depth + 1)?)
                        .clone(),
                },
            };
            self.spend(pieces.len(), name.span)?;
            if std::mem::take(&mut joins)
                && !pieces.is_empty()
                && let Some(left) = output.pop()
            {
                let text = format!("{}{}", left.token.text(), pieces[0].token.text());
                self.spend(text.len(), name.span)?;
                pieces.splice(
                    ..1,
                    spell(&text, name.span)
                        .into_iter()
                        .map(|token| Piece { token, is_inert: false }),
                );
            }
            output.extend(pieces);
        }
        for (index, piece) in output.iter_mut().enumerate() {
            (piece.token.starts_line, piece.token.unindented) =
                (name.starts_line && index == 0, false);
        }
        Ok(output)
    }
}

fn arguments(input: &mut Input<'_>, name: &Token, wanted: usize) -> Outcome<Vec<Vec<Piece>>> {
    let Some(mut arguments) = input.arguments() else {
        return fault(
            name.span,
            format!("the arguments of the macro `{}` have no closing `)`", name.text()),
        );
    };
    if wanted == 0 && matches!(&arguments[..], [only] if only.is_empty()) {
        arguments.clear();
    }
    if arguments.len() != wanted {
        let noun = if wanted == 1 { "argument" } else { "arguments" };
        return fault(
            name.span,
            format!(
                "the macro `{}` takes {wanted} {noun}, but has {}",
                name.text(),
                arguments.len()
            ),
        );
    }
    Ok(arguments)
}
