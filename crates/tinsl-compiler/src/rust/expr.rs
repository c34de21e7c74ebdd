//! Expressions that involve variables, calls or control. Each is written so as to stand anywhere.

use tinsl_plan::Extent;

use super::operation::binary;
use super::value::{Packing, float, list};
use super::{Writer, identifier};
use crate::eval::clamp_index;
use crate::ir::{BinaryOp, Expr, ExprKind, FunctionId, Mode, PixelValue, Scalar, Type};
use crate::layout::{field_starts, stride};

/// A Rust place whose indices have been evaluated, and the components of it that a swizzle picks.
struct Place {
    path: String,
    lanes: Option<Vec<u8>>,
}

impl Place {
    fn read(&self) -> String {
        match &self.lanes {
            Some(lanes) => format!("m::pick({}, {lanes:?})", self.path),
            None => self.path.clone(),
        }
    }

    fn write(&self, value: &str) -> String {
        match &self.lanes {
            Some(lanes) => format!("m::put(&mut {}, {lanes:?}, {value});", self.path),
            None => format!("{} = {value};", self.path),
        }
    }
}

impl Writer<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> String {
        if is_in_block(expr) {
            let (at, name) = (self.address(expr), self.fresh("at"));
            if at.parse::<u32>().is_ok() {
                return self.load(&expr.ty, "cx.block", &at, Packing::Block);
            }
            let value = self.load(&expr.ty, "cx.block", &name, Packing::Block);
            return format!("({{ let {name} = {at}; {value} }})");
        }
        match &expr.kind {
            ExprKind::Constant(value) => self.constant(&expr.ty, value),
            ExprKind::Local(id) => self.local_name(*id),
            ExprKind::Global(id) => {
                let name = identifier('g', id.index(), &self.effect.code.globals[*id].name);
                format!("cx.{}", self.globals.entry(*id).or_insert(name))
            }
            ExprKind::Pixel(PixelValue::Time) => "cx.time".to_owned(),
            ExprKind::Pixel(PixelValue::Res) => size(Extent::FULL),
            ExprKind::Size(texture) => size(self.effect.textures[*texture].extent),
            ExprKind::Select(condition, accept, reject) => {
                let [condition, accept, reject] = [condition, accept, reject].map(|e| self.expr(e));
                format!("(if {condition} {{ {accept} }} else {{ {reject} }})")
            }
            ExprKind::Swizzle(base, swizzle) => {
                let (vector, is_scalar) = (self.expr(base), base.ty.components() == 1);
                match swizzle.lanes() {
                    [_] if is_scalar => vector,
                    lanes if is_scalar => format!("[{vector}; {}]", lanes.len()),
                    [lane] => format!("{vector}[{lane}]"),
                    lanes => format!("m::pick({vector}, {lanes:?})"),
                }
            }
            ExprKind::Index(base, index) => {
                let (items, at) = (self.expr(base), self.index(&base.ty, index));
                // Rust would read a variable after the index had changed it. Braces copy it first.
                let copies = self.writers.in_expr(index);
                if copies { format!("({{ {items} }})[{at}]") } else { format!("{items}[{at}]") }
            }
            ExprKind::Field(base, field) => format!("({}).{field}", self.expr(base)),
            ExprKind::Call(id, arguments) => self.call(*id, arguments),
            ExprKind::Assign { place, op, value } => self.assign(place, *op, value, false),
            ExprKind::Step { place, op, postfix } => {
                let one = match place.ty.scalar() {
                    Some(Scalar::Int) => Expr::int(1, expr.span),
                    Some(Scalar::Uint) => Expr { ty: Type::UINT, ..Expr::int(1, expr.span) },
                    _ => Expr::float(1.0, expr.span),
                };
                self.assign(place, Some(*op), &one, *postfix)
            }
            ExprKind::Block(body, value) => {
                format!("({{\n{}{}\n}})", self.statements(body), self.expr(value))
            }
            _ => self.operation(expr),
        }
    }

    /// The word at which a part of a uniform starts.
    fn address(&mut self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Index(base, index) => {
                let (start, index) = (self.address(base), self.index(&base.ty, index));
                format!("{start} + {index} * {}", stride(&expr.ty))
            }
            ExprKind::Field(base, field) => match &base.ty {
                Type::Struct(definition) => {
                    format!(
                        "{} + {}",
                        self.address(base),
                        field_starts(definition)[*field as usize]
                    )
                }
                _ => self.address(base),
            },
            ExprKind::Uniform(id) => self.layout.start(*id).to_string(),
            _ => "0".to_owned(),
        }
    }

    /// A `usize` that is in range for a value of type `ty`.
    fn index(&mut self, ty: &Type, index: &Expr) -> String {
        let length = ty.indexed().map_or(1, |(_, length)| length);
        match index.as_constant() {
            Some(value) => clamp_index(&index.ty, value.words()[0], length).to_string(),
            None if index.ty == Type::INT => {
                format!("m::index(m::int::to_index({}), {length})", self.expr(index))
            }
            None => format!("m::index({}, {length})", self.expr(index)),
        }
    }

    /// Adds a `let` to `setup` for each index.
    fn place(&mut self, expr: &Expr, setup: &mut String) -> Place {
        match &expr.kind {
            ExprKind::Swizzle(base, _) if base.ty.components() == 1 => self.place(base, setup),
            ExprKind::Swizzle(base, swizzle) => {
                let Place { path, lanes: outer } = self.place(base, setup);
                let through = |&lane: &u8| outer.as_ref().map_or(lane, |of| of[usize::from(lane)]);
                match swizzle.lanes() {
                    [lane] => Place { path: format!("{path}[{}]", through(lane)), lanes: None },
                    lanes => Place { path, lanes: Some(lanes.iter().map(through).collect()) },
                }
            }
            ExprKind::Field(base, field) => {
                Place { path: format!("({}).{field}", self.place(base, setup).path), lanes: None }
            }
            ExprKind::Index(base, index) => {
                let Place { path, lanes } = self.place(base, setup);
                let (name, at) = (self.fresh("i"), self.index(&base.ty, index));
                let at = lanes.map_or_else(|| at.clone(), |lanes| format!("{lanes:?}[{at}]"));
                *setup += &format!("let {name}: usize = {at}; ");
                Place { path: format!("{path}[{name}]"), lanes: None }
            }
            _ => Place { path: self.expr(expr), lanes: None },
        }
    }

    fn assign(
        &mut self,
        target: &Expr,
        op: Option<BinaryOp>,
        value: &Expr,
        yields_old: bool,
    ) -> String {
        let mut setup = String::new();
        let place = self.place(target, &mut setup);
        let mut new = self.expr(value);
        if let Some(op) = op {
            setup += &format!("let old = {}; ", place.read());
            new = binary(op, ("old".to_owned(), &target.ty), (new, &value.ty));
        }
        let result = if yields_old { "old" } else { "new" };
        format!("({{ {setup}let new = {new}; {} {result} }})", place.write("new"))
    }

    fn call(&mut self, id: FunctionId, arguments: &[Expr]) -> String {
        let (name, params) = (self.function_name(id), &self.effect.code.functions[id].params);
        if params.iter().all(|param| param.mode == Mode::In) {
            // `cx` goes last, because the arguments may borrow it.
            let arguments = arguments.iter().map(|argument| self.expr(argument));
            return format!("{name}({})", list(arguments.chain(["cx".to_owned()])));
        }
        let (mut setup, mut values, mut places) = (String::new(), String::new(), Vec::new());
        for (argument, param) in arguments.iter().zip(params) {
            let value = if param.mode == Mode::In {
                self.expr(argument)
            } else {
                let place = self.place(argument, &mut setup);
                let value =
                    if param.mode == Mode::Out { self.zero(&argument.ty) } else { place.read() };
                places.push(place);
                value
            };
            let temporary = self.fresh("t");
            setup += &format!("let {temporary} = {value}; ");
            values += &format!("{temporary}, ");
        }
        let copies = places.iter().zip(1..).map(|(place, at)| place.write(&format!("out.{at}")));
        format!("({{ {setup}let out = {name}({values}cx); {} out.0 }})", copies.collect::<String>())
    }
}

fn size(extent: Extent) -> String {
    match extent {
        Extent::Scaled(x, y) => format!("m::scaled_size(cx.output, [{}, {}])", float(x), float(y)),
        Extent::Fixed(width, height) => {
            format!("[{}, {}]", float(width as f32), float(height as f32))
        }
        Extent::Input(_) => "[1.0f32; 2]".to_owned(),
    }
}

/// Whether it is a uniform, or a part of one that can be loaded without the rest.
fn is_in_block(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Uniform(_) => true,
        ExprKind::Index(base, _) | ExprKind::Field(base, _) => is_in_block(base),
        _ => false,
    }
}
