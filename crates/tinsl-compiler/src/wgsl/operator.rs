//! Operators that evaluate all their operands.

use super::Writer;
use super::body::Frame;
use super::text::Text;
use super::types::{lanes_name, literal, splat};
use crate::ir::{BinaryOp, Expr, Scalar, Type, UnaryOp};

impl Writer<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: &Expr) -> Text {
        let text = self.operand(operand);
        match (op, &operand.ty) {
            (UnaryOp::Not, _) => text.prefixed("!"),
            (UnaryOp::Complement, _) => text.prefixed("~"),
            (UnaryOp::Negate, Type::Matrix(..)) => text.infix("*", &super::types::float(-1.0)),
            (UnaryOp::Negate, ty) if ty.scalar() == Some(Scalar::Uint) => {
                literal(Scalar::Uint, 0).infix("-", &text)
            }
            (UnaryOp::Negate, _) => text.prefixed("-"),
        }
    }

    /// `operands` are two, and not both constant.
    pub(super) fn binary(&mut self, op: BinaryOp, operands: Vec<Text>, types: [&Type; 2]) -> Text {
        let [left, right] = <[Text; 2]>::try_from(operands).expect("two operands");
        let is_matrix = types.map(|ty| matches!(ty, Type::Matrix(..)));
        let scalar = types[0].scalar().unwrap_or(Scalar::Int);
        let sizes = types.map(|ty| ty.lanes().map_or(1, |(_, size)| size));
        let size = sizes[0].max(sizes[1]);
        let widen = |text, own: u8| if own < size { splat(text, scalar, size) } else { text };
        match op {
            BinaryOp::Equal => self.equal(left, right, types[0]),
            BinaryOp::NotEqual
                if size == 1 && scalar != Scalar::Float && types[0].lanes().is_some() =>
            {
                left.infix("!=", &right)
            }
            // On Vulkan, WGSL's `!=` is false for NaN.
            BinaryOp::NotEqual => self.equal(left, right, types[0]).prefixed("!"),
            BinaryOp::Xor => left.infix("!=", &right),
            BinaryOp::Add | BinaryOp::Subtract if is_matrix[0] != is_matrix[1] => {
                self.by_column(op.symbol(), [left, right], types)
            }
            BinaryOp::Divide if is_matrix.contains(&true) => {
                self.by_column("/", [left, right], types)
            }
            BinaryOp::Divide | BinaryOp::Remainder if scalar != Scalar::Float => {
                self.divide(op, widen(left, sizes[0]), widen(right, sizes[1]), scalar, size)
            }
            BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor => {
                widen(left, sizes[0]).infix(op.symbol(), &widen(right, sizes[1]))
            }
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => {
                let amount = self.shift_amount(right, types[1]);
                let amount =
                    if sizes[1] < size { splat(amount, Scalar::Uint, size) } else { amount };
                left.infix(op.symbol(), &amount)
            }
            _ => left.infix(op.symbol(), &right),
        }
    }

    /// Applies an operator to each column, of two matrices or of a matrix and a scalar.
    pub(super) fn by_column(
        &mut self,
        symbol: &str,
        operands: [Text; 2],
        types: [&Type; 2],
    ) -> Text {
        let ([&Type::Matrix(columns, rows), _] | [_, &Type::Matrix(columns, rows)]) = types else {
            unreachable!("one operand is a matrix")
        };
        let operands = operands.map(|operand| self.shared(operand));
        let results = (0..columns).map(|column| {
            let [left, right] = [0, 1].map(|side| match types[side] {
                Type::Matrix(..) => self.column(&operands[side], rows, column),
                _ => operands[side].clone(),
            });
            left.infix(symbol, &right)
        });
        let results: Vec<_> = results.collect();
        Text::call(&self.type_name(&Type::Matrix(columns, rows)), &results)
    }

    /// Integer division. As in WGSL, `x / 0` is `x` and `x % 0` is 0, on GL too.
    fn divide(&mut self, op: BinaryOp, left: Text, right: Text, scalar: Scalar, size: u8) -> Text {
        let is_safe = |&word: &u32| word != 0 && (scalar == Scalar::Uint || word != u32::MAX);
        if !right.constant.as_ref().is_some_and(|value| value.words().iter().all(is_safe)) {
            let helper = self.integer_division(op, scalar, size);
            return Text::call(&helper, &[left, right]);
        }
        if op == BinaryOp::Divide {
            return left.infix("/", &right);
        }
        // naga writes the dividend twice for GL, where `%` of a negative number is undefined.
        let left = self.shared(left);
        match scalar {
            Scalar::Uint => left.infix("%", &right),
            _ => left.infix("-", &left.infix("/", &right).infix("*", &right)),
        }
    }

    /// The low five bits, unsigned.
    fn shift_amount(&mut self, amount: Text, ty: &Type) -> Text {
        let (scalar, size) = ty.lanes().unwrap_or((Scalar::Uint, 1));
        if let Some(value) = &amount.constant {
            let words: Vec<_> = value.words().iter().map(|word| word & 31).collect();
            return self.constant(&Type::sized(Scalar::Uint, size), &words);
        }
        let unsigned = lanes_name(Scalar::Uint, size);
        let amount = if scalar == Scalar::Uint { amount } else { amount.through(unsigned) };
        amount.infix("&", &splat(literal(Scalar::Uint, 31), Scalar::Uint, size))
    }

    fn equal(&mut self, left: Text, right: Text, ty: &Type) -> Text {
        match ty {
            Type::Vector(..) => left.infix("==", &right).through("all"),
            Type::Matrix(..) | Type::Array(..) | Type::Struct(_) => {
                Text::call(&self.equality_function(ty), &[left, right])
            }
            _ => left.infix("==", &right),
        }
    }

    fn equality_function(&mut self, ty: &Type) -> String {
        let (name, is_new) = self.helper_for_type("equal", ty);
        if !is_new {
            return name;
        }
        let (a, b) = (Text::name("left"), Text::name("right"));
        let compare = |writer: &mut Self, a: Text, b: Text, ty: &Type| {
            let equal = writer.equal(a, b, ty);
            writer.line(format!("same &= {equal};"));
        };
        let frame = self.aside(Frame::default(), |writer| {
            writer.line("var same = true;");
            if let Type::Struct(definition) = ty {
                for (index, field) in definition.fields.iter().enumerate() {
                    let (a, b) = (writer.field(&a, ty, index), writer.field(&b, ty, index));
                    compare(writer, a, b, &field.ty);
                }
            } else if let Some((element, length)) = ty.indexed() {
                writer.line(format!("var a = {a};"));
                writer.line(format!("var b = {b};"));
                writer.braced(&format!("for (var i = 0i; i < {length}i; i++)"), |writer| {
                    compare(writer, Text::name("a[i]"), Text::name("b[i]"), &element);
                });
            }
            writer.line("return same;");
        });
        let ty = self.type_name(ty);
        self.add_function(&format!("{name}({a}: {ty}, {b}: {ty}) -> bool"), &frame.lines);
        name
    }
}
