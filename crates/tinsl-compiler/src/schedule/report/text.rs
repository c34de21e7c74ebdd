//! An explanation for a terminal.

use std::collections::HashSet;
use std::fmt::Write;

use tinsl_plan::{Count, SlotId, Step};

use super::Explanation;

impl Explanation<'_> {
    /// A summary, a table of the passes as written, and the steps of a frame.
    pub fn text(&self) -> String {
        let mut lines = vec![self.summary()];
        if self.plan.variants.len() > 1 {
            let (number, count) = (self.variant + 1, self.plan.variants.len());
            lines.push(format!("Variant {number} of {count}: {}", self.settings().join(", ")));
        }
        lines.extend([String::new(), "Passes as written".to_owned()]);
        self.list_passes(&mut lines);
        lines.extend([String::new(), "A frame".to_owned()]);
        self.list_steps(&mut lines);
        lines.extend_from_slice(&self.weaving_text);
        lines.iter().map(|line| printable(line) + "\n").collect()
    }

    pub(super) fn summary(&self) -> String {
        format!(
            "{}: {} as written; {} a frame, {}, {}",
            self.plan.name,
            counted(self.passes.len(), "pass", "passes"),
            counted(self.draws_per_frame, "draw", "draws"),
            counted(self.textures, "texture", "textures"),
            counted(self.shaders(), "shader", "shaders"),
        )
    }

    fn list_passes(&self, lines: &mut Vec<String>) {
        let digits = self.passes.len().to_string().len();
        for (index, pass) in self.passes.iter().enumerate() {
            let target = match &pass.written.target {
                Some(name) if !pass.written.presents => name,
                _ => "output",
            };
            lines.push(format!(
                "  {:>digits$}  {}  {} -> {target}",
                index + 1,
                pass.place,
                pass.excerpt
            ));
            lines.extend(
                pass.outcomes.iter().map(|outcome| format!("  {:digits$}    {outcome}", "")),
            );
        }
    }

    fn list_steps(&self, lines: &mut Vec<String>) {
        let mut group_ends = Vec::new();
        for (at, step) in self.plan.variants[self.variant].steps.iter().enumerate() {
            group_ends.retain(|&end| at <= end);
            let line = match step {
                Step::Release(_) => continue,
                Step::Import { input, into } => {
                    format!(
                        "input `{}` -> {}",
                        self.plan.inputs[*input as usize].name,
                        self.slot(*into)
                    )
                }
                Step::Draw(pass) => self.draw(self.numbers[pass]),
                Step::Alias { from, into } => {
                    format!("rename {} -> {}", self.slot(*from), self.slot(*into))
                }
                Step::Repeat { count, .. } => self.repeat(*count),
                Step::Once { .. } => "once".to_owned(),
                Step::IfChanged { words, time, .. } => self.condition(words, *time),
            };
            lines.push(format!("{}{line}", "  ".repeat(group_ends.len() + 1)));
            group_ends.push(at + step.length());
        }
    }

    fn draw(&self, index: usize) -> String {
        let draw = &self.draws[index];
        let mut line = format!("draw {}:", index + 1);
        let reads = self.plan.passes[draw.pass as usize].reads.iter();
        let reads: Vec<&str> = reads.map(|read| self.slot(read.slot)).collect();
        if !reads.is_empty() {
            let _ = write!(line, " {}", reads.join(", "));
        }
        let targets: Vec<&str> =
            draw.presents.then_some("output").into_iter().chain(draw.target.as_deref()).collect();
        let _ = write!(line, " -> {}", targets.join(", "));
        if !draw.holds.is_empty() {
            let held: Vec<String> = draw.holds.iter().map(|pass| (pass + 1).to_string()).collect();
            let noun = if held.len() == 1 { "pass" } else { "passes" };
            let _ = write!(line, "  ({noun} {})", held.join(", "));
        }
        line
    }

    fn repeat(&self, count: Count) -> String {
        let rounds = count.rounds(self.words);
        let Count::Uniform { word, peeled, .. } = count else { return format!("loop {rounds}") };
        let name = self.uniforms_at(&[word]).pop().unwrap_or("a uniform");
        let less = if peeled > 0 { format!(" - {peeled}") } else { String::new() };
        format!("loop {name}{less}, now {rounds}")
    }

    fn condition(&self, words: &[u32], time: bool) -> String {
        let mut causes = self.uniforms_at(words);
        if causes.is_empty() && !words.is_empty() {
            causes.push("a derived uniform");
        }
        causes.extend(time.then_some("time"));
        causes.push("the size");
        format!("when {} changes", causes.join(" or "))
    }

    fn uniforms_at(&self, words: &[u32]) -> Vec<&str> {
        let words: HashSet<u32> = words.iter().copied().collect();
        let parameters = self.plan.parameters.iter().map(|it| (&*it.name, it.words.first()));
        let options = self.plan.options.iter().map(|it| (&*it.name, Some(&it.word)));
        let named = parameters.chain(options);
        named
            .filter(|(_, word)| word.is_some_and(|word| words.contains(word)))
            .map(|(name, _)| name)
            .collect()
    }

    fn slot(&self, slot: SlotId) -> &str {
        &self.plan.slots[slot as usize].name
    }
}

fn counted(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

/// Keeps a file's name or contents from steering a terminal, or from starting a line of their own.
pub(super) fn printable(text: &str) -> String {
    text.chars().map(|it| if it.is_control() { char::REPLACEMENT_CHARACTER } else { it }).collect()
}
