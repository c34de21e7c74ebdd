//! The part of a uniform that a name such as `lights[1].color` picks.

use tinsl_plan::{Element, Parameter, Scalar, ValueType};

use crate::failure::{Failure, Result};

pub struct Place {
    pub ty: ValueType,
    /// Its first component among those of the whole uniform.
    pub first: usize,
    pub range: Option<(f64, f64)>,
}

impl Place {
    pub fn of(parameter: &Parameter) -> Self {
        Self { ty: parameter.ty.clone(), first: 0, range: parameter.range }
    }

    pub fn follow(mut self, mut path: &str) -> Result<Self> {
        while !path.is_empty() {
            (self, path) = if let Some(rest) = path.strip_prefix('.') {
                let (name, rest) = rest.split_at(rest.find(['.', '[']).unwrap_or(rest.len()));
                (self.member(name)?, rest)
            } else if let Some((index, rest)) =
                path.strip_prefix('[').and_then(|p| p.split_once(']'))
            {
                let parsed = index.trim().parse();
                let index =
                    parsed.map_err(|_| Failure::fault(format!("`{index}` is not an index")))?;
                (self.index(index)?, rest)
            } else {
                return Err(Failure::fault(format!("expected `.field` or `[index]` at `{path}`")));
            };
        }
        Ok(self)
    }

    fn index(self, index: usize) -> Result<Self> {
        let (element, length) = match (&self.ty.element, self.ty.length) {
            (element, Some(length)) => (element.clone(), length as usize),
            (Element::Vector(scalar, size), _) => (Element::Scalar(*scalar), usize::from(*size)),
            (Element::Matrix(columns, rows), _) => {
                (Element::Vector(Scalar::Float, *rows), usize::from(*columns))
            }
            _ => return Err(Failure::fault(format!("a `{}` has no elements", self.ty))),
        };
        if index >= length {
            return Err(Failure::fault(format!(
                "the last index of a `{}` is {}",
                self.ty,
                length - 1
            )));
        }
        let ty = ValueType::new(element, None);
        Ok(Self { first: self.first + index * ty.scalars().len(), ty, range: self.range })
    }

    fn member(self, name: &str) -> Result<Self> {
        let failure = Failure::fault(format!("a `{}` has no field `{name}`", self.ty));
        match (&self.ty.element, self.ty.length) {
            (Element::Struct(_, fields), None) => {
                let names: Vec<&str> = fields.iter().map(|field| field.name.as_ref()).collect();
                let Some(at) = names.iter().position(|known| *known == name) else {
                    return Err(failure.suggest(name, &names, "fields"));
                };
                let before: usize = fields[..at].iter().map(|field| field.ty.scalars().len()).sum();
                let field = &fields[at];
                Ok(Self { ty: field.ty.clone(), first: self.first + before, range: field.range })
            }
            (&Element::Vector(_, size), None) if name.len() == 1 => {
                let component = ["xyzw", "rgba"].iter().find_map(|letters| letters.find(name));
                self.index(component.filter(|&at| at < usize::from(size)).ok_or(failure)?)
            }
            _ => Err(failure),
        }
    }
}
