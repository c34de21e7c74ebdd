//! What the tests of several crates share. It uses nothing of the compiler, which it is to check.

pub mod browser;
pub mod generate;
pub mod library;
