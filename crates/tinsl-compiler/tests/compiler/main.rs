//! The compiler, tested through its public interface.

mod browser;
mod corpus;
mod generated;
