//! Expressions of a wanted type.

use super::scope::Generator;
use super::table::{Domain, Overload, overloads};
use super::ty::{Kind, Ty};

/// The most that one function may cost, calls and loops included.
const BUDGET: usize = 1500;

/// Indices within indices, which could otherwise pass the limit on nesting.
const DEEPEST_INDEX: usize = 6;

const WILD_LITERALS: [&[&str]; 3] = [
    &["0.", "1.", "-1.", ".5", "1e-3", "1e30", "-1e38", "3.4028234e38", "1e-40", "65520.", "-0."],
    &["0", "1", "-1", "31", "32", "33", "2147483647", "-2147483647", "0x80000000", "017"],
    &["0u", "1u", "31u", "32u", "4294967295u", "0x80000000u", "255U"],
];

impl Generator {
    /// An expression that can stand before `.` or `[`, or beside any operator.
    pub(crate) fn expression(&mut self, ty: &Ty, depth: usize) -> String {
        self.cost += self.rounds;
        let Some(inner) = depth.checked_sub(1) else { return self.leaf(ty) };
        let attempt = match self.below(16) {
            0..=5 => self.operation(ty, inner),
            6 | 7 => Some(self.constructor(ty, inner)),
            8 | 9 => self.part_of_value(ty, inner),
            10 => {
                let condition = self.expression(&Ty::BOOL, inner);
                let (a, b) = (self.expression(ty, inner), self.expression(ty, inner));
                Some(format!("({condition} ? {a} : {b})"))
            }
            11 | 12 => self.call(ty, inner),
            13 => self.increment(ty),
            14 => self.special(ty, inner),
            _ => None,
        };
        attempt.unwrap_or_else(|| self.leaf(ty))
    }

    fn leaf(&mut self, ty: &Ty) -> String {
        if self.one_in(5) {
            return self.literal(ty);
        }
        if let Some(found) = self.access(ty, false) {
            return found;
        }
        if ty.kind().is_some() && !self.one_in(3) {
            let seeds: Vec<_> = self.visible().filter(|v| v.ty.kind().is_some()).cloned().collect();
            if let Some(variable) = self.try_pick(&seeds) {
                let scalar = format!(
                    "{}({})",
                    Ty::Lanes(variable.ty.kind().unwrap_or(Kind::Int), 1),
                    variable.name
                );
                return format!(
                    "{ty}({})",
                    self.convertible(scalar, variable.ty.kind(), ty.kind())
                );
            }
        }
        self.literal(ty)
    }

    pub(crate) fn literal(&mut self, ty: &Ty) -> String {
        ty.spell(&mut |kind| {
            let text = match kind {
                Kind::Bool => self.rng.bool().to_string(),
                Kind::Float if self.is_tame || !self.one_in(3) => {
                    format!("{:?}", f32::from(self.rng.i8(-40..=40)) / 8.0)
                }
                _ if self.one_in(3) || kind == Kind::Float => {
                    self.pick(WILD_LITERALS[kind as usize]).to_owned()
                }
                Kind::Uint => format!("{}u", self.below(10)),
                _ => self.rng.i8(-9..=9).to_string(),
            };
            format!("({text})")
        })
    }

    /// A variable of this type, or a part of one.
    pub(crate) fn access(&mut self, ty: &Ty, must_be_mutable: bool) -> Option<String> {
        let candidates: Vec<_> = self
            .visible()
            .filter(|variable| (variable.is_mutable || !must_be_mutable) && holds(&variable.ty, ty))
            .cloned()
            .collect();
        // The later of two picks, because locals are more telling than uniforms.
        let count = Some(candidates.len()).filter(|&count| count > 0)?;
        let variable = &candidates[self.below(count).max(self.below(count))];
        Some(self.descend(variable.name.clone(), &variable.ty, ty))
    }

    /// Selects a part of `text`, whose type holds `wanted`. Swizzles repeat no component.
    fn descend(&mut self, text: String, ty: &Ty, wanted: &Ty) -> String {
        if let (&Ty::Lanes(kind, size @ 2..), &Ty::Lanes(_, least)) = (ty, wanted)
            && (self.one_in(2) || (least > 1 && least < size))
        {
            let mut letters: Vec<char> =
                self.pick(&["xyzw", "rgba", "stpq"])[..size].chars().collect();
            self.rng.shuffle(&mut letters);
            letters.truncate(if self.one_in(3) {
                least + self.below(size - least + 1)
            } else {
                least
            });
            let text = format!("{text}.{}", String::from_iter(&letters));
            return self.descend(text, &Ty::Lanes(kind, letters.len()), wanted);
        }
        if ty == wanted {
            return text;
        }
        let parts: Vec<_> =
            ty.parts().into_iter().filter(|(_, part)| holds(part, wanted)).collect();
        let (mut selector, part) = self.pick(&parts);
        if selector.starts_with('[') && self.one_in(2) {
            selector = format!("[{}]", self.index());
        }
        self.descend(text + &selector, &part, wanted)
    }

