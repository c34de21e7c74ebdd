//! A copy of each function for each way in which it is used, and what those copies read and cost.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::Expander;
use super::lower::{Home, Scope, View, plain_type};
use super::textures::IMAGE;
use crate::check::option_bit;
use crate::diagnostic::{Code, Diagnostic};
use crate::graph::TextureId;
use crate::ir::{
    Child, Expr, ExprKind, Function, FunctionId, GlobalId, Local, Mode, Param, Stmt, Type,
};
use crate::limits;
use crate::source::Span;

/// All that a function's code depends on.
#[derive(PartialEq, Eq, Hash)]
pub struct Instance {
    function: FunctionId,
    textures: Vec<TextureId>,
    view: View,
    /// The part of the variant's number that it can see.
    options: Option<u32>,
}

/// What a function does, with all that it calls.
#[derive(Clone, Default)]
pub struct Summary {
    /// Stops growing once it is past the limit.
    pub reads: Vec<Read>,
    pub globals: Rc<BTreeSet<GlobalId>>,
    /// Operations, if every call were inlined.
    pub size: u64,
}

#[derive(Clone, Copy)]
pub struct Read {
    pub texture: TextureId,
    /// Whether more than the size is read.
    pub has_texels: bool,
    pub span: Span,
}

impl Summary {
    fn note(&mut self, read: Read) {
        match self.reads.iter().position(|known| known.texture == read.texture) {
            Some(index) if read.has_texels && !self.reads[index].has_texels => {
                self.reads[index] = read
            }
            None if self.reads.len() <= limits::READS => self.reads.push(read),
            _ => {}
        }
    }

    /// The textures whose contents matter.
    pub fn sources(&self) -> impl Iterator<Item = &Read> {
        self.reads.iter().filter(|read| read.has_texels)
    }
}

