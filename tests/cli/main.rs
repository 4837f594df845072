//! Tests of the built command, most of them through the real git.

mod common;
mod diff;
