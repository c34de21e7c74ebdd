//! What accepted programs mean, where the conformance cases are silent.

mod basics;
mod encodings;
mod glsl;
mod limits;
mod modules;
mod semantics;
