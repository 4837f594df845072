//! What a merge itself brings about.
//!
//! A merge is compared with its first parent, so the comparison also holds all that came with the
//! other parents. The rule is the same for an edit, an entailment and a harm: it is the merge's
//! *own* if the result differs in it from every parent. The gate and the log both ask here.

use super::signature::watchable;
use crate::difference::{
    Change, Edit, Equivalence, Options, ShapeChange, Side, Thesaurus, ThesaurusFault, Undecided,
    Unsatisfiable, Witness,
};
use crate::model::{Id, Map, Ontology, Op, Set, Store, vocabulary};
use crate::reasoner::{Answer, Budget, Reasoner};
use crate::shapes::{Evidence, Validator};

/// One ontology as another parent has it. The lists are sorted.
pub struct Branch {
    pub ontology: Ontology,
    axioms: Vec<Id>,
    /// Every axiom, logical or not.
    stated: Vec<Id>,
    thesaurus: Thesaurus,
    terms: Vec<Id>,
    base_axioms: Option<Vec<Id>>,
    reasoner: Reasoner,
}

/// The parents of a commit after the first. With none, everything is the commit's own.
#[derive(Default)]
pub struct Branches(pub Vec<Branch>);

fn has(sorted: &[Id], id: Id) -> bool {
    sorted.binary_search(&id).is_ok()
}

impl Branch {
    /// `base` is the version in its common ancestor with the first parent, where that is known.
    /// All questions to the branch share one budget.
    pub fn new(
        store: &Store,
        ontology: Ontology,
        base: Option<&Ontology>,
        options: &Options,
    ) -> Branch {
        let axioms = ontology.logical_axioms(store);
        let mut stated = Vec::from_iter(ontology.statements.iter().map(|it| it.axiom));
        stated.sort_unstable();
        Branch {
            stated,
            thesaurus: Thesaurus::of(store, &ontology),
            reasoner: Reasoner::with(store, &axioms, options.logic, Budget::new(options.budget)),
            terms: watchable(store, &ontology, options.logic),
            base_axioms: base.map(|base| base.logical_axioms(store)),
            axioms,
            ontology,
        }
    }

    pub fn knows(&self, term: Id) -> bool {
        has(&self.terms, term)
    }

    /// Whether the example of a witness holds, if that is known.
    fn entails(&mut self, store: &Store, example: Id) -> Option<bool> {
        if has(&self.stated, example) || self.thesaurus.justify(store, example).flatten().is_some()
        {
            Some(true)
        } else if store.op(example).is_logical() {
            self.reasoner.entails(store, example).known()
        } else {
            Some(false)
        }
    }

    /// Whether that is proved. EL is asked first, which is quicker.
    fn is_below(&mut self, store: &Store, class: Id, above: Id) -> bool {
        self.reasoner.superclasses(class).contains(&above)
            || self.reasoner.is_below(store, class, above).is_yes()
    }

    /// Whether a class or property has no instance.
    fn is_empty(&mut self, store: &mut Store, term: Id) -> Answer {
        let (some, anything) = match store.op(term) {
            Op::ObjectProperty => (Op::ObjectSomeValuesFrom, Id::THING),
            Op::DataProperty => {
                let literal = format!("{}Literal", vocabulary::RDFS);
                (Op::DataSomeValuesFrom, store.entity(Op::Datatype, &literal))
            }
            _ => return self.reasoner.classify(store, term).is_void(),
        };
        let users = store.node(some, &[term, anything]);
        let axiom = store.node(Op::SubClassOf, &[users, Id::NOTHING]);
        self.reasoner.entails(store, axiom)
    }
}

impl Branches {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Branch> {
        self.0.iter()
    }

    pub fn all_know(&self, term: Id) -> bool {
        self.iter().all(|branch| branch.knows(term))
    }

    /// For an edit that carries meaning.
    pub fn is_own_edit(&self, edit: &Edit) -> bool {
        self.iter()
            .all(|branch| has(&branch.stated, edit.axiom) == (edit.change == Change::Removed))
    }

    /// `Change::Removed` if it was lost. Only a proof that some branch had made the change sets it aside.
    pub fn is_own_witness(&mut self, store: &Store, change: Change, witness: &Witness) -> bool {
        let Some(example) = witness.example else { return true };
        let as_in_result = Some(change == Change::Added);
        self.0.iter_mut().all(|branch| branch.entails(store, example) != as_in_result)
    }

