//! A live editor for Tinsl effects.
