//! Runs a pass over its whole target, on every core.

use std::array::from_fn;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;

use super::program::Program;
use super::tile::{Scene, Tile};
use crate::diagnostic::Diagnostic;

/// Rounds of loops for one tile of pixels.
const ROUNDS: u32 = 1 << 20;
/// The pixels in a tile: enough that deciding what to do costs little beside doing it.
const LANES: usize = 128;
/// Past this many registers, a full tile of each would take too much memory.
const WIDE_REGISTERS: u32 = 1 << 16;
/// Operations on pixels that are worth starting a thread for.
const THREAD_WORK: usize = 1 << 18;

/// Fills `pixels`, top row first, with the value of `program`. `finish` then sees each band of rows.
pub(super) fn draw(
    program: &Program,
    scene: &Scene<'_>,
    pixels: &mut [[f32; 4]],
    finish: &(dyn Fn(&mut [[f32; 4]]) + Sync),
) -> Result<(), Diagnostic> {
    if program.registers > WIDE_REGISTERS || pixels.len() <= 16 {
        draw_tiles::<4>(program, scene, pixels, finish)
    } else {
        draw_tiles::<LANES>(program, scene, pixels, finish)
    }
}

/// The value of each of a pass's expressions at one pixel, whose row counts from the top.
pub(super) fn watch(
    program: &Program,
    scene: &Scene<'_>,
    [column, row]: [usize; 2],
) -> Result<Vec<(usize, [f32; 4])>, Diagnostic> {
    let mut quad = Tile::<4>::default();
    quad.prepare(program, scene);
    quad.reports = Some(Vec::new());
    run_at(&mut quad, program, scene, [column & !1, row & !1])?;
    let lane = row % 2 * 2 + column % 2;
    let reports = quad.reports.into_iter().flatten();
    Ok(reports.map(|(at, value)| (at, value.map(|lanes| f32::from_bits(lanes[lane])))).collect())
}

fn draw_tiles<const N: usize>(
    program: &Program,
    scene: &Scene<'_>,
    pixels: &mut [[f32; 4]],
    finish: &(dyn Fn(&mut [[f32; 4]]) + Sync),
) -> Result<(), Diagnostic> {
    static CORES: OnceLock<usize> = OnceLock::new();
    let cores = *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from));
    let worth = pixels.len().saturating_mul(program.instructions.len() + 16) / THREAD_WORK;
    let bands = pixels.chunks_mut(scene.res[0] as usize * Tile::<N>::HEIGHT).enumerate();
    let threads = cores.min(worth).min(bands.len());
    let (bands, failure) = (Mutex::new(bands), OnceLock::new());
    let work = || {
        let mut tile = Tile::<N>::default();
        tile.prepare(program, scene);
        while failure.get().is_none() {
            let next = bands.lock().unwrap_or_else(PoisonError::into_inner).next();
            let Some((index, band)) = next else { break };
            match draw_band(&mut tile, program, scene, index * Tile::<N>::HEIGHT, band) {
                Ok(()) => finish(band),
                Err(error) => drop(failure.set(error)),
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system refuses a thread, the others do its share.
            drop(thread::Builder::new().spawn_scoped(scope, work));
        }
        work();
    });
    failure.into_inner().map_or(Ok(()), Err)
}

fn draw_band<const N: usize>(
    tile: &mut Tile<N>,
    program: &Program,
    scene: &Scene<'_>,
    top: usize,
    band: &mut [[f32; 4]],
) -> Result<(), Diagnostic> {
    let width = scene.res[0] as usize;
    for left in (0..width).step_by(Tile::<N>::WIDTH) {
        run_at(tile, program, scene, [left, top])?;
        let [red, green, blue, alpha] =
            from_fn(|channel| &tile.registers[program.result[channel] as usize]);
        for (row, pixels) in band.chunks_mut(width).enumerate() {
            let lanes = row * Tile::<N>::WIDTH..(row + 1) * Tile::<N>::WIDTH;
            for (pixel, lane) in pixels[left..].iter_mut().zip(lanes) {
                let value = f32::from_bits;
                *pixel =
                    [value(red[lane]), value(green[lane]), value(blue[lane]), value(alpha[lane])];
            }
        }
    }
    Ok(())
}

/// Runs the tile whose top left pixel is given.
fn run_at<const N: usize>(
    tile: &mut Tile<N>,
    program: &Program,
    scene: &Scene<'_>,
    [left, top]: [usize; 2],
) -> Result<(), Diagnostic> {
    let [width, height] = scene.res.map(|length| length as i32);
    let (mut x, mut y, mut active, mut lane) = ([0; N], [0; N], [0; N], 0);
    while lane < N {
        let column = (left + lane % Tile::<N>::WIDTH) as i32;
        let row = (top + lane / Tile::<N>::WIDTH) as i32;
        x[lane] = (column as f32 + 0.5).to_bits();
        y[lane] = ((height - row) as f32 - 0.5).to_bits();
        // As on a GPU, a quad that hangs over the edge runs whole, for its derivatives.
        active[lane] = if column & !1 < width && row & !1 < height { u32::MAX } else { 0 };
        lane += 1;
    }
    tile.registers[program.position[0] as usize] = x;
    tile.registers[program.position[1] as usize] = y;
    tile.run(program, scene, active, ROUNDS)
}
