//! Checks the generated shaders with naga, on several threads.
//!
//! In a macro that is not optimised, this takes as long as all the other stages together.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::wgsl;

const MOST_THREADS: usize = 8;
/// naga recurses over expressions. Untouched pages cost nothing.
const STACK_BYTES: usize = 64 << 20;

/// Reports the first shader that is not valid, at the place given with it.
pub(super) fn validate(shaders: &[(String, Span)]) -> Result<(), Diagnostic> {
    let (validator, next) = (wgsl::Validator::default(), AtomicUsize::new(0));
    let first_fault = || loop {
        let index = next.fetch_add(1, Ordering::Relaxed);
        if let Err(error) = validator.validate(&shaders.get(index)?.0) {
            return Some((index, error));
        }
    };
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let fault = thread::scope(|scope| {
        // If no thread can be started, this one does it all.
        let start = |_| {
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, first_fault).ok()
        };
        let helpers: Vec<_> =
            (1..cores.min(MOST_THREADS).min(shaders.len())).filter_map(start).collect();
        let own = first_fault();
        let others = helpers.into_iter().filter_map(|helper| {
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        others.chain(own).min()
    });
    fault.map_or(Ok(()), |(index, error)| {
        Err(Diagnostic::internal(shaders[index].1, format!("invalid WGSL was generated\n{error}")))
    })
}
