//! Opening, saving and following files, without ever losing unsaved text.

use std::path::{Path, PathBuf};

use eframe::egui::ViewportCommand;
use tinsl_media::Live;

use super::Studio;
use super::dialogs::{Dialog, Purpose};
use crate::document::{Document, file_name};
use crate::examples::{self, EXAMPLES};
use crate::panels::browser::has_extension;
use crate::panels::weave::WeavePanel;
use crate::stage::sources::{MAIN, Origin};

pub const EFFECTS: &[&str] = &["tinsl"];
pub const SOUNDS: &[&str] =
    &["wav", "mp3", "flac", "ogg", "oga", "opus", "m4a", "aac", "aif", "aiff"];
pub const PICTURES: &[&str] = &[
    "png", "jpg", "jpeg", "gif", "exr", "hdr", "webp", "bmp", "tif", "tiff", "mp4", "m4v", "mov",
    "mkv", "webm", "avi",
];

/// What takes the place of the document.
#[derive(Clone)]
pub enum Next {
    Blank,
    Example(usize),
    File(PathBuf),
    /// The newest copy left by a studio that crashed.
    Recovered,
    Close,
}

impl Studio {
    /// Goes on to `next`, once the user has said what is to become of unsaved text.
    pub(super) fn ask_for(&mut self, next: Next) {
        if self.document.is_unsaved() {
            self.dialog = Some(Dialog::Unsaved(next));
        } else {
            self.go_to(next);
        }
    }

    /// Goes on to `next`, whatever is unsaved. If that fails, the document stays.
    pub(super) fn go_to(&mut self, next: Next) {
        let mut restored = None;
        let document = match next {
            Next::Blank => Document::untitled("untitled.tinsl", examples::BLANK),
            Next::Example(index) => EXAMPLES[index].document(),
            Next::File(path) => match Document::open(&path, None) {
                Ok(document) => document,
                Err(failure) => return self.fail(failure),
            },
            Next::Recovered => {
                let Some(orphan) = self.orphans.pop() else { return };
                // It may be the very text that hung the GPU.
                self.is_manual = true;
                Document::recovered(restored.insert(orphan))
            }
            Next::Close => {
                self.is_closing = true;
                self.keep_copy();
                return self.ctx.send_viewport_cmd(ViewportCommand::Close);
            }
        };
        if let Some(earlier) = std::mem::replace(&mut self.restored, restored) {
            earlier.delete();
        }
        (self.document, self.welcome, self.weave) = (document, None, WeavePanel::default());
        (self.checked, self.sent, self.is_fresh) = (None, None, true);
        self.compiler.abandon();
        self.editor.clear(&self.ctx);
    }

    /// Saves, and then goes on to `next`. It stops to ask for a name, or at a conflict.
    pub(super) fn save(&mut self, next: Option<Next>) {
        let Some(path) = self.document.path().map(Path::to_owned) else {
            return self.browse(Purpose::SaveAs(next));
        };
        self.follow_files();
        if self.document.is_in_conflict() {
            self.dialog = Some(Dialog::Overwrite(next));
        } else {
            self.save_to(&path, next);
        }
    }

    pub(super) fn save_to(&mut self, path: &Path, next: Option<Next>) {
        let folder = self.document.folder();
        if let Err(failure) = self.document.save_to(path) {
            return self.fail(failure);
        }
        self.say(format!("Saved {}", self.document.name()));
        if folder != self.document.folder() {
            self.sent = None;
        }
        self.welcome = None;
        if let Some(next) = next {
            self.go_to(next);
        }
    }

    /// Takes in what other programs have done to the file and its imports.
    pub(super) fn follow_files(&mut self) {
        if let Some(theirs) = self.document.follow_file() {
            self.editor.replace(&self.ctx, &mut self.document.text, theirs);
            self.say(format!("Reloaded {}", self.document.name()));
        }
        if !self.compiler.is_busy()
            && self.checked.as_ref().is_some_and(|checked| checked.have_imports_changed())
        {
            self.sent = None;
        }
    }

    pub(super) fn keep_copy(&mut self) {
        let document = (!self.is_closing).then_some(&self.document);
        if let Some(restored) =
            self.restored.take_if(|_| !document.is_some_and(Document::is_unsaved))
        {
            restored.delete();
        }
        let Some(recovery) = &mut self.recovery else { return };
        recovery.follow(document);
        if let Some(cause) = recovery.failure() {
            self.fail(format!("no copy of unsaved text is being kept: {cause}"));
        }
    }

    pub(super) fn take_dropped_files(&mut self) {
        for file in self.ctx.input(|input| input.raw.dropped_files.clone()) {
            let path = file.path().to_owned();
            if has_extension(&path, EFFECTS) {
                self.ask_for(Next::File(path));
            } else if has_extension(&path, &["glsl", "frag"]) {
                self.fail(format!(
                    "GLSL is used from an effect: write `import \"{}\";`",
                    path.display()
                ));
            } else if has_extension(&path, SOUNDS) {
                self.listen_to(&path);
            } else {
                self.stage.sources.choose(MAIN, Origin::File(path));
            }
        }
    }

    pub(super) fn listen_to(&mut self, path: &Path) {
        self.stage.sources.listen(Some((file_name(path), Live::sound(path))));
    }

    pub(super) fn export(&mut self, path: &Path) {
        match self
            .stage
            .snapshot()
            .and_then(|image| image.save(path).map_err(|error| error.to_string()))
        {
            Ok(()) => self.say(format!("Exported {}", path.display())),
            Err(failure) => self.fail(failure),
        }
    }
}
