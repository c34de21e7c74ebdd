//! `--set NAME=VALUE`.

mod place;
mod value;

use std::str::FromStr;

use tinsl_compiler::ir::{Interface, Role};
use tinsl_plan::{Choice, Plan};

use self::place::Place;
use crate::failure::{Failure, Result};

/// One `--set`, not yet checked against an effect.
#[derive(Clone, Debug)]
pub struct Setting {
    pub name: String,
    value: String,
}

impl FromStr for Setting {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
            Some((name, value)) if !name.is_empty() && !value.is_empty() => {
                Ok(Self { name: name.to_owned(), value: value.to_owned() })
            }
            _ => Err("expected NAME=VALUE, such as gain=0.5"),
        }
    }
}

/// Writes settings into a uniform block, and returns warnings about them.
pub fn apply(
    settings: &[Setting],
    plan: &Plan,
    interface: &Interface,
    words: &mut [u32],
) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for setting in settings {
        let warning = apply_one(setting, plan, interface, words)
            .map_err(|failure| failure.during(&format!("cannot set `{}`", setting.name)))?;
        warnings.extend(warning);
    }
    Ok(warnings)
}

fn apply_one(
    setting: &Setting,
    plan: &Plan,
    interface: &Interface,
    words: &mut [u32],
) -> Result<Option<String>> {
    let Setting { name, value } = setting;
    if let Some(option) = plan.options.iter().find(|option| option.name == *name) {
        words[option.word as usize] = option_index(option, value)?;
        return Ok(None);
    }
    let (root, path) = name.split_at(name.find(['.', '[']).unwrap_or(name.len()));
    let Some(parameter) = plan.parameters.iter().find(|parameter| parameter.name == root) else {
        return Err(unknown(root, plan, interface));
    };
    let place = Place::of(parameter).follow(path)?;
    let numbers = value::parse(value, &place.ty, plan.space)?;
    let addresses = &parameter.words[place.first..];
    for ((scalar, number), word) in place.ty.scalars().iter().zip(&numbers).zip(addresses) {
        words[*word as usize] = scalar.encode(*number);
    }
    // Compared as the shader will see them, so that `0.1` is not outside a range that ends there.
    let is_outside = |&(min, max): &(f64, f64)| {
        numbers.iter().any(|&number| !(min as f32..=max as f32).contains(&(number as f32)))
    };
    Ok(place.range.filter(is_outside).map(|(min, max)| {
        format!("`{name}={value}` is outside the range {} to {}", min as f32, max as f32)
    }))
}

fn option_index(option: &Choice, value: &str) -> Result<u32> {
    let as_bool = value::boolean(value).filter(|_| option.type_name == "bool");
    let prefix = format!("{}::", option.type_name);
    let bare = value.strip_prefix(&prefix).unwrap_or(value);
    let values: Vec<&str> = option.values.iter().map(AsRef::as_ref).collect();
    let index = values.iter().position(|known| *known == bare).map(|index| index as u32);
    index.or(as_bool.map(u32::from)).ok_or_else(|| {
        Failure::fault(format!("`{value}` is not one of `{}`", values.join("`, `")))
            .suggest(bare, &values, "values")
    })
}

fn unknown(name: &str, plan: &Plan, interface: &Interface) -> Failure {
    let is_derived = |uniform: &tinsl_compiler::ir::Uniform| {
        uniform.name == name && matches!(uniform.role, Role::Derived(_))
    };
    if interface.uniforms.iter().any(|(_, uniform)| is_derived(uniform)) {
        return Failure::fault("it is derived: the effect computes it")
            .help("set the uniforms that it is computed from");
    }
    let failure = Failure::fault("the effect has no uniform or option of that name");
    if plan.inputs.iter().any(|input| input.name == name) {
        return failure.help(format!("it is an image: pass `--input {name}=FILE`"));
    }
    match name {
        "time" => failure.help("pass `--time MS`"),
        "res" => failure.help("pass `--size WxH`"),
        _ => {
            let uniforms = plan.parameters.iter().map(|parameter| parameter.name.as_ref());
            let options = plan.options.iter().map(|option| option.name.as_ref());
            failure.suggest(
                name,
                &uniforms.chain(options).collect::<Vec<_>>(),
                "uniforms and options",
            )
        }
    }
}
