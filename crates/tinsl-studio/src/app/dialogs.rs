//! The questions that stop everything else.

use std::path::{Path, PathBuf};

use eframe::egui::{self, Ui};
use tinsl_media::Live;

use super::Studio;
use super::files::{EFFECTS, Next, PICTURES, SOUNDS};
use crate::panels::browser::{Browser, Outcome};
use crate::stage::sources::{MAIN, Origin};
use crate::theme;

pub enum Dialog {
    Unsaved(Next),
    /// The file has changed under the text that is being saved.
    Overwrite(Option<Next>),
    Browser(Browser, Purpose),
    Device {
        is_camera: bool,
        name: String,
    },
}

/// What a file is being chosen for.
#[derive(Clone)]
pub enum Purpose {
    Open,
    SaveAs(Option<Next>),
    Export,
    Input(String),
    Sound,
}

impl Studio {
    pub(super) fn browse(&mut self, purpose: Purpose) {
        let picture = Path::new(self.document.name()).with_extension("png");
        let (title, extensions, name) = match purpose {
            Purpose::Open => ("Open an effect", EFFECTS, None),
            Purpose::SaveAs(_) => ("Save the effect", EFFECTS, Some(self.document.name())),
            Purpose::Export => {
                ("Export the picture", &["png", "jpg", "jpeg"][..], picture.to_str())
            }
            Purpose::Input(_) => ("Open an image or a video", PICTURES, None),
            Purpose::Sound => ("Open a sound", SOUNDS, None),
        };
        self.dialog = Some(Dialog::Browser(
            Browser::new(title, extensions, &self.document.folder(), name),
            purpose,
        ));
    }

    pub(super) fn show_dialog(&mut self) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let modal = egui::Modal::new(egui::Id::unique(("dialog", std::mem::discriminant(&dialog))));
        let modal = modal.frame(egui::Frame::popup(&self.ctx.global_style()).inner_margin(16));
        let shown = modal.show(&self.ctx.clone(), |ui| {
            ui.spacing_mut().item_spacing.y = 8.0;
            self.converse(ui, &mut dialog)
        });
        // An answer may have opened another dialog.
        if !shown.inner && !shown.should_close() {
            self.dialog = Some(dialog);
        }
    }

    /// Says whether the dialog has been answered.
    fn converse(&mut self, ui: &mut Ui, dialog: &mut Dialog) -> bool {
        let name = self.document.name().to_owned();
        match dialog {
            Dialog::Unsaved(next) => match ask(
                ui,
                "Unsaved changes",
                &format!("`{name}` has changes that are not saved."),
                &["Save", "Discard", "Cancel"],
            ) {
                Some("Save") => self.save(Some(next.clone())),
                Some("Discard") => self.go_to(next.clone()),
                answer => return answer.is_some(),
            },
            Dialog::Overwrite(next) => {
                let question = format!(
                    "Another program has changed `{name}`. Saving would overwrite its changes."
                );
                match (
                    ask(
                        ui,
                        "The file has changed",
                        &question,
                        &["Overwrite", "Save as…", "Cancel"],
                    ),
                    self.document.path().map(Path::to_owned),
                ) {
                    (Some("Overwrite"), Some(path)) => self.save_to(&path, next.take()),
                    (Some("Save as…"), _) => self.browse(Purpose::SaveAs(next.take())),
                    (answer, _) => return answer.is_some(),
                }
            }
            Dialog::Browser(browser, purpose) => match browser.show(ui) {
                Some(Outcome::Chosen(path)) => self.use_file(path, purpose.clone()),
                outcome => return outcome.is_some(),
            },
            Dialog::Device { is_camera, name } => {
                ui.set_width(360.0);
                ui.heading(if *is_camera { "Camera" } else { "Microphone" });
                ui.add(
                    egui::TextEdit::singleline(name)
                        .hint_text("The default device")
                        .desired_width(f32::INFINITY),
                );
                ui.weak("This goes through ffmpeg. For another device, give the name or path that ffmpeg knows it by.");
                let device = Some(name.trim().to_owned()).filter(|name| !name.is_empty());
                match buttons(ui, &["Start", "Cancel"]) {
                    Some("Start") if *is_camera => {
                        self.stage.sources.choose(MAIN, Origin::Camera(device))
                    }
                    Some("Start") => self
                        .stage
                        .sources
                        .listen(Some(("Microphone".to_owned(), Live::microphone(device)))),
                    answer => return answer.is_some(),
                }
            }
        }
        true
    }

    fn use_file(&mut self, path: PathBuf, purpose: Purpose) {
        match purpose {
            Purpose::Open => self.ask_for(Next::File(path)),
            Purpose::SaveAs(next) => self.save_to(&path, next),
            Purpose::Export => self.export(&path),
            Purpose::Input(input) => self.stage.sources.choose(&input, Origin::File(path)),
            Purpose::Sound => self.listen_to(&path),
        }
    }
}

fn ask(ui: &mut Ui, title: &str, question: &str, answers: &[&'static str]) -> Option<&'static str> {
    ui.set_width(360.0);
    ui.heading(title);
    ui.label(theme::prose(question, theme::INK));
    buttons(ui, answers)
}

/// A row of buttons, and the one that was clicked.
pub fn buttons(ui: &mut Ui, answers: &[&'static str]) -> Option<&'static str> {
    ui.horizontal(|ui| {
        answers
            .iter()
            .fold(None, |chosen, answer| ui.button(*answer).clicked().then_some(*answer).or(chosen))
    })
    .inner
}