    /// Whether some example is judged by no branch as the result judges it. Without one, it is not known.
    pub fn is_own_shape(&self, store: &mut Store, change: &ShapeChange) -> bool {
        let validators = Vec::from_iter(self.iter().map(|it| Validator::new(store, &it.ontology)));
        let is_own = |(evidence, conforms): (&Evidence, bool)| {
            evidence.example().is_some_and(|data| {
                !validators.iter().map(|it| it.validate(store, data)).any(|found| match conforms {
                    true => found.is_empty(),
                    false => found.iter().any(|violation| violation.is_proved),
                })
            })
        };
        [(&change.tightened, false), (&change.loosened, true)].into_iter().any(is_own)
    }

    pub fn is_own_fault(&self, fault: &ThesaurusFault) -> bool {
        !self.iter().any(|branch| fault.justification.iter().all(|&it| has(&branch.stated, it)))
    }

    /// `Change::Added` if the result became inconsistent.
    pub fn is_own_consistency(&mut self, store: &Store, change: Change) -> bool {
        let as_in_result = Some(change == Change::Removed);
        self.0.iter_mut().all(|branch| branch.reasoner.is_consistent(store).known() != as_in_result)
    }

    /// For a class or a property.
    pub fn is_own_unsatisfiable(&mut self, store: &mut Store, found: &Unsatisfiable) -> bool {
        !self.0.iter_mut().any(|branch| branch.is_empty(store, found.class).is_yes())
    }

    /// For harm that is not ruled out. It is not the merge's own if a branch has the term, and
    /// leaves the same question open or has the harm.
    pub fn is_own_doubt(&mut self, store: &mut Store, open: Undecided) -> bool {
        let Some(term) = open.term.filter(|_| open.is_harm()) else { return false };
        !self.0.iter_mut().any(|branch| match open.side {
            _ if term != Id::THING && !branch.knows(term) => false,
            Side::Satisfiable => branch.is_empty(store, term) != Answer::No,
            _ => branch.reasoner.classify(store, term).doubted().next().is_some(),
        })
    }

    pub fn is_own_equivalence(&mut self, store: &Store, found: &Equivalence) -> bool {
        !self.0.iter_mut().any(|branch| {
            let mut pairs = found.classes.windows(2);
            pairs.all(|pair| {
                branch.is_below(store, pair[0], pair[1]) && branch.is_below(store, pair[1], pair[0])
            })
        })
    }

    /// The most logical edits, of one branch and the first parent, that the result leaves out. An
    /// axiom whose new term only got another ID, as after a clash, is not left out.
    pub fn undone(&self, store: &Store, first: &[Id], result: &[Id]) -> usize {
        let undone = |Branch { axioms, base_axioms, .. }: &Branch| {
            let base = base_axioms.as_ref()?;
            let is_undone = |&axiom: &Id| {
                has(first, axiom) != has(axioms, axiom) && has(result, axiom) == has(base, axiom)
            };
            let mut undone = Vec::from_iter(first.iter().chain(axioms).copied().filter(is_undone));
            if !undone.is_empty() {
                let is_own = |&axiom: &Id| !has(first, axiom) && !has(axioms, axiom);
                let own = result.iter().copied().filter(is_own);
                drop_renumbered(store, base, own, &mut undone);
            }
            Some(undone.len())
        };
        self.iter().filter_map(undone).max().unwrap_or(0)
    }
}

/// Drops from `undone` one axiom for each of `own` that is like it: of its kind, and with the same
/// terms but for those that the base lacks.
pub fn drop_renumbered(
    store: &Store,
    base: &[Id],
    own: impl Iterator<Item = Id>,
    undone: &mut Vec<Id>,
) {
    let old_terms: Set<Id> = store.entities_of(base).into_iter().collect();
    let likeness = |axiom: Id| {
        let (old, new): (Vec<Id>, Vec<Id>) =
            store.entities(axiom).into_iter().partition(|term| old_terms.contains(term));
        (!new.is_empty()).then(|| (store.op(axiom), old, new.len()))
    };
    let mut count_by_likeness = Map::default();
    for likeness in own.filter_map(likeness) {
        *count_by_likeness.entry(likeness).or_insert(0_usize) += 1;
    }
    undone.retain(|&axiom| match likeness(axiom).and_then(|own| count_by_likeness.get_mut(&own)) {
        Some(count) if *count > 0 => {
            *count -= 1;
            false
        }
        _ => true,
    });
}
