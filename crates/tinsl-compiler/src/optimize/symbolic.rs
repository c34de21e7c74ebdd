//! Works out what scalars and vectors hold, in terms of the pixel's position and its own texels.

use tinsl_plan::Extent;

use super::form::Form;
use super::program::Program;
use crate::graph::TextureId;
use crate::ir::{
    BinaryOp, Builtin, Child, Expr, ExprKind, Function, FunctionId, LocalId, Mode, PixelValue,
    Scalar, Stmt, Type, UnaryOp, Value,
};

/// The operations that one question may look at, so that the work stays linear.
const FUEL: u64 = 600;
/// Calls of larger functions are not followed for their result.
const FOLLOWED_SIZE: u64 = 100;

/// What is known of one component.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Lane {
    Unknown,
    Number(Form),
    /// This channel of a texture, at the pixel being drawn.
    Channel(TextureId, u8),
}

/// One for each component of a scalar or vector, and none for any other type.
pub(super) type Lanes = Vec<Lane>;

impl Lane {
    pub fn form(&self) -> Option<&Form> {
        match self {
            Self::Number(form) => Some(form),
            _ => None,
        }
    }

    fn of(form: Option<Form>) -> Self {
        form.map_or(Self::Unknown, Self::Number)
    }

    fn is(&self, number: f64) -> bool {
        self.form().and_then(Form::as_constant) == Some(number)
    }

    fn is_whole(&self) -> bool {
        self.form().is_some_and(Form::is_whole)
    }
}

#[derive(Clone, Default)]
struct Variable<'a> {
    first_value: Option<&'a Expr>,
    /// Whether something may store a fraction in it.
    gains_fractions: bool,
    lanes: Option<Lanes>,
}

/// One call of a function, in a pass of a known size.
pub(super) struct Scope<'a> {
    program: &'a Program,
    function: &'a Function,
    extent: Extent,
    variables: Vec<Variable<'a>>,
    returned: Vec<&'a Expr>,
    fuel: u64,
}

impl<'a> Scope<'a> {
    /// Parameters past the end of `arguments` are unknown.
    pub fn new(program: &'a Program, id: FunctionId, extent: Extent, arguments: &[Lanes]) -> Self {
        let function = &program.effect.code.functions[id];
        let variables = vec![Variable::default(); function.locals.len()];
        let mut scope =
            Self { program, function, extent, variables, returned: Vec::new(), fuel: 0 };
        scope.survey(Child::Body(&function.body));
        for (param, lanes) in function.params.iter().zip(arguments) {
            if param.mode == Mode::In && !function.locals[param.local].assigned {
                scope.variables[param.local.index()].lanes = Some(lanes.clone());
            }
        }
        scope
    }

    /// What an expression of this function holds.
    pub fn value(&mut self, expr: &Expr) -> Lanes {
        self.fuel = FUEL;
        self.lanes(expr)
    }

    /// What the function returns.
    pub fn result(&mut self) -> Lanes {
        self.fuel = FUEL;
        self.only_result().unwrap_or_default()
    }

    fn only_result(&mut self) -> Option<Lanes> {
        let &[value] = &self.returned[..] else { return None };
        Some(self.lanes(value))
    }

    fn survey(&mut self, child: Child<'a>) {
        match child {
            Child::Body(body) => {
                for stmt in body {
                    match stmt {
                        Stmt::Declare(local, value) => {
                            self.variables[local.index()].first_value = Some(value);
                        }
                        Stmt::Return(Some(value)) => self.returned.push(value),
                        _ => {}
                    }
                    stmt.children(&mut |child| self.survey(child));
                }
            }
            Child::Expr(expr) => {
                match &expr.kind {
                    ExprKind::Assign { place, op, value } => {
                        let is_sum = matches!(op, None | Some(BinaryOp::Add | BinaryOp::Subtract));
                        if !is_sum || !value.as_constant().is_some_and(has_only_whole_floats) {
                            self.may_gain_fractions(place);
                        }
                    }
                    ExprKind::Call(callee, arguments) => {
                        let params = &self.program.effect.code.functions[*callee].params;
                        for (param, argument) in params.iter().zip(arguments) {
                            if param.mode != Mode::In {
                                self.may_gain_fractions(argument);
                            }
                        }
                    }
                    _ => {}
                }
                expr.children(&mut |child| self.survey(child));
            }
        }
    }

