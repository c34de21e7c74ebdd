//! A studio in a test harness, with a folder of its own.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use eframe::egui::{self, Event, Key, Modifiers, Pos2, Role};
use eframe::egui_wgpu::{WgpuSetup, WgpuSetupExisting};
use eframe::wgpu;
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};
use tempfile::TempDir;
use tinsl_runtime::headless::Gpu;

use crate::compile::Draft;
use crate::{Launch, Studio};

/// Opening a device takes longer than most tests.
pub static GPU: LazyLock<Gpu> =
    LazyLock::new(|| Gpu::new().unwrap_or_else(|advice| panic!("{advice}")));

pub struct Rig {
    pub ui: Harness<'static, Studio>,
    pub folder: Arc<TempDir>,
    /// Last, so that it is dropped after the studio.
    _idle: WaitsForGpu,
}

/// Nothing drops the shared device, and a driver that is still at work can crash the exit.
struct WaitsForGpu;

impl Drop for WaitsForGpu {
    fn drop(&mut self) {
        GPU.wait();
    }
}

impl Rig {
    /// The studio, paused, on a file that holds `text`.
    pub fn new(text: impl AsRef<[u8]>) -> Self {
        let folder = Arc::new(TempDir::new().unwrap());
        let file = folder.path().join("effect.tinsl");
        std::fs::write(&file, text).unwrap();
        Self::launch(folder, Some(file))
    }

    pub fn launch(folder: Arc<TempDir>, file: Option<PathBuf>) -> Self {
        let Gpu { adapter, device, queue, .. } = GPU.clone();
        let unused = wgpu::Instance::new(wgpu::InstanceDescriptor {
            backends: wgpu::Backends::empty(),
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        });
        let setup = WgpuSetupExisting { instance: unused, adapter, device, queue };
        let launch = Launch {
            file,
            recovery_folder: Some(folder.path().join("recovery")),
            ..Launch::default()
        };
        let builder = Harness::builder()
            .with_size([1100.0, 760.0])
            .with_step_dt(0.125)
            .with_render_cursor(false);
        let ui = builder.wgpu_setup(WgpuSetup::Existing(setup)).build_eframe(|context| {
            let mut studio = Studio::new(context, launch).unwrap();
            studio.stage.is_playing = false;
            studio.stage.pictures.viewing.has_strip = false;
            studio.stage.set_size(Some([160, 90]));
            studio
        });
        let mut rig = Self { ui, folder, _idle: WaitsForGpu };
        rig.settle();
        rig
    }

    pub fn studio(&mut self) -> &mut Studio {
        self.ui.state_mut()
    }

    pub fn text(&self) -> &str {
        &self.ui.state().document.text
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs frames until `is_done`.
    #[track_caller]
    pub fn until(&mut self, is_done: impl Fn(&mut Self) -> bool) {
        let start = Instant::now();
        self.ui.step();
        while !is_done(self) {
            assert!(
                start.elapsed() < Duration::from_secs(60),
                "it never happened; the text is:\n{}",
                self.text()
            );
            std::thread::sleep(Duration::from_millis(25));
            self.ui.step();
        }
    }

    /// Runs frames until the text has been compiled and shown.
    #[track_caller]
    pub fn settle(&mut self) {
        self.ui.run_steps(2);
        self.until(|rig| rig.studio().is_settled());
        self.ui.step();
    }

    pub fn editor(&self) -> Node<'_> {
        self.ui.get_by_role_and_label(Role::MultilineTextInput, "Source")
    }

    /// Selects all, and pastes over it.
    #[track_caller]
    pub fn retype(&mut self, text: &str) {
        self.editor().focus();
        self.ui.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.ui.event(Event::Paste(text.to_owned()));
        self.settle();
        assert_eq!(self.text(), text);
    }

    pub fn type_text(&mut self, text: &str) {
        self.editor().type_text(text);
        self.ui.run_steps(2);
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.ui.key_press_modifiers(modifiers, key);
        self.ui.run_steps(3);
    }

    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.ui.get_by_label(label).click();
        self.ui.run_steps(3);
    }

    pub fn shows(&self, part_of_label: &str) -> bool {
        self.ui.query_all_by_label_contains(part_of_label).next().is_some()
    }

    #[track_caller]
    pub fn middle(&self, label: &str) -> Pos2 {
        self.ui.get_by_label(label).rect().center()
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        self.ui.hover_at(from);
        self.ui.drag_at(from);
        self.ui.hover_at(from.lerp(to, 0.5));
        self.ui.hover_at(to);
        self.ui.drop_at(to);
        self.settle();
    }

    /// Types a path into the file browser, and presses Enter.
    pub fn browse_to(&mut self, path: &Path) {
        self.ui.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.ui.get_by_label("Path").type_text(path.to_str().unwrap());
        self.press(Modifiers::NONE, Key::Enter);
    }

    pub fn drop_file(&mut self, path: &Path) {
        #[derive(Debug)]
        struct Dropped(PathBuf);
        impl egui::DroppedFile for Dropped {
            fn path(&self) -> &Path {
                &self.0
            }

            fn bytes(&self) -> Result<Vec<u8>, String> {
                std::fs::read(&self.0).map_err(|error| error.to_string())
            }
        }
        self.ui.input_mut().dropped_files.push(Arc::new(Dropped(path.to_owned())));
        self.settle();
    }

    /// The effect's output at the middle.
    pub fn output(&self) -> [u8; 4] {
        let image = self.ui.state().stage.snapshot().unwrap();
        let [width, height] = image.size();
        image.to_rgba8().as_chunks().0[(height / 2 * width + width / 2) as usize]
    }

    /// The window's pixel at a place.
    pub fn on_screen(&mut self, at: Pos2) -> [u8; 4] {
        self.ui.render().unwrap().get_pixel(at.x as u32, at.y as u32).0
    }
}

pub fn draft(text: &str) -> Draft {
    Draft { name: "effect.tinsl".to_owned(), text: text.to_owned(), folder: PathBuf::from(".") }
}
