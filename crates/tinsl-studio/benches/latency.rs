//! The time from a keystroke to the new picture, in the real window, playing and then paused.
//!
//! Each sample starts when a digit is typed, at any point in a frame, and ends once the GPU has
//! finished the first frame of the window that shows the edited effect. Every edit makes a shader
//! that no cache has seen.

use std::time::{Duration, Instant, SystemTime};

use eframe::egui::{self, Event, Key, Modifiers};
use eframe::wgpu;
use tinsl_studio::{Launch, Studio, open_window};

const SAMPLES: usize = 20;
const PAUSE: Duration = Duration::from_millis(400);
/// What follows the caret.
const TAIL: &str = "), frag.a); }";

struct Typist {
    studio: Studio,
    ready_at: Option<Instant>,
    typed_at: Option<Instant>,
    is_drawn: bool,
    edits: usize,
    samples: Vec<f64>,
}

fn main() -> Result<(), String> {
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    let file = folder.path().join("latency.tinsl");
    let salt = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().subsec_micros();
    let text = format!("{{ vec4(mix(frag.bgr * 1.{salt}, vec3(npos, .5), .111111{TAIL}");
    std::fs::write(&file, text).map_err(|error| error.to_string())?;
    let recovery_folder = Some(folder.path().join("recovery"));
    open_window(Launch { file: Some(file), recovery_folder, ..Launch::default() }, |studio| {
        Box::new(Typist {
            studio,
            ready_at: None,
            typed_at: None,
            is_drawn: false,
            edits: 0,
            samples: Vec::new(),
        })
    })
}

fn press(key: Key, modifiers: Modifiers) -> Event {
    Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers }
}

impl eframe::App for Typist {
    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        self.studio.clear_color(visuals)
    }

    fn raw_input_hook(&mut self, _: &egui::Context, input: &mut egui::RawInput) {
        if let Some(ready_at) = self.ready_at.take_if(|at| at.elapsed() > PAUSE) {
            // Each place in the number takes each digit in turn.
            let (place, digit) = (self.edits / 8, 2 + self.edits % 8);
            input.events.push(press(Key::ArrowDown, Modifiers::COMMAND));
            input.events.extend(std::iter::repeat_n(
                press(Key::ArrowLeft, Modifiers::NONE),
                TAIL.len() + 5 - place,
            ));
            input
                .events
                .extend([press(Key::ArrowLeft, Modifiers::SHIFT), Event::Text(digit.to_string())]);
            (self.typed_at, self.edits) = (Some(ready_at + PAUSE), self.edits + 1);
        }
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        let state = frame.wgpu_render_state().expect("the studio draws with wgpu").clone();
        if let Some(typed_at) = self.typed_at.take_if(|_| self.is_drawn) {
            state.device.poll(wgpu::PollType::wait_indefinitely()).expect("the GPU finishes");
            self.samples.push(typed_at.elapsed().as_secs_f64() * 1000.0);
        }
        assert!(
            self.typed_at.is_none_or(|at| at.elapsed().as_secs() < 30),
            "the edit never showed"
        );
        if self.samples.len() == SAMPLES {
            let mut samples = std::mem::take(&mut self.samples);
            samples.sort_by(f64::total_cmp);
            let [least, median, high] =
                [0, SAMPLES / 2, SAMPLES * 9 / 10 - 1].map(|rank| samples[rank]);
            let (info, was_playing) = (state.adapter.get_info(), self.edits == SAMPLES);
            let mode = if was_playing { "playing" } else { "paused" };
            println!(
                "{} ({}), {mode}: least {least:.0} ms, median {median:.0} ms, 90th percentile {high:.0} ms",
                info.name, info.backend
            );
            // Saving lets the window close without a question.
            let keys = [press(Key::F5, Modifiers::NONE), press(Key::S, Modifiers::COMMAND)];
            ui.input_mut(|input| input.events.extend(keys));
            if !was_playing {
                ui.send_viewport_cmd(egui::ViewportCommand::Close);
            }
        }
        self.studio.logic(ui.ctx(), frame);
        self.studio.ui(ui, frame);
        self.is_drawn = self.typed_at.is_some() && self.studio.is_picture_current();
        if self.typed_at.is_some() {
            ui.request_repaint();
        } else if self.studio.is_settled() {
            // A keystroke wakes a window that sleeps.
            let waited = self.ready_at.get_or_insert_with(Instant::now).elapsed();
            ui.request_repaint_after(PAUSE.saturating_sub(waited));
        }
    }
}
