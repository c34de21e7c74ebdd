//! Writes instructions and hands out registers.

use std::collections::{HashMap, HashSet};

use super::Words;
use crate::eval::compute::Machine;
use crate::eval::op::Op;
use crate::eval::program::{Fixed, Instruction, Label, Program, Register};

pub(super) struct Builder {
    program: Program,
    kinds: Vec<Kind>,
    fixed: HashMap<Fixed, Register>,
    /// This function's registers that are in use, oldest first.
    live: Vec<Register>,
    /// This function's registers that can be used again, which keeps them in the cache.
    free: Vec<Register>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Fixed,
    /// It keeps its value for as long as it is live.
    Value,
    Variable,
}

impl Builder {
    pub fn new() -> Self {
        Self {
            program: Program { position: [0, 1], ..Program::default() },
            kinds: vec![Kind::Value; 2],
            fixed: HashMap::new(),
            live: Vec::new(),
            free: Vec::new(),
        }
    }

    pub fn finish(self, entry: u32, arguments: Words, result: Words) -> Program {
        let instructions = &self.program.instructions;
        let mut next_join = vec![0; instructions.len()];
        let mut next = instructions.len() - 1;
        for (at, instruction) in instructions.iter().enumerate().rev() {
            next_join[at] = next as u32;
            if matches!(instruction, Instruction::Join(_) | Instruction::Return) {
                next = at;
            }
        }
        let registers = self.kinds.len() as u32;
        Program { next_join, entry, registers, arguments, result, ..self.program }
    }

    pub fn begin_function(&mut self) {
        self.live.clear();
        self.free.clear();
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.program.instructions.push(instruction);
    }

    /// The index of the next instruction.
    pub fn here(&self) -> u32 {
        self.program.instructions.len() as u32
    }

    pub fn label(&mut self) -> Label {
        self.program.labels += 1;
        self.program.labels - 1
    }

    pub fn jump(&mut self, to: Label) {
        let test = self.constant(1);
        self.emit(Instruction::Jump { test, truth: true, to });
    }

    pub fn position(&self) -> [Register; 2] {
        self.program.position
    }

    pub fn fixed(&mut self, source: Fixed) -> Register {
        *self.fixed.entry(source).or_insert_with(|| {
            let register = self.kinds.len() as Register;
            self.kinds.push(Kind::Fixed);
            self.program.fixed.push((register, source));
            register
        })
    }

    /// Registers that belong to no function.
    pub fn global(&mut self, count: usize) -> Words {
        let start = self.kinds.len();
        self.kinds.resize(start + count, Kind::Variable);
        (start as Register..self.kinds.len() as Register).collect()
    }

    /// A register for a value, until it is released.
    pub fn register(&mut self) -> Register {
        let register = self.free.pop().unwrap_or_else(|| self.global(1)[0]);
        self.kinds[register as usize] = Kind::Value;
        self.live.push(register);
        register
    }

    pub fn registers(&mut self, count: usize, is_variable: bool) -> Words {
        let words: Words = (0..count).map(|_| self.register()).collect();
        if is_variable {
            words.iter().for_each(|&register| self.kinds[register as usize] = Kind::Variable);
        }
        words
    }

    /// A variable in which no lane holds what an earlier tile left, for a derivative to find.
    pub fn zeroed_variable(&mut self, count: usize) -> Words {
        let (words, zero) = (self.registers(count, true), self.constant(0));
        self.copy(&words, &vec![zero; count]);
        words
    }

    pub fn mark(&self) -> usize {
        self.live.len()
    }

    /// Frees the registers handed out since `mark`, but for those in `kept`.
    pub fn release(&mut self, mark: usize, kept: &[Register]) {
        let kept: HashSet<Register> = kept.iter().copied().collect();
        for register in self.live.split_off(mark) {
            if kept.contains(&register) { &mut self.live } else { &mut self.free }.push(register);
        }
    }

    /// The same value, in registers that no later store can change.
    pub fn snapshot(&mut self, mut words: Words) -> Words {
        for word in &mut words {
            if self.kinds[*word as usize] == Kind::Variable {
                *word = self.duplicate(*word);
            }
        }
        words
    }

    /// Moves a result out of a callee's registers, which its next call will overwrite.
    pub fn take_result(&mut self, words: &[Register]) -> Words {
        let taken = words.iter().map(|&word| match self.kinds[word as usize] {
            Kind::Fixed => word,
            _ => self.duplicate(word),
        });
        taken.collect()
    }

    pub fn copy(&mut self, into: &[Register], from: &[Register]) {
        for (&into, &from) in into.iter().zip(from) {
            self.emit(Instruction::Copy { into, from });
        }
    }

    /// Copies in the active lanes alone. No register may be on both sides.
    pub fn store(&mut self, into: &[Register], from: &[Register]) {
        for (&into, &from) in into.iter().zip(from) {
            self.emit(Instruction::Store { into, from });
        }
    }

    fn duplicate(&mut self, from: Register) -> Register {
        let into = self.register();
        self.emit(Instruction::Copy { into, from });
        into
    }
}

impl Machine for Builder {
    fn constant(&mut self, bits: u32) -> Register {
        self.fixed(Fixed::Constant(bits))
    }

    fn apply(&mut self, op: Op, operands: [Register; 3]) -> Register {
        // No operation can fail, so it does no harm to run one that a branch would have skipped.
        if operands.iter().all(|&operand| self.kinds[operand as usize] == Kind::Fixed) {
            return self.fixed(Fixed::Apply(op, operands));
        }
        let into = self.register();
        self.emit(Instruction::Apply { op, into, operands });
        into
    }
}
