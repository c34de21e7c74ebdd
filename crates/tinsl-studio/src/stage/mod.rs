//! The running effect: its clock, its inputs and its output.
//!
//! The preview comes from the plan that the macro would build. That plan merges textures away, so
//! a twin, which stores them all, runs beside it while they are on show.

mod display;
mod fullscreen;
mod pictures;
mod scene;
mod screen;
pub mod sources;
pub mod values;

use std::sync::Arc;

use eframe::egui_wgpu::RenderState;
use eframe::wgpu::{self, TextureFormat, TextureView};
pub use pictures::{Pictures, Thumbnail};
use sources::Sources;
use tinsl_compiler::eval;
use tinsl_media::{Image, Pixels};
use tinsl_plan::{Plan, Space};
use tinsl_runtime::headless::Gpu;
use tinsl_runtime::{Error, PassTime, Runner};
use values::Values;

use crate::compile::{Builders, Checked, Engine, Ready, has_history};

pub const OUTPUT_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

const STEP_SECONDS: f64 = 1.0 / 60.0;
/// After a stall the clock goes on from where it was, rather than jump.
const LONGEST_STEP_SECONDS: f64 = 0.25;
/// So many frames in a row that take so long pause the effect, to let it be mended.
const STALLS: u32 = 3;
const STALL_SECONDS: f64 = 2.0;
const TIMING_INTERVAL_SECONDS: f64 = 1.0;
/// How often a software rasteriser runs a twin that has no history to keep in step.
const TWIN_INTERVAL_SECONDS: f64 = 0.2;

/// A plan that is running.
pub struct Instance {
    pub runner: Runner,
    pub checked: Arc<Checked>,
    output: Option<TextureView>,
}

pub struct Stage {
    gpu: Gpu,
    pub is_software: bool,
    pub sources: Sources,
    pub values: Values,
    pub pictures: Pictures,
    main: Option<Instance>,
    twin: Option<Instance>,
    pub is_playing: bool,
    /// The size of the output. With none it is that of the source.
    size: Option<[u32; 2]>,
    pub wants_timings: bool,
    pub timings: Vec<PassTime>,
    /// Why the latest plan or frame failed.
    pub fault: Option<String>,
    /// How long a frame took, if that is why the effect is paused.
    pub stall: Option<f64>,
    seconds: f64,
    is_stale: bool,
    is_stepping: bool,
    stalls: u32,
    /// Whether the plan has run. Drivers finish compiling in its first frame, which is no guide.
    is_warm: bool,
    since_timing: f64,
    since_twin: f64,
    is_twin_behind: bool,
}

impl Stage {
    pub fn new(gpu: &Gpu, state: &RenderState) -> Result<Self, Error> {
        Ok(Self {
            gpu: gpu.clone(),
            is_software: gpu.adapter.get_info().device_type == wgpu::DeviceType::Cpu,
            sources: Sources::new(gpu)?,
            values: Values::default(),
            pictures: Pictures::new(gpu, state),
            main: None,
            twin: None,
            is_playing: true,
            size: None,
            wants_timings: false,
            timings: Vec::new(),
            fault: None,
            stall: None,
            seconds: 0.0,
            is_stale: true,
            is_stepping: false,
            stalls: 0,
            is_warm: false,
            since_timing: 0.0,
            since_twin: 0.0,
            is_twin_behind: false,
        })
    }

    pub fn running(&self) -> Option<&Instance> {
        self.main.as_ref()
    }

    /// The running plan, with what its controls set.
    pub fn controls(&mut self) -> Option<(&Plan, &mut Values, &mut Sources)> {
        Some((self.main.as_ref()?.runner.plan(), &mut self.values, &mut self.sources))
    }

    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// What to build the next plan with. Another document's shares nothing with this one's.
    pub fn builders(&self, is_fresh: bool) -> Builders {
        let builder =
            |it: &Option<Instance>| it.as_ref().filter(|_| !is_fresh).map(|it| it.runner.builder());
        Builders {
            main: builder(&self.main),
            twin: builder(&self.twin),
            wants_twin: self.pictures.viewing.has_strip,
        }
    }

    /// Stops running any effect, so that the source shows.
    pub fn unload(&mut self) {
        (self.main, self.twin, self.fault) = (None, None, None);
        self.values.clear();
        self.pictures.viewing.texture = None;
        self.is_stale = true;
    }

