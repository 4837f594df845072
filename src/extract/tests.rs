//! Modules held against their definition, by going through all small interpretations.

use proptest::prelude::*;

use super::check::{Check, check, compare, with_terms_of, within_reach};
use super::*;
use crate::difference::Options;
use crate::difference::tests::random::config;
use crate::locality::testing::*;
use crate::model::{Map, Op, Set};
use crate::reasoner::el::Reasoner;

/// Sets of elements, and sets of pairs, as bits.
struct Interpretation<'a> {
    store: &'a Store,
    size: usize,
    terms: Map<Id, u32>,
}

impl Interpretation<'_> {
    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.size * self.size).map(|pair| (pair / self.size, pair % self.size))
    }

    fn relates(&self, property: Id, from: usize, to: usize) -> bool {
        match self.store.op(property) {
            Op::ObjectInverseOf => self.relates(self.store.args(property)[0], to, from),
            _ => self.terms[&property] >> (from * self.size + to) & 1 == 1,
        }
    }

    fn has(&self, class: Id, at: usize) -> bool {
        let fillers = |property, filler, wanted| {
            let fits =
                |&to: &usize| self.relates(property, at, to) && self.has(filler, to) == wanted;
            (0..self.size).filter(fits).count()
        };
        match (self.store.op(class), self.store.args(class)) {
            (Op::Class, _) => class == Id::THING || self.terms[&class] >> at & 1 == 1,
            (Op::ObjectIntersectionOf, parts) => parts.iter().all(|&part| self.has(part, at)),
            (Op::ObjectUnionOf, parts) => parts.iter().any(|&part| self.has(part, at)),
            (Op::ObjectComplementOf, &[other]) => !self.has(other, at),
            (Op::ObjectSomeValuesFrom, &[property, filler]) => fillers(property, filler, true) > 0,
            (Op::ObjectAllValuesFrom, &[property, filler]) => fillers(property, filler, false) == 0,
            (op, &[number, property, filler]) => {
                let order =
                    fillers(property, filler, true).cmp(&self.store.text(number).parse().unwrap());
                (op == Op::ObjectMaxCardinality || order.is_ge())
                    && (op == Op::ObjectMinCardinality || order.is_le())
            }
            (op, _) => unimplemented!("{op:?}"),
        }
    }

    fn satisfies(&self, axiom: Id) -> bool {
        let args = self.store.args(axiom);
        let (a, b) = (args[0], args[args.len() - 1]);
        self.pairs().all(|(x, y)| match self.store.op(axiom) {
            Op::SubClassOf => !self.has(a, x) || self.has(b, x),
            Op::EquivalentClasses => self.has(a, x) == self.has(b, x),
            Op::DisjointClasses => !(self.has(a, x) && self.has(b, x)),
            Op::SubObjectPropertyOf => !self.relates(a, x, y) || self.relates(b, x, y),
            Op::InverseObjectProperties => self.relates(a, x, y) == self.relates(b, y, x),
            Op::DisjointObjectProperties => !(self.relates(a, x, y) && self.relates(b, x, y)),
            Op::FunctionalObjectProperty => {
                x == y || !(self.relates(a, x, x) && self.relates(a, x, y))
            }
            Op::ReflexiveObjectProperty => self.relates(a, x, x),
            Op::SymmetricObjectProperty => self.relates(a, x, y) == self.relates(a, y, x),
            Op::TransitiveObjectProperty => {
                !(self.relates(a, x, y) && self.relates(a, y, x)) || self.relates(a, x, x)
            }
            op => unimplemented!("{op:?}"),
        })
    }
}

/// Whether each interpretation of the signature and the module's terms, over one element or two,
/// can be extended to satisfy the other axioms.
fn is_depleting(store: &Store, all: &[Id], module: &[Id], signature: &[Id], size: usize) -> bool {
    let rest: Vec<Id> = all.iter().copied().filter(|axiom| !module.contains(axiom)).collect();
    let given = with_terms_of(store, module, signature);
    let mut terms = with_terms_of(store, &rest, &[]);
    terms.sort_by_key(|term| !given.contains(term));
    let width = |&term: &Id| if store.op(term) == Op::Class { size } else { size * size };
    let given_bits: usize = terms.iter().filter(|term| given.contains(term)).map(width).sum();
    let mut extended = Set::default();
    for bits in 0..1u32 << terms.iter().map(width).sum::<usize>() {
        let start = |at: usize| terms[..at].iter().map(width).sum::<usize>();
        let fixed = bits % (1 << given_bits);
        if !extended.contains(&fixed) {
            let terms =
                terms.iter().enumerate().map(|(at, &term)| (term, bits >> start(at))).collect();
            let interpretation = Interpretation { store, size, terms };
            extended
                .extend(rest.iter().all(|&axiom| interpretation.satisfies(axiom)).then_some(fixed));
        }
    }
    extended.len() == 1 << given_bits
}