    /// An index that is no constant, and may be out of range.
    fn index(&mut self) -> String {
        if self.open_indices == DEEPEST_INDEX {
            return "knob".to_owned();
        }
        self.open_indices += 1;
        let stepped = if self.one_in(4) { self.increment(&Ty::INT) } else { None };
        let number = stepped.unwrap_or_else(|| self.leaf(&Ty::INT));
        self.open_indices -= 1;
        match self.below(3) {
            0 => format!("uint({number} + knob) % 5u"),
            1 => format!("({number} + knob) % 5"),
            _ => format!("{number} + knob"),
        }
    }

    fn increment(&mut self, ty: &Ty) -> Option<String> {
        ty.kind().filter(|&kind| kind != Kind::Bool && self.cost < BUDGET)?;
        let (place, sign) = (self.access(ty, true)?, self.pick(&["++", "--"]));
        Some(if self.rng.bool() { format!("({sign}{place})") } else { format!("({place}{sign})") })
    }

    fn operation(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        let is_allowed = |overload: &&Overload| match overload.domain {
            Domain::Exact => true,
            _ if self.is_tame => false,
            _ => self.sees_pixels || !matches!(overload.name, "dFdx" | "dFdy" | "fwidth"),
        };
        let all: Vec<_> =
            overloads().iter().filter(|o| o.result == *ty).filter(is_allowed).collect();
        let overload = self.try_pick(&all)?;
        let operands: Vec<_> =
            overload.params.iter().map(|ty| self.expression(ty, depth)).collect();
        Some(self.wrapped(overload.apply(&operands), ty))
    }

    /// In a tame program, brings floats back to multiples of 1/8 between -8 and 8.
    pub(crate) fn wrapped(&self, text: String, ty: &Ty) -> String {
        if self.is_tame && ty.kind() == Some(Kind::Float) {
            format!("wrap_{ty}({text})")
        } else {
            text
        }
    }

    /// In a tame program, keeps a value to what converts exactly.
    fn convertible(&self, text: String, from: Option<Kind>, to: Option<Kind>) -> String {
        match (from, to) {
            _ if !self.is_tame => text,
            (Some(Kind::Int), Some(Kind::Float)) => format!("{text} % 9"),
            (Some(Kind::Uint), Some(Kind::Float)) => format!("{text} % 9u"),
            (Some(Kind::Float), Some(Kind::Uint)) => format!("abs({text})"),
            _ => text,
        }
    }

    fn constructor(&mut self, ty: &Ty, depth: usize) -> String {
        let mut missing = match *ty {
            Ty::Lanes(_, size) => size,
            Ty::Matrix(..) if self.one_in(3) => {
                let other = Ty::Matrix(2 + self.below(3), 2 + self.below(3));
                return format!("{ty}({})", self.expression(&other, depth));
            }
            Ty::Matrix(columns, rows) => columns * rows,
            _ => {
                let parts = ty.parts().into_iter().map(|(_, part)| self.expression(&part, depth));
                return format!("{ty}({})", parts.collect::<Vec<_>>().join(", "));
            }
        };
        let depth = if missing > 4 { depth.min(1) } else { depth };
        let takes_matrix =
            matches!(ty, Ty::Lanes(kind, _) if !(self.is_tame && *kind == Kind::Uint));
        let mut arguments = Vec::new();
        while missing > 0 {
            let part = if takes_matrix { self.basic_type() } else { self.lanes_type() };
            let size = match part {
                Ty::Lanes(_, 1) if arguments.is_empty() && self.one_in(2) => missing,
                Ty::Lanes(_, size) => size,
                _ => 4,
            };
            missing = missing.saturating_sub(size);
            let text = self.expression(&part, depth);
            arguments.push(self.convertible(text, part.kind(), ty.kind()));
        }
        format!("{ty}({})", arguments.join(", "))
    }

    /// A part of a value that is in no variable.
    fn part_of_value(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        if let &Ty::Lanes(kind, size) = ty
            && self.one_in(2)
        {
            let from = 2 + self.below(3);
            let letters: String =
                (0..size).map(|_| self.pick(&['x', 'y', 'z', 'w'][..from])).collect();
            return Some(format!("{}.{letters}", self.expression(&Ty::Lanes(kind, from), depth)));
        }
        let whole =
            (0..8).map(|_| self.any_type()).find(|whole| whole != ty && holds(whole, ty))?;
        let text = self.expression(&whole, depth);
        Some(self.descend(text, &whole, ty))
    }

    fn call(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        let affordable = |cost| self.cost + cost * self.rounds < BUDGET;
        let functions =
            self.functions.iter().filter(|f| holds(&f.result, ty) && affordable(f.cost));
        let function = self.try_pick(&functions.cloned().collect::<Vec<_>>())?;
        self.cost += function.cost * self.rounds;
        let arguments = self.arguments(&function.params, function.required, depth);
        Some(self.descend(format!("{}({arguments})", function.name), &function.result, ty))
    }

