//! A plan as the text of a `static`.

use std::fmt::Write;

use tinsl_plan::{
    Choice, Count, Edge, Element, Extent, Field, Filter, Format, Input, InputKind, List, Parameter,
    Pass, Plan, Read, Sampling, Scalar, Slot, Space, Step, Target, Text, ValueType, Variant,
};

/// The statics `PLAN` and `PARAMETERS`, for a module that imports `tinsl::__private::table::*`.
pub fn statics(plan: &Plan) -> String {
    let Plan {
        name,
        space,
        parameters,
        options,
        inputs,
        uniform_words,
        shaders,
        slots,
        passes,
        onces,
        variants,
        __non_exhaustive: (),
    } = plan;
    let mut out = format!("pub static PARAMETERS: [Parameter; {}] = ", parameters.len());
    array(parameters, &mut out);
    out += "; pub static PLAN: Plan = Plan { parameters: Static(&PARAMETERS),";
    fields!(&mut out, name space options inputs uniform_words shaders slots passes onces variants);
    out + "__non_exhaustive: () };"
}

/// A value that can be written as a constant expression.
trait Constant {
    fn write(&self, out: &mut String);
}

macro_rules! fields {
    ($out:expr, $($field:ident)*) => {$(
        $out.push_str(concat!(stringify!($field), ":"));
        $field.write($out);
        $out.push(',');
    )*};
}
use fields;

fn call(function: &str, arguments: &[&dyn Constant], out: &mut String) {
    out.extend([function, "("]);
    for argument in arguments {
        argument.write(out);
        out.push(',');
    }
    out.push(')');
}

fn array<T: Constant>(items: &[T], out: &mut String) {
    out.push('[');
    for item in items {
        item.write(out);
        out.push(',');
    }
    out.push(']');
}

/// For values whose `Debug` form, after a prefix, is their Rust form.
macro_rules! as_debug {
    ($($ty:ty => $prefix:literal,)*) => {$(
        impl Constant for $ty {
            fn write(&self, out: &mut String) {
                let _ = write!(out, "{}{self:?}", $prefix);
            }
        }
    )*};
}

as_debug! {
    bool => "",
    u8 => "",
    u32 => "",
    Count => "Count::",
    Edge => "Edge::",
    Filter => "Filter::",
    Format => "Format::",
    InputKind => "InputKind::",
    Scalar => "Scalar::",
    Space => "Space::",
    Target => "Target::",
}

macro_rules! floats {
    ($($ty:ident)*) => {$(
        impl Constant for $ty {
            fn write(&self, out: &mut String) {
                match *self {
                    $ty::INFINITY => *out += concat!(stringify!($ty), "::INFINITY"),
                    $ty::NEG_INFINITY => *out += concat!(stringify!($ty), "::NEG_INFINITY"),
                    nan if nan.is_nan() => *out += concat!(stringify!($ty), "::NAN"),
                    number => _ = write!(out, "{number:?}"),
                }
            }
        }
    )*};
}

floats!(f32 f64);

/// For structs with public fields.
macro_rules! literals {
    ($($ty:ident { $($field:ident)* })*) => {$(
        impl Constant for $ty {
            fn write(&self, out: &mut String) {
                let Self { $($field),* } = self;
                out.push_str(concat!(stringify!($ty), "{"));
                fields!(out, $($field)*);
                out.push('}');
            }
        }
    )*};
}

literals! {
    Pass { label shader reads target }
    Read { slot sampler near }
    Sampling { filter edge }
    Slot { name extent format inspectable }
    Variant { steps }
}

/// For `#[non_exhaustive]` structs.
macro_rules! constructors {
    ($($ty:ident($($field:ident)*))*) => {$(
        impl Constant for $ty {
            fn write(&self, out: &mut String) {
                call(concat!(stringify!($ty), "::new"), &[$(&self.$field),*], out);
            }
        }
    )*};
}

constructors! {
    Choice(name type_name values default doc word stride)
    Field(name ty range step color doc)
    Input(name kind is_read doc)
    Parameter(name ty default range step color doc words)
    ValueType(element length)
}

impl Constant for Text {
    fn write(&self, out: &mut String) {
        // Escaping a shader a character at a time is slow in an unoptimised macro.
        if self.is_ascii() && !self.contains('\r') && !self.contains('"') {
            out.extend(["Borrowed(r\"", self, "\")"]);
        } else {
            let _ = write!(out, "Borrowed({self:?})");
        }
    }
}

impl<T: Constant> Constant for List<T> {
    fn write(&self, out: &mut String) {
        *out += "Static(&";
        array(self, out);
        out.push(')');
    }
}

impl<T: Constant> Constant for Option<T> {
    fn write(&self, out: &mut String) {
        match self {
            Some(value) => call("Some", &[value], out),
            None => *out += "None",
        }
    }
}

impl Constant for (f64, f64) {
    fn write(&self, out: &mut String) {
        call("", &[&self.0, &self.1], out);
    }
}

impl Constant for Element {
    fn write(&self, out: &mut String) {
        match self {
            Self::Scalar(scalar) => call("Element::Scalar", &[scalar], out),
            Self::Vector(scalar, size) => call("Element::Vector", &[scalar, size], out),
            Self::Matrix(columns, rows) => call("Element::Matrix", &[columns, rows], out),
            Self::Struct(name, fields) => {
                *out += "Element::Struct(";
                name.write(out);
                // Fields have destructors, so as a function's argument they would not be `'static`.
                *out += ", const {";
                fields.write(out);
                *out += "})";
            }
            _ => *out += "::core::compile_error!(\"the macro does not know a type in the plan\")",
        }
    }
}

impl Constant for Extent {
    fn write(&self, out: &mut String) {
        match self {
            Self::Scaled(x, y) => call("Extent::Scaled", &[x, y], out),
            Self::Fixed(width, height) => call("Extent::Fixed", &[width, height], out),
            Self::Input(input) => call("Extent::Input", &[input], out),
        }
    }
}

impl Constant for Step {
    fn write(&self, out: &mut String) {
        match self {
            Self::Repeat { count, length } => {
                *out += "Step::Repeat {";
                fields!(out, count length);
                out.push('}');
            }
            Self::IfChanged { words, time, length } => {
                *out += "Step::IfChanged {";
                fields!(out, words time length);
                out.push('}');
            }
            Self::Import { .. }
            | Self::Draw(_)
            | Self::Alias { .. }
            | Self::Release(_)
            | Self::Once { .. } => _ = write!(out, "Step::{self:?}"),
        }
    }
}
