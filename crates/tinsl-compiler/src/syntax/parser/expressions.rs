//! Expressions.

use std::sync::Arc;

use super::{Parsed, Parser, T};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{BinaryOp, UnaryOp};
use crate::limits;
use crate::source::Span;
use crate::syntax::ast::{Argument, ArraySize, Expr, ExprKind, Link, Strand, Weave};
use crate::syntax::{literal, words};

/// An operator and how tightly it binds.
pub(crate) fn binary_operator(kind: T) -> Option<(BinaryOp, u8)> {
    Some(match kind {
        T::PipePipe => (BinaryOp::Or, 1),
        T::CaretCaret => (BinaryOp::Xor, 2),
        T::AmpAmp => (BinaryOp::And, 3),
        T::Pipe => (BinaryOp::BitOr, 4),
        T::Caret => (BinaryOp::BitXor, 5),
        T::Amp => (BinaryOp::BitAnd, 6),
        T::EqEq => (BinaryOp::Equal, 7),
        T::BangEq => (BinaryOp::NotEqual, 7),
        T::Less => (BinaryOp::Less, 8),
        T::LessEq => (BinaryOp::LessEqual, 8),
        T::Greater => (BinaryOp::Greater, 8),
        T::GreaterEq => (BinaryOp::GreaterEqual, 8),
        T::LessLess => (BinaryOp::ShiftLeft, 9),
        T::GreaterGreater => (BinaryOp::ShiftRight, 9),
        T::Plus => (BinaryOp::Add, 10),
        T::Minus => (BinaryOp::Subtract, 10),
        T::Star => (BinaryOp::Multiply, 11),
        T::Slash => (BinaryOp::Divide, 11),
        T::Percent => (BinaryOp::Remainder, 11),
        _ => return None,
    })
}

fn compound_operator(kind: T) -> Option<BinaryOp> {
    Some(match kind {
        T::PlusEq => BinaryOp::Add,
        T::MinusEq => BinaryOp::Subtract,
        T::StarEq => BinaryOp::Multiply,
        T::SlashEq => BinaryOp::Divide,
        T::PercentEq => BinaryOp::Remainder,
        T::AmpEq => BinaryOp::BitAnd,
        T::PipeEq => BinaryOp::BitOr,
        T::CaretEq => BinaryOp::BitXor,
        T::LessLessEq => BinaryOp::ShiftLeft,
        T::GreaterGreaterEq => BinaryOp::ShiftRight,
        _ => return None,
    })
}

