//! The generator's state: what is in scope, and its random choices.

use fastrand::Rng;

use super::ty::{Kind, Ty};

/// Names that mean something in WGSL, Rust, another shading language or the compiler's own output.
const AWKWARD_NAMES: &str = "let var select f32 vec3f array ptr self Self type match ref impl crate \
    super override alias main uniforms tinsl_pos tinsl_pass _ _1 _e2 __x a__b x_1 x_ saturate \
    bitcast atan2 r_1 float4 lerp kernel device Option Some u32 position result";

#[derive(Clone)]
pub(crate) struct Variable {
    pub name: String,
    pub ty: Ty,
    pub is_mutable: bool,
}

#[derive(Clone)]
pub(crate) struct Function {
    pub name: String,
    pub params: Vec<(String, Ty)>,
    /// How many parameters have no default.
    pub required: usize,
    pub result: Ty,
    /// Roughly the operations that one call runs.
    pub cost: usize,
}

pub(crate) struct Generator {
    pub rng: Rng,
    pub is_tame: bool,
    pub text: String,
    pub structs: Vec<Ty>,
    pub functions: Vec<Function>,
    /// Uniforms, defs, parameters and locals. A later one hides an earlier one of the same name.
    pub variables: Vec<Variable>,
    /// The variables that a declaration here may shadow.
    pub shadowable: std::ops::Range<usize>,
    /// The textures that may be read, as they are written in `frag(...)`.
    pub textures: Vec<String>,
    /// Conditions on options.
    pub switches: Vec<String>,
    /// Whether expressions here may read textures and per-pixel values.
    pub sees_pixels: bool,
    /// The cost of the current function so far, and how often the current statement runs.
    pub cost: usize,
    pub rounds: usize,
    pub open_indices: usize,
    awkward_names: Vec<&'static str>,
    names: usize,
}

impl Generator {
    pub fn new(seed: u64, is_tame: bool) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut awkward_names: Vec<_> = AWKWARD_NAMES.split_whitespace().collect();
        rng.shuffle(&mut awkward_names);
        Self {
            rng,
            is_tame,
            text: String::new(),
            structs: Vec::new(),
            functions: Vec::new(),
            variables: Vec::new(),
            shadowable: 0..0,
            textures: ["0", "1", "2", "7"].map(String::from).into(),
            switches: Vec::new(),
            sees_pixels: false,
            cost: 0,
            rounds: 1,
            open_indices: 0,
            awkward_names,
            names: 0,
        }
    }

    pub fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend([line.as_ref(), "\n"]);
    }

    /// A number below `count`. It draws 32 bits, so that a seed means the same on every platform.
    pub fn below(&mut self, count: usize) -> usize {
        self.rng.u32(..count as u32) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn try_pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        (!items.is_empty()).then(|| self.pick(items))
    }

    /// A name that the program has not used.
    pub fn name(&mut self, stem: &str) -> String {
        if self.one_in(3)
            && let Some(name) = self.awkward_names.pop()
        {
            return name.to_owned();
        }
        self.plain_name(stem)
    }

    pub fn plain_name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}n", self.names)
    }

    pub fn declare(&mut self, name: &str, ty: &Ty, is_mutable: bool) {
        self.variables.push(Variable { name: name.to_owned(), ty: ty.clone(), is_mutable });
    }

    pub fn visible(&self) -> impl Iterator<Item = &Variable> {
        let all = &self.variables;
        let is_hidden = |at: usize| all[at + 1..].iter().any(|later| later.name == all[at].name);
        (0..all.len()).filter(move |&at| !is_hidden(at)).map(|at| &all[at])
    }

    /// Runs `write`, and then forgets what it declared.
    pub fn scoped<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> R {
        let (count, shadowable) = (self.variables.len(), self.shadowable.clone());
        let result = write(self);
        self.variables.truncate(count);
        self.shadowable = shadowable;
        result
    }

    pub fn lanes_type(&mut self) -> Ty {
        let kind = if self.one_in(3) { Kind::Float } else { self.pick(&Kind::ALL) };
        Ty::Lanes(kind, self.pick(&[1, 1, 2, 3, 4]))
    }

    pub fn basic_type(&mut self) -> Ty {
        match self.below(6) {
            0 => Ty::Matrix(2 + self.below(3), 2 + self.below(3)),
            _ => self.lanes_type(),
        }
    }

    pub fn any_type(&mut self) -> Ty {
        let structs = self.structs.clone();
        let chosen = if self.one_in(7) { self.try_pick(&structs) } else { None };
        let element = chosen.unwrap_or_else(|| self.basic_type());
        if self.one_in(7) { Ty::Array(Box::new(element), 1 + self.below(4)) } else { element }
    }
}
