//! Hot reloading: the part that runs on the program's own thread.

mod files;
mod locate;
mod news;
mod source;
mod worker;

pub use news::{Diagnostic, Reload};
pub use source::{Origin, Place};
use tinsl_compiler::{eval, graph};

use self::worker::{Ready, Worker};
use crate::__private::Instance;
use crate::{Plan, Runner};

/// What an effect keeps for reloading.
#[derive(Default)]
pub struct State {
    /// Behind `dyn`, so that proving an effect `Send` takes rustc no deeper with this feature.
    source: Option<Box<dyn Edits>>,
    pub edited: Option<Edited>,
}

/// The running effect, once it differs from the one that was built.
pub struct Edited(graph::Effect);

/// Takes the latest news from the thread that watches `origin`, which the first call starts.
pub fn poll(instance: &mut Instance, origin: Origin, built: &'static Plan) -> Option<Reload> {
    let Instance { runner, live, .. } = instance;
    let start = || Box::new(Watcher { worker: Worker::start(origin, built), seen: None }) as _;
    let Ready { built: plan, derive, effect, warnings } =
        match live.source.get_or_insert_with(start).next(runner)? {
            Ok(ready) => ready,
            Err(trouble) => return Some(trouble),
        };
    let pipelines_built = plan.pipelines_built();
    if let Err(error) = runner.install(plan, Some(derive)) {
        return Some(Reload::Failed { reason: error.to_string() });
    }
    live.edited = Some(Edited(effect));
    Some(Reload::Applied { pipelines_built, warnings })
}

trait Edits: Send + Sync {
    fn next(&mut self, runner: &Runner) -> Option<Result<Ready, Reload>>;
}

struct Watcher {
    worker: Worker,
    /// The variant and the number of pipelines when the worker was last given a builder.
    seen: Option<(usize, usize)>,
}

impl Edits for Watcher {
    fn next(&mut self, runner: &Runner) -> Option<Result<Ready, Reload>> {
        let mut mailbox = self.worker.mailbox();
        if let Some(ready) = mailbox.ready.take() {
            // It would know nothing of the pipelines that are about to be installed.
            mailbox.builder = None;
            return Some(Ok(ready));
        }
        let now = (runner.plan().variant_index(runner.words()), runner.stats().pipelines_built);
        if self.seen.replace(now) != Some(now) || mailbox.builder.is_none() {
            mailbox.builder = Some(runner.builder());
        }
        mailbox.trouble.take().map(Err)
    }
}

impl Edited {
    /// Runs an exported function as it is now, where the generated Rust has it as it was built.
    pub fn call(&self, name: &str, runner: &Runner, arguments: &[u32], result: &mut [u32]) {
        let exports = &self.0.interface.exports;
        if let Some(index) = exports.iter().position(|export| export.name == name) {
            let (mut block, time) = (runner.words().to_vec(), runner.time_ms());
            eval::deriver(&self.0)(&mut block, time, runner.derive_size());
            eval::call_export(&self.0, index, &block, time, arguments, result);
        }
    }
}
