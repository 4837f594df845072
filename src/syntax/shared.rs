//! A file whose store may hold another version of it too.

use std::sync::Arc;

use super::{Declared, Document, Scanned, SyntaxError};
use crate::model::{Id, Op, Statement, Store, parts_of};

/// Like a [`Document`].
pub struct Shared {
    pub store: Arc<Store>,
    pub statements: Vec<Statement>,
    pub prefixes: Vec<(String, String)>,
}

impl From<Document> for Shared {
    fn from(Document { store, statements, prefixes }: Document) -> Shared {
        Shared { store: Arc::new(store), statements, prefixes }
    }
}

impl Scanned for Shared {
    fn imports(&self) -> Vec<String> {
        super::stated(&self.store, &self.statements, &[Op::Import])
    }

    fn names(&self) -> Vec<String> {
        super::stated(&self.store, &self.statements, &[Op::OntologyIri, Op::VersionIri])
    }

    fn declare(&self, declared: &mut Declared) {
        let (store, is_part) = (&*self.store, parts_of(&self.store, &self.statements));
        let is_own = |id: Id| is_part[id.index()] || id <= Id::NOTHING;
        for entity in store.ids().filter(|&id| is_own(id) && store.op(id).is_entity()) {
            declared.add(store.op(entity), store.text(entity));
        }
    }

    fn needs_declarations(&self) -> bool {
        false
    }

    fn finish(self: Box<Self>, _: &Declared) -> Result<Document, SyntaxError> {
        let Shared { store, statements, prefixes } = *self;
        Ok(Document { store: Arc::unwrap_or_clone(store), statements, prefixes })
    }

    fn finish_shared(self: Box<Self>, _: &Declared) -> Result<Shared, SyntaxError> {
        Ok(*self)
    }
}
