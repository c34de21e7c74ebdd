//! What the code that computes derived uniforms needs besides arithmetic.

use std::ops::Range;

/// The state in which derived uniforms were last computed.
#[derive(Clone, Debug)]
pub struct Memo {
    block: Vec<u32>,
    /// The bits of the time, and the size of the output.
    frame: Option<(u32, [u32; 2])>,
}

impl Memo {
    /// For a uniform block of this many words.
    pub fn new(words: usize) -> Self {
        Self { block: vec![0; words], frame: None }
    }

    /// Puts the last value back in the words `own`, unless something that it depends on has changed.
    ///
    /// It depends on the words `inputs`, and on the time and the output's size if they are given.
    pub fn reuse(
        &self,
        block: &mut [u32],
        own: Range<usize>,
        inputs: &[Range<usize>],
        time: Option<f32>,
        output: Option<[u32; 2]>,
    ) -> bool {
        let Some((last_time, last_output)) = self.frame else { return false };
        let holds = time.is_none_or(|time| time.to_bits() == last_time)
            && output.is_none_or(|output| output == last_output)
            && inputs.iter().all(|words| block[words.clone()] == self.block[words.clone()]);
        if holds {
            block[own.clone()].copy_from_slice(&self.block[own]);
        }
        holds
    }

    /// Notes a state in which every derived uniform is up to date.
    pub fn remember(&mut self, block: &[u32], time: f32, output: [u32; 2]) {
        let words = self.block.len();
        self.block.copy_from_slice(&block[..words]);
        self.frame = Some((time.to_bits(), output));
    }
}

/// The size of a texture that is scaled from the output, rounded as the runtime rounds it.
pub fn scaled_size(output: [u32; 2], factors: [f32; 2]) -> [f32; 2] {
    crate::zip(output, factors, |length, factor| {
        let exact = f64::from(length) * f64::from(factor) * (1.0 - f64::from(f32::EPSILON));
        exact.ceil().max(1.0) as f32
    })
}
