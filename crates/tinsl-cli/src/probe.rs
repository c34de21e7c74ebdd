//! `tinsl probe`: a print statement for shaders.

use tinsl_compiler::eval::Visit;
use tinsl_compiler::source::{ROOT, Sources, Span};
use tinsl_plan::Space;

use crate::cpu::CpuEngine;
use crate::engine::Engine;
use crate::failure::{Failure, Result};
use crate::program::{Program, ProgramArguments};
use crate::scene::{Scene, SceneArguments};
use crate::terminal;

/// Characters of source shown for one expression.
const EXCERPT: usize = 44;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    /// The pixel's column and row, from 0,0 at the bottom left, as `pos` counts
    #[arg(long, value_name = "X,Y", value_parser = parse_pixel, allow_hyphen_values = true)]
    pixel: [u32; 2],
    #[command(flatten)]
    scene: SceneArguments,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let program = arguments.program.load(false)?;
    let mut scene = Scene::open(&arguments.scene, program.plan(), false)?;
    let ([x, y], [width, height]) = (arguments.pixel, scene.size);
    if x >= width || y >= height {
        let corners = format!("0,0 at the bottom left to {},{}", width - 1, height - 1);
        let message = format!("the pixel {x},{y} is outside the output, which is {width}x{height}");
        return Err(Failure::fault(message).help(format!("pixels run from {corners}")));
    }
    let mut engine = CpuEngine::new(&program, scene.size, false);
    let mut last = scene.next_frame()?.ok_or_else(|| Failure::fault("the input has no frames"))?;
    let mut number = 1u64;
    let bar = (scene.length != Some(1)).then(|| terminal::progress(scene.length, "frames"));
    while let Some(frame) = scene.next_frame()? {
        engine.draw(&std::mem::replace(&mut last, frame))?;
        bar.iter().for_each(|bar| bar.inc(1));
        number += 1;
    }
    drop(bar);
    let visits = engine.probe(&last, arguments.pixel)?;
    scene.finish();
    terminal::print(format_args!(
        "pixel {x},{y} of {width}x{height}, from the bottom left (pos is {x}.5, {y}.5), \
         in frame {number} at {} ms",
        last.time_ms
    ))?;
    let passes: Vec<_> = visits.iter().map(|visit| rows(&program, visit)).collect();
    let widths: [usize; 6] = std::array::from_fn(|column| {
        passes.iter().flatten().map(|row| row[column].chars().count()).max().unwrap_or(0)
    });
    for (index, (visit, rows)) in visits.iter().zip(&passes).enumerate() {
        let heading = heading(&program.sources, visit, [width, height]);
        terminal::print(format_args!("\npass {}, {heading}", index + 1))?;
        for [place, rest @ ..] in rows {
            let cells =
                rest.iter().zip(&widths[1..]).map(|(cell, &width)| format!("{cell:width$}"));
            let cells = cells.collect::<Vec<_>>().join("  ");
            terminal::print(format_args!("  {place:>0$} | {1}", widths[0], cells.trim_end()))?;
        }
    }
    Ok(())
}

fn parse_pixel(text: &str) -> std::result::Result<[u32; 2], &'static str> {
    text.split_once(',')
        .and_then(|(x, y)| Some([x.trim().parse().ok()?, y.trim().parse().ok()?]))
        .ok_or("expected a column and a row, whole and not negative, such as 120,45")
}

fn heading(sources: &Sources, visit: &Visit, output: [u32; 2]) -> String {
    let mut heading =
        visit.values.first().map_or(visit.pass.span, |value| value.0).describe(sources);
    if visit.values.is_empty() {
        heading += ", added for its block";
    }
    for &call in visit.pass.calls.iter().rev() {
        heading += &format!(", in `{}` at {}", excerpt(sources, call), call.describe(sources));
    }
    for (depth, (round, rounds)) in visit.rounds.iter().rev().enumerate() {
        heading += &format!("{} round {round} of {rounds}", if depth == 0 { "," } else { " in" });
    }
    if visit.size != output {
        let ([x, y], [width, height]) = (visit.pixel, visit.size);
        heading += &format!(", at pixel {x},{y} of {width}x{height}");
    }
    heading
}

/// A place, a text and four channels for each line.
fn rows(program: &Program, visit: &Visit) -> Vec<[String; 6]> {
    let sources = &program.sources;
    let row = |place: String, text: String, color: [f32; 4]| {
        let [red, green, blue, alpha] = color.map(|value| format!("{value:?}"));
        [place, text, red, green, blue, alpha]
    };
    let mut rows = Vec::new();
    for &(span, value) in &visit.values {
        let place = match span.source == ROOT {
            true => sources[ROOT].position(span.start).0.to_string(),
            false => span.describe(sources),
        };
        rows.push(row(place, excerpt(sources, span), value));
    }
    if let (Some(target), Some(stored)) = (visit.pass.target, visit.stored) {
        let texture = &program.effect.textures[target];
        let format = format!("{:?}", texture.format).to_lowercase();
        rows.push(row(String::new(), format!("-> {} ({format})", texture.name), stored));
    }
    if let Some(shown) = visit.shown {
        let is_linear = program.effect.interface.space == Space::Linear;
        let text = if is_linear { "-> output (linear light)" } else { "-> output" };
        rows.push(row(String::new(), text.to_owned(), shown));
    }
    rows
}

/// Source text on one line, and short enough for a table.
fn excerpt(sources: &Sources, span: Span) -> String {
    let text = sources[span.source].text().get(span.range()).unwrap_or_default();
    let words = text.trim_end_matches(';').split(|c: char| c.is_whitespace() || c.is_control());
    let line = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    if line.chars().count() <= EXCERPT {
        return line;
    }
    line.chars().take(EXCERPT - 3).chain("...".chars()).collect()
}
