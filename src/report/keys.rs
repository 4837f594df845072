//! The JSON values for the kinds of consequences and the patterns of edits.

use crate::difference::{Change, Kind, Pattern, Revision};

pub fn kind(kind: Kind) -> &'static str {
    match kind {
        Kind::Inconsistency => "inconsistency",
        Kind::Unsatisfiable => "unsatisfiable",
        Kind::Hierarchy => "hierarchy",
        Kind::Type => "type",
        Kind::Relation => "relation",
        Kind::Disjointness => "disjointness",
        Kind::Axiom => "axiom",
        Kind::Query => "query",
        Kind::Combination => "combination",
    }
}

/// KGCL's name, where it has one.
pub fn pattern(pattern: Pattern) -> &'static str {
    match pattern {
        Pattern::Creation => "node-creation",
        Pattern::Deletion => "node-deletion",
        Pattern::Obsoletion => "node-obsoletion",
        Pattern::ObsoletionWithReplacement => "node-obsoletion-with-direct-replacement",
        Pattern::Merge => "node-direct-merge",
        Pattern::Unobsoletion => "node-unobsoletion",
        Pattern::NamespaceChange => "namespace-change",
        Pattern::IdChange => "id-change",
        Pattern::Rename => "node-rename",
        Pattern::Move => "node-move",
        Pattern::Edge(Change::Added) => "edge-creation",
        Pattern::Edge(Change::Removed) => "edge-deletion",
        Pattern::LogicalDefinition(Revision::New) => "new-logical-definition",
        Pattern::LogicalDefinition(Revision::Replaced) => "logical-definition-replacement",
        Pattern::LogicalDefinition(Revision::Removed) => "remove-logical-definition",
        Pattern::TextDefinition(Revision::New) => "new-text-definition",
        Pattern::TextDefinition(Revision::Replaced) => "text-definition-replacement",
        Pattern::TextDefinition(Revision::Removed) => "remove-text-definition",
        Pattern::Synonym(Revision::New) => "new-synonym",
        Pattern::Synonym(Revision::Replaced) => "synonym-replacement",
        Pattern::Synonym(Revision::Removed) => "remove-synonym",
    }
}
