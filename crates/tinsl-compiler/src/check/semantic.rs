//! Semantic properties, and the tags that give a type a value for them.

use std::collections::HashMap;
use std::sync::Arc;

use tinsl_plan::Space;

use super::Checker;
use super::coercions::Coercion;
use super::scope::duplicate;
use crate::diagnostic::wording::{did_you_mean, one_of};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Expr, Tags, Type};
use crate::source::Span;
use crate::syntax::ast::{self, ItemKind};

#[derive(Default)]
pub struct Semantics {
    properties: Vec<Property>,
    /// The properties that have a value of each name.
    owners: HashMap<Arc<str>, Vec<usize>>,
    pub coercions: Vec<Coercion>,
    /// Whether the program imports `std::semantic`. Until it does, the library's tags mean nothing.
    pub is_standard: bool,
}

struct Property {
    name: ast::Name,
    values: Vec<Arc<str>>,
    /// Its bits in a [`Tags`].
    mask: u64,
}

impl Property {
    fn tag(&self, value: &str) -> Option<Tags> {
        let index = self.values.iter().position(|known| **known == *value)?;
        Some(Tags((index as u64 + 1) << self.mask.trailing_zeros()))
    }

    fn value(&self, tags: Tags) -> Option<&str> {
        let number = (tags.0 & self.mask) >> self.mask.trailing_zeros();
        Some(&self.values[(number as usize).checked_sub(1)?])
    }
}

impl Semantics {
    /// The bits of every property that `tags` gives a value.
    pub fn named(&self, tags: Tags) -> u64 {
        if tags == Tags::NONE {
            return 0;
        }
        self.properties.iter().map(|property| property.mask).filter(|mask| tags.0 & mask != 0).sum()
    }

    /// Whether some property has one value in `a` and another in `b`.
    pub fn conflict(&self, a: Tags, b: Tags) -> bool {
        (a.0 ^ b.0) & self.named(a) & self.named(b) != 0
    }

    /// `base`, but for the properties that `top` names.
    pub fn overlay(&self, base: Tags, top: Tags) -> Tags {
        Tags(base.0 & !self.named(top) | top.0)
    }

    /// `vec4<linear, premul>`.
    pub fn show(&self, ty: &Type, tags: Tags) -> String {
        let values: Vec<_> =
            self.properties.iter().filter_map(|property| property.value(tags)).collect();
        match ty {
            _ if values.is_empty() => ty.to_string(),
            Type::Array(element, length) => format!("{}[{length}]", self.show(element, tags)),
            _ => format!("{ty}<{}>", values.join(", ")),
        }
    }

    /// Of several properties with a value of one name, the first that has coercions on this type.
    fn likeliest(&self, owners: &[usize], ty: &Type) -> usize {
        let is_used_with = |owner: &&usize| {
            let mask = self.properties[**owner].mask;
            let mut ends =
                self.coercions.iter().flat_map(|coercion| [&coercion.from, &coercion.to]);
            ends.any(|(other, tags)| other == ty && tags.0 & mask != 0)
        };
        *owners.iter().find(is_used_with).unwrap_or(&owners[0])
    }
}