impl Expander<'_> {
    /// The copy of a checked function for these texture arguments. It takes `prev` last, if it reads it.
    pub(super) fn instance(
        &mut self,
        function: FunctionId,
        textures: Vec<TextureId>,
        view: &View,
    ) -> FunctionId {
        let facts = &self.program.facts[function.index()];
        let mut view = if facts.reads_textures { view.clone() } else { View::plain(IMAGE) };
        if !facts.reads_input {
            view.input = IMAGE;
        }
        let visible =
            self.program.interface.options.iter().filter(|option| {
                option.stride > 0 && facts.options & option_bit(option.stride) != 0
            });
        let options = match self.variant {
            _ if facts.options == 0 => Some(0),
            variant => variant.map(|variant| {
                visible.map(|option| variant / option.stride % option.count() * option.stride).sum()
            }),
        };
        let key = Instance { function, textures, view, options };
        if let Some(id) = self.instances.get(&key) {
            return *id;
        }
        let mut copy = self.program.code.functions[function].clone();
        let mut scope = Scope {
            view: key.view.clone(),
            home: Home::function(&mut copy, &key.textures),
            inlines: false,
        };
        if let (true, Home::Function { prev, .. }) = (facts.reads_prev, &mut scope.home) {
            let local =
                copy.locals.add(Local { name: "prev".to_owned(), ty: Type::VEC4, assigned: false });
            copy.params.push(Param { local, mode: Mode::In });
            *prev = Some(local);
        }
        self.lower_body(&mut copy.body, &mut scope);
        copy.result = plain_type(&copy.result);
        let id = self.add_function(copy);
        self.instances.insert(key, id);
        id
    }

    pub(super) fn add_function(&mut self, function: Function) -> FunctionId {
        self.summaries.push(self.summarize(&function.body));
        self.code.functions.add(function)
    }

    pub(super) fn summarize(&self, body: &[Stmt]) -> Summary {
        let mut summary = Summary::default();
        Child::Body(body).walk(&mut |expr| {
            summary.size = summary.size.saturating_add(1);
            match &expr.kind {
                ExprKind::Sample(texture, _)
                | ExprKind::Fetch(texture, _)
                | ExprKind::Size(texture) => {
                    summary.note(Read {
                        texture: *texture,
                        has_texels: !matches!(expr.kind, ExprKind::Size(_)),
                        span: expr.span,
                    });
                }
                ExprKind::Global(id) if !summary.globals.contains(id) => {
                    Rc::make_mut(&mut summary.globals).extend([*id])
                }
                ExprKind::Call(id, _) => {
                    let callee = &self.summaries[id.index()];
                    summary.size = summary.size.saturating_add(callee.size);
                    let is_library = |span: Span| self.program.library.contains(&span.source);
                    for read in &callee.reads {
                        summary.note(Read {
                            span: if is_library(read.span) { expr.span } else { read.span },
                            ..*read
                        });
                    }
                    if summary.globals.is_empty() {
                        summary.globals = callee.globals.clone();
                    } else if !callee.globals.is_subset(&summary.globals) {
                        Rc::make_mut(&mut summary.globals).extend(callee.globals.iter());
                    }
                }
                _ => {}
            }
        });
        summary
    }

    /// Statements that give these global variables, and those that they depend on, their first values.
    pub(super) fn initialize(&mut self, globals: &BTreeSet<GlobalId>, span: Span) -> Vec<Stmt> {
        let (mut waiting, mut values): (Vec<_>, _) =
            (globals.iter().copied().collect(), std::collections::BTreeMap::new());
        while let Some(id) = waiting.pop() {
            // Past the checked program's is the region's, which its pass sets.
            let Some(initializer) =
                self.program.initializers.get(id.index()).filter(|_| !values.contains_key(&id))
            else {
                continue;
            };
            let function = initializer
                .map(|function| self.instance(function, Vec::new(), &View::plain(IMAGE)));
            waiting.extend(
                function
                    .iter()
                    .flat_map(|function| self.summaries[function.index()].globals.iter()),
            );
            values.insert(id, function);
        }
        let mut values: Vec<_> = values.into_iter().collect();
        values.sort_by_key(|(_, function)| function.is_some());
        let assign = |(id, function): (GlobalId, Option<FunctionId>)| {
            let ty = &self.code.globals[id].ty;
            let value = function.map_or_else(
                || Expr::zero(ty.clone(), span),
                |function| self.call(function, Vec::new(), span),
            );
            Stmt::Evaluate(Expr::assign(Expr::new(ExprKind::Global(id), ty.clone(), span), value))
        };
        values.into_iter().map(assign).collect()
    }

    /// A call, or the constant that it returns.
    pub(super) fn call(&self, id: FunctionId, arguments: Vec<Expr>, span: Span) -> Expr {
        let function = &self.code.functions[id];
        match &function.body[..] {
            [Stmt::Return(Some(value))]
                if arguments.is_empty() && value.as_constant().is_some() =>
            {
                Expr { span, ..value.clone() }
            }
            _ => Expr::new(ExprKind::Call(id, arguments), function.result.clone(), span),
        }
    }

    /// The copy of a function that the host calls.
    pub(super) fn cpu_function(&mut self, function: FunctionId) -> Result<FunctionId, Diagnostic> {
        let mut id = self.instance(function, Vec::new(), &View::plain(IMAGE));
        let (span, globals) =
            (self.code.functions[id].span, self.summaries[id.index()].globals.clone());
        if !globals.is_empty() {
            let mut entry = self.code.functions[id].clone();
            entry.body.splice(0..0, self.initialize(&globals, span));
            id = self.add_function(entry);
        }
        self.check_work(span)?;
        self.check_size(id, span).map(|()| id)
    }

    pub(super) fn check_size(&self, function: FunctionId, span: Span) -> Result<(), Diagnostic> {
        if self.summaries[function.index()].size <= limits::INLINED_SIZE {
            return Ok(());
        }
        let message = format!(
            "with every call and `def` written out, this takes more than {} operations",
            limits::INLINED_SIZE
        );
        Err(self
            .diagnostic(Code::Limit, span, message)
            .help("drivers inline every call; keep a value that is used twice in a variable"))
    }
}
