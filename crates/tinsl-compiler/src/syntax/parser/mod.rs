//! A recursive-descent parser that carries on after errors.
//!
//! A rule that fails reports why and returns `Err(Reported)`. The nearest list of statements or
//! items then skips to where the next one starts.

mod declarations;
mod expressions;
mod items;
mod stages;
mod statements;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

pub(super) use expressions::binary_operator;

use super::ast::{File, Name, Path};
use super::token::{Token, TokenKind as T};
use super::{Dialect, lexer, literal, words};
use crate::diagnostic::{Code, Diagnostic, wording};
use crate::limits;
use crate::source::Span;

/// Parses tokens that end with `End`.
pub(crate) fn parse(
    tokens: Vec<Token>,
    dialect: Dialect,
    diagnostics: &mut Vec<Diagnostic>,
) -> File {
    Parser::new(tokens, dialect, diagnostics).file()
}

/// Proof that an error has been reported.
struct Reported;

type Parsed<Node> = Result<Node, Reported>;

struct Parser<'a> {
    tokens: Vec<Token>,
    position: usize,
    /// Doc comments, by the position of the token after them.
    docs: HashMap<usize, String>,
    dialect: Dialect,
    diagnostics: &'a mut Vec<Diagnostic>,
    last_error_position: Option<usize>,
    /// Counts errors, including those left out as echoes of another.
    failures: usize,
    /// How many more braces the file opens than it closes.
    unclosed_braces: isize,
    block_depth: usize,
    operand_depth: usize,
    /// Set past a limit, after which nothing more is read or reported.
    gave_up: bool,
    /// Whether a `def` is being read, which has no semicolon to end it.
    in_def: bool,
    /// Every name declared so far, in any scope. A keyword that is among them may be meant as a name.
    declared: HashSet<Arc<str>>,
}

impl<'a> Parser<'a> {
    fn new(mut tokens: Vec<Token>, dialect: Dialect, diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        let mut docs = HashMap::<usize, String>::new();
        let (mut kept, mut unclosed_braces) = (0, 0);
        tokens.retain(|token| {
            match token.kind {
                T::Comment => return false,
                T::Doc => {
                    literal::append_doc(docs.entry(kept).or_default(), token.text());
                    return false;
                }
                T::OpenBrace => unclosed_braces += 1,
                T::CloseBrace => unclosed_braces -= 1,
                _ => {}
            }
            kept += 1;
            true
        });
        Self {
            tokens,
            position: 0,
            docs,
            dialect,
            diagnostics,
            last_error_position: None,
            failures: 0,
            unclosed_braces,
            block_depth: 0,
            operand_depth: 0,
            gave_up: false,
            in_def: false,
            declared: HashSet::new(),
        }
    }

    fn is_tinsl(&self) -> bool {
        matches!(self.dialect, Dialect::Tinsl)
    }

    fn ahead(&self, distance: usize) -> &Token {
        let tokens = self.tokens.as_slice();
        let index = self.position + distance;
        &tokens[if index < tokens.len() { index } else { tokens.len() - 1 }]
    }

    fn kind(&self) -> T {
        self.ahead(0).kind
    }

    fn span(&self) -> Span {
        self.ahead(0).span
    }