    /// Positional or named, with or without the defaults.
    pub(crate) fn arguments(
        &mut self,
        params: &[(String, Ty)],
        required: usize,
        depth: usize,
    ) -> String {
        let given = required + self.below(params.len() - required + 1);
        let is_named = self.one_in(3);
        let arguments = params[..given].iter().map(|(name, ty)| match self.expression(ty, depth) {
            text if is_named => format!("{name}: {text}"),
            text => text,
        });
        let mut arguments: Vec<_> = arguments.collect();
        if is_named {
            self.rng.shuffle(&mut arguments);
        }
        arguments.join(", ")
    }

    fn special(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        match *ty {
            Ty::BOOL if self.one_in(3) => self.try_pick(&self.switches.clone()),
            Ty::BOOL => {
                let compared = self.any_type();
                let (a, b) = (self.expression(&compared, depth), self.expression(&compared, 0));
                Some(format!("({a} {} {b})", self.pick(&["==", "!="])))
            }
            Ty::INT => {
                let arrays: Vec<_> =
                    self.visible().filter(|v| matches!(v.ty, Ty::Array(..))).cloned().collect();
                let array = self.try_pick(&arrays)?;
                Some(format!("{}.{}", array.name, self.pick(&["length", "length()"])))
            }
            Ty::Lanes(Kind::Float, _) if self.sees_pixels => {
                let (text, whole) = self.pixel_value(depth);
                holds(&whole, ty).then(|| self.descend(text, &whole, ty))
            }
            _ => None,
        }
    }

    pub(crate) fn pixel_value(&mut self, depth: usize) -> (String, Ty) {
        let texture = self.pick(&self.textures.clone());
        if self.is_tame {
            let offset = format!("vec2({}., {}.)", self.rng.i8(-2..=2), self.rng.i8(-2..=2));
            // Stored eighths come back a little off, and the bias keeps clear of every 8-bit level.
            let read = |what: &str| (format!("wrap_vec4({what} + .05)"), Ty::VEC4);
            return match self.below(5) {
                0 => ("wrap_vec2(pos)".to_owned(), Ty::VEC2),
                1 => read("prev"),
                2 => read("frag"),
                3 => read(&format!("frag({texture})")),
                _ => read(&format!("frag({texture}, (pos + {offset}) / res)")),
            };
        }
        match self.below(9) {
            0 => (self.pick(&["pos", "npos", "res"]).to_owned(), Ty::VEC2),
            1 => (format!("res({texture})"), Ty::VEC2),
            2 => ("time".to_owned(), Ty::FLOAT),
            3 => (self.pick(&["prev", "frag", "frag0", "frag2", "\"gold\"4"]).to_owned(), Ty::VEC4),
            4 => (format!("frag({texture})"), Ty::VEC4),
            5 => (format!("frag({})", self.expression(&Ty::VEC2, depth)), Ty::VEC4),
            6 => (format!("frag1({})", self.expression(&Ty::VEC2, depth)), Ty::VEC4),
            7 => (format!("frag({}, {texture})", self.expression(&Ty::VEC2, depth)), Ty::VEC4),
            _ => (format!("frag({texture}, {})", self.expression(&Ty::VEC2, depth)), Ty::VEC4),
        }
    }

    /// A `float` within -1 to 1, from a function that rounds, away from where it is steep.
    pub(crate) fn inexact(&mut self) -> String {
        let is_smooth =
            |overload: &&Overload| matches!(overload.domain, Domain::Small | Domain::AboveOne);
        let overload = self.pick(&overloads().iter().filter(is_smooth).collect::<Vec<_>>());
        let operands = overload.params.iter().map(|ty| {
            let text = self.expression(ty, 1);
            match (ty.kind(), overload.domain) {
                (Some(Kind::Float), Domain::Small) => format!("(wrap_{ty}({text}) * .11)"),
                (Some(Kind::Float), _) => format!("(wrap_{ty}({text}) * .05 + 1.5)"),
                _ => text,
            }
        });
        let text = overload.apply(&operands.collect::<Vec<_>>());
        format!("sin({})", self.descend(text, &overload.result, &Ty::FLOAT))
    }
}

/// Whether `wanted` is `ty` or can be selected from it.
fn holds(ty: &Ty, wanted: &Ty) -> bool {
    ty == wanted
        || match (ty, wanted) {
            (Ty::Lanes(kind, size), Ty::Lanes(other, least)) => kind == other && size > least,
            (Ty::Matrix(_, rows), _) => holds(&Ty::Lanes(Kind::Float, *rows), wanted),
            (Ty::Array(element, _), _) => holds(element, wanted),
            (Ty::Struct(_, fields), _) => fields.iter().any(|(_, field)| holds(field, wanted)),
            _ => false,
        }
}
