//! Modules: files, and the standard library.

use std::path::{Path, PathBuf};

use super::Checker;
use super::scope::{Binding, Body, Module, ModuleId};
use crate::diagnostic::wording::{nearest, one_of};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Source, SourceId, Span};
use crate::syntax::ast::{self, ImportTarget};
use crate::syntax::{self, Dialect, Token, preprocessor};
use crate::{library, limits};

/// The language of a file, by its extension.
pub fn dialect_of(path: &Path) -> Dialect {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    match extension.as_str() {
        "glsl" | "frag" | "fs" | "fsh" | "glslf" | "essl" => Dialect::Glsl,
        _ => Dialect::Tinsl,
    }
}

impl Checker<'_> {
    pub(super) fn parse(&mut self, source: SourceId, dialect: Dialect) -> ast::File {
        let has_glsl_item =
            self.options.inline_directives && self.out.sources[source].text().contains("glsl");
        let tokens = self.tokens(source).and_then(|tokens| match dialect {
            Dialect::Glsl => preprocessor::preprocess(tokens, self),
            Dialect::Tinsl if has_glsl_item => preprocessor::preprocess_items(tokens, self),
            Dialect::Tinsl => Some(tokens),
        });
        match tokens {
            Some(tokens) => syntax::parse(tokens, dialect, &mut self.out.diagnostics),
            None => ast::File { is_partial: true, ..ast::File::default() },
        }
    }

    fn tokens(&mut self, source: SourceId) -> Option<Vec<Token>> {
        let text = self.out.sources[source].text();
        if text.len() <= limits::SOURCE_BYTES {
            return Some(syntax::tokenize(text, source));
        }
        let message = format!("this file is larger than {} MiB", limits::SOURCE_BYTES >> 20);
        let error = Diagnostic::new(Code::Limit, Span { source, start: 0, end: 0 }, message);
        self.report(error.help("split it into modules"));
        None
    }

    pub(super) fn import(&mut self, import: &ast::Import, is_public: bool) {
        let name = match (&import.alias, &import.target) {
            (Some(name), _) | (None, ImportTarget::Library(ast::Path { name, .. })) => name.clone(),
            (None, ImportTarget::File(path)) => {
                let stem = Path::new(path).file_stem().unwrap_or_default().to_string_lossy();
                if !matches!(syntax::tokenize(&stem, import.span.source)[..], [ref word, _] if word.kind == syntax::TokenKind::Word)
                {
                    let error =
                        Diagnostic::new(Code::BadImport, import.span, "this module needs a name");
                    return self.report(error.help("write `as name` after the path"));
                }
                ast::Name { text: stem.into(), span: import.span }
            }
        };
        let module = match &import.target {
            ImportTarget::Library(path) => self.import_library(path),
            ImportTarget::File(path) => self.import_file(path, &name, import.span),
        };
        self.declare(&name, is_public, module.map_or(Binding::Broken, Binding::Module));
        if let (None, None, ImportTarget::Library(path)) = (module, &import.alias, &import.target) {
            // Uses of the module that was meant are no further mistake.
            let written = &path.qualifiers.get(1).unwrap_or(&path.name).text;
            let meant = library::names()
                .find(|known| *known == &**written)
                .or_else(|| nearest(written, library::names()));
            if let Some(meant) = meant {
                self.declare(&ast::Name { text: meant.into(), ..name }, false, Binding::Broken);
            }
        }
    }

    fn import_library(&mut self, path: &ast::Path) -> Option<ModuleId> {
        let name = &path.name;
        let is_std = matches!(&path.qualifiers[..], [only] if &*only.text == "std");
        let is_visible = self.module().is_library || !library::is_private(&name.text);
        let help = match library::source(&name.text).filter(|_| is_visible) {
            Some(_) if is_std => return self.library(&name.text),
            Some(_) => format!("write `import std::{};`", name.text),
            None if is_std => one_of(&name.text, library::names()),
            None if path.qualifiers.len() == 2 => format!(
                "import the whole module, and write `{}::{}` where you use it",
                path.qualifiers[1].text, name.text
            ),
            None => format!("a file goes in quotes: `import \"{0}.tinsl\" as {0};`", name.text),
        };
        self.report(
            Diagnostic::new(
                Code::BadImport,
                path.span(),
                format!("the library has no module `{path}`"),
            )
            .help(help),
        );
        None
    }

    pub(super) fn library(&mut self, name: &str) -> Option<ModuleId> {
        let title = format!("std::{name}");
        if let Some(module) = self.loaded.get(Path::new(&title)) {
            return Some(*module);
        }
        let source =
            self.out.sources.add(Source::inline(title.as_str(), library::source(name)?, ""));
        self.program.library.push(source);
        let module = self.modules.add(Module {
            is_library: true,
            ..Module::new(source, Dialect::Tinsl, format!("{name}_"))
        });
        self.loaded.insert(title.into(), module);
        self.check_module(module);
        Some(module)
    }

    fn import_file(&mut self, written: &str, name: &ast::Name, span: Span) -> Option<ModuleId> {
        let path = self.out.sources[span.source].directory.join(written);
        let identity = self.loader.identify(&path);
        if let Some(start) = self.importing.iter().position(|(open, _)| *open == identity) {
            self.cycle(start, span);
            return None;
        }
        if let Some(module) = self.loaded.get(&identity) {
            return Some(*module);
        }
        if self.importing.len() > limits::NESTING {
            self.report(Diagnostic::new(
                Code::Limit,
                span,
                format!("imports are nested more than {} deep", limits::NESTING),
            ));
            return None;
        }
        let source = self.read_file(path.clone(), span)?;
        let dialect = dialect_of(&path);
        let prefix =
            if dialect == Dialect::Glsl { String::new() } else { format!("{}_", name.text) };
        let module = self.modules.add(Module::new(source, dialect, prefix));
        self.importing.push((identity.clone(), span));
        self.check_module(module);
        self.importing.pop();
        self.loaded.insert(identity, module);
        Some(module)
    }

    fn read_file(&mut self, path: PathBuf, span: Span) -> Option<SourceId> {
        match self.loader.read(&path) {
            Ok(bytes) => Some(self.out.sources.add(Source::file(path, &bytes))),
            Err(error) => {
                let message = format!("cannot read `{}`: {error}", path.display());
                self.report(Diagnostic::new(Code::BadImport, span, message).help("a path is relative to the importing file or, in a `tinsl!` block, to the crate's manifest"));
                self.out.missing.push(path);
                None
            }
        }
    }

    fn cycle(&mut self, start: usize, span: Span) {
        let chain = &self.importing[start..];
        let name =
            |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let files: Vec<_> = chain.iter().chain(&chain[..1]).map(|(path, _)| name(path)).collect();
        let error = Diagnostic::new(
            Code::ImportCycle,
            span,
            format!("these files import one another: {}", files.join(" -> ")),
        );
        let error = chain[1..].iter().fold(error, |error, (path, import)| {
            error.label(*import, format!("`{}` is imported here", name(path)))
        });
        self.report(error.help("move what they share into a file of its own"));
    }

    fn check_module(&mut self, module: ModuleId) {
        let (source, dialect) = (self.modules[module].source, self.modules[module].dialect);
        let file = self.parse(source, dialect);
        self.modules[module].is_partial = file.is_partial;
        self.allow(&file.attributes, Span { source, start: 0, end: u32::MAX });
        for attribute in file.attributes.iter().filter(|attribute| &*attribute.name.text != "allow")
        {
            let error = Diagnostic::new(
                Code::NotInModule,
                attribute.span,
                "an imported file cannot change the whole program's settings",
            );
            self.report(
                error.help("move this to the effect, or give the settings to each texture"),
            );
        }
        if !self.modules[module].is_library {
            self.prepare_semantics(&file);
        }
        self.within(Body::new(module, 0), |checker| checker.items(file.items));
    }
}

impl preprocessor::Files for Checker<'_> {
    fn include(&mut self, path: &str, at: Span) -> Option<Vec<Token>> {
        let path = self.out.sources[at.source].directory.join(path);
        let identity = self.loader.identify(&path);
        let source = self.included.get(&identity).copied().or_else(|| self.read_file(path, at))?;
        self.included.insert(identity, source);
        self.tokens(source)
    }

    fn text(&self, span: Span) -> &str {
        &self.out.sources[span.source].text()[span.range()]
    }

    fn line(&self, span: Span) -> u32 {
        self.out.sources[span.source].position(span.start).0
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        Checker::report(self, diagnostic);
    }
}
