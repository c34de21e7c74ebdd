//! The part of a plan that tells a host what it can set and supply.

use tinsl_plan::{Choice, Element, Field, Input, Parameter, Plan, Scalar, Text, ValueType};

use crate::ir::{self, Interface, OptionInfo, Role, Type, UniformId};
use crate::layout::Layout;

/// A plan with its space, parameters, options, inputs and uniform block, and nothing to draw.
///
/// The parameters are the uniforms whose role is [`Role::Parameter`], in order.
pub fn interface(interface: &Interface, layout: &Layout) -> Plan {
    let settable = interface.uniforms.iter().filter(|(_, uniform)| uniform.role == Role::Parameter);
    Plan {
        space: interface.space,
        parameters: settable.map(|(id, _)| parameter(interface, layout, id)).collect(),
        options: interface.options.iter().map(|option| choice(interface, layout, option)).collect(),
        inputs: interface.inputs.iter().map(input).collect(),
        uniform_words: layout.total_words(),
        ..Plan::default()
    }
}

/// Describes a uniform of any role. One whose type is in error passes for a `float` of zero.
pub fn parameter(interface: &Interface, layout: &Layout, id: UniformId) -> Parameter {
    let uniform = &interface.uniforms[id];
    let ty = value_type(&uniform.ty);
    let scalars = ty.scalars();
    let bits = uniform.default.words().iter().copied().chain(std::iter::repeat(0));
    let default = scalars.iter().zip(bits).map(|(scalar, bits)| scalar.decode(bits)).collect();
    let mut words = layout.words(id);
    words.resize(scalars.len(), layout.start(id));
    let ir::Annotations { range, step, color, doc } = &uniform.annotations;
    Parameter::new(text(&uniform.name), ty, default, *range, *step, *color, text(doc), words.into())
}

/// A type as hosts see it. `Error` becomes `float`, and an option's own type `int`.
pub fn value_type(ty: &Type) -> ValueType {
    match ty {
        Type::Array(inner, length) => ValueType::new(element(inner), Some(*length)),
        _ => ValueType::new(element(ty), None),
    }
}

fn element(ty: &Type) -> Element {
    match ty {
        Type::Scalar(scalar) => Element::Scalar(*scalar),
        Type::Vector(scalar, size) => Element::Vector(*scalar, *size),
        Type::Matrix(columns, rows) => Element::Matrix(*columns, *rows),
        Type::Struct(definition) => {
            Element::Struct(text(&definition.name), definition.fields.iter().map(field).collect())
        }
        Type::Enum(_) => Element::Scalar(Scalar::Int),
        Type::Array(..) | Type::Void | Type::Texture | Type::Error => {
            Element::Scalar(Scalar::Float)
        }
    }
}

fn field(field: &ir::Field) -> Field {
    let ir::Annotations { range, step, color, doc } = &field.annotations;
    Field::new(text(&field.name), value_type(&field.ty), *range, *step, *color, text(doc))
}

fn choice(interface: &Interface, layout: &Layout, option: &OptionInfo) -> Choice {
    let uniform = &interface.uniforms[option.uniform];
    let (type_name, values) = match &option.ty {
        Some(ty) => (text(&ty.name), ty.values.iter().map(|value| text(value)).collect()),
        None => ("bool".into(), vec!["false".into(), "true".into()].into()),
    };
    let default = uniform.default.words().first().copied().unwrap_or(0);
    let (doc, word) = (text(&uniform.annotations.doc), layout.start(option.uniform));
    Choice::new(text(&uniform.name), type_name, values, default, doc, word, option.stride)
}

fn input(input: &ir::Input) -> Input {
    Input::new(text(&input.name), input.kind, input.is_read, text(&input.doc))
}

fn text(text: &str) -> Text {
    text.to_owned().into()
}
