//! Render blocks, and the statements in them.

use super::declarations::Setting;
use super::{Parsed, Parser, T};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::UnaryOp;
use crate::syntax::ast::{Block, Expr, ExprKind, Number, Stage, StageKind, TextureName};

impl Parser<'_> {
    pub(super) fn stages(&mut self) -> Parsed<Vec<Stage>> {
        let mut body = Vec::new();
        self.braced(|parser| {
            let attributes = parser.attributes();
            if parser.at(T::Hash) {
                parser.directive();
            } else if !parser.eat(T::Semicolon) {
                let start = parser.span();
                let kind = parser.stage()?;
                body.push(Stage { attributes, kind, span: parser.since(start) });
            }
            Ok(())
        })?;
        Ok(body)
    }

    fn stage(&mut self) -> Parsed<StageKind> {
        self.mend_keyword(&["loop", "const", "final", "mut", "texture"]);
        if self.at_block_head() {
            return self.block(None);
        }
        let next = self.ahead(1).kind;
        let kind = match self.word(0) {
            _ if next == T::Walrus => {
                return self.declaration(Setting::Local).map(StageKind::Declare);
            }
            "if" => return self.stage_if(),
            "texture" if matches!(next, T::Word | T::Number) => {
                return self.texture().map(StageKind::Texture);
            }
            "refresh"
                if matches!(
                    next,
                    T::Semicolon | T::CloseBrace | T::Word | T::OpenBrace | T::At
                ) =>
            {
                self.bump();
                StageKind::Refresh
            }
            word @ ("for" | "while" | "do" | "switch" | "return" | "break" | "continue"
            | "discard") => {
                let help = match word {
                    "return" => {
                        "write the value alone: the last expression of a pass is its result"
                    }
                    "for" | "while" | "do" => {
                        "move it into a function; to repeat whole passes, write `loop N { ... }`"
                    }
                    _ => "move it into a function, and call that",
                };
                let message = format!("`{word}` cannot stand in a render block");
                return Err(self.fail(
                    Diagnostic::new(Code::MisplacedStatement, self.span(), message).help(help),
                ));
            }
            _ if self.at(T::At) => {
                self.bump();
                StageKind::Call(self.path("the name of a procedure")?, self.arguments()?)
            }
            _ => {
                self.refuse_nested_item()?;
                if self.at_declaration() {
                    return self.declaration(Setting::Local).map(StageKind::Declare);
                }
                let value = self.sequence()?;
                if self.eat(T::Arrow) {
                    return self.block(Some(value));
                }
                StageKind::Value(value)
            }
        };
        self.semicolon()?;
        Ok(kind)
    }

    /// Whether a block with no IN starts here. Its keywords may also be names, so look for the brace.
    pub(super) fn at_block_head(&self) -> bool {
        let next = self.ahead(1).kind;
        match self.word(0) {
            "" => self.at(T::OpenBrace),
            "once" => next == T::OpenBrace || matches!(self.word(1), "region" | "loop"),
            "loop" if matches!(next, T::OpenBrace | T::Number | T::Word) => true,
            "loop" if matches!(next, T::OpenParen | T::Minus) => self.reaches_brace(),
            "region" => next == T::OpenParen && self.reaches_brace(),
            _ => false,
        }
    }

    /// Whether a brace opens before the statement ends, not counting those of a weave.
    fn reaches_brace(&self) -> bool {
        let (mut distance, mut depth) = (0, 0);
        loop {
            distance += 1;
            match self.ahead(distance).kind {
                T::OpenBrace if depth == 0 && self.word(distance - 1) != "weave" => return true,
                // Only a feature stands in a weave.
                T::OpenBrace if depth < 2 => depth += 1,
                T::CloseBrace if depth > 0 => depth -= 1,
                T::Semicolon if depth > 0 => {}
                T::OpenBrace | T::CloseBrace | T::Semicolon | T::End => return false,
                _ => {}
            }
        }
    }

    /// All that follows `IN ->`.
    pub(super) fn block(&mut self, input: Option<Expr>) -> Parsed<StageKind> {
        let mut once = false;
        if self.word(0) == "once" && self.word(1) == "loop" {
            let error =
                Diagnostic::new(Code::Syntax, self.bump(), "`once` goes after the loop's count");
            self.report(error.help("write `loop N once { ... }`"));
            once = true;
        }
        let mut count = None;
        if self.eat_word("loop") {
            if self.at(T::OpenBrace) {
                let error =
                    Diagnostic::new(Code::Syntax, self.previous_span(), "`loop` needs a count");
                self.report(error.help("write `loop 4 { ... }`"));
            } else {
                count = Some(self.count()?);
            }
        }
        once |= self.eat_word("once");
        let region = if self.eat_word("region") { Some(self.parenthesized()?) } else { None };
        let mut block = Block { input, count, once, region, ..self.bare_block()? };
        if self.eat(T::Arrow) {
            block.output = Some(self.output());
        }
        Ok(StageKind::Block(Box::new(block)))
    }

    fn count(&mut self) -> Parsed<Expr> {
        // `loop n region(...)` ends at the name, and so does `loop weave {`.
        if self.at(T::Word) && self.ahead(1).kind == T::OpenBrace {
            self.atom()
        } else {
            self.expression()
        }
    }

    fn bare_block(&mut self) -> Parsed<Block> {
        let span = self.span();
        Ok(Block {
            input: None,
            count: None,
            once: false,
            region: None,
            body: self.stages()?,
            output: None,
            span,
        })
    }

    /// OUT. No semicolon follows it, so it must not swallow the start of the next statement.
    fn output(&mut self) -> Expr {
        let start = self.position;
        if self.at_item_start() && self.ahead(0).starts_line
            || !matches!(self.kind(), T::Word | T::Number | T::Minus | T::OpenParen)
        {
            let message = "expected a texture after `->`";
            self.fail(
                Diagnostic::new(Code::Syntax, self.previous_span(), message)
                    .help("give its number or name"),
            );
            return self.broken();
        }
        let output = if self.at(T::OpenParen) { self.parenthesized() } else { self.atom() };
        let is_arithmetic = match self.kind() {
            T::Plus | T::Star | T::Slash | T::Percent => !self.ahead(0).starts_line,
            T::Minus => self.block_depth == 0 && self.ahead(2).kind != T::Arrow,
            _ => false,
        };
        if !is_arithmetic {
            return output.unwrap_or_else(|_| self.broken());
        }
        // The checker explains what is atomic.
        self.position = start;
        self.expression().unwrap_or_else(|_| self.broken())
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match self.kind() {
            T::Number => return Ok(self.number()),
            T::Minus if self.ahead(1).kind == T::Number => {
                self.bump();
                ExprKind::Unary(Some(UnaryOp::Negate), Box::new(self.number()))
            }
            _ => ExprKind::Path(self.path("a number or a name")?),
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    pub(super) fn stage_if(&mut self) -> Parsed<StageKind> {
        let (mut arms, mut otherwise) = (Vec::new(), None);
        while self.eat_word("if") {
            arms.push((self.parenthesized()?, self.arm()?));
            if !self.eat_word("else") {
                break;
            }
            if self.word(0) != "if" {
                otherwise = Some(Box::new(self.arm()?));
                break;
            }
        }
        Ok(StageKind::If(arms, otherwise))
    }

    fn arm(&mut self) -> Parsed<Block> {
        if !self.at(T::OpenBrace) {
            let help = if self.at_block_head() || self.ahead(1).kind == T::Arrow {
                "put the whole block in braces: `if (condition) { loop 2 { ... } }`"
            } else {
                "here `if` chooses between blocks; to choose a value for each pixel, write `condition ? a : b`"
            };
            return Err(self.fail(self.unexpected("`{`").help(help)));
        }
        let mut block = self.bare_block()?;
        if self.eat(T::Arrow) {
            block.output = Some(self.output());
        }
        Ok(block)
    }

    /// `texture name;` or `texture 2;`
    pub(super) fn texture(&mut self) -> Parsed<TextureName> {
        self.bump();
        let name = if self.at(T::Number) {
            match self.number() {
                Expr { kind: ExprKind::Number(Number::Int(number @ 0..)), span } => {
                    TextureName::Numbered(number, span)
                }
                Expr { kind: ExprKind::Broken, .. } => return Err(super::Reported),
                Expr { span, .. } => {
                    return Err(self.fail(Diagnostic::new(
                        Code::Syntax,
                        span,
                        "a texture's number is a plain integer",
                    )));
                }
            }
        } else {
            TextureName::Named(self.new_name("the texture's name")?)
        };
        self.end_declaration();
        Ok(name)
    }

    /// The semicolon after a name that stays declared even if something else follows.
    pub(super) fn end_declaration(&mut self) {
        if self.semicolon().is_err() {
            self.skip_statement(self.position);
        }
    }
}
