//! `tinsl bench`: the optimised plan against the literal one.

use serde_json::json;
use tinsl_compiler::Options;
use tinsl_runtime::headless::Gpu;

use crate::explain::explain;
use crate::failure::Result;
use crate::program::{ProgramArguments, options_for};
use crate::scene::{DEFAULT_SIZE, parse_size};
use crate::terminal::{self, Format};
use crate::timing;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    /// The size of the output [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<[u32; 2]>,
    /// How many frames of each plan to time [default: about a second's worth]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: Option<u32>,
    /// How to write the times
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let ProgramArguments { file, set } = &arguments.program;
    let optimized = arguments.program.load(true)?;
    let literal = optimized.recompile(&Options { optimize: false, ..options_for(file) }, set)?;
    let programs = [&optimized, &literal];
    let size @ [width, height] = arguments.size.unwrap_or(DEFAULT_SIZE);

    let gpu = Gpu::new()?;
    let timings = timing::interleave(&gpu, &programs, size, arguments.frames)?;
    let [optimized_ms, literal_ms] = [0, 1].map(|index| timings[index].median_ms);
    let [optimized_draws, literal_draws] = programs.map(|program| explain(program).draws_per_frame);
    let (adapter, frames) = (timing::describe_adapter(&gpu), timings[0].frames);
    let speedup = literal_ms / optimized_ms;

    match arguments.format {
        Format::Json => terminal::print(json!({
            "optimized_ms": optimized_ms,
            "literal_ms": literal_ms,
            "speedup": speedup,
            "optimized_draws": optimized_draws,
            "literal_draws": literal_draws,
            "frames": frames,
            "width": width,
            "height": height,
            "adapter": adapter,
        })),
        Format::Text => terminal::print(format_args!(
            "{width}x{height} on {adapter}, median of {}\n\
             literal    {literal_ms:8.2} ms  {}\n\
             optimised  {optimized_ms:8.2} ms  {}\n\
             speed-up   {speedup:8.2}x",
            terminal::count(frames, "frame"),
            terminal::count(literal_draws, "draw"),
            terminal::count(optimized_draws, "draw"),
        )),
    }
}
