//! The Rust items for one effect.
//!
//! Types are declared in the user's module. Everything else is in a `const _` block, where short
//! aliases stand for paths that nothing of the user's can shadow.

mod docs;
mod methods;
mod model;
mod names;
mod table;
mod types;

use std::collections::HashMap;
use std::path::Path;

use proc_macro::Delimiter;
use tinsl_compiler::{embed, rust};
use tinsl_plan::Plan;

use self::model::Model;
pub use self::names::is_keyword;
use crate::build::Build;
use crate::code::Code;
use crate::parse::{Body, Effect};
use crate::report::{Error, Report};

/// The types that the effects of a block have declared so far, each with its effect.
#[derive(Default)]
pub struct DeclaredTypes(HashMap<String, String>);

pub fn effect(code: &mut Code, effect: &Effect, build: &Build, declared: &mut DeclaredTypes) {
    let report = Report::new(build, &effect.attributes);
    let model = Model::new(effect, build, !report.errors.is_empty());
    if let Err(clash) = declared.add(&model) {
        return clash.write(code);
    }
    if let Some((first, others)) = report.errors.split_first() {
        // rustc takes a type that depends on an error to fit everywhere and to have every method.
        code.text(format!("type {} = <", model.unknown_name));
        code.group(Delimiter::Bracket, |code| first.write(code.text("();")));
        code.text("as ::core::iter::IntoIterator>::Item;");
        others.iter().for_each(|error| error.write(code));
    }
    report.write_warnings(code, &effect.attributes);

    types::declare(code, &model);
    effect.attributes.write_lints(code);
    if effect.attributes.is_deprecated {
        code.text("#[allow(deprecated)]");
    }
    code.text("const _: () =").braces(|code| {
        code.text("use").root().text("as __tinsl; use __tinsl::__private::Words as __Words;");
        track_inputs(code, &model);
        let cpu = modules(code, &model);
        types::implement(code, &model);
        methods::implement(code, &model);
        implement_traits(code, &model, cpu.as_ref());
    });
    code.text(";");
}

impl DeclaredTypes {
    fn add(&mut self, model: &Model) -> Result<(), Error> {
        let types = model.declared_types();
        let clash = types.iter().find_map(|(name, at)| Some((name, at, self.0.get(*name)?)));
        if let Some((name, at, owner)) = clash {
            let message = if *owner == model.name {
                format!("there is already an effect called `{owner}`")
            } else {
                format!(
                    "the effects `{owner}` and `{}` both need the Rust type `{name}`",
                    model.name
                )
            };
            return Err(Error::at(*at, message).help("rename one, or move it to another module"));
        }
        self.0.extend(types.iter().map(|(name, _)| ((*name).to_owned(), model.name.clone())));
        Ok(())
    }
}

/// Makes cargo rebuild when a file changes. An unnamed constant never reaches the binary.
fn track_inputs(code: &mut Code, model: &Model) {
    for path in model.build.project.files_read().filter(|path| path.is_file()) {
        if let Some(path) = path.to_str() {
            code.text(format!("const _: () = {{ ::core::include_bytes!({path:?}); }};"));
        }
    }
    if let Ok(Body::File(file)) = &model.effect.body {
        for variable in &file.variables {
            code.text(format!("const _: () = {{ ::core::env!({variable:?}); }};"));
        }
    }
}

/// Writes the plan and the code for the CPU. A broken effect gets an empty plan.
fn modules(code: &mut Code, model: &Model) -> Option<rust::Generated> {
    let planned = model.build.compilation.planned.as_ref().filter(|_| !model.is_broken);
    let empty = Plan::default();
    code.text("mod __tinsl_table").braces(|code| {
        code.text("use").root().text("::__private::table::*;");
        code.text(table::statics(planned.map_or(&empty, |planned| &planned.plan)));
    });
    let cpu = embed::cpu_code(&planned?.effect);
    if !cpu.items.is_empty() {
        // Few of rustc's lints look inside a macro's output, and `allow` clashes with a `forbid`.
        code.text("#[allow(unreachable_code)]");
        code.text("mod __tinsl_cpu").braces(|code| {
            code.text("use").root().text(format!("::__private::math as {};", embed::MATH));
            code.text(&cpu.items);
        });
    }
    Some(cpu)
}

fn implement_traits(code: &mut Code, model: &Model, cpu: Option<&rust::Generated>) {
    let Model { name, uniforms_name, inputs_name, .. } = model;
    let deriver = match cpu.is_some_and(|cpu| cpu.has_derive) {
        true => "Some(|| __tinsl::__private::Box::new(__tinsl_cpu::deriver()))",
        false => "None",
    };
    code.text(format!(
        "impl __tinsl::Effect for {name} {{
            type Uniforms = {uniforms_name};
            type Inputs<'a> = {inputs_name}<'a>;
            const PLAN: &'static __tinsl::Plan = &__tinsl_table::PLAN;
            const PARAMETERS: &'static [__tinsl::Parameter] = &__tinsl_table::PARAMETERS;
            const __DERIVER: __tinsl::__private::Deriver = ::core::option::Option::{deriver};
            __tinsl::__if_live! {{ const __ORIGIN: __tinsl::__private::Origin = {}; }}
            fn __wrap(instance: __tinsl::__private::Instance) -> Self {{ Self {{ instance }} }}
            fn __unwrap(self) -> __tinsl::__private::Instance {{ self.instance }}
            fn __instance(&self) -> &__tinsl::__private::Instance {{ &self.instance }}
            fn __instance_mut(&mut self) -> &mut __tinsl::__private::Instance {{ &mut self.instance }}
        }}",
        origin(model, cpu)
    ));
    if !model.effect.attributes.derives_debug {
        code.text(format!(
            "impl ::core::fmt::Debug for {name} {{
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {{
                    __tinsl::__private::debug(self, f)
                }}
            }}"
        ));
    }
    if model.is_broken {
        // A syntax error may have swallowed a uniform. This keeps calls to its setter quiet.
        code.text(format!(
            "impl ::core::ops::Deref for {name} {{
                type Target = {};
                fn deref(&self) -> &Self::Target {{ ::core::unreachable!() }}
            }}",
            model.unknown_name
        ));
    }
}

/// Where hot reloading finds the source. Without the `live` feature it is thrown away.
fn origin(model: &Model, cpu: Option<&rust::Generated>) -> String {
    let Model { effect, build, .. } = model;
    let text = |path: &Path| path.to_string_lossy().into_owned();
    let place = match &effect.body {
        Ok(Body::Inline(group)) => {
            let span = group.span();
            let file = span.local_file().and_then(|file| std::path::absolute(file).ok());
            let (file, label, line) = (text(&file.unwrap_or_default()), span.file(), span.line());
            format!("Inline {{ file: {file:?}, label: {label:?}, line: {line} }}")
        }
        Ok(Body::File(file)) => format!("File({:?})", file.path),
        Err(_) => "File(\"\")".to_owned(),
    };
    format!(
        "__tinsl::__private::Origin {{
            folder: {:?}, place: __tinsl::__private::Place::{place}, optimize: {}, allow: &{:?},
            interface: &{:?}, cpu_code: {},
        }}",
        text(build.project.folder()),
        effect.attributes.optimize,
        effect.attributes.allowed,
        embed::rust_interface(&build.compilation.interface),
        cpu.map_or(0, embed::fingerprint),
    )
}
