//! Runs whole effects, frame after frame.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use tinsl_math::{linear_to_srgb, pack, srgb_to_linear};
use tinsl_plan::{Format, InputKind, Sampling, Space};

use super::derive::Deriver;
use super::draw::{draw, watch};
use super::image::Image;
use super::lower::lower;
use super::op::Op;
use super::program::Program;
use super::tile::Scene;
use crate::diagnostic::{Code, Diagnostic};
use crate::graph::{Count, Effect, Node, Pass, TextureId};
use crate::ir::{FunctionId, Role};
use crate::layout::Layout;
use crate::source::Span;

/// The longest side of a picture, which is also the most that any GPU allows.
const LONGEST_SIDE: u32 = 1 << 15;

/// Runs an effect on the CPU, pass by pass, exactly as its graph is written.
pub struct Evaluator {
    effect: Arc<Effect>,
    layout: Layout,
    block: Vec<u32>,
    time: f32,
    deriver: Deriver,
    programs: HashMap<FunctionId, Program>,
    /// The size of the last frame.
    output: [u32; 2],
    /// The contents of each texture. One that is still clear is a single pixel.
    images: Vec<Arc<Image>>,
    onces_done: HashSet<String>,
    /// The pixels of a picture that nothing needs any more.
    spare: Vec<[f32; 4]>,
}

/// What one run of one pass did at the pixel that was probed.
#[derive(Clone, Debug)]
pub struct Visit {
    /// The pass.
    pub pass: Pass,
    /// The round, from 1, and the number of rounds, of each loop around it, outermost first.
    pub rounds: Vec<(u32, u32)>,
    /// The size of its target.
    pub size: [u32; 2],
    /// The target's pixel that covers the probed one, from the bottom left.
    pub pixel: [u32; 2],
    /// The value of each expression.
    pub values: Vec<(Span, [f32; 4])>,
    /// What its texture holds afterwards, if it writes one.
    pub stored: Option<[f32; 4]>,
    /// The frame's output, in the effect's colour space, if this pass gives it.
    pub shown: Option<[f32; 4]>,
}

/// The frame being rendered.
struct Frame<'a> {
    inputs: &'a [Option<&'a Image>],
    probed: Option<[u32; 2]>,
    rounds: Vec<(u32, u32)>,
    visits: Vec<Visit>,
    shown: Vec<[f32; 4]>,
}

impl Evaluator {
    /// Starts with clear textures, and every uniform and option at its default.
    pub fn new(effect: &Effect) -> Self {
        let layout = Layout::new(&effect.interface);
        let mut block = vec![0; layout.total_words() as usize];
        for (id, uniform) in effect.interface.uniforms.iter() {
            for (word, &bits) in layout.words(id).into_iter().zip(uniform.default.words()) {
                block[word as usize] = bits;
            }
        }
        Self {
            effect: Arc::new(effect.clone()),
            layout,
            block,
            time: 0.0,
            deriver: Deriver::new(effect),
            programs: HashMap::new(),
            output: [0, 0],
            images: Vec::new(),
            onces_done: HashSet::new(),
            spare: Vec::new(),
        }
    }

    /// The uniform block, which the words of a plan's parameters and options address.
    pub fn block_mut(&mut self) -> &mut [u32] {
        &mut self.block
    }

    /// Sets a uniform, or an option by the index of its value. Returns whether the numbers fit one.
    #[must_use]
    pub fn set(&mut self, name: &str, numbers: &[f64]) -> bool {
        let found = self.effect.interface.uniforms.iter().find(|(_, uniform)| {
            uniform.name == name
                && uniform.ty.components() == numbers.len()
                && !matches!(uniform.role, Role::Derived(_))
        });
        let Some((id, uniform)) = found else { return false };
        let bits = uniform.ty.scalars().into_iter().zip(numbers);
        for (word, (kind, &number)) in self.layout.words(id).into_iter().zip(bits) {
            self.block[word as usize] = kind.encode(number);
        }
        true
    }

