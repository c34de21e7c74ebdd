//! Shared devices, effects compiled at run time, and pictures to compare.

mod picture;
mod rig;

use std::sync::{LazyLock, Mutex, PoisonError};

pub use picture::{BLACK, BLUE, CLEAR, GREEN, LEVEL, Picture, RED, WHITE};
pub use rig::{Rig, Setup, compile};
use tinsl_runtime::headless::{Gpu, describe_texture};
use tinsl_runtime::{Error, wgpu};

/// Makes a `gl` and a `vulkan` test of each named `fn(&Gpu)`.
macro_rules! on_each_backend {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            #[test]
            fn gl() {
                crate::harness::with_gl(super::$test);
            }

            #[test]
            #[ignore = "needs Vulkan"]
            fn vulkan() {
                crate::harness::with_vulkan(super::$test);
            }
        }
    )*};
}

/// Runs a test on the shared GL device. Tests take turns, as a GL context is one thread's at a time.
pub fn with_gl(test: impl FnOnce(&Gpu)) {
    static GPU: LazyLock<Result<Gpu, Error>> = LazyLock::new(|| {
        // Systems with no GL run these tests on what they do have.
        let has_gl = cfg!(target_os = "linux");
        if has_gl { Gpu::with_backends(wgpu::Backends::GL) } else { Gpu::new() }
    });
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    run_to_the_end(GPU.as_ref().unwrap(), test);
}

/// Runs a test on the shared Vulkan device.
pub fn with_vulkan(test: impl FnOnce(&Gpu)) {
    static GPU: LazyLock<Result<Gpu, Error>> =
        LazyLock::new(|| Gpu::with_backends(wgpu::Backends::VULKAN));
    run_to_the_end(GPU.as_ref().unwrap(), test);
}

/// Nothing drops a shared device, and a driver that is still at work can crash the exit.
fn run_to_the_end(gpu: &Gpu, test: impl FnOnce(&Gpu)) {
    test(gpu);
    gpu.wait();
}

pub fn is_gl(gpu: &Gpu) -> bool {
    gpu.adapter.get_info().backend == wgpu::Backend::Gl
}

/// A texture like those of `Gpu::target`, after `change` has had its way with the descriptor.
pub fn texture(
    gpu: &Gpu,
    size: [u32; 2],
    format: wgpu::TextureFormat,
    change: impl FnOnce(&mut wgpu::TextureDescriptor<'static>),
) -> wgpu::Texture {
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT
        | wgpu::TextureUsages::TEXTURE_BINDING
        | wgpu::TextureUsages::COPY_SRC
        | wgpu::TextureUsages::COPY_DST;
    let mut descriptor = describe_texture(None, size, format, usage);
    change(&mut descriptor);
    gpu.device.create_texture(&descriptor)
}

/// A view of all of a texture.
pub fn whole(texture: &wgpu::Texture) -> wgpu::TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor::default())
}

/// Asserts that there is an error, and that its message holds each of `parts`.
#[track_caller]
pub fn assert_says<T>(result: Result<T, Error>, parts: &[&str]) {
    let Err(error) = result else { panic!("expected an error that says {parts:?}") };
    let message = error.to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{parts:?} not all in: {message}");
}
