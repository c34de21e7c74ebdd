//! The plan's tables of passes and shaders, in which nothing is stored twice.

use std::collections::HashMap;

use tinsl_plan::{Format, Read, Target, Text};

use crate::diagnostic::Diagnostic;
use crate::graph::{Effect, Pass, TextureId};
use crate::ir::{FunctionId, GlobalId};
use crate::layout::Layout;
use crate::source::{Sources, Span};
use crate::wgsl;

pub(super) struct Passes<'a> {
    effect: &'a Effect,
    layout: &'a Layout,
    sources: &'a Sources,
    passes: Vec<tinsl_plan::Pass>,
    pass_indices: HashMap<(u32, Vec<Read>, Target, Span), u32>,
    /// Each shader's index, and the first pass that has it.
    shaders: HashMap<String, (u32, Span)>,
    written: HashMap<ShaderKey, (u32, Vec<Read>)>,
}

/// What decides a shader's text and reads: the function, the target's format and whether it presents.
type ShaderKey = (FunctionId, Option<Format>, bool);

impl<'a> Passes<'a> {
    pub fn new(effect: &'a Effect, layout: &'a Layout, sources: &'a Sources) -> Self {
        Self {
            effect,
            layout,
            sources,
            passes: Vec::new(),
            pass_indices: HashMap::new(),
            shaders: HashMap::new(),
            written: HashMap::new(),
        }
    }

    /// The index in the plan of a pass that does what `pass` does.
    pub fn add(&mut self, pass: &Pass, stored: Option<GlobalId>) -> u32 {
        let (shader, reads) = self.shader(pass, stored);
        let target = match pass.target {
            Some(texture) if pass.presents => Target::Both(slot(texture)),
            Some(texture) => Target::Slot(slot(texture)),
            None => Target::Output,
        };
        let entry = self.pass_indices.entry((shader, reads.clone(), target, pass.span));
        *entry.or_insert_with(|| {
            let label = pass.span.describe(self.sources).into();
            self.passes.push(tinsl_plan::Pass { label, shader, reads: reads.into(), target });
            self.passes.len() as u32 - 1
        })
    }

    /// The passes and their shaders, once naga has accepted those.
    pub fn finish(self, validate: bool) -> Result<(Vec<tinsl_plan::Pass>, Vec<Text>), Diagnostic> {
        let mut shaders = vec![(String::new(), Span::START); self.shaders.len()];
        for (source, (index, span)) in self.shaders {
            shaders[index as usize] = (source, span);
        }
        if validate {
            super::validation::validate(&shaders)?;
        }
        Ok((self.passes, shaders.into_iter().map(|(source, _)| source.into()).collect()))
    }

    fn shader(&mut self, pass: &Pass, stored: Option<GlobalId>) -> (u32, Vec<Read>) {
        let format = pass.target.map(|target| self.effect.textures[target].format);
        let key = (pass.function, format, pass.presents);
        if let Some(known) = self.written.get(&key) {
            return known.clone();
        }
        let wgsl::Shader { source, reads, .. } =
            wgsl::shader_storing(self.effect, self.layout, pass, stored);
        let next = (self.shaders.len() as u32, pass.span);
        let index = self.shaders.entry(source).or_insert(next).0;
        let shader = (index, reads);
        self.written.insert(key, shader.clone());
        shader
    }
}

pub(super) fn slot(texture: TextureId) -> tinsl_plan::SlotId {
    texture.index() as u32
}
