//! The public types of an effect, and their conversions to and from 32-bit words.

use proc_macro::Span;

use super::docs;
use super::model::{Enum, Model, Struct};
use crate::code::Code;

const PLAIN_DATA: &str =
    "::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::PartialEq";

/// Declares the types, in the user's module.
pub fn declare(code: &mut Code, model: &Model) {
    let (name, at) = (&model.name, model.effect.name.span());
    let attributes = &model.effect.attributes;
    if !attributes.has_doc {
        code.doc("A Tinsl effect.");
    }
    code.tokens(attributes.forwarded.clone());
    header(code, model, "struct", name, at).braces(|code| {
        code.text("instance:").root().text("::__private::Instance");
    });

    code.doc(format!("The uniforms of [`{name}`]. `Default` gives the source's defaults."));
    code.text(format!("#[derive({PLAIN_DATA})]"));
    header(code, model, "struct", &model.uniforms_name, at).braces(|code| {
        for parameter in &model.parameters {
            code.doc(docs::uniform(parameter.uniform)).text("pub");
            code.name(&parameter.field, model.build.origin(parameter.uniform.span));
            code.text(format!(": {},", model.rust_type(&parameter.ty)));
        }
    });

    code.doc(format!("The images that [`{name}`] reads."));
    code.text("#[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]");
    header(code, model, "struct", &model.inputs_name, at).text("<'a>").braces(|code| {
        code.doc("The image that each frame starts with, in texture 0.");
        code.text("pub image: &'a").root().text("::wgpu::TextureView,");
        for (field, input) in model.inputs.iter().skip(1) {
            code.doc(docs::declared(&format!("input {}", input.name), &input.doc)).text("pub");
            code.name(field, model.build.origin(input.span));
            code.text(": &'a").root().text("::wgpu::TextureView,");
        }
    });

    model.structs.iter().for_each(|it| declare_struct(code, model, it));
    model.enums.iter().for_each(|it| declare_enum(code, model, it));
}

fn header<'a>(
    code: &'a mut Code,
    model: &Model,
    keyword: &str,
    name: &str,
    at: Span,
) -> &'a mut Code {
    model.effect.attributes.write_lints(code);
    code.tokens(model.effect.visibility.clone()).text(keyword).name(name, at)
}

fn declare_struct(code: &mut Code, model: &Model, Struct { name, fields, definition }: &Struct) {
    code.doc(docs::declared(&format!("struct {}", definition.name), &definition.doc));
    code.text(format!("#[derive({PLAIN_DATA})]"));
    header(code, model, "struct", name, model.build.origin(definition.span)).braces(|code| {
        for (name, field) in fields.iter().zip(&definition.fields) {
            code.doc(docs::annotated(&format!("{} {}", field.ty, field.name), &field.annotations));
            code.text("pub").name(name, model.build.origin(field.span));
            code.text(format!(": {},", model.rust_type(&field.ty)));
        }
    });
}

fn declare_enum(code: &mut Code, model: &Model, Enum { name, variants, definition, .. }: &Enum) {
    code.doc(format!("The values of an option of [`{}`].", model.name));
    code.text(format!("#[derive({PLAIN_DATA}, ::core::cmp::Eq, ::core::hash::Hash)]"));
    header(code, model, "enum", name, model.build.origin(definition.span)).braces(|code| {
        for (variant, value) in variants.iter().zip(&definition.values) {
            code.doc(format!("`{}::{value}` in Tinsl.", definition.name));
            code.text(format!("{variant},"));
        }
    });
}

/// Implements traits for the types, in a block where `__tinsl` names the crate.
pub fn implement(code: &mut Code, model: &Model) {
    let Model { name, uniforms_name, inputs_name, .. } = model;
    let fields: Vec<_> = model.parameters.iter().map(|it| it.field.clone()).collect();
    words_of_fields(code, uniforms_name, &fields);
    default(code, uniforms_name, "__tinsl::__private::defaults(&__tinsl_table::PARAMETERS)");

    for Struct { name, fields, .. } in &model.structs {
        words_of_fields(code, name, fields);
        default(code, name, "__tinsl::__private::from_words(&[])");
    }

    for Enum { name, variants, default: index, .. } in &model.enums {
        let arms = variants.iter().enumerate().map(|(at, it)| format!("{at} => Self::{it},"));
        let fallback = match variants.get(*index).or(variants.first()) {
            Some(variant) => format!("Self::{variant}"),
            None => "::core::unreachable!()".to_owned(),
        };
        let load = format!("match __next() {{ {} _ => {fallback} }}", arms.collect::<String>());
        words(code, name, "__put(*self as ::core::primitive::u32);", &load);
        default(code, name, &fallback);
    }

    let named = model.inputs.iter().skip(1).map(|(field, _)| field.as_str());
    let views: String = (std::iter::once("image").chain(named))
        .map(|field| format!("::core::option::Option::Some(self.{field}),"))
        .collect();
    code.text(format!(
        "impl __tinsl::Inputs<{name}> for {inputs_name}<'_> {{
            fn __views(&self) -> impl __tinsl::__private::Views<'_> {{ [{views}] }}
        }}"
    ));
}

fn words_of_fields(code: &mut Code, name: &str, fields: &[String]) {
    let (mut store, mut load) = (String::new(), String::new());
    for field in fields {
        store.extend(["__Words::store(&self.", field, ", __put);"]);
        load.extend([field, ": __Words::load(__next),"]);
    }
    words(code, name, &store, &format!("Self {{ {load} }}"));
}

fn words(code: &mut Code, name: &str, store: &str, load: &str) {
    code.text(format!(
        "impl __Words for {name} {{
            fn store(&self, __put: __tinsl::__private::Put<'_>) {{ {store} }}
            fn load(__next: __tinsl::__private::Next<'_>) -> Self {{ {load} }}
        }}"
    ));
}

fn default(code: &mut Code, name: &str, value: &str) {
    code.text(format!(
        "impl ::core::default::Default for {name} {{ fn default() -> Self {{ {value} }} }}"
    ));
}
