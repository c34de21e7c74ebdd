//! Compiles edits and builds their pipelines, off the UI thread.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use eframe::egui;
use tinsl_compiler::embed::{self, Project};
use tinsl_compiler::source::{FileSystem, Loader, ROOT, Source};
use tinsl_compiler::{Compilation, Options};
use tinsl_plan::Plan;
use tinsl_runtime::headless::Gpu;
use tinsl_runtime::{BuiltPlan, PlanBuilder, Runner};

use crate::stage::OUTPUT_FORMAT;

/// The twin waits this long for another keystroke, so that it never holds up the picture.
const TWIN_DELAY: Duration = Duration::from_millis(300);

/// A text, and where its imports are.
#[derive(Clone, Debug)]
pub struct Draft {
    pub name: String,
    pub text: String,
    pub folder: PathBuf,
}

impl Draft {
    /// Finds the mistakes, and plans nothing.
    pub fn check(&self) -> Checked {
        self.run(tinsl_compiler::analyze, false)
    }

    /// Makes the plan that the macro would, or one that stores every texture.
    pub fn plan(&self, keep_textures: bool) -> Checked {
        self.run(tinsl_compiler::compile, keep_textures)
    }

    fn run(
        &self,
        stages: fn(Source, &mut dyn Loader, &Options) -> Compilation,
        keep_textures: bool,
    ) -> Checked {
        let mut root = Source::inline(&self.name, &self.text, "");
        root.path = Some(PathBuf::from(&self.name));
        let options =
            Options { keep_textures, ..embed::options(self.name.clone(), true, Vec::new()) };
        let mut project = Project::new(self.folder.clone());
        Checked { compilation: stages(root, &mut project, &options), project }
    }
}

/// What came of compiling a draft.
#[derive(Debug)]
pub struct Checked {
    pub compilation: Compilation,
    project: Project,
}

impl Checked {
    /// The text that the spans refer to.
    pub fn text(&self) -> &str {
        self.compilation.sources[ROOT].text()
    }

    /// Whether an imported file has changed, appeared or gone since.
    pub fn have_imports_changed(&self) -> bool {
        self.project.files().iter().any(|(path, bytes)| FileSystem.read(path).ok() != *bytes)
    }

    fn plan(&self) -> Option<&Plan> {
        Some(&self.compilation.planned.as_ref()?.plan)
    }
}

/// Whether a frame of this plan may depend on the frames before it.
pub fn has_history(plan: &Plan) -> bool {
    !plan.onces.is_empty() || plan.slots.iter().any(|slot| slot.inspectable)
}

/// What the running effect lends to the building of its successor.
pub struct Builders {
    pub main: Option<PlanBuilder>,
    pub twin: Option<PlanBuilder>,
    pub wants_twin: bool,
}

/// A plan with its pipelines.
pub struct Ready {
    pub checked: Arc<Checked>,
    pub engine: Engine,
}

pub enum Engine {
    New(Box<Runner>),
    Edited(Box<BuiltPlan>),
}

/// One result of a request.
#[derive(Default)]
pub struct Reply {
    pub serial: u64,
    pub checked: Option<Arc<Checked>>,
    pub main: Option<Result<Ready, String>>,
    /// The same effect with every texture stored, or `Some(None)` if there is to be none.
    pub twin: Option<Option<Ready>>,
    /// Whether nothing more will come of the request.
    pub is_last: bool,
}

struct Request {
    serial: u64,
    draft: Draft,
    /// With none, the draft is only checked.
    builders: Option<Builders>,
}

/// The thread that compiles. It ends when this is dropped.
pub struct Compiler {
    /// Both are `None` only while it is being dropped.
    requests: Option<Sender<Request>>,
    thread: Option<JoinHandle<()>>,
    replies: Receiver<Reply>,
    sent: u64,
    answered: u64,
    finished: u64,
    /// Replies to requests up to this one are for another document.
    abandoned: u64,
}

