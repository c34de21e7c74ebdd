//! Each step of the optimiser, on small sources. Every case is also run on the CPU, before and after.

mod caching;
mod clamps;
mod copies;
mod dropping;
mod loops;
mod merging;
mod report;
mod scale;
mod sharing;
mod texels;

use tinsl_compiler::eval::{Evaluator, Image};
use tinsl_compiler::schedule::Planned;
use tinsl_compiler::schedule::report::{Explanation, Fate, Obstacle};
use tinsl_compiler::source::{MemoryFiles, Source, Sources};
use tinsl_compiler::{Options, compile, graph};

/// Reads between texels, so that nothing merges into it.
const BLUR: &str = "(frag(npos + .4 / res) + frag(npos - .4 / res)) * .5";

struct Case {
    sources: Sources,
    effect: graph::Effect,
    planned: Planned,
    words: Vec<u32>,
}

/// Optimises `source`, in which `BLUR` stands for [`BLUR`], and checks that the pictures stay.
#[track_caller]
fn optimized(source: &str) -> Case {
    let case = Case::new(source, &Options::default());
    case.assert_same_pictures();
    case
}

#[track_caller]
fn literal(source: &str) -> Case {
    Case::new(source, &Options { optimize: false, ..Options::default() })
}

impl Case {
    #[track_caller]
    fn new(source: &str, options: &Options) -> Self {
        let root = Source::inline("test.tinsl", source.replace("BLUR", BLUR), ".");
        let compilation = compile(root, &mut MemoryFiles::default(), options);
        let sources = compilation.sources;
        let Some((effect, planned)) = compilation.effect.zip(compilation.planned) else {
            let reports = compilation.diagnostics.iter().map(|it| it.render(&sources, false));
            panic!("{}", reports.collect::<Vec<_>>().join("\n"));
        };
        Self { sources, effect, words: planned.plan.default_words(), planned }
    }

    #[track_caller]
    fn assert_same_pictures(&self) {
        let size = [7, 5];
        let mut evaluators = [&self.effect, &self.planned.effect].map(Evaluator::new);
        let mut random = fastrand::Rng::with_seed(5);
        for frame in 0..4 {
            let bytes: Vec<u8> = (0..size[0] * size[1] * 4).map(|_| random.u8(..)).collect();
            let image = Image::from_rgba8(size, &bytes);
            let inputs = vec![Some(&image); self.effect.interface.inputs.len()];
            let [written, optimized] = evaluators.each_mut().map(|evaluator| {
                evaluator.block_mut()[..self.words_as_written()]
                    .copy_from_slice(&self.words[..self.words_as_written()]);
                evaluator.set_time(frame as f32 * 100.0);
                evaluator.render(&inputs, size, false).unwrap().to_rgba8()
            });
            assert_eq!(written, optimized, "in frame {frame} of\n{}", self.explain().text());
        }
    }

    fn words_as_written(&self) -> usize {
        tinsl_compiler::layout::Layout::new(&self.effect.interface).total_words() as usize
    }

    /// Sets an `int` uniform, or an option by the index of its value.
    #[track_caller]
    fn with(mut self, name: &str, value: u32) -> Self {
        let plan = &self.planned.plan;
        let parameter = plan.parameters.iter().find(|it| it.name == name).map(|it| it.words[0]);
        let option = plan.options.iter().find(|it| it.name == name).map(|it| it.word);
        self.words[parameter.or(option).unwrap() as usize] = value;
        self.assert_same_pictures();
        self
    }

    fn explain(&self) -> Explanation<'_> {
        Explanation::new(&self.planned, &self.sources, &self.words)
    }

    fn draws(&self) -> usize {
        self.explain().draws_per_frame
    }

    /// A word for each pass as written, or several joined by `+`.
    fn fates(&self) -> String {
        let words = |fates: &[Fate]| fates.iter().map(Fate::name).collect::<Vec<_>>().join("+");
        let passes = self.explain().passes;
        passes.iter().map(|pass| words(&pass.written.fates)).collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    fn obstacle(&self, pass: usize) -> Obstacle {
        match self.explain().passes[pass].written.fates[0] {
            Fate::Drawn { obstacle: Some(obstacle), .. } => obstacle,
            other => panic!("no obstacle: {other:?}"),
        }
    }

    /// Whether any pass binds a sampler.
    fn samples(&self) -> bool {
        let mut reads = self.planned.plan.passes.iter().flat_map(|pass| &pass.reads);
        reads.any(|read| read.sampler.is_some())
    }

    fn steps(&self) -> usize {
        self.planned.plan.variants.iter().map(|variant| variant.steps.len()).sum()
    }
}

#[test]
fn the_benchmark_programs_take_few_draws() {
    let programs = [
        (include_str!("../../../../../benches/programs/bloom.tinsl"), 8, 7),
        (include_str!("../../../../../benches/programs/grade.tinsl"), 5, 1),
        (include_str!("../../../../../benches/programs/life.tinsl"), 3, 1),
        (include_str!("../../../../../benches/programs/trails.tinsl"), 4, 1),
        (include_str!("../../../../../benches/programs/paper.tinsl"), 4, 1),
    ];
    for (source, as_written, draws) in programs {
        assert_eq!(
            (literal(source).draws(), optimized(source).draws()),
            (as_written, draws),
            "{source}"
        );
    }
}
