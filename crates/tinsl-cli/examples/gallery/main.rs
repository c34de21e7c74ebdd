//! Writes docs/library.md and its pictures, from the library's sources.
//!
//! `cargo run --release -p tinsl-cli --example gallery [MODULE...]`
//!
//! It draws on the CPU, so the pictures do not depend on a driver. With modules named, it redraws
//! only theirs.

use std::error::Error;
use std::fs;
use std::path::Path;

use image::ExtendedColorType;
use image::codecs::jpeg::JpegEncoder;
use tinsl_compiler::eval::{Evaluator, Image};
use tinsl_compiler::graph::Effect;
use tinsl_compiler::source::{MemoryFiles, Source};
use tinsl_compiler::{Options, library};
use tinsl_testkit::library::{Module, page, program};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const SIZE: [u32; 2] = [320, 180];
const QUALITY: u8 = 85;
/// Enough for a trail to show, at 60 a second.
const FRAMES: u16 = 40;

/// The inputs that examples may read, in the order of the scene's views.
const VIEWS: [(&str, [u32; 2]); 5] = [
    ("image", SIZE),
    ("scene_depth", SIZE),
    ("jagged", SIZE),
    ("layer", SIZE),
    ("grade", [256, 16]),
];

fn main() -> Outcome {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let pictures = docs.join("library");
    fs::create_dir_all(&pictures)?;
    let modules: Vec<_> = library::names()
        .filter_map(|name| Some(Module::read(name, library::source(name)?)))
        .collect();
    fs::write(docs.join("library.md"), page(&modules))?;

    let mut stage = Stage::new()?;
    save(&stage.draw("{ frag; }", 1)?, &pictures.join("scene.jpg"))?;
    let asked: Vec<_> = std::env::args().skip(1).collect();
    for module in modules.iter().filter(|it| asked.is_empty() || asked.contains(&it.name)) {
        let frames = if module.name == "feedback" { FRAMES } else { 1 };
        for item in &module.items {
            let Some(example) = &item.example else { continue };
            save(&stage.draw(example, frames)?, &pictures.join(module.picture(item)))?;
        }
        println!("Drew std::{}", module.name);
    }
    Ok(())
}

/// The scene, and a picture of each of its views.
struct Stage {
    scene: Evaluator,
    views: Vec<Image>,
}

impl Stage {
    fn new() -> Outcome<Self> {
        let mut scene = Evaluator::new(&compile(include_str!("scene.tinsl"))?);
        let mut views = Vec::new();
        // Backwards, which leaves the scene on its main view.
        for (view, (_, size)) in VIEWS.iter().enumerate().rev() {
            scene.reset();
            assert!(scene.set("view", &[view as f64]));
            views.insert(0, scene.render(&[], *size, true).map_err(|it| it.message)?);
        }
        Ok(Self { scene, views })
    }

    fn draw(&mut self, example: &str, frames: u16) -> Outcome<Image> {
        let effect = compile(&format!("#![space(linear)]\n{}", program(example)))?;
        let mut evaluator = Evaluator::new(&effect);
        let mut picture = self.views[0].clone();
        for frame in 0..frames {
            let time = f32::from(frame) * 1000.0 / 60.0;
            self.scene.set_time(time);
            evaluator.set_time(time);
            let image = self.scene.render(&[], SIZE, true).map_err(|it| it.message)?;
            let view = |name: &str| match VIEWS.iter().position(|(known, _)| *known == name)? {
                0 => Some(&image),
                other => Some(&self.views[other]),
            };
            let inputs: Vec<_> = effect.interface.inputs.iter().map(|it| view(&it.name)).collect();
            picture = evaluator.render(&inputs, SIZE, false).map_err(|it| it.message)?;
        }
        Ok(picture)
    }
}

fn compile(text: &str) -> Outcome<Effect> {
    let source = Source::inline("gallery", text, ".");
    let done = tinsl_compiler::analyze(source, &mut MemoryFiles::default(), &Options::default());
    let reports: String =
        done.diagnostics.iter().map(|it| it.render(&done.sources, false)).collect();
    Ok(done.effect.ok_or(reports)?)
}

fn save(picture: &Image, path: &Path) -> Outcome {
    let rgba = picture.to_rgba8();
    let rgb: Vec<u8> = rgba.chunks_exact(4).flat_map(|it| [it[0], it[1], it[2]]).collect();
    let mut file = Vec::new();
    let [width, height] = picture.size;
    JpegEncoder::new_with_quality(&mut file, QUALITY).encode(
        &rgb,
        width,
        height,
        ExtendedColorType::Rgb8,
    )?;
    Ok(fs::write(path, file)?)
}