impl Checker<'_> {
    /// Turns on the standard properties before anything is checked, wherever their import stands.
    pub(super) fn prepare_semantics(&mut self, file: &ast::File) {
        let imports_them = |item: &ast::Item| match &item.kind {
            ItemKind::Import(ast::Import { target: ast::ImportTarget::Library(path), .. }) => {
                path.to_string() == "std::semantic"
            }
            _ => false,
        };
        if !self.semantics.is_standard && file.items.iter().any(imports_them) {
            self.semantics.is_standard = true;
            self.library("semantic");
        }
    }

    pub(super) fn declare_property(&mut self, name: &ast::Name, values: &[ast::Name]) {
        let values: Vec<_> =
            self.distinct(values).into_iter().map(|value| value.text.clone()).collect();
        let semantics = &mut self.semantics;
        if let Some(earlier) =
            semantics.properties.iter().find(|earlier| earlier.name.text == name.text)
        {
            let error = duplicate(name, earlier.name.span)
                .help("properties belong to the whole program; choose another name");
            return self.report(error);
        }
        let taken =
            semantics.properties.iter().map(|property| property.mask.count_ones()).sum::<u32>();
        let width = values.len().max(1).ilog2() + 1;
        if taken + width > u64::BITS {
            let error =
                Diagnostic::new(Code::Limit, name.span, "there are too many semantic properties");
            return self.report(error.help(
                "together they have 64 bits: two for up to three values, three for up to seven",
            ));
        }
        for value in &values {
            semantics.owners.entry(value.clone()).or_default().push(semantics.properties.len());
        }
        semantics.properties.push(Property {
            name: name.clone(),
            values,
            mask: ((1 << width) - 1) << taken,
        });
    }

    /// The tags written after the name of `ty`.
    pub(super) fn tags(&mut self, written: &[ast::Path], ty: &Type) -> Tags {
        let mut all = Tags::NONE;
        if written.is_empty() || self.module().is_library && !self.semantics.is_standard {
            return all;
        }
        for path in written {
            match self.tag(path, ty) {
                Ok(tag) if self.semantics.named(tag) & all.0 == 0 => all.0 |= tag.0,
                Ok(_) => {
                    let message =
                        format!("this type already has a value for the property of `{path}`");
                    self.report(
                        Diagnostic::new(Code::ConflictingTags, path.span(), message)
                            .help("keep one of them"),
                    );
                }
                Err(error) => self.report(error),
            }
        }
        all
    }

    fn tag(&self, path: &ast::Path, ty: &Type) -> Result<Tags, Diagnostic> {
        let (semantics, value) = (&self.semantics, &path.name);
        let unknown = |what: &str, name: &ast::Name| {
            Diagnostic::new(Code::UnknownName, name.span, format!("unknown {what} `{}`", name.text))
        };
        let declare = || {
            "declare it, as in `semantic alpha { straight, premul }`, or write `import std::semantic;`".to_owned()
        };
        // `working` stands for the program's space, unless the program has a value of that name.
        let is_working = semantics.is_standard && path.plain() == Some("working");
        if is_working && self.module().is_library {
            return Ok(self.space_tags());
        }
        let property = match path.qualifiers.last() {
            Some(owner) => semantics
                .properties
                .iter()
                .find(|property| property.name.text == owner.text)
                .ok_or_else(|| {
                    let names = semantics.properties.iter().map(|property| &*property.name.text);
                    unknown("property", owner)
                        .help(did_you_mean(&owner.text, names).unwrap_or_else(declare))
                })?,
            None => match semantics.owners.get(&value.text) {
                Some(owners) => &semantics.properties[semantics.likeliest(owners, ty)],
                None if is_working => return Ok(self.space_tags()),
                None => {
                    let names = semantics.owners.keys().map(|name| &**name);
                    return Err(unknown("tag", value)
                        .help(did_you_mean(&value.text, names).unwrap_or_else(declare)));
                }
            },
        };
        let values = property.values.iter().map(|value| &**value);
        property
            .tag(&value.text)
            .ok_or_else(|| unknown("tag", value).help(one_of(&value.text, values)))
    }

    /// The tag of the program's colour space, if some property has both `srgb` and `linear`.
    pub(super) fn space_tags(&self) -> Tags {
        let name = if self.program.interface.space == Space::Linear { "linear" } else { "srgb" };
        let is_encoding = |property: &&Property| {
            property.tag("srgb").is_some() && property.tag("linear").is_some()
        };
        self.semantics
            .properties
            .iter()
            .find(is_encoding)
            .and_then(|property| property.tag(name))
            .unwrap_or_default()
    }

    /// What `frag`, `prev` and colour strings carry.
    pub(super) fn frag_tags(&self) -> Tags {
        if self.semantics.is_standard { self.space_tags() } else { Tags::NONE }
    }

    /// The tags of values that are combined, unless they conflict.
    pub(super) fn shared_tags(&mut self, values: &[&Expr], span: Span) -> Option<Tags> {
        let mut all = Tags::NONE;
        for (index, value) in values.iter().enumerate() {
            if self.semantics.conflict(all, value.tags) {
                if self.ignores_tags() {
                    return Some(Tags::NONE);
                }
                let other = values[..index]
                    .iter()
                    .find(|other| self.semantics.conflict(other.tags, value.tags))?;
                self.tags_conflict(other, value, span);
                return None;
            }
            all.0 |= value.tags.0;
        }
        Some(all)
    }

    /// Whether tags go unenforced here, as they do in a coercion.
    pub(super) fn ignores_tags(&self) -> bool {
        self.body.is_coercion
    }

    fn tags_conflict(&mut self, left: &Expr, right: &Expr, span: Span) {
        let (a, b) =
            (self.semantics.show(&left.ty, left.tags), self.semantics.show(&right.ty, right.tags));
        let error =
            Diagnostic::new(Code::ConflictingTags, span, format!("this combines `{a}` with `{b}`"))
                .label(left.span, format!("this is `{a}`"))
                .label(right.span, format!("this is `{b}`"));
        let cure = [(right, left), (left, right)].into_iter().find_map(|(odd, model)| {
            let chain = self
                .semantics
                .search(&(odd.ty.clone(), odd.tags), &(odd.ty.clone(), model.tags))
                .best?;
            let wrap = |inner: String, step: &usize| {
                format!("{}({inner})", self.semantics.coercions[*step].name)
            };
            Some(format!(
                "convert one side: `{}`",
                chain.steps.iter().fold(self.quote(odd.span).to_owned(), wrap)
            ))
        });
        self.report(error.help(cure.unwrap_or_else(|| {
            "no coercion converts one to the other; declare one with `#[coerce]`".to_owned()
        })));
    }
}