    fn previous_span(&self) -> Span {
        self.tokens[self.position.saturating_sub(1)].span
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.previous_span())
    }

    /// The word this far ahead, or an empty string if the token there is not one.
    fn word(&self, distance: usize) -> &str {
        let token = self.ahead(distance);
        if matches!(token.kind, T::Word) { token.text() } else { "" }
    }

    fn at(&self, kind: T) -> bool {
        self.kind() == kind
    }

    fn bump(&mut self) -> Span {
        let span = self.span();
        if self.position + 1 < self.tokens.len() {
            self.position += 1;
        }
        span
    }

    fn eat(&mut self, kind: T) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.word(0) == word && self.eat(T::Word)
    }

    fn expect(&mut self, kind: T) -> Parsed<Span> {
        if self.at(kind) {
            Ok(self.bump())
        } else {
            Err(self.expected(&format!("`{}`", kind.symbol())))
        }
    }

    fn close(&mut self, kind: T, opening: Span) -> Parsed<()> {
        if self.eat(kind) {
            return Ok(());
        }
        let closer = kind.symbol();
        if matches!(self.kind(), T::Semicolon | T::OpenBrace | T::CloseBrace | T::End) {
            let error = Diagnostic::new(
                Code::Unbalanced,
                opening,
                format!("this bracket has no closing `{closer}`"),
            );
            return Err(
                self.fail(error.label(self.span(), format!("expected `{closer}` before this")))
            );
        }
        Err(self.expected(&format!("`{closer}`")))
    }

    /// Ends a statement. A semicolon missing at the end of a line costs one error and nothing else.
    fn semicolon(&mut self) -> Parsed<()> {
        if self.eat(T::Semicolon) {
            return Ok(());
        }
        if !self.at(T::Invalid) && (self.ahead(0).starts_line || self.at(T::CloseBrace)) {
            let after = self.tokens[self.position.saturating_sub(1)].text();
            let message = format!("expected `;` after `{after}`");
            self.fail(
                Diagnostic::new(Code::Syntax, self.previous_span(), message)
                    .help("add `;` to end the statement"),
            );
            return Ok(());
        }
        Err(self.expected("`;`"))
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let token = self.ahead(0);
        match token.kind {
            T::Invalid => lexer::explain_invalid(token),
            T::End => Diagnostic::new(
                Code::Syntax,
                self.previous_span(),
                format!("expected {wanted} after this"),
            ),
            _ => Diagnostic::new(
                Code::Syntax,
                token.span,
                format!("expected {wanted}, found `{}`", token.text()),
            ),
        }
    }

    fn expected(&mut self, wanted: &str) -> Reported {
        self.fail(self.unexpected(wanted))
    }

    /// Reports a syntax error, unless the last one was found at the same token.
    fn fail(&mut self, error: Diagnostic) -> Reported {
        self.failures += 1;
        if self.last_error_position.replace(self.position) != Some(self.position) {
            self.report(error);
        }
        Reported
    }

    /// Reports a mistake that does not stand in the way of parsing.
    fn report(&mut self, error: Diagnostic) {
        if self.diagnostics.len() >= limits::DIAGNOSTICS {
            self.give_up();
        }
        if !self.gave_up {
            self.diagnostics.push(error);
        }
    }

    /// Reports GLSL that Tinsl leaves out on purpose.
    fn not_in_tinsl(&mut self, code: Code, span: Span, message: &str, help: &str) {
        if self.is_tinsl() {
            self.report(Diagnostic::new(code, span, message).help(help));
        }
    }

    fn give_up(&mut self) {
        self.gave_up = true;
        self.failures += 1;
        self.position = self.tokens.len() - 1;
    }

    fn too_deep(&mut self, what: &str, limit: usize, help: &str) -> Reported {
        let message = format!("{what} are nested more than {limit} deep");
        self.report(Diagnostic::new(Code::Limit, self.span(), message).help(help));
        self.give_up();
        Reported
    }

    fn nested<Node>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<Node>) -> Parsed<Node> {
        // The outermost braces are not nested in anything.
        if self.block_depth > limits::NESTING {
            return Err(self.too_deep(
                "blocks",
                limits::NESTING,
                "move the inner part into a function or procedure",
            ));
        }
        self.block_depth += 1;
        let node = rule(self);
        self.block_depth -= 1;
        node
    }

    /// Reads `{`, then entries by `rule` until `}`, skipping those that fail.
    fn braced(&mut self, mut rule: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let opening = self.expect(T::OpenBrace)?;
        self.nested(|parser| {
            while !parser.eat(T::CloseBrace) {
                if parser.at(T::End) || parser.unclosed_braces > 0 && parser.looks_like_next_item()
                {
                    parser.unclosed_braces -= 1;
                    parser.fail(Diagnostic::new(
                        Code::Unbalanced,
                        opening,
                        "this brace has no closing `}`",
                    ));
                    break;
                }
                let start = parser.position;
                if rule(parser).is_err() {
                    parser.skip_statement(start);
                }
            }
            Ok(())
        })
    }

    /// Guesses where a missing `}` belongs.
    fn looks_like_next_item(&self) -> bool {
        self.ahead(0).unindented
            && (self.at(T::OpenBrace) || self.ahead(1).kind == T::Arrow || self.at_item_start())
            || self.is_tinsl()
                && matches!(self.word(0), "fn" | "pr" | "def")
                && !self.word(1).is_empty()
    }

    /// Skips the rest of a statement or item that began at `start`, but no `}` that it did not open.
    fn skip_statement(&mut self, start: usize) {
        let is_for = self.tokens[start].text() == "for";
        let mut depth = 0;
        loop {
            match self.kind() {
                T::End => return,
                T::CloseBrace if depth == 0 => return,
                T::Semicolon if depth == 0 && !is_for => {
                    self.bump();
                    if self.word(0) != "else" {
                        return;
                    }
                }
                T::OpenBrace => depth += 1,
                T::CloseBrace => {
                    depth -= 1;
                    let continues = self.word(1) == "else" || self.ahead(1).kind == T::Semicolon;
                    if depth == 0 && !continues {
                        self.bump();
                        if self.eat(T::Arrow) {
                            self.eat(T::Minus);
                            let _ = self.eat(T::Number) || self.eat(T::Word);
                        }
                        return;
                    }
                }
                _ if depth == 0
                    && self.position > start
                    && self.block_depth == 0
                    && self.at_item_start() =>
                {
                    return;
                }
                _ => {}
            }
            self.bump();
        }
    }

    /// Reads a misspelt keyword as the keyword, so that the rest of its statement causes no errors.
    fn mend_keyword(&mut self, keywords: &[&str]) {
        let (word, next) = (self.word(0), self.ahead(1));
        if word.is_empty()
            || !matches!(next.kind, T::Word | T::Number)
            || next.starts_line
            || !self.is_tinsl()
            || words::is_known(word)
            || self.declared.contains(word)
        {
            return;
        }
        let meant = match word {
            "function" | "func" => Some("fn"),
            "procedure" | "proc" => Some("pr"),
            "define" => Some("def"),
            "use" | "include" => Some("import"),
            _ => wording::nearest(word, keywords.iter().chain(words::TYPES).copied()),
        };
        if let Some(keyword) = meant.filter(|meant| keywords.contains(meant)) {
            let error = Diagnostic::new(
                Code::Syntax,
                self.span(),
                format!("`{word}` is not a keyword or a type"),
            );
            self.fail(error.help(format!("did you mean `{keyword}`?")));
            self.tokens[self.position].spelling = Some(keyword.into());
        }
    }

    /// Any word.
    fn name(&mut self, what: &str) -> Parsed<Name> {
        match &self.ahead(0).spelling {
            Some(text) if self.at(T::Word) => Ok(Name { text: text.clone(), span: self.bump() }),
            _ => Err(self.expected(what)),
        }
    }

    /// A name that is being declared.
    fn new_name(&mut self, what: &str) -> Parsed<Name> {
        let name = self.name(what)?;
        self.declared.insert(name.text.clone());
        if words::is_reserved(&name.text, self.dialect) {
            let message = if name.text.starts_with("gl_") {
                "names that start with `gl_` are reserved".to_owned()
            } else {
                format!("`{}` is a keyword of GLSL, and cannot be a name", name.text)
            };
            self.report(
                Diagnostic::new(Code::ReservedName, name.span, message).help("choose another name"),
            );
        }
        Ok(name)
    }

    fn path(&mut self, what: &str) -> Parsed<Path> {
        let mut path = Path { qualifiers: Vec::new(), name: self.name(what)? };
        while self.eat(T::ColonColon) {
            let next = self.name("a name")?;
            path.qualifiers.push(std::mem::replace(&mut path.name, next));
        }
        Ok(path)
    }

    /// Entries separated by commas, between brackets. A comma may trail.
    fn list<Node>(
        &mut self,
        open: T,
        close: T,
        mut rule: impl FnMut(&mut Self) -> Parsed<Node>,
    ) -> Parsed<Vec<Node>> {
        let opening = self.expect(open)?;
        let mut entries = Vec::new();
        while !self.at(close) {
            entries.push(rule(self)?);
            if !self.eat(T::Comma) {
                break;
            }
        }
        if matches!(self.kind(), T::Word | T::Number | T::String) {
            return Err(self.expected(&format!("`,` or `{}`", close.symbol())));
        }
        self.close(close, opening)?;
        Ok(entries)
    }
}
