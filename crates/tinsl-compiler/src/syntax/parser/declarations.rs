//! Types, variables, parameters, structs and attributes.

use std::sync::Arc;

use super::{Parsed, Parser, Reported, T};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::Mode;
use crate::syntax::ast::{
    ArraySize, Attribute, Attributes, Declaration, Expr, ExprKind, Mutability, Name, Param, Struct,
    TypeName, Variable,
};
use crate::syntax::words;

/// Where variables are being declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    Local,
    Global,
    Uniform,
    Field,
}

impl Parser<'_> {
    /// How far ahead the name is, if a type and a name start this far ahead.
    pub(super) fn name_after_type(&self, start: usize) -> Option<usize> {
        let kind = |distance| self.ahead(distance).kind;
        let mut next = start + 1;
        if kind(start) != T::Word
            || !matches!(kind(next), T::Word | T::ColonColon | T::Less | T::OpenBracket)
        {
            return None;
        }
        while kind(next) == T::ColonColon && kind(next + 1) == T::Word {
            next += 2;
        }
        if kind(next) == T::Less && self.is_tinsl() {
            next += 1;
            while matches!(kind(next), T::Word | T::Comma | T::ColonColon) {
                next += 1;
            }
            (kind(next) == T::Greater).then_some(())?;
            next += 1;
        }
        let mut depth = 0;
        while depth > 0 || kind(next) == T::OpenBracket {
            match kind(next) {
                T::OpenBracket => depth += 1,
                T::CloseBracket => depth -= 1,
                T::End | T::Semicolon | T::OpenBrace | T::CloseBrace => return None,
                _ => {}
            }
            next += 1;
        }
        // Two names on different lines are more likely a missing semicolon.
        let is_plausible = !self.ahead(next).starts_line
            || matches!(kind(next + 1), T::OpenParen | T::Eq | T::Comma)
                && (!self.is_tinsl() || self.block_depth == 0)
            || words::builtin_type(self.word(start)).is_some();
        (kind(next) == T::Word && is_plausible && !words::is_statement_keyword(self.word(start)))
            .then_some(next)
    }

    pub(super) fn type_name(&mut self) -> Parsed<TypeName> {
        self.skip_precision();
        let start = self.span();
        let path = self.path("a type")?;
        let mut tags = Vec::new();
        if self.at(T::Less) && self.is_tinsl() {
            tags = self.list(T::Less, T::Greater, |parser| parser.path("a tag"))?;
        }
        let array = self.opt_array_size()?;
        Ok(TypeName { path, tags, array, span: self.since(start) })
    }

    fn opt_array_size(&mut self) -> Parsed<Option<ArraySize>> {
        if !self.at(T::OpenBracket) {
            return Ok(None);
        }
        let (length, span) = self.square_brackets()?;
        while self.at(T::OpenBracket) {
            let (_, extra) = self.square_brackets()?;
            let error = Diagnostic::new(Code::BadIndex, extra, "an array has only one dimension");
            self.report(
                error.help("use an array of vectors or matrices, or work out one index from two"),
            );
        }
        Ok(Some(ArraySize { length: length.map(Arc::new), span }))
    }

    pub(super) fn at_precision(&self, distance: usize) -> bool {
        matches!(self.word(distance), "lowp" | "mediump" | "highp")
    }

    pub(super) fn skip_precision(&mut self) {
        while self.at_precision(0) {
            let span = self.bump();
            let help = "remove it: every value has full precision";
            self.not_in_tinsl(Code::Qualifier, span, "Tinsl has no precision qualifiers", help);
        }
    }

    /// `precision highp float;`
    pub(super) fn precision_statement(&mut self) -> Parsed<()> {
        let start = self.bump();
        while self.eat(T::Word) && !self.ahead(0).starts_line {}
        let help = "remove the line: every value has full precision";
        self.not_in_tinsl(
            Code::Qualifier,
            self.since(start),
            "Tinsl has no precision statements",
            help,
        );
        self.semicolon()
    }

    pub(super) fn at_declaration(&self) -> bool {
        match self.word(0) {
            "" => false,
            "const" => true,
            _ if self.ahead(1).kind == T::Walrus => true,
            "mut" | "final" if self.is_tinsl() && !self.word(1).is_empty() => true,
            _ => self.at_precision(0) || self.name_after_type(0).is_some(),
        }
    }

    /// A declaration and its semicolon. Once a name is read it is declared, whatever follows.
    pub(super) fn declaration(&mut self, setting: Setting) -> Parsed<Declaration> {
        let start = self.position;
        let stated = match self.word(0) {
            _ if self.ahead(1).kind != T::Word => None,
            "const" => Some(Mutability::Const),
            "mut" if self.is_tinsl() => Some(Mutability::Mutable),
            "final" if self.is_tinsl() => Some(Mutability::Final),
            word @ ("let" | "var" | "auto")
                if self.is_tinsl()
                    && !self.declared.contains(word)
                    && matches!(self.ahead(2).kind, T::Eq | T::Word) =>
            {
                let error = Diagnostic::new(
                    Code::Syntax,
                    self.span(),
                    format!("Tinsl has no `{}`", self.word(0)),
                );
                self.report(
                    error
                        .help("declare a variable as `x := 1.`, or as `mut x := 1.` if it changes"),
                );
                self.bump();
                self.eat_word("mut");
                return self.variables(Mutability::Mutable, None, setting, start);
            }
            _ => None,
        };
        if stated.is_some() {
            self.bump();
        }
        let is_bare = setting == Setting::Uniform
            && self.ahead(1).kind == T::Semicolon
            && !words::is_known(self.word(0));
        if is_bare || setting != Setting::Field && matches!(self.ahead(1).kind, T::Walrus | T::Eq) {
            if self.ahead(1).kind == T::Eq || setting == Setting::Uniform || !self.is_tinsl() {
                let error = Diagnostic::new(
                    Code::Syntax,
                    self.span(),
                    format!("`{}` needs a type", self.ahead(0).text()),
                );
                let can_infer = setting != Setting::Uniform && self.is_tinsl();
                self.report(error.maybe_help(
                    can_infer.then(|| "write `:=` to take the type from the value".to_owned()),
                ));
            }
            return self.variables(stated.unwrap_or(Mutability::Final), None, setting, start);
        }
        let ty = self.type_name()?;
        self.variables(stated.unwrap_or(Mutability::Mutable), Some(ty), setting, start)
    }

    pub(super) fn variables(
        &mut self,
        mutability: Mutability,
        ty: Option<TypeName>,
        setting: Setting,
        start: usize,
    ) -> Parsed<Declaration> {
        let mut variables = Vec::new();
        loop {
            let name = match self.new_name("a name") {
                Ok(name) => name,
                Err(Reported) if variables.is_empty() => return Err(Reported),
                Err(Reported) => break self.skip_statement(start),
            };
            let is_extra = !variables.is_empty() && setting != Setting::Field;
            if is_extra && variables.len() == 1 {
                let help = "declare each name in a statement of its own";
                self.not_in_tinsl(
                    Code::SeveralNames,
                    name.span,
                    "a declaration takes one name",
                    help,
                );
            }
            let mut variable = Variable { name, array: None, value: None, is_walrus: false };
            let finished = self.variable(&mut variable, ty.as_ref(), setting).and_then(|()| {
                if self.at(T::Comma) {
                    return Ok(false);
                }
                if variable.value.is_none() && setting == Setting::Local && !is_extra && self.at(T::Semicolon) {
                    let message = format!("`{}` is declared with no value", variable.name.text);
                    let help = "give it one with `= value`; to choose it by a condition, use `condition ? a : b`";
                    self.not_in_tinsl(Code::MissingValue, variable.name.span, &message, help);
                }
                self.semicolon().map(|()| true)
            });
            if finished.is_err() {
                variable.value = Some(Expr { kind: ExprKind::Broken, span: variable.name.span });
            }
            variables.push(variable);
            match finished {
                Ok(true) => break,
                Ok(false) => drop(self.bump()),
                Err(Reported) => break self.skip_statement(start),
            }
        }
        Ok(Declaration { mutability, ty, variables })
    }

    fn variable(
        &mut self,
        variable: &mut Variable,
        ty: Option<&TypeName>,
        setting: Setting,
    ) -> Parsed<()> {
        variable.array = self.opt_array_suffix(ty, &variable.name)?;
        if setting == Setting::Field || !matches!(self.kind(), T::Eq | T::Walrus) {
            return Ok(());
        }
        variable.is_walrus = self.at(T::Walrus);
        let operator = self.bump();
        if variable.is_walrus && ty.is_some() && setting != Setting::Uniform {
            let error = Diagnostic::new(
                Code::Syntax,
                operator,
                "`:=` declares a variable without naming its type",
            );
            self.report(error.help("write `=` here, or remove the type"));
        }
        variable.value = Some(self.expression()?);
        Ok(())
    }

    /// The `[3]` of `float a[3]`.
    fn opt_array_suffix(
        &mut self,
        ty: Option<&TypeName>,
        name: &Name,
    ) -> Parsed<Option<ArraySize>> {
        let array = self.opt_array_size()?;
        if let Some(array) = &array {
            let element = ty.map_or_else(|| "float".to_owned(), |ty| ty.path.to_string());
            let length = match array.length.as_deref().map(|length| &length.kind) {
                Some(ExprKind::Number(crate::syntax::ast::Number::Int(length))) => {
                    length.to_string()
                }
                Some(ExprKind::Path(path)) => path.to_string(),
                Some(_) => "...".to_owned(),
                None => String::new(),
            };
            let help = format!("write `{element}[{length}] {}`", name.text);
            self.not_in_tinsl(
                Code::ArraySuffix,
                array.span,
                "an array's size goes after its type",
                &help,
            );
        }
        Ok(array)
    }

    pub(super) fn params(&mut self) -> Parsed<Vec<Param>> {
        if self.at(T::OpenParen) && self.word(1) == "void" && self.ahead(2).kind == T::CloseParen {
            self.not_in_tinsl(
                Code::Void,
                self.ahead(1).span,
                "Tinsl has no `void`",
                "leave the brackets empty",
            );
            self.position += 3;
            return Ok(Vec::new());
        }
        self.list(T::OpenParen, T::CloseParen, Self::param)
    }

    fn param(&mut self) -> Parsed<Param> {
        let attributes = self.attributes();
        let mut mode = Mode::In;
        loop {
            self.skip_precision();
            let help = match self.word(0) {
                "in" | "const" => "remove it: parameters are always copied in, and never change",
                "mut" if self.is_tinsl() && self.name_after_type(1).is_some() => {
                    "copy the parameter: `mut y := x;`"
                }
                "out" | "inout" => {
                    mode = if self.word(0) == "out" { Mode::Out } else { Mode::InOut };
                    "return the value instead, in a vector or struct if there are several"
                }
                _ => break,
            };
            let message = format!("Tinsl has no `{}` parameters", self.word(0));
            let span = self.bump();
            self.not_in_tinsl(Code::Qualifier, span, &message, help);
        }
        if self.ahead(1).kind == T::Colon {
            let error = Diagnostic::new(
                Code::Syntax,
                self.span(),
                "a parameter's type comes before its name",
            );
            return Err(self.fail(error.help(format!(
                "write `{} {}`",
                self.ahead(2).text(),
                self.ahead(0).text()
            ))));
        }
        let mut ty = self.type_name()?;
        if !self.is_tinsl() && !self.at(T::Word) {
            let name = Name { text: "".into(), span: ty.span };
            return Ok(Param { attributes, mode, ty, name, default: None });
        }
        let name = self.new_name("the parameter's name after its type")?;
        ty.array = self.opt_array_suffix(Some(&ty), &name)?.or(ty.array);
        let default = if self.eat(T::Eq) { Some(self.expression()?) } else { None };
        Ok(Param { attributes, mode, ty, name, default })
    }

    pub(super) fn at_struct(&self) -> bool {
        let is_qualified = matches!(self.word(0), "uniform" | "const") && !self.is_tinsl();
        self.word(usize::from(is_qualified)) == "struct"
    }

    /// `struct Name { fields }`, and in GLSL a qualifier before it and any variables after it.
    pub(super) fn struct_definition(
        &mut self,
        setting: Setting,
    ) -> Parsed<(Struct, Option<Declaration>)> {
        let start = self.position;
        let mutability =
            if self.eat_word("const") { Mutability::Const } else { Mutability::Mutable };
        self.eat_word("uniform");
        let keyword = self.bump();
        let name = if !self.is_tinsl() && self.at(T::OpenBrace) {
            Name { text: format!("Anonymous{}", keyword.start).into(), span: keyword }
        } else {
            self.new_name("the struct's name")?
        };
        let (failures, mut fields) = (self.failures, Vec::new());
        self.braced(|parser| {
            fields.push((parser.attributes(), parser.declaration(Setting::Field)?));
            Ok(())
        })?;
        if self.failures != failures {
            // An empty struct stands for one that could not be read.
            fields.clear();
        } else if fields.is_empty() {
            self.report(Diagnostic::new(
                Code::BadSignature,
                name.span,
                "a struct needs at least one field",
            ));
        }
        let mut variables = None;
        if !self.eat(T::Semicolon) && !self.is_tinsl() {
            let path = crate::syntax::ast::Path { qualifiers: Vec::new(), name: name.clone() };
            let ty = TypeName { path, tags: Vec::new(), array: None, span: name.span };
            variables = Some(self.variables(mutability, Some(ty), setting, start)?);
        }
        Ok((Struct { name, fields }, variables))
    }

    /// Doc comments and `#[...]`, in any order.
    pub(super) fn attributes(&mut self) -> Attributes {
        let mut attributes = Attributes::default();
        loop {
            if !self.docs.is_empty()
                && let Some(doc) = self.docs.remove(&self.position)
            {
                attributes.doc += if attributes.doc.is_empty() { "" } else { "\n" };
                attributes.doc += &doc;
            }
            if !self.at(T::Hash) || self.ahead(1).kind != T::OpenBracket {
                return attributes;
            }
            attributes.list.extend(self.attribute());
        }
    }

    /// `#[...]` or `#![...]`. A broken one is skipped alone, so that its item is still read.
    pub(super) fn attribute(&mut self) -> Option<Attribute> {
        let start = self.bump();
        self.eat(T::Bang);
        let attribute = self.expect(T::OpenBracket).and_then(|opening| {
            let name = self.name("the name of an attribute")?;
            let mut arguments = Vec::new();
            if self.at(T::OpenParen) {
                arguments =
                    self.list(T::OpenParen, T::CloseParen, |parser| parser.argument(T::Eq))?;
            }
            self.close(T::CloseBracket, opening)?;
            Ok(Attribute { name, arguments, span: self.since(start) })
        });
        if attribute.is_err() {
            while !self.eat(T::CloseBracket)
                && !matches!(self.kind(), T::End | T::Semicolon | T::OpenBrace | T::CloseBrace)
                && !self.at_item_start()
            {
                self.bump();
            }
        }
        attribute.ok()
    }
}