    pub fn install(&mut self, ready: Result<Ready, String>) {
        self.fault = ready.and_then(|ready| install(&mut self.main, ready)).err();
        self.timings.clear();
        (self.is_warm, self.stalls) = (false, 0);
        (self.is_stale, self.since_timing, self.since_twin) = (true, 0.0, 0.0);
    }

    pub fn install_twin(&mut self, ready: Option<Ready>) {
        let is_new = self.twin.is_none();
        if ready.is_none_or(|ready| install(&mut self.twin, ready).is_err()) {
            self.twin = None;
        }
        if let (true, Some(main), Some(_)) = (is_new, &mut self.main, &self.twin) {
            // Their histories must start together.
            main.runner.reset();
        }
        (self.is_stale, self.since_twin, self.stalls) = (true, f64::INFINITY, 0);
    }

    pub fn size(&self) -> Option<[u32; 2]> {
        self.size
    }

    pub fn set_size(&mut self, size: Option<[u32; 2]>) {
        (self.size, self.is_stale) = (size, true);
    }

    pub fn step(&mut self) {
        (self.is_playing, self.is_stepping) = (false, true);
    }

    /// Clears the textures and the clock.
    pub fn reset(&mut self) {
        self.main.iter_mut().chain(&mut self.twin).for_each(|it| it.runner.reset());
        (self.seconds, self.is_stale) = (0.0, true);
    }

    /// Whether another frame of the UI is needed soon.
    pub fn is_busy(&self) -> bool {
        self.is_playing
            || self.is_stale
            || self.is_stepping
            || self.is_twin_behind
            || self.sources.is_loading()
            || self.pictures.is_busy()
    }

    /// Draws a frame if one is due, `elapsed` seconds after the last call. Returns what went wrong.
    pub fn advance(&mut self, elapsed: f64) -> Vec<String> {
        let mut failures = Vec::new();
        self.stalls = if self.is_playing && elapsed > STALL_SECONDS { self.stalls + 1 } else { 0 };
        if self.is_playing {
            self.stall = (self.stalls >= STALLS).then_some(elapsed);
            self.is_playing = self.stall.is_none();
        }
        let is_stepping = std::mem::take(&mut self.is_stepping);
        let is_running = self.is_playing || is_stepping;
        // An edit shows sooner if the scene need not be drawn again first.
        let is_held =
            self.is_software && self.main.is_some() && !self.is_warm && self.fault.is_none();
        if is_stepping || is_running && !is_held {
            self.seconds +=
                if is_stepping { STEP_SECONDS } else { elapsed.min(LONGEST_STEP_SECONDS) };
        }
        self.since_timing += if self.is_warm { elapsed } else { 0.0 };
        self.since_twin += elapsed;
        if self.sources.poll(is_running, &mut self.values.spectrum, &mut failures) {
            self.sources.refresh();
            self.is_stale = true;
        }
        if !self.pictures.viewing.has_strip {
            self.twin = None;
        }
        let mut is_due = std::mem::take(&mut self.is_stale) || is_running || self.is_twin_behind;
        if let Some(main) = &mut self.main {
            is_due |= self.values.apply(&mut main.runner);
            // A paused effect is run again to time it only if that cannot change the picture.
            is_due |= self.wants_timings
                && self.timings.is_empty()
                && self.since_timing > TIMING_INTERVAL_SECONDS
                && !has_history(main.runner.plan());
        }
        if let Err(error) = self.draw(is_due) {
            self.fault = Some(error.to_string());
        }
        failures
    }

    pub fn output_size(&self) -> [u32; 2] {
        let scene = if self.is_software { [640, 360] } else { [1280, 720] };
        match (self.size, self.sources.own_size()) {
            (Some([_, height]), Some(own)) => [(own[0] * height).div_ceil(own[1]), height],
            (size, own) => size.or(own).unwrap_or(scene),
        }
    }

