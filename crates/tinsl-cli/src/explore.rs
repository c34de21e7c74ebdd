//! `tinsl explore`.

use serde_json::{Value, json};
use tinsl_compiler::{Options, limits};
use tinsl_runtime::headless::Gpu;

use crate::failure::{Failure, Result};
use crate::program::{Program, ProgramArguments, options_for};
use crate::scene::parse_size;
use crate::terminal::{self, Format};
use crate::timing;

/// Each doubles the number of choices, and every choice holds its own textures.
const MOST_OPTIONS: usize = 6;
/// Times that differ by less than this factor count as equal.
const NOISE: f64 = 1.03;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    /// Varies only these options, and leaves the others as they are written
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    only: Vec<String>,
    /// The size of the frames
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse_size)]
    size: [u32; 2],
    /// Frames to time for each choice [default: about a second's worth]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    frames: Option<u32>,
    /// A table, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// An `option` as the source has it.
struct Declared {
    name: String,
    values: u32,
    is_dynamic: bool,
    shapes_passes: bool,
}

/// One choice: for each declared option, whether it is dynamic.
struct Row {
    dynamic: Vec<bool>,
    cost: Cost,
    is_as_written: bool,
    is_unbeaten: bool,
}

#[derive(Clone, Copy)]
struct Cost {
    frame_ms: f64,
    variants: usize,
    shader_bytes: usize,
}

impl Cost {
    /// Whether it is no worse in any way, and better in one.
    fn beats(self, other: Self) -> bool {
        let is_no_worse = self.frame_ms <= other.frame_ms * NOISE
            && self.variants <= other.variants
            && self.shader_bytes <= other.shader_bytes;
        let is_better = self.frame_ms * NOISE < other.frame_ms
            || self.variants < other.variants
            || self.shader_bytes < other.shader_bytes;
        is_no_worse && is_better
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let written = arguments.program.load(true)?;
    let options = declared_options(&written);
    let mut choices = choices(&options, &arguments.only)?;
    let tried = choices.len();
    choices.retain(|dynamic| variants(&options, dynamic) <= limits::VARIANTS);

    let gpu = Gpu::new()?;
    let bar = terminal::progress(Some(choices.len() as u64), "compiled");
    let mut programs = Vec::new();
    for dynamic in &choices {
        let names = options.iter().map(|option| option.name.clone());
        let dynamic = names.zip(dynamic.iter().copied()).collect();
        let staged = Options { dynamic, ..options_for(&arguments.program.file) };
        programs.push(written.recompile(&staged, &arguments.program.set)?);
        bar.inc(1);
    }
    drop(bar);
    let programs: Vec<&Program> = programs.iter().collect();
    let timings = timing::interleave(&gpu, &programs, arguments.size, arguments.frames)?;

    let cost = |(program, timing): (&&Program, &timing::Timing)| Cost {
        frame_ms: timing.median_ms,
        variants: program.plan().variants.len(),
        shader_bytes: program.plan().shaders.iter().map(|shader| shader.len()).sum(),
    };
    let costs: Vec<Cost> = programs.iter().zip(&timings).map(cost).collect();
    let row = |(dynamic, &cost): (Vec<bool>, &Cost)| Row {
        is_as_written: options.iter().map(|option| &option.is_dynamic).eq(&dynamic),
        is_unbeaten: !costs.iter().any(|other| other.beats(cost)),
        dynamic,
        cost,
    };
    let mut rows: Vec<Row> = choices.into_iter().zip(&costs).map(row).collect();
    rows.sort_by(|a, b| a.cost.frame_ms.total_cmp(&b.cost.frame_ms));

    let report = Report {
        adapter: timing::describe_adapter(&gpu),
        size: arguments.size,
        frames: timings[0].frames,
        skipped: tried - rows.len(),
        options,
        rows,
    };
    match arguments.format {
        Format::Text => terminal::print(report.table()),
        Format::Json => terminal::print(report.json()),
    }
}

fn declared_options(program: &Program) -> Vec<Declared> {
    let interface = &program.effect.interface;
    let declared = interface.options.iter().map(|option| Declared {
        name: interface.uniforms[option.uniform].name.clone(),
        values: option.count(),
        is_dynamic: option.stride == 0,
        shapes_passes: option.shapes_passes,
    });
    declared.collect()
}

fn choices(options: &[Declared], only: &[String]) -> Result<Vec<Vec<bool>>> {
    let names: Vec<&str> = options.iter().map(|option| option.name.as_str()).collect();
    if let Some(name) = only.iter().find(|name| !names.contains(&name.as_str())) {
        let failure = Failure::fault(format!("the effect has no option `{name}`"));
        return Err(failure.suggest(name, &names, "options"));
    }
    let is_free = |option: &Declared| {
        !option.shapes_passes && (only.is_empty() || only.contains(&option.name))
    };
    let free: Vec<usize> = (0..options.len()).filter(|&index| is_free(&options[index])).collect();
    if free.len() > MOST_OPTIONS {
        let message = format!("{} options give too many choices to measure", free.len());
        let help = format!("name up to {MOST_OPTIONS} of them with `--only NAME,NAME`");
        return Err(Failure::fault(message).help(help));
    }
    let choice = |bits: u32| {
        let mut dynamic: Vec<bool> = options.iter().map(|option| option.is_dynamic).collect();
        for (bit, &index) in free.iter().enumerate() {
            dynamic[index] = bits >> bit & 1 == 1;
        }
        dynamic
    };
    Ok((0..1 << free.len()).map(choice).collect())
}

fn variants(options: &[Declared], dynamic: &[bool]) -> usize {
    let fixed = options.iter().zip(dynamic).filter(|(_, is_dynamic)| !**is_dynamic);
    fixed.fold(1, |product, (option, _)| product.saturating_mul(option.values as usize))
}

struct Report {
    adapter: String,
    size: [u32; 2],
    frames: u32,
    /// Choices that are past the limit on variants.
    skipped: usize,
    options: Vec<Declared>,
    rows: Vec<Row>,
}

impl Report {
    fn names(&self, row: &Row, dynamic: bool) -> Vec<&str> {
        let chosen = self.options.iter().zip(&row.dynamic).filter(|(_, is)| **is == dynamic);
        chosen.map(|(option, _)| option.name.as_str()).collect()
    }

