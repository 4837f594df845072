//! A reasoner for the whole of OWL 2 DL.

#[allow(dead_code, unused_imports)]
pub(super) mod datatypes;
