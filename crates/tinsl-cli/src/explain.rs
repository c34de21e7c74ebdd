//! `tinsl explain`: the plan, and what became of each pass as written.

use clap::ValueEnum;
use serde_json::{Value, json};
use tinsl_compiler::schedule::report::{DrawNode, Explanation, Fate, Origin, PassNote};
use tinsl_compiler::weaving::Conversion;
use tinsl_plan::{Choice, Parameter};

use crate::failure::Result;
use crate::program::{Program, ProgramArguments};
use crate::terminal;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    /// Explains the literal plan: one draw for each pass as written
    #[arg(long)]
    no_optimize: bool,
    /// How to write the plan
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    /// For people
    #[default]
    #[value(alias = "human")]
    Text,
    /// For programs
    Json,
    /// For Graphviz
    Dot,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let program = arguments.program.load(!arguments.no_optimize)?;
    let explanation = explain(&program);
    match arguments.format {
        Format::Text => terminal::print(explanation.text().trim_end()),
        Format::Json => terminal::print(to_json(&explanation, &program)),
        Format::Dot => terminal::print(explanation.dot().trim_end()),
    }
}

pub fn explain(program: &Program) -> Explanation<'_> {
    Explanation::new(&program.planned, &program.sources, &program.words)
}

/// Passes and draws are numbered from 1, as in the text.
fn to_json(explanation: &Explanation<'_>, program: &Program) -> Value {
    let plan = explanation.plan;
    let inputs = plan.inputs.iter().map(|it| json!({ "name": it.name, "is_read": it.is_read }));
    let passes =
        (1..).zip(&explanation.passes).map(|(number, it)| pass(number, it, explanation, program));
    let draws =
        explanation.draws.iter().enumerate().map(|(index, it)| draw(index, it, explanation));
    let conversions = program.planned.report.weaving.conversions.iter();
    json!({
        "name": plan.name,
        "draws_per_frame": explanation.draws_per_frame,
        "textures": explanation.textures,
        "shaders": explanation.shaders(),
        "variants": plan.variants.len(),
        "uniforms": Value::from_iter(plan.parameters.iter().map(uniform)),
        "options": Value::from_iter(plan.options.iter().map(|it| option(it, &program.words))),
        "inputs": Value::from_iter(inputs),
        "passes": Value::from_iter(passes),
        "draws": Value::from_iter(draws),
        "conversions": Value::from_iter(conversions.map(|it| conversion(it, program))),
    })
}

fn conversion(conversion: &Conversion, program: &Program) -> Value {
    let source = &program.sources[conversion.span.source];
    let (line, column) = source.position(conversion.span.start);
    json!({
        "file": source.name,
        "line": line,
        "column": column,
        "from": conversion.from,
        "to": conversion.to,
        "steps": conversion.steps,
        "reused": conversion.reused,
    })
}

fn uniform(parameter: &Parameter) -> Value {
    // Printed as the shortest decimal that gives the same `float`, so that `.1` stays `0.1`.
    let short = |number: f64| match (number as f32).to_string().parse::<f64>() {
        Ok(short) if number.fract() != 0.0 => short,
        _ => number,
    };
    json!({
        "name": parameter.name,
        "type": parameter.ty.to_string(),
        "default": Value::from_iter(parameter.default.iter().copied().map(short)),
        "range": parameter.range.map(|(min, max)| [short(min), short(max)]),
        "color": parameter.color,
        "doc": parameter.doc,
    })
}

fn option(option: &Choice, words: &[u32]) -> Value {
    json!({
        "name": option.name,
        "values": *option.values,
        "value": option.values[words[option.word as usize] as usize],
        "dynamic": option.stride == 0,
    })
}

fn pass(
    number: usize,
    note: &PassNote<'_>,
    explanation: &Explanation<'_>,
    program: &Program,
) -> Value {
    let span = note.written.span;
    let source = &program.sources[span.source];
    let fate = |(fate, text): (&Fate, &String)| {
        let draw = match *fate {
            Fate::Drawn { pass, .. } | Fate::Merged { pass, .. } => explanation.draw_of(pass),
            _ => None,
        };
        json!({ "fate": fate.name(), "draw": draw.map(|index| index + 1), "text": text })
    };
    json!({
        "number": number,
        "file": source.name,
        "line": source.position(span.start).0,
        "target": note.written.target,
        "fates": Value::from_iter(note.written.fates.iter().zip(&note.outcomes).map(fate)),
    })
}

fn draw(index: usize, draw: &DrawNode, explanation: &Explanation<'_>) -> Value {
    let reads = explanation.edges_into(index).iter().map(|edge| {
        let (input, draw) = match edge.from {
            Origin::Input(input) => (Some(&explanation.plan.inputs[input as usize].name), None),
            Origin::Draw(draw) => (None, Some(draw + 1)),
        };
        json!({
            "texture": edge.texture,
            "input": input,
            "draw": draw,
            "earlier_frame": edge.is_from_earlier_frame,
        })
    });
    json!({
        "number": index + 1,
        "passes": Value::from_iter(draw.holds.iter().map(|pass| pass + 1)),
        "runs_per_frame": draw.runs,
        "reads": Value::from_iter(reads),
        "target": draw.target,
        "presents": draw.presents,
    })
}
