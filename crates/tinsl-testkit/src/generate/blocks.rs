//! Procedures and render blocks.

use super::scope::{Function, Generator};
use super::ty::Ty;

impl Generator {
    pub(crate) fn effect(&mut self) {
        let mut procedures = Vec::new();
        self.some(3, |this| {
            let procedure = this.procedure(&procedures);
            procedures.push(procedure);
        });
        self.some(3, |this| this.block(&procedures, 2));
        self.cost = 0;
        if self.is_tame {
            let (texture, inexact) = (self.pick(&self.textures.clone()), self.inexact());
            let exact = format!("shade(wrap_vec2(pos)) + wrap_vec4(frag({texture}) + .05)");
            self.line(format!("{{ fract({exact}) * .75 + .125 + {inexact} * .125; }}"));
        } else {
            let end = self.pick(&["", " -> 1"]);
            self.line(format!("{{ shade(npos) + frag + frag1 + frag2; }}{end}"));
        }
    }

    /// Each also takes a texture and a loop count, which have defaults.
    fn procedure(&mut self, procedures: &[Function]) -> Function {
        let name = self.name("pr");
        let params: Vec<_> =
            (0..self.below(3)).map(|_| (self.name("a"), self.any_type())).collect();
        let (mut texts, required) = self.parameters(&params);
        let (texture, count) = (self.plain_name("source"), self.plain_name("count"));
        let kind = self.pick(&["int", "texture"]);
        texts.extend([format!("{kind} {texture} = -1"), format!("int {count} = 2")]);
        self.line(format!("pr {name}({}) {{", texts.join(", ")));
        self.scoped(|this| {
            params.iter().for_each(|(name, ty)| this.declare(name, ty, false));
            let outer = this.textures.clone();
            this.textures.push(texture);
            if this.one_in(3) {
                let private = this.plain_name("own");
                this.line(format!("texture {private};"));
                this.textures.push(private);
            }
            let is_looped = this.one_in(3);
            if is_looped {
                this.line(format!("loop {count} {{"));
            }
            this.passes(procedures, 1);
            this.line(if is_looped { "}}" } else { "}" });
            this.textures = outer;
        });
        Function { name, params, required, result: Ty::VEC4, cost: 0 }
    }

    fn block(&mut self, procedures: &[Function], depth: usize) {
        let condition = if self.one_in(4) { self.try_pick(&self.switches.clone()) } else { None };
        if let Some(condition) = condition {
            self.line(format!("if ({condition}) {{"));
            self.block(procedures, depth.saturating_sub(1));
            self.line("} else {");
            self.block(procedures, 0);
            return self.line("}");
        }
        let writable: Vec<_> =
            self.textures.iter().filter(|t| !t.starts_with("input")).cloned().collect();
        let mut start = String::new();
        if self.rng.bool() {
            start += &format!("{} -> ", self.pick(&writable));
        }
        if self.one_in(3) {
            start += &format!("loop {} ", self.below(4));
        }
        if self.one_in(5) {
            start += "once ";
        }
        if !self.is_tame && self.one_in(5) {
            let ty = self.pick(&[Ty::VEC4, Ty::FLOAT]);
            start += &format!("region({}) ", self.literal(&ty));
        }
        self.line(start + "{");
        self.passes(procedures, depth);
        let end =
            if self.rng.bool() { format!("}} -> {}", self.pick(&writable)) } else { "}".into() };
        self.line(end);
    }

    fn passes(&mut self, procedures: &[Function], depth: usize) {
        for index in 0..=self.below(2) {
            match self.below(5) {
                0 if depth > 0 => self.block(procedures, depth - 1),
                1 if !procedures.is_empty() => {
                    let procedure = self.pick(procedures);
                    let arguments = self.arguments(&procedure.params, procedure.required, 1);
                    self.line(format!("@{}({arguments});", procedure.name));
                }
                _ => {
                    if index > 0 {
                        self.line("refresh;");
                    }
                    self.scoped(Self::pass);
                }
            }
        }
    }

    fn pass(&mut self) {
        self.cost = 0;
        self.shadowable = 0..0;
        self.some(2, |this| this.declaration(false));
        for _ in 0..=self.below(2) {
            let color = self.expression(&Ty::VEC4, 2);
            let (pixel, ty) = self.pixel_value(1);
            let spread = if ty == Ty::VEC2 { ".xyxy" } else { "" };
            self.line(format!("fract({color} + {pixel}{spread});"));
        }
    }
}
