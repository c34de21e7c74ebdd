//! The compiler, tested through its public interface.

mod browser;
mod corpus;
mod cpu;
mod errors;
mod generated;
mod language;
mod optimizer;
mod support;
