//! Reads and writes the uniform block.

use crate::{Choice, Parameter, Plan};

#[doc(hidden)]
impl Plan {
    /// The uniform block with every uniform and option at its default.
    pub fn default_words(&self) -> Vec<u32> {
        let mut words = vec![0; self.uniform_words as usize];
        for parameter in &self.parameters {
            parameter.write(&mut words, &parameter.default);
        }
        for option in &self.options {
            words[option.word as usize] = option.default;
        }
        words
    }

    /// The variant that the options in a uniform block select.
    pub fn variant_index(&self, words: &[u32]) -> usize {
        self.options.iter().map(|option| option.index(words) * option.stride as usize).sum()
    }
}

#[doc(hidden)]
impl Parameter {
    /// The value in a uniform block, one number a component.
    pub fn read(&self, words: &[u32]) -> Vec<f64> {
        let components = self.ty.scalars().into_iter().zip(&self.words);
        components.map(|(scalar, &word)| scalar.decode(words[word as usize])).collect()
    }

    /// Stores a value, one number a component, in a uniform block.
    pub fn write(&self, words: &mut [u32], value: &[f64]) {
        for ((scalar, &word), &number) in self.ty.scalars().iter().zip(&self.words).zip(value) {
            words[word as usize] = scalar.encode(number);
        }
    }
}

#[doc(hidden)]
impl Choice {
    /// The index in `values` of the value in a uniform block.
    pub fn index(&self, words: &[u32]) -> usize {
        (words[self.word as usize] as usize).min(self.values.len().saturating_sub(1))
    }
}
