//! Frame times of optimised plans, literal plans and wgpu tuned by hand, and the CPU's share.
//!
//! `cargo bench -p tinsl --bench frames -- [gpu] [hoisting] [weaving] [record]` runs the parts
//! named, or all.

mod by_hand;
mod race;
mod record;

use std::alloc::System;

use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};
use tinsl::headless::Gpu;
use tinsl::wgpu;
use tinsl_compiler::Options;

use crate::by_hand::ByHand;
use crate::race::{Contender, Track};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const SIZE: [u32; 2] = [1280, 720];

const PROGRAMS: [(&str, &str); 5] = [
    ("bloom", include_str!("../programs/bloom.tinsl")),
    ("grade", include_str!("../programs/grade.tinsl")),
    ("life", include_str!("../programs/life.tinsl")),
    ("trails", include_str!("../programs/trails.tinsl")),
    ("paper", include_str!("../programs/paper.tinsl")),
];

fn main() {
    let parts: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let is_asked = |part: &str| parts.is_empty() || parts.iter().any(|it| it == part);
    let backends = wgpu::Backends::from_env().unwrap_or(wgpu::Backends::all()).iter();
    let gpus: Vec<Gpu> = backends.filter_map(|backend| Gpu::with_backends(backend).ok()).collect();
    if gpus.is_empty() {
        panic!("{}", Gpu::new().expect_err("no back end has an adapter"));
    }
    for gpu in &gpus {
        let info = gpu.adapter.get_info();
        println!("\n## {:?}: {}, {}", info.backend, info.name, info.driver_info);
        if is_asked("gpu") {
            compare_plans(gpu);
        }
        if is_asked("hoisting") {
            compare_hoisting(gpu);
        }
        if is_asked("weaving") {
            compare_weaving(gpu);
        }
        if is_asked("record") {
            record::compare(gpu);
        }
    }
}

fn compare_plans(gpu: &Gpu) {
    println!(
        "\n| Program | Literal ms | Optimised ms | Speed-up | By hand ms | Optimised / by hand |"
    );
    println!("|---|---|---|---|---|---|");
    let track = Track::new(gpu, SIZE);
    let mut product = 1.0;
    for (name, source) in PROGRAMS {
        let plan = |optimize| track.effect(source, &Options { optimize, ..Options::default() });
        let mut contenders: Vec<Contender> = vec![plan(false), plan(true)];
        if let Some(mut by_hand) = ByHand::new(name, gpu, &track.input, false) {
            contenders.push(Box::new(move |encoder, output, _| by_hand.render(encoder, output)));
        }
        let times = track.race(&mut contenders);
        let (literal, optimized) = (times[0], times[1]);
        let by_hand = match times.get(2) {
            Some(by_hand) => format!("{by_hand:.2} | {:.2}", optimized / by_hand),
            None => " | ".to_owned(),
        };
        println!(
            "| {name} | {literal:.2} | {optimized:.2} | {:.2}x | {by_hand} |",
            literal / optimized
        );
        product *= literal / optimized;
    }
    println!("| Geometric mean | | | {:.2}x | | |", product.powf(1.0 / PROGRAMS.len() as f64));
}

fn compare_hoisting(gpu: &Gpu) {
    println!("\n| Program | In the shader ms | Hoisted ms | Speed-up |\n|---|---|---|---|");
    let track = Track::new(gpu, SIZE);
    for (name, source) in [PROGRAMS[3], ("lights", include_str!("../programs/lights.tinsl"))] {
        let plan = |hoist| track.effect(source, &Options { hoist, ..Options::default() });
        let times = track.race(&mut [plan(false), plan(true)]);
        println!("| {name} | {:.2} | {:.2} | {:.2}x |", times[0], times[1], times[0] / times[1]);
    }
}

fn compare_weaving(gpu: &Gpu) {
    let track = Track::new(gpu, SIZE);
    let sources = [
        include_str!("../../examples/bumpy_glass/glass.tinsl"),
        include_str!("../programs/glass_by_hand.tinsl"),
    ];
    let times = track.race(&mut sources.map(|source| track.effect(source, &Options::default())));
    println!("\n| Woven ms | By hand ms | Ratio |\n|---|---|---|");
    println!("| {:.2} | {:.2} | {:.3} |", times[0], times[1], times[0] / times[1]);
}
