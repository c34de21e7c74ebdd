//! Operators, constructors and built-ins, as calls into `tinsl-math`.

use tinsl_plan::Format;

use super::Writer;
use super::value::{float, list};
use crate::eval::op::Op;
use crate::ir::{BinaryOp, Builtin, Expr, ExprKind, Scalar, Type};

/// The text and type of a value.
type Operand<'a> = (String, &'a Type);

impl Writer<'_> {
    pub(super) fn operation(&mut self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Unary(op, operand) => {
                each(Op::unary(*op, kind(&operand.ty)), vec![self.operand(operand)])
            }
            ExprKind::Binary(op, left, right) => {
                binary(*op, self.operand(left), self.operand(right))
            }
            ExprKind::Construct(operands) => self.construct(&expr.ty, operands),
            ExprKind::Builtin(builtin, operands) => {
                let operands = operands.iter().map(|operand| self.operand(operand)).collect();
                call(*builtin, operands)
            }
            ExprKind::Stored(format, _, color) => stored(*format, &self.expr(color)),
            // The rest need a pixel, and the checker keeps them out of code for the CPU.
            _ => self.zero(&expr.ty),
        }
    }

    fn operand<'e>(&mut self, expr: &'e Expr) -> Operand<'e> {
        (self.expr(expr), &expr.ty)
    }

    fn construct(&mut self, ty: &Type, operands: &[Expr]) -> String {
        let Some(wanted) = ty.scalar() else {
            let items = list(operands.iter().map(|operand| self.expr(operand)));
            return match ty {
                Type::Struct(_) => format!("{}({items})", self.type_name(ty)),
                _ => format!("[{items}]"),
            };
        };
        let convert = |component: String, from: &Type| match Op::conversion(kind(from), wanted) {
            Some(op) => format!("m::{}({component})", op.path()),
            None => component,
        };
        match (ty, operands) {
            (Type::Matrix(columns, rows), [only @ Expr { ty: Type::Matrix(..), .. }]) => {
                return format!(
                    "m::matrix::resize::<_, _, {columns}, {rows}>({})",
                    self.expr(only)
                );
            }
            (_, [only @ Expr { ty: Type::Scalar(_), .. }]) => {
                let value = convert(self.expr(only), &only.ty);
                return match ty {
                    Type::Matrix(columns, rows) => {
                        format!("m::matrix::diagonal::<{columns}, {rows}>({value})")
                    }
                    _ => spread(value, ty),
                };
            }
            _ => {}
        }
        let all_scalars = operands.iter().all(|operand| operand.ty.components() == 1);
        let (mut setup, mut components) = (String::new(), Vec::new());
        for operand in operands {
            let mut value = self.expr(operand);
            if !all_scalars {
                let temporary = self.fresh("t");
                setup += &format!("let {temporary} = {value}; ");
                value = temporary;
            }
            let parts = parts(value, &operand.ty).into_iter();
            components.extend(parts.map(|part| convert(part, &operand.ty)));
        }
        components.truncate(ty.components());
        let value = match ty {
            Type::Matrix(_, rows) => {
                let columns = components.chunks(usize::from(*rows));
                format!("[{}]", list(columns.map(|column| format!("[{}]", column.join(", ")))))
            }
            Type::Vector(..) => format!("[{}]", list(components)),
            _ => list(components),
        };
        if all_scalars { value } else { format!("({{ {setup}{value} }})") }
    }
}

pub(super) fn binary(op: BinaryOp, left: Operand<'_>, right: Operand<'_>) -> String {
    let function = match (op, left.1, right.1) {
        (BinaryOp::And | BinaryOp::Or, ..) => {
            return format!("({} {} {})", left.0, op.symbol(), right.0);
        }
        (BinaryOp::NotEqual, ..) => return format!("(!m::equal({}, {}))", left.0, right.0),
        (BinaryOp::Equal, ..) => "equal",
        (BinaryOp::Multiply, Type::Matrix(..), Type::Matrix(..)) => "matrix::product",
        (BinaryOp::Multiply, Type::Matrix(..), Type::Vector(..)) => "matrix::times_vector",
        (BinaryOp::Multiply, Type::Vector(..), Type::Matrix(..)) => "matrix::vector_times",
        _ => return each(Op::binary(op, kind(left.1)), vec![left, right]),
    };
    format!("m::{function}({}, {})", left.0, right.0)
}

