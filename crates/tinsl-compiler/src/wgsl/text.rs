//! Pure WGSL expressions, and how they combine.

use std::fmt;

use crate::ir::{LocalId, Value};

/// A WGSL expression with no side effects.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub code: String,
    pub binding: Binding,
    /// Operations on the longest path to a name or literal.
    pub depth: u32,
    pub reads: Reads,
    /// Whether it calls a user's function or reads a texture, and so is worth a branch to avoid.
    pub costly: bool,
    /// The value, if WGSL sees a constant expression.
    pub constant: Option<Value>,
}

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    /// Logical and bitwise operators, which WGSL does not let mix.
    Loose,
    /// `<`, which in a list of arguments could be taken to open a template.
    Less,
    Comparison,
    Sum,
    Product,
    Unary,
    Primary,
}

/// The variables whose changing would change an expression's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reads {
    Nothing,
    Only(LocalId),
    Anything,
}

impl Reads {
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, reads) | (reads, Self::Nothing) => reads,
            _ if self == other => self,
            _ => Self::Anything,
        }
    }
}

impl Text {
    /// A name or the like, whose value never changes.
    pub fn name(code: impl Into<String>) -> Self {
        Self::variable(code, Reads::Nothing)
    }

    pub fn variable(code: impl Into<String>, reads: Reads) -> Self {
        let code = code.into();
        Self { code, binding: Binding::Primary, depth: 0, reads, costly: false, constant: None }
    }

    /// An operation on `parts`, which `code` contains.
    pub fn from_parts<'a>(
        code: String,
        binding: Binding,
        parts: impl IntoIterator<Item = &'a Self>,
    ) -> Self {
        let mut text = Self { binding, ..Self::name(code) };
        for part in parts {
            text.depth = text.depth.max(part.depth + 1);
            text.reads = text.reads.and(part.reads);
            text.costly |= part.costly;
        }
        text
    }

    pub fn call(function: &str, arguments: &[Self]) -> Self {
        let mut code = String::with_capacity(function.len() + 32);
        code.push_str(function);
        code.push('(');
        for (index, argument) in arguments.iter().enumerate() {
            if index > 0 {
                code.push_str(", ");
            }
            argument.push_to(&mut code, argument.binding == Binding::Less);
        }
        code.push(')');
        Self::from_parts(code, Binding::Primary, arguments)
    }

    /// `function(self)`.
    pub fn through(self, function: &str) -> Self {
        Self::call(function, &[self])
    }

    pub fn prefixed(&self, operator: &str) -> Self {
        let mut code = operator.to_owned();
        self.push_to(&mut code, self.binding < Binding::Primary);
        Self::from_parts(code, Binding::Unary, [self])
    }

    pub fn infix(&self, operator: &str, right: &Self) -> Self {
        let (binding, least_left, least_right) = match operator {
            "*" | "/" | "%" => (Binding::Product, Binding::Product, Binding::Unary),
            "+" | "-" => (Binding::Sum, Binding::Sum, Binding::Product),
            "<" => (Binding::Less, Binding::Sum, Binding::Sum),
            "<=" | ">" | ">=" | "==" | "!=" => (Binding::Comparison, Binding::Sum, Binding::Sum),
            "&&" | "||" => (Binding::Loose, Binding::Less, Binding::Less),
            _ => (Binding::Loose, Binding::Unary, Binding::Unary),
        };
        let mut code = String::with_capacity(self.code.len() + right.code.len() + 8);
        self.push_to(&mut code, self.binding < least_left);
        code.push(' ');
        code.push_str(operator);
        code.push(' ');
        right.push_to(&mut code, right.binding < least_right);
        Self::from_parts(code, binding, [self, right])
    }

    /// A field or a swizzle.
    pub fn member(&self, name: &str) -> Self {
        let mut code = String::with_capacity(self.code.len() + name.len() + 3);
        self.push_to(&mut code, self.binding < Binding::Primary);
        code.push('.');
        code.push_str(name);
        Self::from_parts(code, Binding::Primary, [self])
    }

    pub fn swizzled(&self, lanes: impl IntoIterator<Item = u8>) -> Self {
        let letters = lanes.into_iter().map(|lane| ['x', 'y', 'z', 'w'][usize::from(lane)]);
        self.member(&letters.collect::<String>())
    }

    pub fn indexed(&self, index: &Self) -> Self {
        let mut code = String::new();
        self.push_to(&mut code, self.binding < Binding::Primary);
        code.push('[');
        code.push_str(&index.code);
        code.push(']');
        Self::from_parts(code, Binding::Primary, [self, index])
    }

    pub fn at(&self, index: u32) -> Self {
        self.indexed(&Self::name(index.to_string()))
    }

    fn push_to(&self, code: &mut String, parenthesised: bool) {
        if parenthesised {
            code.push('(');
        }
        code.push_str(&self.code);
        if parenthesised {
            code.push(')');
        }
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.code)
    }
}