impl Parser<'_> {
    /// An expression where a comma would be GLSL's operator.
    pub(super) fn sequence(&mut self) -> Parsed<Expr> {
        let first = self.expression()?;
        if !self.at(T::Comma) {
            return Ok(first);
        }
        let start = first.span;
        let mut parts = vec![first];
        while self.eat(T::Comma) {
            parts.push(self.expression()?);
        }
        Ok(Expr { kind: ExprKind::Comma(parts), span: self.since(start) })
    }

    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.deeper(Self::assignment)
    }

    fn deeper(&mut self, rule: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let outer = self.operand_depth;
        let expr = self.descend().and_then(|()| rule(self));
        self.operand_depth = outer;
        expr
    }

    fn descend(&mut self) -> Parsed<()> {
        self.operand_depth += 1;
        if self.operand_depth > limits::OPERAND_NESTING {
            return Err(self.too_deep(
                "expressions",
                limits::OPERAND_NESTING,
                "give the inner part a name with `:=`",
            ));
        }
        Ok(())
    }

    fn assignment(&mut self) -> Parsed<Expr> {
        let place = self.conditional()?;
        let op = compound_operator(self.kind());
        if op.is_none() && !self.at(T::Eq) {
            return Ok(place);
        }
        let op_span = self.bump();
        let value = Box::new(self.expression()?);
        let span = self.since(place.span);
        Ok(Expr { kind: ExprKind::Assign { place: Box::new(place), op, op_span, value }, span })
    }

    fn conditional(&mut self) -> Parsed<Expr> {
        let mut last = self.binary(0)?;
        if !self.at(T::Question) {
            return Ok(last);
        }
        let start = last.span;
        let mut arms = Vec::new();
        while self.eat(T::Question) {
            let accept = if self.is_tinsl() { self.expression()? } else { self.sequence()? };
            self.expect(T::Colon)?;
            arms.push((last, accept));
            last = self.binary(0)?;
        }
        // In GLSL's grammar, `a ? b : c = d` assigns to `c`.
        let op = compound_operator(self.kind());
        if op.is_some() || self.at(T::Eq) {
            let op_span = self.bump();
            let value = Box::new(self.expression()?);
            let span = self.since(last.span);
            last =
                Expr { kind: ExprKind::Assign { place: Box::new(last), op, op_span, value }, span };
        }
        Ok(Expr { kind: ExprKind::Conditional(arms, Box::new(last)), span: self.since(start) })
    }

    fn binary(&mut self, above: u8) -> Parsed<Expr> {
        let first = self.unary()?;
        let mut links = Vec::new();
        while let Some((op, strength)) = binary_operator(self.kind()) {
            // After `def a b`, `-1 -> { ... }` is the next item.
            let starts_block =
                self.in_def && op == BinaryOp::Subtract && self.ahead(2).kind == T::Arrow;
            if strength <= above || starts_block {
                break;
            }
            let op_span = self.bump();
            links.push(Link { op, op_span, operand: self.binary(strength)? });
        }
        if links.is_empty() {
            return Ok(first);
        }
        let span = self.since(first.span);
        Ok(Expr { kind: ExprKind::Chain(Box::new(first), links), span })
    }

    fn unary(&mut self) -> Parsed<Expr> {
        let token = self.kind();
        if !matches!(token, T::Minus | T::Plus | T::Bang | T::Tilde | T::PlusPlus | T::MinusMinus) {
            let outer = self.operand_depth;
            let expr = self.postfix();
            self.operand_depth = outer;
            return expr;
        }
        let start = self.bump();
        let operand = Box::new(self.deeper(Self::unary)?);
        let kind = match token {
            T::Minus => ExprKind::Unary(Some(UnaryOp::Negate), operand),
            T::Bang => ExprKind::Unary(Some(UnaryOp::Not), operand),
            T::Tilde => ExprKind::Unary(Some(UnaryOp::Complement), operand),
            T::PlusPlus => ExprKind::Step { place: operand, op: BinaryOp::Add, postfix: false },
            T::MinusMinus => {
                ExprKind::Step { place: operand, op: BinaryOp::Subtract, postfix: false }
            }
            _ => ExprKind::Unary(None, operand),
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    fn postfix(&mut self) -> Parsed<Expr> {
        let mut expr = self.primary()?;
        let start = expr.span;
        loop {
            let kind = match self.kind() {
                T::Dot => {
                    self.bump();
                    let name = self.name("a field or swizzle")?;
                    let is_called = self.at(T::OpenParen);
                    if is_called && !self.arguments()?.is_empty() {
                        let message = format!("`{}` cannot be called as a method", name.text);
                        let help = format!(
                            "functions take all their arguments in brackets: `{}(value, ...)`",
                            name.text
                        );
                        return Err(
                            self.fail(Diagnostic::new(Code::Syntax, name.span, message).help(help))
                        );
                    }
                    ExprKind::Member { base: Box::new(expr), name, is_called }
                }
                T::OpenBracket => self.index_or_array(expr)?,
                T::PlusPlus | T::MinusMinus => {
                    let op = if self.at(T::PlusPlus) { BinaryOp::Add } else { BinaryOp::Subtract };
                    self.bump();
                    ExprKind::Step { place: Box::new(expr), op, postfix: true }
                }
                _ => return Ok(expr),
            };
            self.descend()?;
            expr = Expr { kind, span: self.since(start) };
        }
    }

    /// `base[index]`, or a constructor such as `float[3](...)`.
    fn index_or_array(&mut self, base: Expr) -> Parsed<ExprKind> {
        let (inside, span) = self.square_brackets()?;
        match (base.kind, inside) {
            (ExprKind::Path(callee), length) if self.at(T::OpenParen) => {
                let array = Some(ArraySize { length: length.map(Arc::new), span });
                Ok(ExprKind::Call { callee, array, arguments: self.arguments()? })
            }
            (kind, Some(index)) => {
                Ok(ExprKind::Index(Box::new(Expr { kind, span: base.span }), Box::new(index)))
            }
            (_, None) => Err(self.fail(Diagnostic::new(
                Code::Syntax,
                span,
                "expected an index between these brackets",
            ))),
        }
    }

    pub(super) fn square_brackets(&mut self) -> Parsed<(Option<Expr>, Span)> {
        let opening = self.expect(T::OpenBracket)?;
        let inside = if self.at(T::CloseBracket) { None } else { Some(self.sequence()?) };
        self.close(T::CloseBracket, opening)?;
        Ok((inside, self.since(opening)))
    }

    pub(super) fn parenthesized(&mut self) -> Parsed<Expr> {
        let opening = self.expect(T::OpenParen)?;
        let inside = self.sequence()?;
        self.close(T::CloseParen, opening)?;
        Ok(inside)
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match self.kind() {
            T::Number => return Ok(self.number()),
            T::String if self.is_tinsl() => {
                let (text, suffix) = self.string();
                ExprKind::Color(text, suffix)
            }
            T::OpenParen => ExprKind::Parens(Box::new(self.parenthesized()?)),
            T::Word => match self.word(0) {
                "true" | "false" => {
                    let truth = self.word(0) == "true";
                    self.bump();
                    ExprKind::Bool(truth)
                }
                "weave" if self.at_weave() => ExprKind::Weave(self.weave()?),
                "fn" | "pr" | "def" if self.in_def && self.at_item_start() => {
                    return Err(self.missing_operand());
                }
                word if words::is_statement_keyword(word) => return Err(self.missing_operand()),
                _ => {
                    let callee = self.path("a name")?;
                    if self.at(T::OpenParen) {
                        ExprKind::Call { callee, array: None, arguments: self.arguments()? }
                    } else {
                        ExprKind::Path(callee)
                    }
                }
            },
            _ => return Err(self.missing_operand()),
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    fn missing_operand(&mut self) -> super::Reported {
        let mut error = self.unexpected("an expression");
        if self.ahead(0).starts_line
            && !self.at(T::Invalid)
            && !self.at(T::End)
            && self.position > 0
        {
            let before = &self.tokens[self.position - 1];
            if !matches!(before.kind, T::Semicolon | T::OpenBrace | T::CloseBrace) {
                error.span = before.span;
                error.message = format!("expected an expression after `{}`", before.text());
            }
        }
        let help = match (self.kind(), self.word(0)) {
            (T::OpenBracket | T::OpenBrace, _)
                if self.position > 0 && self.tokens[self.position - 1].kind != T::Arrow =>
            {
                "an array is written `float[](1., 2.)`, and a vector `vec2(1., 2.)`"
            }
            (T::At, _) => {
                "a procedure is called as a statement of a render block; a function is called without `@`"
            }
            (_, "if") => "to choose between values, write `condition ? a : b`",
            _ => return self.fail(error),
        };
        self.fail(error.help(help))
    }

    pub(super) fn number(&mut self) -> Expr {
        let kind = match literal::number(self.ahead(0).text(), self.span()) {
            Ok(number) => ExprKind::Number(number),
            Err(error) => {
                self.report(error);
                ExprKind::Broken
            }
        };
        Expr { kind, span: self.bump() }
    }

    /// What is between the quotes, and the suffix.
    pub(super) fn string(&mut self) -> (String, String) {
        let text = self.ahead(0).text();
        let (inside, suffix) = text[1..].split_once(&text[..1]).unwrap_or_default();
        let parts = (inside.to_owned(), suffix.to_owned());
        self.bump();
        parts
    }

    pub(super) fn arguments(&mut self) -> Parsed<Vec<Argument>> {
        if !self.is_tinsl() && self.word(1) == "void" {
            self.position += 2;
            return self.expect(T::CloseParen).map(|_| Vec::new());
        }
        self.list(T::OpenParen, T::CloseParen, |parser| parser.argument(T::Colon))
    }

    pub(super) fn argument(&mut self, separator: T) -> Parsed<Argument> {
        let mut name = None;
        if self.ahead(1).kind == separator && self.at(T::Word) {
            name = Some(self.name("a name")?);
            self.bump();
        }
        Ok(Argument { name, value: self.expression()? })
    }

    fn at_weave(&self) -> bool {
        // `def a weave { ... }` and `loop weave { ... }` were valid before `weave` meant anything.
        let may_be_name = self.declared.contains("weave")
            && (self.in_def || self.tokens[self.position - 1].text() == "loop");
        self.is_tinsl() && self.ahead(1).kind == T::OpenBrace && !may_be_name
    }

    fn weave(&mut self) -> Parsed<Weave> {
        self.bump();
        let failures = self.failures;
        let mut weave = Weave::default();
        self.braced(|parser| {
            if parser.word(0) != "feature" || parser.word(1).is_empty() {
                return parser.strand(&mut weave, None);
            }
            let start = parser.bump();
            let name = parser.name("the feature's name")?;
            let feature = Some(weave.features.len());
            parser.braced(|parser| parser.strand(&mut weave, feature))?;
            weave.features.push((name, parser.since(start)));
            Ok(())
        })?;
        if self.failures == failures { Ok(weave) } else { Err(super::Reported) }
    }

    fn strand(&mut self, weave: &mut Weave, feature: Option<usize>) -> Parsed<()> {
        let start = self.span();
        let mut nodes = vec![self.path("the name of a function")?];
        let mut arrows = Vec::new();
        while self.at(T::Arrow) {
            arrows.push(self.bump());
            nodes.push(self.path("the name of a function")?);
        }
        if self.at(T::OpenParen) {
            let help = "a node is only a name: the weave finds its arguments upstream, in defaults or in new uniforms";
            return Err(self.fail(self.unexpected("`->` or `;`").help(help)));
        }
        self.semicolon()?;
        weave.strands.push(Strand { nodes, arrows, feature, span: self.since(start) });
        Ok(())
    }
}