    /// Sets `time`, in milliseconds.
    pub fn set_time(&mut self, milliseconds: f32) {
        self.time = milliseconds;
    }

    /// Clears the textures and re-arms `once`, as a change of size also does.
    pub fn reset(&mut self) {
        self.output = [0, 0];
    }

    /// Renders a frame. The result is neither clamped nor rounded.
    ///
    /// `inputs` follow [`Interface::inputs`](crate::ir::Interface::inputs); one that is missing is
    /// transparent black. `linear_output` says what the result holds, as [`Image::is_linear`] does.
    ///
    /// # Errors
    ///
    /// If a loop does not end, or a picture is empty or too large.
    pub fn render(
        &mut self,
        inputs: &[Option<&Image>],
        size: [u32; 2],
        linear_output: bool,
    ) -> Result<Image, Diagnostic> {
        let mut pixels = self.frame(inputs, size, None)?.shown;
        convert(&mut pixels, self.is_linear(), linear_output);
        Ok(Image { size, pixels, is_linear: linear_output })
    }

    /// Renders a frame, and tells what each pass did at one pixel, counted from the bottom left.
    ///
    /// # Errors
    ///
    /// As [`render`](Self::render).
    pub fn probe(
        &mut self,
        inputs: &[Option<&Image>],
        size: [u32; 2],
        pixel: [u32; 2],
    ) -> Result<Vec<Visit>, Diagnostic> {
        Ok(self.frame(inputs, size, Some(pixel))?.visits)
    }

    fn is_linear(&self) -> bool {
        self.effect.interface.space == Space::Linear
    }

