//! The tinsl! macro.
