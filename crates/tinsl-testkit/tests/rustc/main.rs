//! What rustc makes of the macro. The tests that run effects are in the root crate.

mod conformance;
mod lints;
mod project;
mod rebuilds;
mod snapshots;
