//! `tinsl render`.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::{self, ScopedJoinHandle};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tinsl_media::{Image, Output, Writer};

use crate::engine::{self, Engine};
use crate::failure::{Failure, Result};
use crate::program::ProgramArguments;
use crate::scene::{Frame, Scene, SceneArguments};
use crate::{interrupt, terminal};

/// Frames that may wait between two stages: enough to hide a stutter, and a bound on memory.
const QUEUE: usize = 2;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    /// A .png, .jpg, .exr, .hdr, .gif, .mp4, .mov, .mkv or .webm, or a pattern such as f%04d.png
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    scene: SceneArguments,
    /// Bits a channel of a PNG
    #[arg(long, value_name = "BITS", default_value_t = 8)]
    #[arg(value_parser = PossibleValuesParser::new(["8", "16"]).try_map(|bits| bits.parse::<u8>()))]
    bit_depth: u8,
    /// Runs every pass as it is written
    #[arg(long)]
    no_optimize: bool,
    /// Runs on the CPU, with no graphics adapter
    #[arg(long)]
    cpu: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut output = Output::new(&arguments.output).map_err(|e| Failure::usage(e.to_string()))?;
    if arguments.bit_depth == 16 {
        let deep = output.with_16_bits();
        output = deep.ok_or_else(|| Failure::usage("`--bit-depth 16` needs a PNG output"))?;
    }
    if let Some(input) = &arguments.scene.image {
        output = output.made_from(input);
    }
    interrupt::clean_up_on_signals();
    let program = arguments.program.load(!arguments.no_optimize && !arguments.cpu)?;
    let mut scene = Scene::open(&arguments.scene, program.plan(), !output.is_still())?;
    let mut engine = engine::start(&program, scene.size, output.is_deep(), arguments.cpu)?;
    let mut writer = output.create(scene.size, scene.rate, scene.sound.as_ref())?;
    stream(&mut scene, engine.as_mut(), &mut writer, output.is_still())?;
    // The inputs close first, since one of them may be the file that is replaced.
    scene.finish();
    if let Some(warning) = writer.finish()? {
        terminal::warn(&warning);
    }
    Ok(())
}

/// Decodes, draws and encodes at once. A stage that fails closes its queues, which stops the others.
fn stream(
    scene: &mut Scene,
    engine: &mut dyn Engine,
    writer: &mut Writer,
    only_last: bool,
) -> Result<()> {
    let length = scene.length;
    thread::scope(|scope| {
        let (decoded, frames) = sync_channel(QUEUE);
        let (drawn, images) = sync_channel::<Image>(QUEUE);
        let decoding = scope.spawn(move || {
            while scene.next_frame()?.is_some_and(|frame| decoded.send(frame).is_ok()) {}
            Ok(())
        });
        let encoding =
            scope.spawn(move || images.iter().try_for_each(|image| Ok(writer.write(&image)?)));
        draw(engine, frames, &drawn, only_last, length)?;
        join(decoding)?;
        if only_last {
            // If the encoder has gone, it says why below.
            let _ = drawn.send(engine.read()?);
        }
        drop(drawn);
        join(encoding)
    })
}

fn draw(
    engine: &mut dyn Engine,
    frames: Receiver<Frame>,
    drawn: &SyncSender<Image>,
    only_last: bool,
    length: Option<u64>,
) -> Result<()> {
    let bar = (length != Some(1)).then(|| terminal::progress(length, "frames"));
    for frame in frames {
        engine.draw(&frame)?;
        if !only_last && drawn.send(engine.read()?).is_err() {
            break;
        }
        bar.iter().for_each(|bar| bar.inc(1));
    }
    Ok(())
}

fn join(stage: ScopedJoinHandle<'_, Result<()>>) -> Result<()> {
    stage.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