    fn may_gain_fractions(&mut self, place: &Expr) {
        if let ExprKind::Local(local) = place.root().kind {
            self.variables[local.index()].gains_fractions = true;
        }
    }

    fn lanes(&mut self, expr: &Expr) -> Lanes {
        let Some((scalar, size)) = expr.ty.lanes() else { return Lanes::new() };
        let mut lanes = Lanes::new();
        if self.fuel > 0 {
            self.fuel -= 1;
            lanes = self.operation(expr, usize::from(size)).unwrap_or_default();
        }
        lanes.resize(usize::from(size), Lane::Unknown);
        // Unsigned arithmetic wraps at zero, so only its being whole is relied on.
        for lane in lanes.iter_mut().filter(|_| scalar != Scalar::Float) {
            if scalar != Scalar::Int || !lane.is_whole() {
                *lane = Lane::Number(Form::whole());
            }
        }
        lanes
    }

    fn operation(&mut self, expr: &Expr, size: usize) -> Option<Lanes> {
        let axes = |form: fn(u8) -> Form| vec![Lane::Number(form(0)), Lane::Number(form(1))];
        Some(match &expr.kind {
            ExprKind::Constant(value) => {
                let scalar = expr.ty.scalar()?;
                value
                    .words()
                    .iter()
                    .map(|&it| Lane::of(Form::constant(scalar.decode(it))))
                    .collect()
            }
            ExprKind::Local(local) => self.variable(*local),
            ExprKind::Pixel(PixelValue::Pos) => axes(Form::pos),
            ExprKind::Pixel(PixelValue::Npos) => axes(Form::npos),
            ExprKind::Pixel(PixelValue::Res) => axes(Form::res),
            ExprKind::Size(id) if self.program.texture(*id).extent == self.extent => {
                axes(Form::res)
            }
            ExprKind::Neighbour(id, [0, 0]) => (0..4).map(|it| Lane::Channel(*id, it)).collect(),
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                let negate = |lane: &Lane| Lane::of(lane.form().map(|form| form.negated()));
                self.lanes(operand).iter().map(negate).collect()
            }
            ExprKind::Binary(op, left, right) => {
                let is_float = expr.ty.scalar()? == Scalar::Float;
                let (left, right) = (self.spread(left, size)?, self.spread(right, size)?);
                left.iter().zip(&right).map(|(a, b)| binary(*op, a, b, is_float)).collect()
            }
            ExprKind::Swizzle(base, swizzle) => {
                let base = self.lanes(base);
                swizzle
                    .lanes()
                    .iter()
                    .map(|&it| base.get(usize::from(it)).copied())
                    .collect::<Option<_>>()?
            }
            ExprKind::Construct(operands) => self.construct(operands, &expr.ty, size)?,
            ExprKind::Index(base, _) if self.is_table_of_wholes(base) => whole(size),
            ExprKind::Builtin(Builtin::Floor, operands) => {
                let floor =
                    |lane: &Lane| lane.form().and_then(Form::floor).unwrap_or(Form::whole());
                self.lanes(&operands[0]).iter().map(|lane| Lane::Number(floor(lane))).collect()
            }
            ExprKind::Builtin(Builtin::Ceil | Builtin::Round | Builtin::Trunc, _) => whole(size),
            ExprKind::Block(_, value) => self.lanes(value),
            ExprKind::Call(callee, arguments) => {
                let own_size = self.program.facts(*callee).own_size;
                self.fuel =
                    self.fuel.checked_sub(own_size).filter(|_| own_size <= FOLLOWED_SIZE)?;
                let arguments: Vec<Lanes> = arguments.iter().map(|it| self.lanes(it)).collect();
                let mut inner = Scope::new(self.program, *callee, self.extent, &arguments);
                inner.fuel = self.fuel;
                let result = inner.only_result();
                self.fuel = inner.fuel;
                result?
            }
            _ => return None,
        })
    }

    fn variable(&mut self, local: LocalId) -> Lanes {
        let Variable { first_value, gains_fractions, lanes } = &self.variables[local.index()];
        if let Some(lanes) = lanes {
            return lanes.clone();
        }
        let Some(first_value) = first_value.filter(|_| !gains_fractions) else {
            return Lanes::new();
        };
        let mut lanes = self.lanes(first_value);
        if self.function.locals[local].assigned {
            lanes.iter_mut().for_each(|lane| *lane = Lane::of(lane.is_whole().then(Form::whole)));
        }
        self.variables[local.index()].lanes = Some(lanes.clone());
        lanes
    }

    /// The lanes of an operand, with a scalar repeated to fill `size`.
    fn spread(&mut self, operand: &Expr, size: usize) -> Option<Lanes> {
        let lanes = self.lanes(operand);
        match lanes[..] {
            [only] => Some(vec![only; size]),
            _ => (lanes.len() == size).then_some(lanes),
        }
    }

    fn construct(&mut self, operands: &[Expr], ty: &Type, size: usize) -> Option<Lanes> {
        let mut lanes = Lanes::new();
        for operand in operands {
            operand.ty.lanes()?;
            lanes.extend(self.lanes(operand));
        }
        if let [only] = lanes[..] {
            lanes = vec![only; size];
        }
        if ty.scalar()? == Scalar::Int {
            // Conversion rounds towards zero, which is down for `pos`, as it is never negative.
            for (lane, axis) in lanes.iter_mut().zip(0..2) {
                if *lane == Lane::Number(Form::pos(axis)) {
                    *lane = Lane::of(Form::pos(axis).floor());
                }
            }
        }
        Some(lanes)
    }

    /// Whether `table` is a constant whose components are all whole `float`s.
    fn is_table_of_wholes(&self, table: &Expr) -> bool {
        let table = match table.kind {
            ExprKind::Local(local) if !self.function.locals[local].assigned => {
                self.variables[local.index()].first_value
            }
            _ => Some(table),
        };
        let is_small = |value: &&Value| value.words().len() as u64 <= FUEL;
        table.and_then(Expr::as_constant).filter(is_small).is_some_and(has_only_whole_floats)
    }
}

fn whole(size: usize) -> Lanes {
    vec![Lane::Number(Form::whole()); size]
}

fn has_only_whole_floats(value: &Value) -> bool {
    value.words().iter().all(|&word| f32::from_bits(word).fract() == 0.0)
}

fn binary(op: BinaryOp, left: &Lane, right: &Lane, is_float: bool) -> Lane {
    match op {
        BinaryOp::Add | BinaryOp::Subtract if right.is(0.0) => return *left,
        BinaryOp::Multiply | BinaryOp::Divide if right.is(1.0) => return *left,
        BinaryOp::Add if left.is(0.0) => return *right,
        BinaryOp::Multiply if left.is(1.0) => return *right,
        _ => {}
    }
    let (Some(left), Some(right)) = (left.form(), right.form()) else { return Lane::Unknown };
    Lane::of(match op {
        BinaryOp::Add => left.plus(right),
        BinaryOp::Subtract => left.plus(&right.negated()),
        BinaryOp::Multiply => left.times(right),
        BinaryOp::Divide if is_float => right.reciprocal().and_then(|right| left.times(&right)),
        _ => None,
    })
}
