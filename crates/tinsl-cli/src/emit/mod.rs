//! `tinsl emit`.

mod translate;

use std::fs;
use std::path::PathBuf;

use clap::ValueEnum;
use tinsl_media::{Staging, describe_io};
use tinsl_plan::{Extent, Pass, Plan, SlotId, Space, Step, Target, abi};

use crate::failure::{Failure, Result};
use crate::program::ProgramArguments;
use crate::{interrupt, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    /// The shader language
    #[arg(long, value_enum, default_value = "wgsl")]
    target: Language,
    /// The folder to write to, which is created if need be
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Writes every pass as it is in the source
    #[arg(long)]
    no_optimize: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Language {
    /// As the runtime uses it
    Wgsl,
    /// GLSL ES 3.00
    Glsl,
    /// Shader model 5.0
    Hlsl,
    /// Metal 2.0
    Msl,
    /// SPIR-V 1.0, for Vulkan
    Spirv,
}

impl Language {
    fn extension(self) -> &'static str {
        match self {
            Self::Wgsl => "wgsl",
            Self::Glsl => "glsl",
            Self::Hlsl => "hlsl",
            Self::Msl => "metal",
            Self::Spirv => "spv",
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    interrupt::clean_up_on_signals();
    let program = arguments.program.load(!arguments.no_optimize)?;
    let plan = program.plan();
    let passes = passes_in_order(plan, &program.words);
    let digits = passes.len().to_string().len().max(2);
    let mut files = Vec::new();
    for (number, pass) in (1..).zip(&passes) {
        let heading = heading(plan, pass, number, passes.len());
        let shader = &plan.shaders[pass.shader as usize];
        let bytes = translate::translate(shader, entry_point(pass), &heading, arguments.target)
            .map_err(|cause| {
                let language = format!("{:?}", arguments.target).to_uppercase();
                Failure::fault(format!(
                    "cannot write the pass at {} as {language}: {cause}",
                    pass.label
                ))
            })?;
        files.push((
            format!("{}-{number:0digits$}.{}", plan.name, arguments.target.extension()),
            bytes,
        ));
    }

    let folder = &arguments.output;
    fs::create_dir_all(folder).map_err(|error| {
        let cause = if folder.exists() { "it is a file".to_owned() } else { describe_io(&error) };
        Failure::fault(format!("cannot create the folder `{}`: {cause}", folder.display()))
    })?;
    let staging = Staging::new(folder)?;
    for (name, bytes) in &files {
        staging.write(name, bytes)?;
    }
    staging.commit()?;
    files.iter().try_for_each(|(name, _)| terminal::print(folder.join(name).display()))
}

/// The passes of the variant that `words` selects, each where it is first drawn.
fn passes_in_order<'a>(plan: &'a Plan, words: &[u32]) -> Vec<&'a Pass> {
    let mut is_listed = vec![false; plan.passes.len()];
    let steps = plan.variants[plan.variant_index(words)].steps.iter();
    let first_draws = steps.filter_map(|step| match *step {
        Step::Draw(pass) if !std::mem::replace(&mut is_listed[pass as usize], true) => {
            Some(&plan.passes[pass as usize])
        }
        _ => None,
    });
    first_draws.collect()
}

fn entry_point(pass: &Pass) -> &'static str {
    match pass.target {
        Target::Slot(_) => abi::SLOT_ENTRY,
        Target::Output => abi::OUTPUT_ENTRY,
        Target::Both(_) => abi::BOTH_ENTRY,
    }
}

/// The lines of the comment that tells a host what to bind.
fn heading(plan: &Plan, pass: &Pass, number: usize, total: usize) -> Vec<String> {
    let texture = |slot: SlotId| {
        let slot = &plan.slots[slot as usize];
        let format = format!("{:?}", slot.format).to_lowercase();
        let storage = match slot.extent {
            Extent::Scaled(x, y) => format!("{format}, {x} by {y} of the output"),
            Extent::Fixed(width, height) => format!("{format}, {width}x{height}"),
            Extent::Input(_) => "from the host".to_owned(),
        };
        format!("texture `{}` ({storage})", slot.name)
    };
    let output = match plan.space {
        Space::Linear => "the output (linear light)",
        _ => "the output (display-encoded)",
    };
    let mut lines = vec![format!("Pass {number} of {total}, from {}.", pass.label)];
    lines.push(match pass.target {
        Target::Slot(slot) => format!("Writes {}.", texture(slot)),
        Target::Output => format!("Writes {output}."),
        Target::Both(slot) => format!("Writes {output} at location 0, and {} at 1.", texture(slot)),
    });
    for (index, read) in pass.reads.iter().enumerate() {
        let sampler = match read.sampler {
            Some(sampling) => format!("a {:?}, {:?} sampler", sampling.filter, sampling.edge),
            None => "no sampler".to_owned(),
        };
        lines.push(format!(
            "Read {index} is {}, with {}.",
            texture(read.slot),
            sampler.to_lowercase()
        ));
    }
    lines
}