fn read(text: &str, signature: &str) -> (Store, Vec<Id>, Vec<Id>) {
    let mut store = Store::default();
    let (all, signature) = (axioms(&mut store, text), terms(&mut store, signature));
    (store, all, signature)
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn mex_gives_the_smallest_depleting_module(text in acyclic_terminology(), signature in signature()) {
        let (store, all, signature) = read(&text, &signature);
        let module = mex(&store, &all, &signature).unwrap().axioms;
        prop_assert!(is_depleting(&store, &all, &module, &signature, 1));
        for subset in 0..1u32 << all.len() {
            let other: Vec<Id> = (0..all.len()).filter(|at| subset >> at & 1 == 1).map(|at| all[at]).collect();
            let lacks_some = module.iter().any(|axiom| !other.contains(axiom));
            prop_assert!(!lacks_some || !is_depleting(&store, &all, &other, &signature, 1));
        }
        let default = extract(&store, &all, &signature);
        prop_assert_eq!((default.axioms, default.method), (module, Method::Mex));
    }

    #[test]
    fn a_module_is_inseparable_over_its_own_terms(
        text in prop_oneof![acyclic_terminology(), general_ontology()],
        signature in signature(),
    ) {
        let (mut store, all, signature) = read(&text, &signature);
        let default = extract(&store, &all, &signature).axioms;
        let modules = [default, locality::star(&store, &all, &signature), locality::bottom(&store, &all, &signature)];
        prop_assert!(modules.windows(2).all(|pair| pair[0].iter().all(|axiom| pair[1].contains(axiom))));
        for module in modules {
            let terms = with_terms_of(&store, &module, &signature);
            let outcome = check(&mut store, &all, &module, &terms, Options::DEFAULT_BUDGET);
            // Random chains can be irregular.
            let is_reasoned = Reasoner::new(&store, &all).unsupported().is_empty();
            prop_assert!(outcome == Check::Proved || !is_reasoned && matches!(outcome, Check::Partly(_)), "{outcome:?}");
        }
    }

    #[test]
    fn the_check_sets_aside_only_what_says_nothing(text in expressive_ontology(), signature in signature()) {
        let (store, all, signature) = read(&text, &signature);
        let kept = within_reach(&store, &all, &[], &signature);
        prop_assert!([1, 2].into_iter().all(|size| is_depleting(&store, &all, &kept, &signature, size)));
    }

    #[test]
    fn the_check_agrees_with_a_comparison_of_the_whole(text in general_ontology(), signature in signature(), part: u32) {
        let (mut store, all, signature) = read(&text, &signature);
        let part: Vec<Id> = (0..all.len()).filter(|at| part >> at & 1 == 1).map(|at| all[at]).collect();
        let whole = compare(&mut store, [&all, &part], &signature, &Options::in_el());
        let outcome = check(&mut store, &all, &part, &signature, Options::DEFAULT_BUDGET);
        prop_assert_eq!(matches!(outcome, Check::Failed(_)), !whole.lost.witnesses.is_empty());
    }

    #[test]
    fn a_module_outside_el_is_depleting(text in expressive_ontology(), signature in signature()) {
        let (store, all, signature) = read(&text, &signature);
        let module = extract(&store, &all, &signature).axioms;
        prop_assert!([1, 2].into_iter().all(|size| is_depleting(&store, &all, &module, &signature, size)));
    }
}

#[test]
fn the_indirect_rule_looks_through_defined_names() {
    let text = "Same(:A And(:Y :P3)); Same(:Y And(:P1 :P2)); Same(:B And(:P1 :P2 :P3 :P4))";
    let (store, all, signature) = read(text, "A B");
    assert_eq!(mex(&store, &all, &signature).unwrap().axioms, all);
    assert_eq!(mex(&store, &all, &signature[..1]).unwrap().axioms, []);
}

#[test]
fn mex_applies_beside_axioms_that_do_not_fit() {
    let (store, all, signature) = read("DisjointClasses(:A :B); Same(:A And(:C :D))", "A B");
    let module = extract(&store, &all, &signature);
    assert_eq!(locality::star(&store, &all, &signature), all);
    assert_eq!((module.axioms, module.method), (vec![all[0]], Method::StarAndMex));
    assert_eq!(mex(&store, &all, &signature).unwrap_err(), NoTerminology::Misfit(all[0]));
}

#[test]
fn mex_alone_names_an_axiom_on_a_cycle() {
    let (store, all, signature) = read("Sub(:C :D); Sub(:B And(:C Some(:r :B))); Sub(:A :B)", "A");
    assert_eq!(mex(&store, &all, &signature).unwrap_err(), NoTerminology::Cycle(all[1]));
}

#[test]
fn the_check_catches_a_module_that_is_too_small() {
    let (mut store, all, signature) =
        read("Sub(:A :B); Sub(:B :C); FunctionalObjectProperty(:r)", "A C r");
    let mut check =
        |part: &[Id]| check(&mut store, &all, part, &signature, Options::DEFAULT_BUDGET);
    assert!(matches!(check(&all[1..]), Check::Failed(Some(_))));
    assert_eq!(check(&all[..2]), Check::Partly(1));
}
