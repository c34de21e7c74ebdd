//! Errors for unknown names, with what may have been meant.

use super::Checker;
use super::scope::ModuleId;
use crate::diagnostic::wording::{did_you_mean, listing};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::Builtin;
use crate::library;
use crate::syntax::ast::{Name, Path};
use crate::syntax::words;

/// Tinsl's way to say what other shading languages and hosts call `name`.
fn translation(name: &str) -> Option<&'static str> {
    Some(match name {
        "gl_FragCoord" | "fragCoord" => "the pixel's position is `pos`",
        "gl_FragColor" | "fragColor" => "a pass's colour is its last expression",
        "uv" | "vUv" | "v_uv" | "texCoord" | "v_texCoord" => "the position from 0 to 1 is `npos`",
        "iTime" | "u_time" | "uTime" => "`time` is in milliseconds, so seconds are `time / 1000.`",
        "iResolution" | "resolution" | "u_resolution" | "uResolution" => {
            "the size in pixels is `res`"
        }
        "iChannel0" => "the input image is `frag`, or `frag(at)` at another position",
        "texture" | "texture2D" | "textureLod" | "texelFetch" | "textureSample" | "tex2D" => {
            "read a texture with `frag`, `frag(at)` or `frag(texture, at)`"
        }
        "textureSize" | "textureDimensions" => "a texture's size is `res(texture)`",
        "modf" => "write `trunc(x)` for the whole part, and `x - trunc(x)` for the rest",
        "lerp" => "write `mix`",
        "saturate" => "write `clamp(x, 0., 1.)`",
        "atan2" => "write `atan(y, x)`",
        "frac" => "write `fract`",
        "fmod" => "write `mod`",
        "rsqrt" => "write `inversesqrt`",
        "ddx" | "dpdx" => "write `dFdx`",
        "ddy" | "dpdy" => "write `dFdy`",
        "select" => "write `condition ? a : b`, or `mix(a, b, condition)`",
        "PI" | "pi" | "M_PI" => "define it first: `def PI 3.14159265`",
        "f32" | "double" | "half" => "write `float`",
        "i32" => "write `int`",
        "u32" => "write `uint`",
        "float2" | "vec2f" => "write `vec2`",
        "float3" | "vec3f" => "write `vec3`",
        "float4" | "vec4f" => "write `vec4`",
        _ => return None,
    })
}

/// What kind of thing an unknown name was used as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Value,
    Function,
    Procedure,
    Type,
}

impl Checker<'_> {
    pub(super) fn unknown(&mut self, name: &Name, wanted: Wanted) {
        if self.is_saturated() {
            return;
        }
        if let Some(&later) =
            self.module().upcoming.get(&name.text).filter(|later| later.start > name.span.start)
        {
            let message = format!("`{}` is used before it is declared", name.text);
            let error = Diagnostic::new(Code::UnknownName, name.span, message)
                .label(later, "declared here");
            return self.report(error.help("move the declaration above its first use"));
        }
        let noun = match wanted {
            Wanted::Value => "name",
            Wanted::Function => "function",
            Wanted::Procedure => "procedure",
            Wanted::Type => "type",
        };
        let help = self.hint(&name.text, wanted);
        let error = Diagnostic::new(
            Code::UnknownName,
            name.span,
            format!("unknown {noun} `{}`", name.text),
        );
        self.report(error.maybe_help(help));
    }

    fn hint(&self, name: &str, wanted: Wanted) -> Option<String> {
        use super::scope::Binding;
        let module = self.module();
        for (alias, entry) in &module.names {
            match &entry.binding {
                Binding::Module(id)
                    if self.modules[*id].names.get(name).is_some_and(|member| member.is_public) =>
                {
                    return Some(format!("write `{alias}::{name}`"));
                }
                Binding::Type(crate::ir::Type::Enum(ty))
                    if ty.values.iter().any(|value| value == name) =>
                {
                    return Some(format!("write `{alias}::{name}`"));
                }
                _ => {}
            }
        }
        if let Some(help) = translation(name).filter(|_| !self.is_glsl()) {
            return Some(help.to_owned());
        }
        let locals =
            self.body.names.iter().filter_map(|(name, entries)| Some((name, entries.last()?)));
        let declared = locals.chain(&module.names).filter(|(_, entry)| match entry.binding {
            Binding::Procedure(_) => wanted == Wanted::Procedure,
            Binding::Function(_) => wanted == Wanted::Function,
            Binding::Type(_) => matches!(wanted, Wanted::Type | Wanted::Function),
            _ => wanted == Wanted::Value,
        });
        let mut candidates: Vec<&str> = declared.map(|(name, _)| &**name).collect();
        match wanted {
            Wanted::Value if !self.is_glsl() => {
                candidates.extend(words::VALUES.iter().chain(&["true", "false"]))
            }
            Wanted::Function => {
                candidates.extend(Builtin::ALL.iter().map(|builtin| builtin.name()));
                candidates.extend(words::TYPES.iter().chain(&["frag"]));
            }
            Wanted::Type => candidates.extend(words::TYPES),
            _ => {}
        }
        let is_color = wanted == Wanted::Value && !self.is_glsl() && super::color::is_named(name);
        did_you_mean(name, candidates)
            .or_else(|| is_color.then(|| format!("a colour goes in quotes: `\"{name}\"`")))
    }

    pub(super) fn unknown_module(&mut self, owner: &Name, path: &Path) {
        let second = path.qualifiers.get(1).unwrap_or(&path.name);
        let help = if &*owner.text == "std" {
            Some(format!(
                "write `import std::{0};` at the top, and start the name with `{0}::`",
                second.text
            ))
        } else if library::source(&owner.text).is_some() {
            Some(format!("write `import std::{};` at the top", owner.text))
        } else {
            did_you_mean(&owner.text, self.module().names.keys().map(|name| &**name))
        };
        let error = Diagnostic::new(
            Code::UnknownName,
            owner.span,
            format!("unknown module `{}`", owner.text),
        );
        self.report(error.maybe_help(help));
    }

    pub(super) fn unknown_member(&mut self, module: ModuleId, owner: &Name, name: &Name) {
        let exported = self.modules[module].names.iter().filter(|(_, entry)| entry.is_public);
        let mut names: Vec<&str> = exported.map(|(name, _)| &**name).collect();
        names.sort_unstable();
        let help = did_you_mean(&name.text, names.iter().copied()).or_else(|| {
            (1..=24).contains(&names.len()).then(|| format!("it has {}", listing(&names, "and")))
        });
        let message = format!("`{}` has nothing called `{}`", owner.text, name.text);
        self.report(Diagnostic::new(Code::UnknownName, name.span, message).maybe_help(help));
    }
}