    fn draw(&mut self, is_due: bool) -> Result<(), Error> {
        let (size, seconds) = (self.output_size(), self.seconds as f32);
        let source = self.sources.main(size, seconds)?;
        let mut is_twin_due = is_due;
        self.is_twin_behind = false;
        if let (true, Some(main)) = (is_due, &mut self.main) {
            let is_timed = self.wants_timings && self.since_timing > TIMING_INTERVAL_SECONDS;
            let had_failed = main.output.is_none();
            let timings = main.draw(&self.gpu, &mut self.sources, size, self.seconds, is_timed)?;
            self.is_warm = true;
            if had_failed {
                self.fault = None;
            }
            if is_timed {
                (self.timings, self.since_timing) = (timings, 0.0);
            }
            let may_lag = self.is_software
                && self.is_playing
                && !has_history(main.runner.plan())
                && self.pictures.viewing.texture.is_none();
            is_twin_due = !may_lag || self.since_twin > TWIN_INTERVAL_SECONDS;
            self.is_twin_behind = !is_twin_due;
        }
        if is_twin_due {
            self.since_twin = 0.0;
            if let Some(twin) = &mut self.twin {
                self.values.apply(&mut twin.runner);
                if twin.draw(&self.gpu, &mut self.sources, size, self.seconds, false).is_err() {
                    self.twin = None;
                }
            }
        }
        let plan = self.main.as_ref().map(|main| main.runner.plan());
        let frame = pictures::Frame {
            source: &source,
            output: self.main.as_ref().and_then(|main| main.output.as_ref()),
            textures: textures(self.main.as_ref(), self.twin.as_ref()),
            is_linear: plan.is_some_and(|plan: &Plan| plan.space == Space::Linear),
            is_new: is_due,
            are_textures_new: is_twin_due,
        };
        self.pictures.update(&frame)
    }

    /// The output of the latest frame.
    pub fn snapshot(&self) -> Result<Image, String> {
        let output = self.main.as_ref().and_then(|main| main.output.as_ref());
        let output = output.ok_or("no effect is running, so there is no picture to export")?;
        let pixels = self.gpu.read(output).map_err(|error| error.to_string())?;
        Ok(Image::new(fullscreen::size_of(output), Pixels::Rgba8(pixels)))
    }
}

impl Instance {
    /// After a failure it has no output.
    fn draw(
        &mut self,
        gpu: &Gpu,
        sources: &mut Sources,
        size: [u32; 2],
        seconds: f64,
        is_timed: bool,
    ) -> Result<Vec<PassTime>, Error> {
        let output = match self.output.take().filter(|output| fullscreen::size_of(output) == size) {
            Some(output) => output,
            None => gpu.target(size, OUTPUT_FORMAT)?,
        };
        let views = sources.views(&self.runner.plan().inputs, size, seconds as f32)?;
        let inputs: Vec<_> = views.iter().map(Some).collect();
        self.runner.set_time_ms((seconds * 1000.0) as f32);
        let timings = if is_timed {
            self.runner.time_passes(&inputs, &output)?
        } else {
            gpu.submit(|encoder| self.runner.render(encoder, &inputs, &output))?;
            Vec::new()
        };
        self.output = Some(output);
        Ok(timings)
    }
}

fn install(slot: &mut Option<Instance>, Ready { checked, engine }: Ready) -> Result<(), String> {
    let Some(planned) = &checked.compilation.planned else { return Ok(()) };
    let derive = eval::deriver(&planned.effect);
    match (engine, slot) {
        (Engine::New(mut runner), slot) => {
            runner.set_derive(derive);
            *slot = Some(Instance { runner: *runner, checked, output: None });
        }
        (Engine::Edited(built), Some(instance)) => {
            instance
                .runner
                .install(*built, Some(Box::new(derive)))
                .map_err(|error| error.to_string())?;
            instance.checked = checked;
        }
        // What it was to replace has been dropped meanwhile.
        (Engine::Edited(_), None) => {}
    }
    Ok(())
}

/// Every texture by name: from the main plan if that stores it, and otherwise from the twin.
fn textures<'a>(
    main: Option<&'a Instance>,
    twin: Option<&'a Instance>,
) -> Vec<(&'a str, &'a TextureView)> {
    let stored =
        |instance: Option<&'a Instance>| instance.into_iter().flat_map(|it| it.runner.textures());
    let mut textures: Vec<_> = stored(twin).collect();
    for (name, view) in stored(main) {
        match textures.iter_mut().find(|(known, _)| *known == name) {
            Some(known) => known.1 = view,
            None => textures.push((name, view)),
        }
    }
    textures
}
