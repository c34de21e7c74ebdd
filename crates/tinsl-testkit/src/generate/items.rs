//! Whole programs, and the items before their render blocks.

use super::scope::{Function, Generator};
use super::stmt::Context;
use super::ty::{Kind, Ty};

const HASHING: &str = "\
fn stir(uint hash, ivec4 parts) {
  u := uvec4(parts);
  mixed := (hash ^ (u.x + u.y * 31u + u.z * 961u + u.w * 29791u)) * 2654435761u;
  return mixed ^ (mixed >> 15);
}
fn paint(uint hash) { return vec4(uvec4(hash, hash >> 7, hash >> 14, hash >> 21) & 7u) * .125; }
";

impl Generator {
    pub(crate) fn program(mut self) -> String {
        if self.is_tame {
            self.text.push_str(HASHING);
            self.wrappers();
        } else if self.one_in(6) {
            self.line("#![space(linear)]");
        }
        self.line("uniform int knob = 1;");
        self.declare("knob", &Ty::INT, false);
        self.some(3, Self::structure);
        self.some(5, Self::uniform);
        self.some(3, Self::option);
        self.some(4, Self::texture);
        self.sees_pixels = !self.is_tame;
        self.some(3, Self::definition);
        self.some(4, |this| {
            let (name, result) = (this.name("f"), this.any_type());
            let params = (0..this.below(4)).map(|_| (this.name("p"), this.any_type())).collect();
            this.function(name, params, result);
        });
        self.function("shade".to_owned(), vec![("at".to_owned(), Ty::VEC2)], Ty::VEC4);
        self.sees_pixels = true;
        self.effect();
        self.text
    }

    /// Writes fewer than `count` things.
    pub(crate) fn some(&mut self, count: usize, mut write: impl FnMut(&mut Self)) {
        (0..self.below(count)).for_each(|_| write(self));
    }

    fn wrappers(&mut self) {
        for ty in Ty::basic().into_iter().filter(|ty| ty.kind() == Some(Kind::Float)) {
            let value = if matches!(ty, Ty::Matrix(..)) {
                let columns =
                    ty.parts().into_iter().map(|(at, part)| format!("wrap_{part}(x{at})"));
                format!("{ty}({})", columns.collect::<Vec<_>>().join(", "))
            } else {
                "mod(floor(x * 8.) * .125 + 8., 16.) - 8.".to_owned()
            };
            self.line(format!("fn wrap_{ty}({ty} x) {{ return {value}; }}"));
        }
    }

    fn structure(&mut self) {
        let name = self.name("S");
        let fields: Vec<_> =
            (0..=self.below(3)).map(|_| (self.name("m"), self.any_type())).collect();
        let text: String = fields.iter().map(|(name, ty)| format!(" {ty} {name};")).collect();
        self.line(format!("struct {name} {{{text} }}"));
        self.structs.push(Ty::Struct(name, fields));
    }

    fn uniform(&mut self) {
        let (name, ty) = (self.name("u"), self.any_type());
        let tail = match self.below(5) {
            0 if !self.is_tame => String::new(),
            1 => format!(" := {}", self.expression(&ty, 2)),
            _ => format!(" = {}", self.literal(&ty)),
        };
        self.line(format!("uniform {ty} {name}{tail};"));
        self.declare(&name, &ty, false);
    }

    fn option(&mut self) {
        let (name, default) = (self.plain_name("o"), self.rng.bool());
        match self.below(3) {
            0 => {
                self.line(format!("#[dynamic] option bool {name} = {default};"));
                self.declare(&name, &Ty::BOOL, false);
            }
            1 => {
                self.line(format!("option bool {name} = {default};"));
                self.switches.push(name);
            }
            _ => {
                let (ty, value) = (self.plain_name("Level"), self.pick(&["low", "high"]));
                self.line(format!("option {ty} {{ low, high }} {name} = {value};"));
                self.switches.push(format!("({name} == {ty}::high)"));
            }
        }
    }

    fn texture(&mut self) {
        let name = self.plain_name("t");
        let formats = ["rgba8", "rgba16f", "rgba32f", "r8", "r16f", "r32f", "rg16f"];
        let format = self.pick(&formats[..if self.is_tame { 2 } else { 7 }]);
        let filter = self.pick(&["linear", "nearest"]);
        let edge = self.pick(&["clamp", "repeat", "mirror"]);
        let sampling = format!("#[filter({filter})] #[edge({edge})]");
        if !self.is_tame && self.one_in(3) {
            let name = format!("input_{name}");
            let kind = self.pick(&["", "#[data]", "#[depth]"]);
            self.line(format!("{kind} {sampling} input {name};"));
            return self.textures.push(name);
        }
        let sizes = ["", "", "#[scale(.5)]", "#[scale(2., .25)]", "#[size(8, 1)]"];
        let size = if self.is_tame { "" } else { self.pick(&sizes) };
        self.line(format!("{size} #[format({format})] {sampling} texture {name};"));
        self.textures.push(name);
    }

    fn definition(&mut self) {
        let (name, ty) = (self.name("d"), self.any_type());
        let value = self.expression(&ty, 2);
        self.line(format!("def {name} {value}"));
        self.declare(&name, &ty, false);
    }

    /// The text of a parameter list, and how many of the parameters have no default.
    pub(crate) fn parameters(&mut self, params: &[(String, Ty)]) -> (Vec<String>, usize) {
        let required = if self.one_in(3) { self.below(params.len() + 1) } else { params.len() };
        let texts = params.iter().enumerate().map(|(index, (name, ty))| match index < required {
            true => format!("{ty} {name}"),
            false => format!("{ty} {name} = {}", self.expression(ty, 1)),
        });
        (texts.collect(), required)
    }

    fn function(&mut self, name: String, params: Vec<(String, Ty)>, result: Ty) {
        self.cost = 0;
        let (texts, required) = self.parameters(&params);
        let is_export = self.is_tame && name == "shade";
        let start = if self.rng.bool() { "fn".to_owned() } else { result.to_string() };
        let start = if is_export { "pub fn" } else { &start };
        self.line(format!("{start} {name}({}) {{", texts.join(", ")));
        self.scoped(|this| {
            this.shadowable = this.variables.len()..this.variables.len();
            if this.is_tame {
                this.line("mut hash := 1u;");
            }
            for (name, ty) in &params {
                this.declare(name, ty, false);
                this.digest(name, ty);
            }
            (0..2 + this.below(3)).for_each(|_| this.declaration(true));
            let context =
                Context { result: &result, may_break: false, may_continue: false, depth: 2 };
            (0..2).for_each(|_| this.statements(3, context));
            let last = this.return_statement(&result);
            this.line(last);
        });
        self.line("}");
        self.functions.push(Function { name, params, required, result, cost: self.cost });
    }
}
