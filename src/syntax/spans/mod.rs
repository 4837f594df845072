//! Where each block and axiom stands in the text of a file, for editing in place.
