//! The thread that watches, compiles and builds pipelines, so that frames need not.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use tinsl_compiler::{eval, graph};
use tinsl_runtime::{BuiltPlan, Derive, PlanBuilder, SharedPlan};

use super::files::Files;
use super::news::{Diagnostic, Reload};
use super::source::{Origin, Recompiler, Version};
use crate::Plan;

/// The time between looks at the files.
const INTERVAL: Duration = Duration::from_millis(10);
/// How long a bad source must stay as it is to be reported. In mid-save it may be cut short or gone.
const GRACE: Duration = Duration::from_millis(80);

/// What passes between the threads. Neither holds the lock for more than a move.
#[derive(Default)]
pub struct Mailbox {
    pub builder: Option<PlanBuilder>,
    pub ready: Option<Ready>,
    /// About an edit later than `ready`.
    pub trouble: Option<Reload>,
    is_closed: bool,
}

/// An edit that only needs to be installed.
pub struct Ready {
    pub built: BuiltPlan,
    pub derive: Derive,
    pub effect: graph::Effect,
    pub warnings: Vec<Diagnostic>,
}

/// The thread, which ends when this is dropped.
pub struct Worker {
    mailbox: Arc<Mutex<Mailbox>>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(origin: Origin, built: &'static Plan) -> Self {
        let mailbox = Arc::<Mutex<Mailbox>>::default();
        let watch = Watch {
            mailbox: mailbox.clone(),
            recompiler: Recompiler::new(origin, built),
            running: (built.into(), origin.cpu_code),
            trouble: None,
        };
        let thread = thread::Builder::new().name(format!("tinsl: {}", built.name));
        let thread = thread.spawn(|| _ = watch.run()).map_err(|cause| {
            let reason = format!("cannot start a thread to watch the source: {cause}");
            lock(&mailbox).trouble = Some(Reload::Failed { reason });
        });
        Self { mailbox, thread: thread.ok() }
    }

    pub fn mailbox(&self) -> MutexGuard<'_, Mailbox> {
        lock(&self.mailbox)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.mailbox().is_closed = true;
        // A thread left inside the driver could crash a program that is exiting.
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}

fn lock(mailbox: &Mutex<Mailbox>) -> MutexGuard<'_, Mailbox> {
    mailbox.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The thread's own state. Its methods return `None` once the mailbox is closed.
struct Watch {
    mailbox: Arc<Mutex<Mailbox>>,
    recompiler: Recompiler,
    /// The latest good plan, and the fingerprint of its code for the CPU.
    running: (SharedPlan, u64),
    /// What has been reported since then.
    trouble: Option<Reload>,
}

impl Watch {
    /// Starts by compiling, because the source may have been edited since the program was built.
    fn run(mut self) -> Option<()> {
        loop {
            let (project, outcome) = self.recompiler.run();
            let mut files = Files::of(&project);
            match outcome {
                Ok(_) if files.have_changed() => {}
                Ok(version) => self.deliver(version)?,
                Err(trouble) => {
                    let start = Instant::now();
                    while start.elapsed() < GRACE && !files.have_changed() {
                        self.pause()?;
                    }
                    if !files.have_changed() {
                        self.report(trouble);
                    }
                }
            }
            self.pause()?;
            while !files.have_changed() {
                self.pause()?;
            }
        }
    }

    fn deliver(&mut self, Version { plan, effect, cpu_code, warnings }: Version) -> Option<()> {
        if self.trouble.is_none() && (&plan, cpu_code) == (&*self.running.0, self.running.1) {
            return Some(());
        }
        let builder = loop {
            if let Some(builder) = lock(&self.mailbox).builder.take() {
                break builder;
            }
            self.pause()?;
        };
        let plan = SharedPlan::from(plan);
        match builder.build(plan.clone()) {
            Ok(built) => {
                let derive = Box::new(eval::deriver(&effect));
                (self.running, self.trouble) = ((plan, cpu_code), None);
                let mut mailbox = lock(&self.mailbox);
                mailbox.ready = Some(Ready { built, derive, effect, warnings });
                mailbox.trouble = None;
            }
            Err(error) => self.report(Reload::Failed { reason: error.to_string() }),
        }
        Some(())
    }

    fn report(&mut self, trouble: Reload) {
        if self.trouble.as_ref() != Some(&trouble) {
            self.trouble = Some(trouble.clone());
            lock(&self.mailbox).trouble = Some(trouble);
        }
    }

    fn pause(&self) -> Option<()> {
        thread::park_timeout(INTERVAL);
        (!lock(&self.mailbox).is_closed).then_some(())
    }
}