    fn frame<'a>(
        &mut self,
        inputs: &'a [Option<&'a Image>],
        size: [u32; 2],
        probed: Option<[u32; 2]>,
    ) -> Result<Frame<'a>, Diagnostic> {
        let effect = Arc::clone(&self.effect);
        check_size(size, Span::START)?;
        if size != self.output {
            self.output = size;
            self.images = effect.textures.values().map(|texture| clear(texture.format)).collect();
            self.onces_done.clear();
        }
        self.deriver.derive(&mut self.block, self.time, size)?;
        let variant = effect.interface.options.iter().map(|option| {
            let value = self.block[self.layout.start(option.uniform) as usize];
            value.min(option.count() - 1) * option.stride
        });
        let nodes = &effect.variants[variant.sum::<u32>() as usize];
        let mut frame =
            Frame { inputs, probed, rounds: Vec::new(), visits: Vec::new(), shown: Vec::new() };
        self.run(nodes, &mut frame)?;
        Ok(frame)
    }

    fn run(&mut self, nodes: &[Node], frame: &mut Frame<'_>) -> Result<(), Diagnostic> {
        let depth = frame.rounds.len();
        for (at, node) in nodes.iter().enumerate() {
            match node {
                Node::Import(input, into) => {
                    let image = frame.inputs.get(*input as usize).copied().flatten();
                    self.import(image, *into)?;
                }
                Node::Pass(pass) => self.pass(pass, frame)?,
                Node::Copy { from, into } => {
                    self.replace(*into, Arc::clone(&self.images[from.index()]));
                }
                Node::Loop(count, body) => {
                    let rounds = self.count(*count);
                    // A loop that ends the frame has its last round written out after it.
                    let is_peeled = frame.probed.is_some()
                        && first_pass(body)
                            .is_some_and(|first| Some(first) == first_pass(&nodes[at + 1..]));
                    let total = rounds + u32::from(is_peeled);
                    for round in 1..=rounds {
                        frame.rounds.push((round, total));
                        self.run(body, frame)?;
                        frame.rounds.pop();
                    }
                    frame.rounds.extend(is_peeled.then_some((total, total)));
                }
                Node::Once(name, body) => {
                    if self.onces_done.insert(name.clone()) {
                        self.run(body, frame)?;
                    }
                }
            }
        }
        frame.rounds.truncate(depth);
        Ok(())
    }

    fn count(&self, count: Count) -> u32 {
        match count {
            Count::Fixed(rounds) => rounds,
            Count::Uniform { id, min, max, peeled } => {
                let value = self.block[self.layout.start(id) as usize].cast_signed();
                value.max(0).cast_unsigned().max(min).min(max).saturating_sub(peeled)
            }
        }
    }

    fn import(&mut self, image: Option<&Image>, into: TextureId) -> Result<(), Diagnostic> {
        let texture = self.effect.textures[into].clone();
        let Some(image) = image else {
            self.replace(into, clear(texture.format));
            return Ok(());
        };
        let [width, height] = image.size.map(|length| length as usize);
        if image.pixels.is_empty() || image.pixels.len() != width * height {
            let message = format!("an image of {width}x{height} has {} pixels", image.pixels.len());
            return Err(Diagnostic::new(Code::Limit, texture.span, message));
        }
        let size = texture.extent.resolve(self.output).unwrap_or(image.size);
        let mut pixels = self.allocate(size, texture.span)?;
        let converts = matches!(texture.input, None | Some(InputKind::Color))
            && image.is_linear != self.is_linear();
        let is_linear = if converts { self.is_linear() } else { image.is_linear };
        if size == image.size {
            pixels.copy_from_slice(&image.pixels);
            convert(&mut pixels, image.is_linear, is_linear);
        } else {
            // Converting before blending makes the host's format irrelevant.
            let mut converted = image.clone();
            convert(&mut converted.pixels, image.is_linear, is_linear);
            stretch(&converted, size, &mut pixels);
        }
        if converts || texture.input.is_none() {
            round_to(texture.format, &mut pixels);
        }
        if texture.input == Some(InputKind::Depth) {
            round_to(Format::R32f, &mut pixels);
        }
        self.replace(into, Arc::new(Image { size, pixels, is_linear: self.is_linear() }));
        Ok(())
    }

    fn pass(&mut self, pass: &Pass, frame: &mut Frame<'_>) -> Result<(), Diagnostic> {
        let effect = Arc::clone(&self.effect);
        let target = pass.target.map(|id| &effect.textures[id]);
        let size = target.and_then(|texture| texture.extent.resolve(self.output));
        let size = size.unwrap_or(self.output);
        let mut pixels = self.allocate(size, pass.span)?;
        let program = self
            .programs
            .entry(pass.function)
            .or_insert_with(|| lower(&effect.code, &self.layout, pass.function, &pass.expressions));
        let scene = Scene {
            block: &self.block,
            time: self.time,
            res: size,
            output: self.output,
            textures: &effect.textures,
            images: &self.images,
        };
        let format = target.map_or(Format::Rgba32f, |texture| texture.format);
        let at_once = if pass.presents { Format::Rgba32f } else { format };
        draw(program, &scene, &mut pixels, &|band| round_to(at_once, band))?;
        if pass.presents {
            frame.shown.clone_from(&pixels);
            round_to(format, &mut pixels);
        }
        if let Some(probed) = frame.probed {
            let pixel = [0, 1].map(|axis| covering(probed[axis], self.output[axis], size[axis]));
            let (column, row) = (pixel[0] as usize, (size[1] - 1 - pixel[1]) as usize);
            let index = row * size[0] as usize + column;
            let values = watch(program, &scene, [column, row])?.into_iter();
            let values =
                values.filter_map(|(at, value)| Some((pass.expressions.get(at)?.1, value)));
            frame.visits.push(Visit {
                pass: pass.clone(),
                rounds: target.map_or(Vec::new(), |_| frame.rounds.clone()),
                size,
                pixel,
                values: values.collect(),
                stored: target.map(|_| pixels[index]),
                shown: pass.presents.then(|| frame.shown[index]),
            });
        }
        match pass.target {
            Some(id) => {
                self.replace(id, Arc::new(Image { size, pixels, is_linear: self.is_linear() }))
            }
            None => self.spare = pixels,
        }
        Ok(())
    }

    /// Pixels for a picture, with any values.
    fn allocate(&mut self, size: [u32; 2], span: Span) -> Result<Vec<[f32; 4]>, Diagnostic> {
        check_size(size, span)?;
        let count = size[0] as usize * size[1] as usize;
        let mut pixels = std::mem::take(&mut self.spare);
        if pixels.len() != count {
            pixels = Vec::new();
            if pixels.try_reserve_exact(count).is_err() {
                return Err(refuse(size, span, "there is not enough memory"));
            }
            pixels.resize(count, [0.0; 4]);
        }
        Ok(pixels)
    }

    fn replace(&mut self, texture: TextureId, image: Arc<Image>) {
        let old = std::mem::replace(&mut self.images[texture.index()], image);
        if let Some(old) = Arc::into_inner(old) {
            self.spare = old.pixels;
        }
    }
}

