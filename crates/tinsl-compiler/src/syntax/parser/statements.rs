//! The statements of functions.

use super::declarations::Setting;
use super::{Parsed, Parser, T};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Expr, ExprKind, Stmt, StmtKind};

impl Parser<'_> {
    pub(super) fn statements(&mut self) -> Parsed<Vec<Stmt>> {
        let mut body = Vec::new();
        self.braced(|parser| {
            if !parser.at_struct() || parser.word(0) == "uniform" {
                body.push(parser.statement()?);
                return Ok(());
            }
            let start = parser.span();
            let (definition, variables) = parser.struct_definition(Setting::Local)?;
            let span = parser.since(start);
            body.push(Stmt { kind: StmtKind::Struct(definition), span });
            body.extend(
                variables.map(|variables| Stmt { kind: StmtKind::Declare(variables), span }),
            );
            Ok(())
        })?;
        Ok(body)
    }

    fn statement(&mut self) -> Parsed<Stmt> {
        let start = self.span();
        let kind = match self.kind() {
            T::OpenBrace => StmtKind::Block(self.statements()?),
            T::Semicolon => {
                self.bump();
                StmtKind::Empty
            }
            T::Hash => {
                self.directive();
                StmtKind::Empty
            }
            T::At => return Err(self.only_in_blocks("a procedure call")),
            _ => self.keyword_statement()?,
        };
        Ok(Stmt { kind, span: self.since(start) })
    }

    fn keyword_statement(&mut self) -> Parsed<StmtKind> {
        self.mend_keyword(&["return", "const", "final", "mut", "case"]);
        let next = self.ahead(1).kind;
        let kind = match self.word(0) {
            _ if next == T::Walrus => return self.simple_statement(),
            "if" => return self.if_statement(),
            "for" => return self.for_statement(),
            "while" => {
                self.bump();
                return Ok(StmtKind::While(self.parenthesized()?, Box::new(self.branch()?)));
            }
            "switch" => {
                self.bump();
                return Ok(StmtKind::Switch(self.parenthesized()?, self.statements()?));
            }
            "case" | "default" => {
                let value = if self.eat_word("default") {
                    None
                } else {
                    Some(self.after_keyword(Self::expression)?)
                };
                self.expect(T::Colon)?;
                return Ok(StmtKind::Case(value));
            }
            "precision" => return self.precision_statement().map(|()| StmtKind::Empty),
            "do" => {
                let body = self.after_keyword(Self::branch)?;
                if !self.eat_word("while") {
                    return Err(self.expected("`while`"));
                }
                StmtKind::Do(Box::new(body), self.parenthesized()?)
            }
            "break" => self.after_keyword(|_| Ok(StmtKind::Break))?,
            "continue" => self.after_keyword(|_| Ok(StmtKind::Continue))?,
            "discard" => self.after_keyword(|_| Ok(StmtKind::Discard))?,
            "return" if matches!(next, T::Semicolon | T::CloseBrace) => {
                self.after_keyword(|_| Ok(StmtKind::Return(None)))?
            }
            "return" => StmtKind::Return(Some(self.after_keyword(Self::sequence)?)),
            "refresh" if self.is_tinsl() && next == T::Semicolon => {
                return Err(self.only_in_blocks("`refresh`"));
            }
            "loop" | "once" if self.is_tinsl() && self.at_block_head() => {
                return Err(self.only_in_blocks("a render block"));
            }
            _ => {
                self.refuse_nested_item()?;
                return self.simple_statement();
            }
        };
        self.semicolon()?;
        Ok(kind)
    }

    fn after_keyword<Node>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Parsed<Node>,
    ) -> Parsed<Node> {
        self.bump();
        rule(self)
    }

    fn only_in_blocks(&mut self, what: &str) -> super::Reported {
        let error = Diagnostic::new(
            Code::MisplacedStatement,
            self.span(),
            format!("{what} cannot stand in a function"),
        );
        self.fail(error.help(
            "a function computes one value for one pixel; for passes, write a procedure with `pr`",
        ))
    }

    pub(super) fn refuse_nested_item(&mut self) -> Parsed<()> {
        let is_item = match self.word(0) {
            "uniform" => true,
            "fn" | "pr" | "def" | "import" | "option" | "input" => {
                self.is_tinsl() && !self.word(1).is_empty()
            }
            _ => false,
        };
        if !is_item {
            return Ok(());
        }
        let message = format!("`{}` belongs at the top level", self.word(0));
        let error = Diagnostic::new(Code::MisplacedStatement, self.span(), message);
        Err(self.fail(error.help("move it out of the braces, above its first use")))
    }

    /// A declaration or an expression, with its semicolon.
    fn simple_statement(&mut self) -> Parsed<StmtKind> {
        if self.at_declaration() {
            return self.declaration(Setting::Local).map(StmtKind::Declare);
        }
        let expr = self.sequence()?;
        self.semicolon()?;
        Ok(StmtKind::Expr(expr))
    }

    /// The body of an `if` or a loop, which is one level deeper with or without braces.
    fn branch(&mut self) -> Parsed<Stmt> {
        if self.at(T::OpenBrace) { self.statement() } else { self.nested(Self::statement) }
    }

    fn if_statement(&mut self) -> Parsed<StmtKind> {
        let mut arms = Vec::new();
        while self.eat_word("if") {
            arms.push((self.parenthesized()?, self.branch()?));
            if !self.eat_word("else") {
                return Ok(StmtKind::If(arms, None));
            }
        }
        Ok(StmtKind::If(arms, Some(Box::new(self.branch()?))))
    }

    fn for_statement(&mut self) -> Parsed<StmtKind> {
        self.bump();
        let opening = self.expect(T::OpenParen)?;
        let mut start = None;
        if !self.eat(T::Semicolon) {
            let first = self.span();
            if self.word(1) == "in" {
                let error =
                    Diagnostic::new(Code::Syntax, self.ahead(1).span, "Tinsl has no `for ... in`");
                return Err(self.fail(error.help("write `for (int i = 0; i < n; i++)`")));
            }
            start =
                Some(Box::new(Stmt { kind: self.simple_statement()?, span: self.since(first) }));
        }
        let condition = self.opt_clause(T::Semicolon)?;
        self.expect(T::Semicolon)?;
        let step = self.opt_clause(T::CloseParen)?;
        self.close(T::CloseParen, opening)?;
        Ok(StmtKind::For { start, condition, step, body: Box::new(self.branch()?) })
    }

    fn opt_clause(&mut self, end: T) -> Parsed<Option<Expr>> {
        if self.at(end) { Ok(None) } else { self.sequence().map(Some) }
    }

    /// An expression that stands for one already reported.
    pub(super) fn broken(&self) -> Expr {
        Expr { kind: ExprKind::Broken, span: self.previous_span() }
    }
}
