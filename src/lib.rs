//! A semantic diff for OWL and OBO ontologies inside git.

mod difference;

mod model;

mod report;

mod syntax;
