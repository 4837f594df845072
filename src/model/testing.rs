//! Small ontologies for tests, and the seed of those that are random.

use proptest::test_runner::{Config as ProptestConfig, RngSeed};

use super::{Ontology, Statement, Store};
use crate::syntax::functional;

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` give longer and other runs.
pub fn config(cases: u32) -> ProptestConfig {
    let given = ProptestConfig::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { given.cases } else { cases };
    ProptestConfig {
        cases,
        rng_seed: if given.rng_seed == RngSeed::Random {
            RngSeed::Fixed(1)
        } else {
            given.rng_seed
        },
        failure_persistence: None,
        // A law fails if most cases are discarded.
        max_global_rejects: cases.max(20),
        ..given
    }
}

/// Reads axioms in functional syntax, in which `:A` stands for `http://example.org/A`.
pub fn version(store: &mut Store, axioms: &str) -> Ontology {
    let text = format!("Prefix(:=<http://example.org/>)\nOntology(\n{axioms}\n)");
    let document = functional::read(&text).unwrap();
    let here = store.absorb(&document.store);
    let statements = document.statements.iter().map(|&statement| Statement {
        axiom: here[statement.axiom.index()],
        annotations: here[statement.annotations.index()],
        ..statement
    });
    Ontology {
        files: vec!["test.ofn".into()],
        statements: statements.collect(),
        prefixes: document.prefixes,
        ..Ontology::default()
    }
}

/// Two versions in one store.
pub fn versions(old: &str, new: &str) -> (Store, Ontology, Ontology) {
    let mut store = Store::default();
    let (old, new) = (version(&mut store, old), version(&mut store, new));
    (store, old, new)
}
