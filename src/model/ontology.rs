//! One version of an ontology: the statements of its entry file and of all its imports.

use super::{Id, Op, Store};

/// An axiom as a file states it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Statement {
    /// The axiom without its annotations.
    pub axiom: Id,
    /// An [`Op::Annotations`] set.
    pub annotations: Id,
    /// An index into [`Ontology::files`]; 0 as a reader gives it.
    pub file: u32,
    /// Counted from 1; 0 where unknown.
    pub line: u32,
}

impl Statement {
    /// The same after [`Store::absorb`], which gave `here`.
    pub fn absorbed(self, here: &[Id]) -> Statement {
        let [axiom, annotations] = [self.axiom, self.annotations].map(|id| here[id.index()]);
        Statement { axiom, annotations, ..self }
    }
}

/// For each [`Id::index`], whether the value is part of one of the statements.
pub fn parts_of(store: &Store, statements: &[Statement]) -> Vec<bool> {
    let mut is_part = vec![false; store.len()];
    for statement in statements {
        is_part[statement.axiom.index()] = true;
        is_part[statement.annotations.index()] = true;
    }
    for id in store.ids().rev() {
        if is_part[id.index()] {
            store.args(id).iter().for_each(|arg| is_part[arg.index()] = true);
        }
    }
    is_part
}

/// The default is the empty ontology, which stands for the missing side of an added or deleted file.
#[derive(Clone, Debug, Default)]
pub struct Ontology {
    /// The paths of the files that were read, the entry file first.
    pub files: Vec<String>,
    /// In the order read. An axiom can be stated more than once.
    pub statements: Vec<Statement>,
    /// Prefix names (without the colon) and what they stand for, the entry file's first.
    pub prefixes: Vec<(String, String)>,
    /// The IRIs of imports that could not be found, sorted.
    pub missing_imports: Vec<String>,
}

impl Ontology {
    /// The logical axioms, each once, in order of id.
    pub fn logical_axioms(&self, store: &Store) -> Vec<Id> {
        let axioms = self.statements.iter().map(|statement| statement.axiom);
        let mut axioms: Vec<Id> = axioms.filter(|&axiom| store.op(axiom).is_logical()).collect();
        axioms.sort_unstable();
        axioms.dedup();
        axioms
    }

    /// For each [`Id::index`], whether the value is part of a statement.
    pub fn parts(&self, store: &Store) -> Vec<bool> {
        parts_of(store, &self.statements)
    }

    /// The classes and object properties that are declared or used, in order of id, without
    /// `owl:Thing` and `owl:Nothing`.
    pub fn terms(&self, store: &Store) -> Vec<Id> {
        self.entities(store, |op| matches!(op, Op::Class | Op::ObjectProperty))
    }

    /// Likewise, with the data properties and named individuals.
    pub fn all_terms(&self, store: &Store) -> Vec<Id> {
        self.entities(store, Op::is_term)
    }

    fn entities(&self, store: &Store, is_wanted: impl Fn(Op) -> bool) -> Vec<Id> {
        let mut used = vec![false; store.len()];
        for statement in &self.statements {
            let op = store.op(statement.axiom);
            used[statement.axiom.index()] = op.is_logical() || op == Op::Declaration;
        }
        let mut terms = Vec::new();
        for id in store.ids().rev() {
            if !used[id.index()] || id <= Id::NOTHING {
                continue;
            }
            match store.op(id) {
                op if is_wanted(op) => terms.push(id),
                _ => store.args(id).iter().for_each(|arg| used[arg.index()] = true),
            }
        }
        terms.reverse();
        terms
    }
}