/// What tells the first pass among `nodes` from every other pass as written.
fn first_pass(nodes: &[Node]) -> Option<(FunctionId, Span, &[Span])> {
    nodes.iter().find_map(|node| match node {
        Node::Pass(pass) => Some((pass.function, pass.span, &pass.calls[..])),
        Node::Loop(_, body) | Node::Once(_, body) => first_pass(body),
        Node::Import(..) | Node::Copy { .. } => None,
    })
}

fn check_size(size: [u32; 2], span: Span) -> Result<(), Diagnostic> {
    if size.iter().all(|length| (1..=LONGEST_SIDE).contains(length)) {
        return Ok(());
    }
    Err(refuse(size, span, &format!("each side must be from 1 to {LONGEST_SIDE} pixels")))
}

fn refuse([width, height]: [u32; 2], span: Span, why: &str) -> Diagnostic {
    Diagnostic::new(Code::Limit, span, format!("cannot make a picture of {width}x{height}: {why}"))
}

fn clear(format: Format) -> Arc<Image> {
    let mut pixels = vec![[0.0; 4]];
    round_to(format, &mut pixels);
    Arc::new(Image { size: [1, 1], pixels, is_linear: false })
}

/// The pixel, of `length` along an axis, that covers the centre of one of the output's.
fn covering(pixel: u32, output: u32, length: u32) -> u32 {
    let scaled = (2 * u64::from(pixel) + 1) * u64::from(length) / (2 * u64::from(output.max(1)));
    scaled.min(u64::from(length - 1)) as u32
}

fn stretch(image: &Image, [width, height]: [u32; 2], pixels: &mut [[f32; 4]]) {
    for (row, pixels) in pixels.chunks_mut(width as usize).enumerate() {
        let y = 1.0 - (row as f32 + 0.5) / height as f32;
        for (column, pixel) in pixels.iter_mut().enumerate() {
            *pixel = image.sample([(column as f32 + 0.5) / width as f32, y], Sampling::default());
        }
    }
}

fn convert(pixels: &mut [[f32; 4]], is_linear: bool, to_linear: bool) {
    if is_linear != to_linear {
        let transfer = if to_linear { srgb_to_linear } else { linear_to_srgb };
        for channel in pixels.iter_mut().flat_map(|pixel| &mut pixel[..3]) {
            *channel = transfer(*channel);
        }
    }
}

/// Makes colours what they would read back as from a texture.
fn round_to(format: Format, pixels: &mut [[f32; 4]]) {
    let values = pixels.as_flattened_mut().iter_mut();
    match Op::rounding(format) {
        Some(Op::ThroughUnorm8) => values.for_each(|value| *value = pack::through_unorm8(*value)),
        Some(_) => values.for_each(|value| *value = pack::through_half(*value)),
        None => {}
    }
    let stored = format.channels();
    if stored < 4 {
        for pixel in pixels {
            pixel[stored..].copy_from_slice(&[0.0, 0.0, 0.0, 1.0][stored..]);
        }
    }
}
