//! The one field of every effect.

use std::fmt;

use tinsl_runtime::{Derive, Runner};

use super::words::{self, Words};

/// Makes the function that computes an effect's derived uniforms, if it has any.
pub type Deriver = Option<fn() -> Derive>;

/// A `pub fn` in Rust: from the uniform block, the time and the arguments to the result.
type Export = fn(&[u32], f32, &[u32], &mut [u32]);

/// A runner, with typed access to its uniform block.
///
/// Values live in the block alone. Their places are looked up in the current plan, by an index
/// that hot reloading keeps, because an edit may move them.
pub struct Instance {
    pub(crate) runner: Runner,
    deriver: Deriver,
    #[cfg(feature = "live")]
    pub(crate) live: crate::live::State,
}

impl Instance {
    pub(crate) fn new(mut runner: Runner, deriver: Deriver) -> Self {
        if let Some(deriver) = deriver {
            runner.set_derive(deriver());
        }
        Self {
            runner,
            deriver,
            #[cfg(feature = "live")]
            live: crate::live::State::default(),
        }
    }

    /// The value that starts at the parameter with this index, and may run on through later ones.
    pub fn parameter<T: Words>(&self, index: usize) -> T {
        let block = self.runner.words();
        words::collect(places(self.runner.plan(), index).map(|place| block[place]))
    }

    pub fn set_parameter(&mut self, index: usize, value: &dyn Words) {
        let (plan, block) = self.runner.plan_and_words_mut();
        let mut places = places(plan, index);
        value.store(&mut |word| {
            if let Some(place) = places.next() {
                block[place] = word;
            }
        });
    }

    pub fn option<T: Words>(&self, index: usize) -> T {
        let option = self.runner.plan().options.get(index);
        words::collect(option.map(|option| option.index(self.runner.words()) as u32).into_iter())
    }

    pub fn set_option(&mut self, index: usize, value: &dyn Words) {
        let (plan, block) = self.runner.plan_and_words_mut();
        if let Some(option) = plan.options.get(index) {
            value.store(&mut |word| block[option.word as usize] = word);
        }
    }

    /// Calls the exported function with this name, which reads uniforms or the time.
    pub fn call<T: Words, const ARGUMENTS: usize, const RESULT: usize>(
        &self,
        #[cfg_attr(not(feature = "live"), expect(unused_variables))] name: &str,
        compiled: Export,
        arguments: &[&dyn Words],
    ) -> T {
        let (time, size) = (self.runner.time_ms(), self.runner.derive_size());
        let block = self.runner.words();
        marshal::<T, ARGUMENTS, RESULT>(arguments, |arguments, result| {
            #[cfg(feature = "live")]
            if let Some(edited) = &self.live.edited {
                return edited.call(name, &self.runner, arguments, result);
            }
            match self.deriver {
                Some(deriver) => {
                    let mut block = block.to_vec();
                    deriver()(&mut block, time, size);
                    compiled(&block, time, arguments, result);
                }
                None => compiled(block, time, arguments, result),
            }
        })
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.runner.fmt(f)
    }
}

/// Calls an exported function that reads nothing but its arguments.
pub fn call<T: Words, const ARGUMENTS: usize, const RESULT: usize>(
    compiled: Export,
    arguments: &[&dyn Words],
) -> T {
    marshal::<T, ARGUMENTS, RESULT>(arguments, |arguments, result| {
        compiled(&[], 0.0, arguments, result);
    })
}

fn marshal<T: Words, const ARGUMENTS: usize, const RESULT: usize>(
    values: &[&dyn Words],
    function: impl FnOnce(&[u32], &mut [u32]),
) -> T {
    let (mut arguments, mut result, mut filled) = ([0; ARGUMENTS], [0; RESULT], 0);
    for value in values {
        value.store(&mut |word| {
            arguments[filled] = word;
            filled += 1;
        });
    }
    function(&arguments, &mut result);
    words::from_words(&result)
}

/// Where each component is in the block, from the parameter with this index on.
fn places(plan: &crate::Plan, index: usize) -> impl Iterator<Item = usize> {
    let parameters = plan.parameters.iter().skip(index);
    parameters.flat_map(|parameter| &parameter.words).map(|&place| place as usize)
}
