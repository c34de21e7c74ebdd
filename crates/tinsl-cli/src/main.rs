//! The `tinsl` command.

fn main() {}