    fn table(&self) -> String {
        let ([width, height], frames) = (self.size, terminal::count(self.frames, "frame"));
        let mut lines = vec![
            format!("{width}x{height} on {}, median of {frames}\n", self.adapter),
            "    frame ms  variants  shader bytes  dynamic options".to_owned(),
        ];
        for row in &self.rows {
            let Cost { frame_ms, variants, shader_bytes } = row.cost;
            let mark = if row.is_unbeaten { '*' } else { ' ' };
            let names = self.names(row, true).join(", ");
            let names = if names.is_empty() { "none" } else { &names };
            let note = if row.is_as_written { " (as written)" } else { "" };
            lines.push(format!(
                "{mark} {frame_ms:10.3}{variants:10}{shader_bytes:14}  {names}{note}"
            ));
        }
        lines.push("\n* No other choice is as good in all three and better in one.".to_owned());
        for option in self.options.iter().filter(|option| option.shapes_passes) {
            lines.push(format!(
                "`{}` decides which passes run, so it is always static.",
                option.name
            ));
        }
        if self.options.is_empty() {
            lines.push("The effect has no options, so there is only one choice.".to_owned());
        }
        if self.skipped > 0 {
            let choices = terminal::count(self.skipped, "choice");
            lines.push(format!("Left out: {choices} with over {} variants.", limits::VARIANTS));
        }
        lines.join("\n")
    }

    fn json(&self) -> Value {
        let choice = |row: &Row| {
            json!({
                "static": self.names(row, false),
                "dynamic": self.names(row, true),
                "frame_ms": row.cost.frame_ms,
                "variants": row.cost.variants,
                "shader_bytes": row.cost.shader_bytes,
                "unbeaten": row.is_unbeaten,
                "as_written": row.is_as_written,
            })
        };
        let fixed = self.options.iter().filter(|option| option.shapes_passes);
        json!({
            "adapter": self.adapter,
            "width": self.size[0],
            "height": self.size[1],
            "frames": self.frames,
            "always_static": fixed.map(|option| &option.name).collect::<Vec<_>>(),
            "skipped": self.skipped,
            "choices": self.rows.iter().map(choice).collect::<Vec<_>>(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Cost;

    #[test]
    fn a_choice_is_beaten_only_beyond_noise() {
        let cost = |frame_ms, variants, shader_bytes| Cost { frame_ms, variants, shader_bytes };
        assert!(cost(1.0, 2, 100).beats(cost(1.1, 2, 100)));
        assert!(!cost(1.0, 2, 100).beats(cost(1.01, 2, 100)));
        assert!(cost(1.01, 1, 100).beats(cost(1.0, 2, 100)));
        assert!(!cost(1.1, 1, 50).beats(cost(1.0, 2, 100)));
        assert!(!cost(1.0, 2, 100).beats(cost(1.1, 1, 100)));
    }
}