/// Applies an operation to each component. A scalar goes with every component of the others.
fn each(op: Op, operands: Vec<Operand<'_>>) -> String {
    let types = operands.iter().map(|operand| operand.1);
    let shape = types.max_by_key(|ty| ty.components()).unwrap_or(&Type::FLOAT);
    let applier = match (shape, operands.len()) {
        (Type::Vector(..), 1) => "map",
        (Type::Vector(..), 2) => "zip",
        (Type::Vector(..), _) => "zip3",
        (Type::Matrix(..), 1) => "matrix::map",
        (Type::Matrix(..), _) => "matrix::zip",
        _ => return format!("m::{}({})", op.path(), list(operands.into_iter().map(|o| o.0))),
    };
    let operands = operands.into_iter().map(|(value, ty)| match ty {
        Type::Scalar(_) => spread(value, shape),
        _ => value,
    });
    format!("m::{applier}({}, m::{})", list(operands), op.path())
}

fn call(builtin: Builtin, operands: Vec<Operand<'_>>) -> String {
    let kinds: Vec<Scalar> = operands.iter().map(|operand| kind(operand.1)).collect();
    if let Some(op) = Op::builtin(builtin, &kinds) {
        return each(op, operands);
    }
    let (first, shape) = (&operands[0].0, operands[0].1);
    let pack = |op: Op| format!("({{ let [x, y] = {first}; m::{}(x, y) }})", op.path());
    let unpack = |op: Op| format!("m::map(m::pack::halves({first}), m::{})", op.path());
    let function = match builtin {
        Builtin::PackSnorm2x16 => return pack(Op::PackSnorm),
        Builtin::PackUnorm2x16 => return pack(Op::PackUnorm),
        Builtin::PackHalf2x16 => return pack(Op::PackHalf),
        Builtin::UnpackSnorm2x16 => return unpack(Op::UnpackSnorm),
        Builtin::UnpackUnorm2x16 => return unpack(Op::UnpackUnorm),
        Builtin::UnpackHalf2x16 => return unpack(Op::UnpackHalf),
        Builtin::Any => "any",
        Builtin::All => "all",
        Builtin::OuterProduct => "matrix::outer_product",
        Builtin::Transpose => "matrix::transpose",
        Builtin::Determinant => "matrix::determinant",
        Builtin::Inverse => "matrix::inverse",
        Builtin::Length => "geometry::length",
        Builtin::Distance => "geometry::distance",
        Builtin::Dot => "geometry::dot",
        Builtin::Cross => "geometry::cross",
        Builtin::Normalize => "geometry::normalize",
        Builtin::FaceForward => "geometry::face_forward",
        Builtin::Reflect => "geometry::reflect",
        Builtin::Refract => "geometry::refract",
        // What is left are the derivatives, of a value that has no neighbours.
        _ => return format!("({{ {first}; {} }})", spread(float(0.0), shape)),
    };
    if shape.components() > 1 {
        return format!("m::{function}({})", list(operands.into_iter().map(|operand| operand.0)));
    }
    // The geometric functions take a scalar as a vector of one.
    let arguments = operands.into_iter().enumerate().map(|(at, (value, _))| {
        if builtin == Builtin::Refract && at == 2 { value } else { format!("[{value}]") }
    });
    let is_measure = matches!(builtin, Builtin::Length | Builtin::Distance | Builtin::Dot);
    format!("m::{function}({}){}", list(arguments), if is_measure { "" } else { "[0]" })
}

fn stored(format: Format, color: &str) -> String {
    let channels = (0..4).map(|channel| match Op::rounding(format) {
        _ if channel >= format.channels() => float(f32::from(channel == 3)),
        Some(op) => format!("m::{}(color[{channel}])", op.path()),
        None => format!("color[{channel}]"),
    });
    format!("({{ let color = {color}; [{}] }})", list(channels))
}

/// A scalar in every component of a value of this shape.
fn spread(scalar: String, shape: &Type) -> String {
    match shape.indexed() {
        Some((item, length)) => format!("[{}; {length}]", spread(scalar, &item)),
        None => scalar,
    }
}

/// Each component of a variable.
fn parts(variable: String, ty: &Type) -> Vec<String> {
    let Some((item, length)) = ty.indexed() else { return vec![variable] };
    (0..length).flat_map(|at| parts(format!("{variable}[{at}]"), &item)).collect()
}

fn kind(ty: &Type) -> Scalar {
    ty.scalar().unwrap_or(Scalar::Int)
}
