//! Effects compiled at run time.

use tinsl_compiler::schedule::Planned;
use tinsl_compiler::source::{MemoryFiles, Source};
use tinsl_runtime::headless::Gpu;
use tinsl_runtime::wgpu::{CommandEncoder, TextureFormat, TextureView};
use tinsl_runtime::{Error, Options, Runner};

use super::Picture;

/// Compiles a source that must have no errors.
#[track_caller]
pub fn compile(source: &str, optimize: bool) -> Planned {
    let options = tinsl_compiler::Options {
        name: "Test".to_owned(),
        optimize,
        keep_textures: !optimize,
        ..Default::default()
    };
    let root = Source::inline("test.tinsl", source, ".");
    let compilation = tinsl_compiler::compile(root, &mut MemoryFiles::default(), &options);
    let Some(planned) = compilation.planned else {
        let reports =
            compilation.diagnostics.iter().map(|it| it.render(&compilation.sources, false));
        panic!("{}", reports.collect::<Vec<_>>().join("\n"));
    };
    planned
}

/// How to build a [`Rig`].
#[derive(Clone)]
pub struct Setup {
    pub optimize: bool,
    /// Tests that go through the macro or the command line get llvmpipe's own shaders instead.
    pub as_on_hardware: bool,
    pub size: [u32; 2],
    pub format: TextureFormat,
    pub options: Options,
}

impl Setup {
    /// An optimised plan, drawn to `Rgba8Unorm` at 8x6.
    pub fn new() -> Self {
        Self {
            optimize: true,
            as_on_hardware: true,
            size: Rig::SIZE,
            format: TextureFormat::Rgba8Unorm,
            options: Options::new(),
        }
    }

    #[track_caller]
    pub fn try_rig<'a>(&self, gpu: &'a Gpu, source: &str) -> Result<Rig<'a>, Error> {
        let Planned { plan, effect, .. } = compile(source, self.optimize);
        let options = self.options.clone().as_on_hardware(self.as_on_hardware);
        let mut runner = Runner::new(&gpu.device, &gpu.queue, plan, self.format, &options)?;
        runner.set_derive(tinsl_compiler::eval::deriver(&effect));
        Ok(Rig { gpu, runner, output: gpu.target(self.size, self.format)? })
    }

    #[track_caller]
    pub fn rig<'a>(&self, gpu: &'a Gpu, source: &str) -> Rig<'a> {
        self.try_rig(gpu, source).unwrap()
    }

    /// The literal plan and the optimised one.
    #[track_caller]
    pub fn both_ways<'a>(&self, gpu: &'a Gpu, source: &str) -> [Rig<'a>; 2] {
        [false, true].map(|optimize| Self { optimize, ..self.clone() }.rig(gpu, source))
    }
}

/// An effect with an output to draw to.
pub struct Rig<'a> {
    pub gpu: &'a Gpu,
    pub runner: Runner,
    pub output: TextureView,
}

impl<'a> Rig<'a> {
    pub const SIZE: [u32; 2] = [8, 6];

    #[track_caller]
    pub fn new(gpu: &'a Gpu, source: &str) -> Self {
        Setup::new().rig(gpu, source)
    }

    #[track_caller]
    pub fn both_ways(gpu: &'a Gpu, source: &str) -> [Self; 2] {
        Setup::new().both_ways(gpu, source)
    }

    /// Records a frame. `inputs` are those that the effect reads, in the order of the plan.
    pub fn record(
        &mut self,
        encoder: &mut CommandEncoder,
        inputs: &[&TextureView],
    ) -> Result<(), Error> {
        let mut given = inputs.iter().copied();
        let wanted = self.runner.plan().inputs.iter();
        let inputs: Vec<_> = wanted.map(|it| it.is_read.then(|| given.next()).flatten()).collect();
        self.runner.render(encoder, &inputs, &self.output)
    }

    /// Records and submits a frame.
    pub fn render(&mut self, inputs: &[&TextureView]) -> Result<(), Error> {
        self.gpu.submit(|encoder| self.record(encoder, inputs))
    }

    /// Renders a frame and reads it back.
    #[track_caller]
    pub fn frame(&mut self, inputs: &[&TextureView]) -> Picture {
        self.render(inputs).unwrap();
        Picture::read(self.gpu, &self.output)
    }

    pub fn resize(&mut self, size: [u32; 2]) {
        self.output = self.gpu.target(size, self.output.texture().format()).unwrap();
    }

    #[track_caller]
    pub fn set(&mut self, name: &str, value: &[f64]) {
        self.runner.set(name, value).unwrap();
    }

    /// Reads back one of the effect's own textures.
    #[track_caller]
    pub fn texture(&self, name: &str) -> Picture {
        Picture::read(self.gpu, self.runner.texture(name).unwrap())
    }
}
