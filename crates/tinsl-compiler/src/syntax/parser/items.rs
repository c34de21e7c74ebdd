//! The top level of a file.

use super::declarations::Setting;
use super::{Parsed, Parser, Reported, T};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::Dialect;
use crate::syntax::ast::{
    File, Function, Import, ImportTarget, Item, ItemKind, Mutability, Name, OptionItem, Procedure,
    TypeName,
};

impl Parser<'_> {
    pub(super) fn file(mut self) -> File {
        let mut file = File::default();
        while !self.at(T::End) {
            let start = self.position;
            if self.at(T::Hash) && self.ahead(1).kind == T::Bang {
                file.attributes.extend(self.attribute());
            } else if self.at(T::CloseBrace) {
                self.fail(Diagnostic::new(
                    Code::Unbalanced,
                    self.span(),
                    "this brace closes nothing",
                ));
                self.bump();
            } else if self.item(&mut file.items).is_err() {
                self.skip_statement(start);
            }
        }
        file.is_partial = self.failures > 0;
        file
    }

    /// Whether an item that declares something surely starts here.
    pub(super) fn at_item_start(&self) -> bool {
        match self.word(0) {
            "" => false,
            "uniform" | "struct" => true,
            "fn" | "pr" | "def" | "pub" | "option" | "semantic" if self.is_tinsl() => {
                !self.word(1).is_empty()
            }
            "import" if self.is_tinsl() => matches!(self.ahead(1).kind, T::Word | T::String),
            _ => self.ahead(0).starts_line && self.at_function(),
        }
    }

    fn at_function(&self) -> bool {
        self.name_after_type(0).is_some_and(|name| self.ahead(name + 1).kind == T::OpenParen)
            && !matches!(self.word(0), "loop" | "once")
    }

    fn item(&mut self, items: &mut Vec<Item>) -> Parsed<()> {
        let start = self.span();
        let attributes = self.attributes();
        if self.eat(T::Semicolon) {
            return Ok(());
        }
        if self.at(T::Hash) {
            items.extend(
                self.directive().map(|name| self.plain_item(ItemKind::Broken(name), start)),
            );
            return Ok(());
        }
        if self.word(0) == "precision" {
            return self.precision_statement();
        }
        let is_public = self.is_tinsl() && self.word(0) == "pub" && !self.word(1).is_empty();
        let public = is_public.then(|| self.bump());
        self.mend_keyword(&[
            "uniform", "fn", "pr", "def", "struct", "import", "texture", "input", "option", "loop",
        ]);
        let mut variables = None;
        let is_uniform = self.word(0) == "uniform";
        let kind = if self.at_struct() {
            let setting = if is_uniform { Setting::Uniform } else { Setting::Global };
            let definition;
            (definition, variables) = self.struct_definition(setting)?;
            ItemKind::Struct(definition)
        } else if self.is_tinsl() {
            self.tinsl_item()?
        } else {
            self.glsl_item()?
        };
        items.push(Item { attributes, public, kind, span: self.since(start) });
        let kind = if is_uniform { ItemKind::Uniform } else { ItemKind::Variables };
        items.extend(variables.map(|variables| self.plain_item(kind(variables), start)));
        Ok(())
    }

    fn plain_item(&self, kind: ItemKind, start: crate::source::Span) -> Item {
        Item { attributes: Default::default(), public: None, kind, span: self.since(start) }
    }

    fn tinsl_item(&mut self) -> Parsed<ItemKind> {
        if self.at_block_head() {
            return self.block(None).map(ItemKind::Stage);
        }
        let next = self.ahead(1).kind;
        match (self.word(0), next) {
            ("if", _) => self.stage_if().map(ItemKind::Stage),
            ("fn", T::Word) => {
                self.bump();
                self.function(None)
            }
            ("pr", T::Word) => self.procedure(),
            ("def", T::Word) => self.def(),
            ("texture", T::Word | T::Number) if !self.at_function() => {
                self.texture().map(ItemKind::Texture)
            }
            ("input", T::Word) => {
                self.bump();
                let name = self.new_name("the input's name")?;
                self.end_declaration();
                Ok(ItemKind::Input(name))
            }
            ("import", T::Word | T::String | T::Invalid) => self.import(),
            ("option", T::Word) => self.option(),
            ("semantic", T::Word) => {
                self.bump();
                let name = self.new_name("the property's name")?;
                Ok(ItemKind::Semantic(name, self.values()?))
            }
            ("glsl", T::OpenBrace) => self.inline_glsl(),
            (
                "uniform" | "in" | "out" | "layout" | "flat" | "smooth" | "centroid" | "invariant",
                _,
            ) => self.glsl_item(),
            _ if self.at_declaration() => self.glsl_item(),
            _ => self.block_with_input(),
        }
    }

    fn block_with_input(&mut self) -> Parsed<ItemKind> {
        let arrow = (1..16).map(|distance| self.ahead(distance).kind).find(|kind| {
            matches!(kind, T::Arrow | T::OpenBrace | T::CloseBrace | T::Semicolon | T::End)
        });
        if arrow == Some(T::Arrow) {
            let input = self.expression()?;
            self.expect(T::Arrow)?;
            return self.block(Some(input)).map(ItemKind::Stage);
        }
        let help = match arrow {
            Some(T::OpenBrace) => "a block that reads texture 1 is written `1 -> { ... }`",
            _ => "expressions and procedure calls go inside a render block: `{ frag * 2.; }`",
        };
        let error = self.unexpected("a function, procedure, `def`, `uniform` or render block");
        Err(self.fail(if self.at(T::Invalid) { error } else { error.help(help) }))
    }

    /// A function, uniform or global variable, after any of GLSL's qualifiers.
    fn glsl_item(&mut self) -> Parsed<ItemKind> {
        let (mut storage, mut is_uniform, mut qualifier) = (None, false, None);
        loop {
            self.skip_precision();
            let qualifies = self.ahead(1).kind == T::Word && self.ahead(2).kind != T::OpenParen;
            match self.word(0) {
                "uniform" => {
                    is_uniform = true;
                    self.bump();
                    continue;
                }
                "in" => storage = Some(Mutability::Varying),
                "varying" | "attribute" if qualifies => storage = Some(Mutability::Varying),
                "out" => storage = Some(Mutability::Output),
                "flat" | "smooth" | "centroid" | "invariant" if qualifies => {}
                "layout" if self.ahead(1).kind == T::OpenParen => {
                    qualifier = qualifier.or(Some(self.bump()));
                    self.list(T::OpenParen, T::CloseParen, |parser| parser.argument(T::Eq))?;
                    continue;
                }
                _ => break,
            }
            qualifier = qualifier.or(Some(self.bump()));
        }
        if let Some(span) = qualifier {
            let help = "`npos` is the pixel's position, a block's last expression is its colour, and uniforms need no layout";
            self.not_in_tinsl(
                Code::Qualifier,
                span,
                "Tinsl has no shader inputs, outputs or layouts",
                help,
            );
        }
        if is_uniform {
            if self.ahead(1).kind == T::OpenBrace {
                let error = Diagnostic::new(
                    Code::UnsupportedGlsl,
                    self.span(),
                    "uniform blocks are not supported",
                );
                return Err(
                    self.fail(error.help("declare each member as a `uniform`, or use a struct"))
                );
            }
            return self.declaration(Setting::Uniform).map(ItemKind::Uniform);
        }
        let is_const = usize::from(self.word(0) == "const");
        let type_start = is_const + usize::from(self.at_precision(is_const));
        if self
            .name_after_type(type_start)
            .is_some_and(|name| self.ahead(name + 1).kind == T::OpenParen)
        {
            self.position += is_const;
            let result = self.type_name()?;
            return self.function(Some(result));
        }
        let mut declaration = self.declaration(Setting::Global)?;
        declaration.mutability = storage.unwrap_or(declaration.mutability);
        if let (Some(variable), None) = (declaration.variables.first(), qualifier) {
            let name = &variable.name.text;
            let help = format!(
                "name an expression with `def {name} ...`, or let the host set it with `uniform`"
            );
            self.not_in_tinsl(
                Code::GlobalVariable,
                variable.name.span,
                "Tinsl has no global variables",
                &help,
            );
        }
        Ok(ItemKind::Variables(declaration))
    }

    /// Reads the rest of an item whose name is known, which stays declared if the rest is broken.
    fn named(
        &mut self,
        what: &str,
        rest: impl FnOnce(&mut Self, Name) -> Parsed<ItemKind>,
    ) -> Parsed<ItemKind> {
        let start = self.position;
        let name = self.new_name(what)?;
        Ok(rest(self, name.clone()).unwrap_or_else(|Reported| {
            self.skip_statement(start);
            ItemKind::Broken(name)
        }))
    }

    fn function(&mut self, result: Option<TypeName>) -> Parsed<ItemKind> {
        self.named("the function's name", |parser, name| {
            let params = parser.params()?;
            if parser.at(T::Semicolon) && !parser.is_tinsl() {
                parser.bump();
                return Ok(ItemKind::Function(Function {
                    result,
                    name,
                    params,
                    body: None,
                    is_partial: false,
                }));
            }
            let help = match parser.kind() {
                T::Semicolon => {
                    Some("Tinsl has no prototypes: define each function before its first use")
                }
                T::Arrow => {
                    Some("`fn` infers the return type; to state it, write `vec4 name(...) { ... }`")
                }
                _ => None,
            };
            if let Some(help) = help {
                return Err(parser.fail(parser.unexpected("`{`").help(help)));
            }
            let failures = parser.failures;
            let body = Some(parser.statements()?);
            Ok(ItemKind::Function(Function {
                result,
                name,
                params,
                body,
                is_partial: parser.failures != failures,
            }))
        })
    }

    fn procedure(&mut self) -> Parsed<ItemKind> {
        self.bump();
        self.named("the procedure's name", |parser, name| {
            Ok(ItemKind::Procedure(Procedure {
                name,
                params: parser.params()?,
                body: parser.stages()?,
            }))
        })
    }

    fn def(&mut self) -> Parsed<ItemKind> {
        self.bump();
        let name = self.new_name("a name")?;
        let form = format!("write `def {} value`", name.text);
        let has_operator = matches!(self.kind(), T::Eq | T::Walrus);
        if has_operator {
            self.fail(self.unexpected("the value").help(form.as_str()));
            self.bump();
        }
        self.in_def = true;
        let value = self.expression();
        self.in_def = false;
        if value.is_err() {
            while !self.ahead(0).starts_line && !self.at(T::OpenBrace) && !self.at_item_start() {
                self.bump();
            }
        } else if self.at(T::Semicolon) && !has_operator {
            self.report(
                Diagnostic::new(Code::Syntax, self.span(), "a `def` has no semicolon").help(form),
            );
        }
        Ok(ItemKind::Def(name, value.unwrap_or_else(|Reported| self.broken())))
    }

    fn import(&mut self) -> Parsed<ItemKind> {
        self.bump();
        let start = self.span();
        let target = if self.at(T::String) {
            ImportTarget::File(self.string().0)
        } else {
            ImportTarget::Library(
                self.path("a path in quotes, or a library module such as `std::blur`")?,
            )
        };
        let span = self.since(start);
        let alias =
            if self.eat_word("as") { Some(self.new_name("a name for the module")?) } else { None };
        self.end_declaration();
        Ok(ItemKind::Import(Import { target, alias, span }))
    }

    fn values(&mut self) -> Parsed<Vec<Name>> {
        self.list(T::OpenBrace, T::CloseBrace, |parser| parser.new_name("the name of a value"))
    }

    fn option(&mut self) -> Parsed<ItemKind> {
        self.bump();
        let type_name = self.name("`bool`, or a name for the option's type")?;
        self.declared.insert(type_name.text.clone());
        let values = if self.at(T::OpenBrace) { Some(self.values()?) } else { None };
        self.named("the option's name", |parser, name| {
            let default = if parser.eat(T::Eq) { Some(parser.expression()?) } else { None };
            parser.end_declaration();
            Ok(ItemKind::Option(OptionItem { type_name, values, name, default }))
        })
    }

    fn inline_glsl(&mut self) -> Parsed<ItemKind> {
        self.bump();
        self.dialect = Dialect::Glsl;
        let mut items = Vec::new();
        let outcome = self.braced(|parser| parser.item(&mut items));
        self.dialect = Dialect::Tinsl;
        outcome.map(|()| ItemKind::Glsl(items))
    }

    /// Reports and skips a preprocessor line. Returns the name that it would have defined.
    pub(super) fn directive(&mut self) -> Option<Name> {
        let start = self.bump();
        if self.at(T::OpenBracket) || self.at(T::Bang) {
            self.position -= 1;
            let span = self.attribute()?.span;
            self.report(Diagnostic::new(
                Code::BadAttribute,
                span,
                "an attribute cannot stand here",
            ));
            return None;
        }
        let directive = self.word(0).to_owned();
        self.eat(T::Word);
        let span = self.since(start);
        let name =
            if directive == "define" && self.at(T::Word) { self.name("a name").ok() } else { None };
        while !self.ahead(0).starts_line
            && !matches!(self.kind(), T::OpenBrace | T::CloseBrace)
            && !self.at_item_start()
        {
            self.bump();
        }
        let help = match directive.as_str() {
            _ if !self.is_tinsl() => {
                "move this GLSL into a `.glsl` file, and `import` that".to_owned()
            }
            "define" => format!(
                "write `def {} value`, or a function",
                name.as_ref().map_or("name", |name| &name.text)
            ),
            "include" => "write `import \"file.tinsl\" as name;`".to_owned(),
            "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" => {
                "declare an `option bool`, and test it with `if`".to_owned()
            }
            _ => "remove the line".to_owned(),
        };
        let place = if self.is_tinsl() { "Tinsl" } else { "inline GLSL" };
        self.report(
            Diagnostic::new(Code::Preprocessor, span, format!("{place} has no preprocessor"))
                .help(help),
        );
        name
    }
}
