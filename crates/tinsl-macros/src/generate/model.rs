//! What an effect offers to Rust, with every name chosen.

use std::sync::Arc;

use proc_macro::Span;
use tinsl_compiler::ir::{self, EnumType, Role, Scalar, StructType, Type};

use super::names::{Scope, camel_case, snake_case};
use crate::build::Build;
use crate::parse::Effect;
use crate::tokens;

/// Every effect has these. Later abilities go on the `Effect` trait, where no getter can clash.
const BUILT_IN_METHODS: &[&str] = &[
    "new",
    "with_options",
    "render",
    "reset",
    "reload",
    "runner",
    "runner_mut",
    "set_time",
    "uniforms",
    "set_uniforms",
];

pub struct Model<'a> {
    pub effect: &'a Effect,
    pub build: &'a Build,
    /// The effect's type, as the user wrote it.
    pub name: String,
    pub uniforms_name: String,
    pub inputs_name: String,
    /// In a broken effect, an alias for the error: a type that rustc lets pass for any other.
    pub unknown_name: String,
    pub is_broken: bool,
    /// In the order of the plan's parameters.
    pub parameters: Vec<Setting<'a>>,
    /// In the order of the plan's options.
    pub options: Vec<Setting<'a>>,
    pub structs: Vec<Struct>,
    pub enums: Vec<Enum>,
    /// The field for each input.
    pub inputs: Vec<(String, &'a ir::Input)>,
    /// The function for each export.
    pub exports: Vec<(String, &'a ir::Export)>,
}

/// A uniform or an option.
pub struct Setting<'a> {
    pub uniform: &'a ir::Uniform,
    pub ty: Type,
    pub field: String,
    pub getter: String,
    pub setter: String,
}

pub struct Struct {
    pub name: String,
    pub fields: Vec<String>,
    pub definition: Arc<StructType>,
}

pub struct Enum {
    pub name: String,
    pub variants: Vec<String>,
    pub default: usize,
    pub definition: Arc<EnumType>,
}

impl<'a> Model<'a> {
    pub fn new(effect: &'a Effect, build: &'a Build, is_broken: bool) -> Self {
        let interface = &build.compilation.interface;
        let stem = tokens::unraw(effect.name.to_string());
        let mut types = Scope::reserving(&[&stem]);

        let parameters = interface.uniforms.values().filter(|it| it.role == Role::Parameter);
        let mut settings: Vec<_> = parameters.map(|it| (it, it.ty.clone())).collect();
        let parameter_count = settings.len();
        settings.extend(interface.options.iter().map(|option| {
            (&interface.uniforms[option.uniform], option.ty.clone().map_or(Type::BOOL, Type::Enum))
        }));

        let mut names: Vec<&str> = settings.iter().map(|(it, _)| it.name.as_str()).collect();
        let fields = Scope::default().claim_all("", &names[..parameter_count], snake_case);
        let mut methods = Scope::reserving(BUILT_IN_METHODS);
        let setters = methods.claim_all("set_", &names, snake_case);
        names.extend(interface.exports.iter().map(|export| export.name.as_str()));
        let mut getters = methods.claim_all("", &names, snake_case);
        let exports = getters.split_off(settings.len()).into_iter().zip(&interface.exports);

        let mut fields = fields.into_iter();
        let mut parameters: Vec<_> = (settings.into_iter().zip(getters).zip(setters))
            .map(|(((uniform, ty), getter), setter)| Setting {
                uniform,
                ty,
                field: fields.next().unwrap_or_default(),
                getter,
                setter,
            })
            .collect();
        let options = parameters.split_off(parameter_count);

        let inputs: Vec<&str> = interface.inputs.iter().map(|input| input.name.as_str()).collect();
        let inputs = Scope::default().claim_all("", &inputs, snake_case);
        let mut model = Self {
            effect,
            build,
            name: effect.name.to_string(),
            uniforms_name: types.claim(format!("{stem}Uniforms")),
            inputs_name: types.claim(format!("{stem}Inputs")),
            unknown_name: format!("__{stem}Unknown"),
            is_broken,
            parameters,
            options,
            structs: Vec::new(),
            enums: Vec::new(),
            inputs: inputs.into_iter().zip(&interface.inputs).collect(),
            exports: exports.collect(),
        };
        model.name_types(&stem, &mut types);
        model
    }

    /// The Rust form of a type.
    pub fn rust_type(&self, ty: &Type) -> String {
        if let Some((element, length)) = ty.indexed() {
            return format!("[{}; {length}]", self.rust_type(&element));
        }
        let name = match ty {
            Type::Scalar(Scalar::Float) => Some("::core::primitive::f32"),
            Type::Scalar(Scalar::Int) => Some("::core::primitive::i32"),
            Type::Scalar(Scalar::Uint) => Some("::core::primitive::u32"),
            Type::Scalar(Scalar::Bool) => Some("::core::primitive::bool"),
            Type::Struct(definition) => {
                self.structs.iter().find(|it| it.definition == *definition).map(|it| &*it.name)
            }
            Type::Enum(definition) => {
                self.enums.iter().find(|it| it.definition == *definition).map(|it| &*it.name)
            }
            _ => None,
        };
        name.unwrap_or(if self.is_broken { &self.unknown_name } else { "()" }).to_owned()
    }

    /// The name and the place of every type that the effect declares.
    pub fn declared_types(&self) -> Vec<(&str, Span)> {
        let own = [&self.name, &self.uniforms_name, &self.inputs_name];
        let own = own.map(|name| (name.as_str(), self.effect.name.span()));
        let structs = self.structs.iter().map(|it| (&*it.name, it.definition.span));
        let enums = self.enums.iter().map(|it| (&*it.name, it.definition.span));
        let others = structs.chain(enums).map(|(name, span)| (name, self.build.origin(span)));
        own.into_iter().chain(others).collect()
    }

    /// Names start with the effect's, so that two effects in a module may use the same ones.
    fn name_types(&mut self, stem: &str, scope: &mut Scope) {
        for option in &self.options {
            if let Type::Enum(definition) = &option.ty {
                let values: Vec<&str> = definition.values.iter().map(String::as_str).collect();
                self.enums.push(Enum {
                    name: scope.claim(format!("{stem}{}", camel_case(&definition.name))),
                    variants: Scope::default().claim_all("", &values, camel_case),
                    default: option.uniform.default.words().first().map_or(0, |&it| it as usize),
                    definition: definition.clone(),
                });
            }
        }

        let interface = &self.build.compilation.interface;
        let mut used: Vec<Type> = interface.structs.iter().cloned().map(Type::Struct).collect();
        used.extend(self.parameters.iter().map(|parameter| parameter.ty.clone()));
        for export in &interface.exports {
            used.extend(export.params.iter().map(|(_, ty)| ty.clone()));
            used.push(export.result.clone());
        }
        let mut next = 0;
        while let Some(ty) = used.get(next).cloned() {
            next += 1;
            match ty {
                Type::Array(element, _) => used.push(Type::clone(&element)),
                Type::Struct(definition)
                    if self.structs.iter().all(|known| known.definition != definition) =>
                {
                    used.extend(definition.fields.iter().map(|field| field.ty.clone()));
                    let fields: Vec<&str> = definition.fields.iter().map(|it| &*it.name).collect();
                    self.structs.push(Struct {
                        name: scope.claim(format!("{stem}{}", camel_case(&definition.name))),
                        fields: Scope::default().claim_all("", &fields, snake_case),
                        definition,
                    });
                }
                _ => {}
            }
        }
    }
}
