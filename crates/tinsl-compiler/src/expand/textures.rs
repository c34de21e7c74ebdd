//! The textures of an effect, made as they are first named.

use std::collections::{HashMap, HashSet};

use crate::arena::Arena;
use crate::check::{Program, TextureSettings};
use crate::graph::{Texture, TextureId};
use crate::source::Span;

/// Texture 0.
pub const IMAGE: TextureId = TextureId::new(0);

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Numbered(i32),
    /// A declaration, and the calls that lead to a private one.
    Declared(u32, String),
    /// What a texture held when the block with this name began.
    Snapshot(String, TextureId),
}

#[derive(Default)]
pub struct Textures {
    pub all: Arena<Texture>,
    /// Each input's index, and the texture that it arrives in.
    pub imports: Vec<(u32, TextureId)>,
    /// The texture that each snapshot is of.
    pub originals: HashMap<TextureId, TextureId>,
    ids: HashMap<Key, TextureId>,
    names: HashSet<String>,
    pub keep_all: bool,
}

impl Textures {
    pub fn new(program: &Program, keep_all: bool) -> Self {
        let mut textures = Self { keep_all, ..Self::default() };
        textures.numbered(program, 0, Span::START);
        textures.imports.push((0, IMAGE));
        for (index, declaration) in program.textures.iter().enumerate() {
            if let Some(input) = declaration.input {
                let texture = textures.declared(program, index as u32, "");
                textures.imports.push((input, texture));
            }
        }
        textures
    }

    pub fn numbered(&mut self, program: &Program, number: i32, span: Span) -> TextureId {
        let declaration =
            program.numbered.get(&number).map(|index| &program.textures[*index as usize]);
        let (settings, span) = declaration
            .map_or((program.defaults, span), |declared| (declared.settings, declared.span));
        self.find(Key::Numbered(number), |this| this.describe(number.to_string(), settings, span))
    }

    pub fn declared(&mut self, program: &Program, index: u32, calls: &str) -> TextureId {
        let declaration = &program.textures[index as usize];
        let calls = if declaration.is_private { calls } else { "" };
        self.find(Key::Declared(index, calls.to_owned()), |this| {
            let texture = this.describe(
                format!("{calls}{}", declaration.name),
                declaration.settings,
                declaration.span,
            );
            let input =
                declaration.input.map(|input| program.interface.inputs[input as usize].kind);
            Texture { input, keep: texture.keep && input.is_none(), ..texture }
        })
    }

    /// A texture for a copy of `original`, made for the block called `block`. Inputs need none.
    pub fn snapshot(&mut self, block: &str, original: TextureId) -> TextureId {
        if self.all[original].input.is_some() {
            return original;
        }
        let copy = self.find(Key::Snapshot(block.to_owned(), original), |this| {
            let original = &this.all[original];
            Texture { name: format!("{block}/{}", original.name), keep: false, ..original.clone() }
        });
        self.originals.insert(copy, original);
        copy
    }

    /// A texture for the frame's value, which any other fits in.
    pub fn shown(&mut self, span: Span) -> TextureId {
        let settings =
            TextureSettings { format: tinsl_plan::Format::Rgba16f, ..TextureSettings::default() };
        self.find(Key::Numbered(-1), |this| Texture {
            keep: false,
            ..this.describe("(output)".to_owned(), settings, span)
        })
    }

    fn describe(&self, name: String, settings: TextureSettings, span: Span) -> Texture {
        let TextureSettings { extent, format, sampling, keep } = settings;
        Texture { name, extent, format, sampling, input: None, keep: keep || self.keep_all, span }
    }

    fn find(&mut self, key: Key, make: impl FnOnce(&Self) -> Texture) -> TextureId {
        if let Some(id) = self.ids.get(&key) {
            return *id;
        }
        let mut texture = make(self);
        while !self.names.insert(texture.name.clone()) {
            texture.name = format!("{}#{}", texture.name, self.all.len());
        }
        let id = self.all.add(texture);
        self.ids.insert(key, id);
        id
    }
}
