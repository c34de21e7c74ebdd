//! Uniforms, options and the time.

use std::time::Duration;

use tinsl_plan::{Choice, Parameter, Plan, Scalar};

use super::Runner;
use crate::Error;

/// Fills in the derived words of a uniform block, given the time in milliseconds and the output's size.
pub type Derive = Box<dyn FnMut(&mut [u32], f32, [u32; 2]) + Send + Sync>;

pub(super) struct Values {
    pub words: Vec<u32>,
    pub time: f32,
    derive: Option<Derive>,
    /// The bits of the time and the size that `derived_words` were worked out for.
    derived_for: Option<(u32, [u32; 2])>,
    derived_words: Vec<u32>,
}

impl Values {
    pub fn new(plan: &Plan) -> Self {
        let words = plan.default_words();
        Self { derived_words: words.clone(), words, time: 0.0, derive: None, derived_for: None }
    }

    /// The values for an edited plan.
    pub fn carry(&self, old: &Plan, new: &Plan, derive: Option<Derive>) -> Self {
        let words = carry_words(old, &self.words, new);
        Self { derived_words: words.clone(), words, time: self.time, derive, derived_for: None }
    }

    /// Brings the derived words up to date.
    pub fn derive(&mut self, size: [u32; 2]) {
        let Some(derive) = &mut self.derive else { return };
        let now = Some((self.time.to_bits(), size));
        if self.derived_for != now || self.derived_words != self.words {
            derive(&mut self.words, self.time, size);
            self.derived_for = now;
            self.derived_words.copy_from_slice(&self.words);
        }
    }
}

/// The uniform block for an edited plan. What the host has set survives if its name and type do;
/// what is still at its old default takes the new one, so that editing a default shows.
pub(super) fn carry_words(old: &Plan, old_words: &[u32], new: &Plan) -> Vec<u32> {
    let (mut words, old_defaults) = (new.default_words(), old.default_words());
    for parameter in &new.parameters {
        let is_same = |was: &&Parameter| {
            was.name == parameter.name
                && was.ty.to_string() == parameter.ty.to_string()
                && was.ty.scalars() == parameter.ty.scalars()
        };
        if let Some(was) = old.parameters.iter().find(is_same)
            && was.words.iter().any(|&word| old_words[word as usize] != old_defaults[word as usize])
        {
            parameter.write(&mut words, &was.read(old_words));
        }
    }
    for option in &new.options {
        if let Some(was) = old.options.iter().find(|was| was.name == option.name)
            && let index = was.index(old_words)
            && index != was.default as usize
            && let Some(index) = option.values.iter().position(|it| *it == was.values[index])
        {
            words[option.word as usize] = index as u32;
        }
    }
    words
}

impl Runner {
    /// The uniform block, options included.
    #[doc(hidden)]
    pub fn words(&self) -> &[u32] {
        &self.values.words
    }

    /// The uniform block, with the plan that says where things are in it.
    #[doc(hidden)]
    pub fn plan_and_words_mut(&mut self) -> (&Plan, &mut [u32]) {
        (&self.plan, &mut self.values.words)
    }

    /// The `res` of derived uniforms: the size of the latest frame, or one pixel before the first.
    #[doc(hidden)]
    pub fn derive_size(&self) -> [u32; 2] {
        self.machine.output().map(|length| length.max(1))
    }

    /// The uniform block, for generated setters.
    #[doc(hidden)]
    pub fn words_mut(&mut self) -> &mut [u32] {
        &mut self.values.words
    }

    /// Sets what fills in derived words. It runs before a frame whose words, time or size are new.
    #[doc(hidden)]
    pub fn set_derive(
        &mut self,
        derive: impl FnMut(&mut [u32], f32, [u32; 2]) + Send + Sync + 'static,
    ) {
        self.values.derive = Some(Box::new(derive));
        self.values.derived_for = None;
    }

    /// Sets `time`.
    pub fn set_time(&mut self, time: Duration) {
        self.set_time_ms((time.as_secs_f64() * 1000.0) as f32);
    }

    /// Sets `time`, in milliseconds.
    pub fn set_time_ms(&mut self, milliseconds: f32) {
        self.values.time = milliseconds;
    }

    /// The value of `time`, in milliseconds.
    pub fn time_ms(&self) -> f32 {
        self.values.time
    }

    /// Sets a uniform, one number a component: matrices by column, `bool` as 0 or 1.
    ///
    /// # Errors
    ///
    /// If there is no such uniform, or the numbers do not fit its type.
    pub fn set(&mut self, name: &str, value: &[f64]) -> Result<(), Error> {
        let parameter = find_parameter(&self.plan, name)?;
        let invalid = |takes| Error::InvalidValue {
            name: name.to_owned(),
            reason: format!("has the type `{}`, which takes {takes}", parameter.ty),
        };
        let scalars = parameter.ty.scalars();
        if scalars.len() != value.len() {
            let noun = if scalars.len() == 1 { "number" } else { "numbers" };
            return Err(invalid(format!("{} {noun}, not {}", scalars.len(), value.len())));
        }
        for (scalar, &number) in scalars.into_iter().zip(value) {
            let takes = match scalar {
                Scalar::Float => continue,
                Scalar::Int => "whole numbers from -2147483648 to 2147483647",
                Scalar::Uint => "whole numbers from 0 to 4294967295",
                Scalar::Bool => "0 or 1",
            };
            if scalar.decode(scalar.encode(number)) != number {
                return Err(invalid(format!("{takes}, not {number}")));
            }
        }
        parameter.write(&mut self.values.words, value);
        Ok(())
    }

    /// The value of a uniform, as [`set`](Self::set) takes it.
    ///
    /// # Errors
    ///
    /// If there is no such uniform.
    pub fn get(&self, name: &str) -> Result<Vec<f64>, Error> {
        Ok(find_parameter(&self.plan, name)?.read(self.words()))
    }

    /// Sets an option to one of its values: `true`, `false` or a name.
    ///
    /// # Errors
    ///
    /// If there is no such option, or it has no such value.
    pub fn set_option(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let option = find_option(&self.plan, name)?;
        let Some(index) = option.values.iter().position(|known| known == value) else {
            let reason = format!("takes one of `{}`, not `{value}`", option.values.join("`, `"));
            return Err(Error::InvalidValue { name: name.to_owned(), reason });
        };
        self.values.words[option.word as usize] = index as u32;
        Ok(())
    }

    /// The value of an option.
    ///
    /// # Errors
    ///
    /// If there is no such option.
    pub fn option(&self, name: &str) -> Result<&str, Error> {
        let option = find_option(&self.plan, name)?;
        Ok(&option.values[option.index(self.words())])
    }
}

fn find_parameter<'a>(plan: &'a Plan, name: &str) -> Result<&'a Parameter, Error> {
    let unknown = || Error::unknown("uniform", name, plan.parameters.iter().map(|it| &*it.name));
    plan.parameters.iter().find(|it| it.name == name).ok_or_else(unknown)
}

fn find_option<'a>(plan: &'a Plan, name: &str) -> Result<&'a Choice, Error> {
    let unknown = || Error::unknown("option", name, plan.options.iter().map(|it| &*it.name));
    plan.options.iter().find(|it| it.name == name).ok_or_else(unknown)
}
