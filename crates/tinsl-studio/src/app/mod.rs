//! The studio as a whole, and the loop from edit to picture.

mod dialogs;
mod files;
mod layout;
mod menus;
mod rewrites;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use dialogs::Dialog;
use eframe::egui::{self, Context, ViewportCommand};
use files::Next;
use layout::{Dividers, Tab};
use tinsl_runtime::headless::Gpu;

use crate::compile::{Checked, Compiler};
use crate::document::{Document, Orphan, Recovery};
use crate::editor::Editor;
use crate::examples::{self, EXAMPLES};
use crate::panels::passes::Passes;
use crate::panels::preview::Preview;
use crate::panels::weave::{self, WeavePanel};
use crate::stage::Stage;
use crate::stage::sources::{MAIN, Origin};
use crate::theme;

/// How often files are looked at, and the longest that the UI sleeps.
const POLL: Duration = Duration::from_millis(250);
/// A frame waits this long for the edit made in it, which is often enough to show it at once.
const PATIENCE: Duration = Duration::from_millis(8);
/// A software rasteriser draws the old effect with the cores that the new one needs, and slowly.
const SOFTWARE_PATIENCE: Duration = Duration::from_millis(50);
const NOTE_SECONDS: f64 = 5.0;

/// How the studio starts.
#[derive(Clone, Debug, Default)]
pub struct Launch {
    /// The effect to edit. With none, a menu of examples opens.
    pub file: Option<PathBuf>,
    /// An image or a video to apply it to, in place of the built-in scene.
    pub media: Option<PathBuf>,
    /// Whether edits run only on Ctrl+Enter.
    pub is_manual: bool,
    /// Where to keep a copy of unsaved text.
    pub recovery_folder: Option<PathBuf>,
}

/// The live editor, as an eframe app.
pub struct Studio {
    ctx: Context,
    pub(crate) document: Document,
    pub(crate) stage: Stage,
    compiler: Compiler,
    /// The latest check, which may be of an older text.
    pub(crate) checked: Option<Arc<Checked>>,
    /// The text last sent to be compiled, unless it has to be sent again.
    sent: Option<String>,
    /// Whether the running effect belongs to the document before this one.
    is_fresh: bool,
    is_manual: bool,
    is_run_wanted: bool,
    /// The example that is running behind the menu of examples, while that is open.
    welcome: Option<usize>,
    recovery: Option<Recovery>,
    orphans: Vec<Orphan>,
    /// The copy that the document came from. It goes once the text is safe elsewhere.
    restored: Option<Orphan>,
    editor: Editor,
    preview: Preview,
    passes: Passes,
    weave: WeavePanel,
    tab: Option<Tab>,
    dividers: Dividers,
    dialog: Option<Dialog>,
    /// A failure, which stays until it is dismissed.
    alert: Option<String>,
    /// What has just been done, and when.
    note: Option<(String, f64)>,
    title: String,
    polled_at: f64,
    is_closing: bool,
}

impl Studio {
    /// Sets the studio up on eframe's device.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or the device cannot draw the scene.
    pub fn new(context: &eframe::CreationContext<'_>, launch: Launch) -> Result<Self, String> {
        let ctx = context.egui_ctx.clone();
        theme::install(&ctx);
        let state =
            context.wgpu_render_state.as_ref().ok_or("the studio needs eframe's wgpu renderer")?;
        let gpu = Gpu::from_parts(state.adapter.clone(), state.device.clone(), state.queue.clone());
        let document = match &launch.file {
            Some(path) => Document::open(path, Some(examples::BLANK))?,
            None => EXAMPLES[examples::FIRST].document(),
        };
        let mut stage = Stage::new(&gpu, state).map_err(|error| error.to_string())?;
        if let Some(path) = launch.media {
            stage.sources.choose(MAIN, Origin::File(path));
        }
        let orphans = launch.recovery_folder.as_deref().map(Orphan::find).unwrap_or_default();
        let recovery = launch.recovery_folder.as_deref().map(Recovery::start).transpose();
        let mut editor = Editor::default();
        editor.clear(&ctx);
        Ok(Self {
            compiler: Compiler::start(gpu, ctx.clone()),
            ctx,
            document,
            stage,
            checked: None,
            sent: None,
            is_fresh: true,
            is_manual: launch.is_manual,
            is_run_wanted: false,
            welcome: launch.file.is_none().then_some(examples::FIRST),
            alert: recovery
                .as_ref()
                .err()
                .map(|cause| format!("no copy of unsaved text is being kept: {cause}")),
            recovery: recovery.ok().flatten(),
            orphans,
            restored: None,
            editor,
            preview: Preview::default(),
            passes: Passes::default(),
            weave: WeavePanel::default(),
            tab: Some(Tab::Passes),
            dividers: Dividers::default(),
            dialog: None,
            note: None,
            title: String::new(),
            polled_at: 0.0,
            is_closing: false,
        })
    }

