//! Small comparisons in OWL 2 DL whose answers can be checked by eye.