impl Compiler {
    pub fn start(gpu: Gpu, ctx: egui::Context) -> Self {
        let (requests, inbox) = mpsc::channel::<Request>();
        let (outbox, replies) = mpsc::channel();
        let thread = std::thread::spawn(move || {
            let send = |reply| {
                drop(outbox.send(reply));
                ctx.request_repaint();
            };
            let mut next = inbox.recv().ok();
            while let Some(mut request) = next {
                for newer in inbox.try_iter() {
                    // An order to run stands, however much is typed after it.
                    if request.builders.is_some() && newer.builders.is_none() {
                        serve(request, &gpu, None, &send);
                    }
                    request = newer;
                }
                next = serve(request, &gpu, Some(&inbox), &send).or_else(|| inbox.recv().ok());
            }
        });
        let (requests, thread) = (Some(requests), Some(thread));
        Self { requests, thread, replies, sent: 0, answered: 0, finished: 0, abandoned: 0 }
    }

    pub fn request(&mut self, draft: Draft, builders: Option<Builders>) {
        self.sent += 1;
        if let Some(requests) = &self.requests {
            drop(requests.send(Request { serial: self.sent, draft, builders }));
        }
    }

    /// Drops the results of all that has been asked so far.
    pub fn abandon(&mut self) {
        self.abandoned = self.sent;
    }

    /// The next result. It waits up to `patience` if the latest request has had none.
    pub fn poll(&mut self, patience: Duration) -> Option<Reply> {
        loop {
            let patience = if self.answered < self.sent { patience } else { Duration::ZERO };
            let reply = self.replies.recv_timeout(patience).ok()?;
            self.answered = reply.serial;
            if reply.is_last {
                self.finished = reply.serial;
            }
            if reply.serial > self.abandoned {
                return Some(reply);
            }
        }
    }

    pub fn is_busy(&self) -> bool {
        self.finished < self.sent
    }
}

impl Drop for Compiler {
    fn drop(&mut self) {
        self.requests = None;
        // A thread left inside the driver could crash a program that is exiting.
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

/// Answers a request, unless a newer one interrupts; that one is returned.
fn serve(
    request: Request,
    gpu: &Gpu,
    inbox: Option<&Receiver<Request>>,
    send: &dyn Fn(Reply),
) -> Option<Request> {
    let Request { serial, draft, builders } = request;
    let checked = Arc::new(if builders.is_some() { draft.plan(false) } else { draft.check() });
    let mut reply =
        Reply { serial, checked: Some(Arc::clone(&checked)), is_last: true, ..Reply::default() };
    let (Some(builders), Some(plan)) = (builders, checked.plan()) else {
        send(reply);
        return None;
    };
    let main = build(gpu, Arc::clone(&checked), builders.main);
    let is_built = matches!(main, Some(Ok(_)));
    reply.main = main;
    let mut newer = None;
    if is_built && builders.wants_twin {
        // With history the two must change in the same frame, or they would drift apart.
        if !has_history(plan) {
            let first =
                std::mem::replace(&mut reply, Reply { serial, is_last: true, ..Reply::default() });
            send(Reply { is_last: false, ..first });
            match inbox.map(|inbox| inbox.recv_timeout(TWIN_DELAY)) {
                Some(Ok(request)) if request.builders.is_some() && !is_broken(&request) => {
                    return Some(request);
                }
                Some(Ok(request)) => newer = Some(request),
                Some(Err(RecvTimeoutError::Disconnected)) => return None,
                Some(Err(RecvTimeoutError::Timeout)) | None => {}
            }
        }
        let kept = Arc::new(draft.plan(true));
        let stored = |plan: &Plan| plan.slots.iter().filter(|slot| slot.inspectable).count();
        let shows_more = kept.plan().is_some_and(|kept| stored(kept) > stored(plan));
        reply.twin = Some(shows_more.then(|| build(gpu, kept, builders.twin)?.ok()).flatten());
    }
    send(reply);
    newer
}

/// A broken edit leaves the last good effect running, which then still needs its twin.
fn is_broken(request: &Request) -> bool {
    request.draft.check().compilation.has_errors()
}

fn build(
    gpu: &Gpu,
    checked: Arc<Checked>,
    builder: Option<PlanBuilder>,
) -> Option<Result<Ready, String>> {
    let plan = checked.plan()?.clone();
    let engine = match builder {
        Some(builder) => builder.build(plan).map(Box::new).map(Engine::Edited),
        None => Runner::new(&gpu.device, &gpu.queue, plan, OUTPUT_FORMAT, &Default::default())
            .map(Box::new)
            .map(Engine::New),
    };
    Some(engine.map(|engine| Ready { checked, engine }).map_err(|error| error.to_string()))
}