    /// Whether the preview comes from the text as it is now.
    pub fn is_picture_current(&self) -> bool {
        self.stage.running().is_some_and(|running| running.checked.text() == self.document.text)
    }

    /// Whether all that was typed or chosen has been compiled or loaded.
    pub fn is_settled(&self) -> bool {
        self.sent.as_ref() == Some(&self.document.text)
            && !self.compiler.is_busy()
            && !self.stage.sources.is_loading()
    }

    /// Sends the text to be compiled if it has changed, and takes in what has come back.
    fn compile(&mut self) {
        let mut patience = Duration::ZERO;
        if self.is_run_wanted || self.sent.as_ref() != Some(&self.document.text) {
            let runs = std::mem::take(&mut self.is_run_wanted) || !self.is_manual;
            self.compiler
                .request(self.document.draft(), runs.then(|| self.stage.builders(self.is_fresh)));
            self.sent = Some(self.document.text.clone());
            patience = if self.stage.is_software { SOFTWARE_PATIENCE } else { PATIENCE };
        }
        while let Some(reply) = self.compiler.poll(std::mem::take(&mut patience)) {
            if let Some(checked) = reply.checked {
                if std::mem::take(&mut self.is_fresh) {
                    self.stage.unload();
                    self.stage.reset();
                    let tab =
                        if weave::weaves(&checked).is_empty() { Tab::Passes } else { Tab::Weave };
                    self.tab = self.tab.map(|_| tab);
                }
                self.checked = Some(checked);
                self.ctx.request_repaint();
            }
            if let Some(ready) = reply.main {
                self.stage.install(ready);
            }
            if let Some(twin) = reply.twin {
                self.stage.install_twin(twin);
            }
        }
    }

    /// Plans the running text again, as its twin has been asked for.
    fn restart_twin(&mut self) {
        if let Some(running) = self.stage.running() {
            let draft = crate::compile::Draft {
                text: running.checked.text().to_owned(),
                ..self.document.draft()
            };
            self.compiler.request(draft, Some(self.stage.builders(self.is_fresh)));
            self.sent.take_if(|sent| sent != running.checked.text());
        }
    }

    fn fail(&mut self, message: impl Into<String>) {
        self.alert = Some(message.into());
    }

    fn say(&mut self, message: impl Into<String>) {
        self.note = Some((message.into(), self.ctx.time()));
    }
}

impl eframe::App for Studio {
    fn clear_color(&self, _: &egui::Visuals) -> [f32; 4] {
        theme::PAPER.to_normalized_gamma_f32()
    }

    /// This runs even while the window is hidden.
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        if ctx.input(|input| input.viewport().close_requested()) && !self.is_closing {
            if self.document.is_unsaved() {
                ctx.send_viewport_cmd(ViewportCommand::CancelClose);
                ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            }
            self.ask_for(Next::Close);
        }
        if ctx.time() - self.polled_at >= POLL.as_secs_f64() * 0.9 {
            self.polled_at = ctx.time();
            self.follow_files();
        }
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.take_dropped_files();
        if self.dialog.is_none() {
            self.shortcuts();
        }
        self.bars(ui);
        self.source_panel(ui);
        self.keep_copy();
        self.compile();
        self.stage.wants_timings = self.tab == Some(Tab::Passes);
        if let Some(failure) =
            self.stage.advance(f64::from(ui.input(|input| input.unstable_dt))).pop()
        {
            self.fail(failure);
        }
        let (values, had_strip) =
            (self.stage.values.clone(), self.stage.pictures.viewing.has_strip);
        self.stage_panels(ui);
        if self.stage.pictures.viewing.has_strip && !had_strip {
            self.restart_twin();
        }
        self.show_dialog();
        self.keep_copy();

        let title = format!(
            "{}{} - Tinsl Studio",
            if self.document.is_unsaved() { "*" } else { "" },
            self.document.name()
        );
        if title != self.title {
            self.ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        self.note.take_if(|(_, since)| self.ctx.time() - *since > NOTE_SECONDS);
        let is_busy = self.stage.is_busy()
            || values != self.stage.values
            || self.sent.as_ref() != Some(&self.document.text);
        self.ctx.request_repaint_after(if is_busy { Duration::ZERO } else { POLL });
    }
}
