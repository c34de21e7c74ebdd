//! The native window, and where the studio keeps its files.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::ViewportBuilder;
use eframe::egui_wgpu::WgpuSetup;
use eframe::wgpu;
use tinsl_runtime::headless::Gpu;

use crate::{Launch, Studio};

/// Runs the studio, as `wrap` makes it into an app, until its window is closed.
///
/// # Errors
///
/// A message for the user, if there is no display or no graphics adapter.
pub fn open_window(
    launch: Launch,
    wrap: impl FnOnce(Studio) -> Box<dyn eframe::App>,
) -> Result<(), String> {
    let viewport = ViewportBuilder::default()
        .with_app_id("tinsl-studio")
        .with_inner_size([1440.0, 860.0])
        .with_min_inner_size([800.0, 520.0]);
    // Dithering would change the pixels that an effect drew.
    let mut options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    if let WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        // A debug build of the studio has no more use for the driver's validation than a release.
        setup.instance_descriptor.flags = wgpu::InstanceFlags::empty().with_env();
        // Photographs are often larger than the default limits allow.
        setup.device_descriptor = Arc::new(|adapter| wgpu::DeviceDescriptor {
            label: Some("tinsl studio"),
            required_limits: adapter.limits(),
            ..Default::default()
        });
    }
    let create: eframe::AppCreator<'_> = Box::new(|context| {
        if let Some(state) = &context.wgpu_render_state {
            state.device.set_device_lost_callback(|reason, cause| {
                if reason != wgpu::DeviceLostReason::Destroyed {
                    eprintln!("error: the GPU has stopped ({cause}), perhaps in an endless loop. Start again with `--manual`; unsaved text will be offered back");
                }
            });
        }
        Ok(wrap(Studio::new(context, launch)?))
    });
    eframe::run_native("Tinsl Studio", options, create).map_err(explain)
}

fn explain(error: eframe::Error) -> String {
    match error {
        eframe::Error::AppCreation(error) => error.to_string(),
        eframe::Error::Wgpu(error) => match Gpu::new() {
            Err(advice) => advice.to_string(),
            Ok(_) => format!(
                "no graphics adapter can draw to this window ({error}). Install your GPU's driver \
                 or `mesa-vulkan-drivers`, or set WGPU_BACKEND to another back end"
            ),
        },
        other => {
            // winit starts with the place in its own source.
            let told = other.to_string();
            let cause = told.rsplit(": ").next().unwrap_or_default().trim_end_matches('.');
            format!(
                "cannot open a window ({cause}). The studio needs a desktop; on Linux that is \
                 Wayland, or X11 with libxkbcommon-x11, libXcursor and libXi. `tinsl render` works \
                 without one"
            )
        }
    }
}

/// The system's place for copies of unsaved text, if it has one.
pub fn recovery_folder() -> Option<PathBuf> {
    let named = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let state = if cfg!(windows) {
        named("LOCALAPPDATA")
    } else if cfg!(target_os = "macos") {
        std::env::home_dir().map(|home| home.join("Library/Application Support"))
    } else {
        named("XDG_STATE_HOME").or_else(|| Some(std::env::home_dir()?.join(".local/state")))
    };
    Some(state?.join("tinsl-studio"))
}
