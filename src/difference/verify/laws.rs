//! What must hold of every comparison in OWL 2 DL, on seeded random pairs in the whole language.
//!
//! The edits bring in new terms, anonymous individuals and a datatype that OWL 2 lacks. A finder of
//! small models, which shares nothing with the reasoner, refutes what is wrongly said to follow.

use crate::difference::*;
use crate::model::testing::{version, versions};
use crate::model::{AxiomKind, Id, Op, Store};
use crate::reasoner::dl::tests::generate::{CLASSES, Generator, INDIVIDUALS, document};
use crate::reasoner::dl::tests::models::Models;
use crate::reasoner::dl::tests::seeds;
use crate::reasoner::{Answer, Budget, dl};

const STEPS: u64 = 3_000_000;

/// Everyday edits. A capital stands for a term that both versions may have.
const EDITS: [&str; 14] = [
    "SubClassOf(A ObjectSomeValuesFrom(:n A))",
    "SubClassOf(A ObjectSomeValuesFrom(:n :N)) SubClassOf(:N A)",
    "SubClassOf(A ObjectExactCardinality(1 :n A))",
    "SubClassOf(A ObjectAllValuesFrom(:n A))",
    "EquivalentClasses(A ObjectIntersectionOf(A ObjectSomeValuesFrom(:n A)))",
    "InverseObjectProperties(:n :m) SubClassOf(A ObjectSomeValuesFrom(:m A))",
    "ObjectPropertyDomain(:n A)",
    "ObjectPropertyRange(:n A) FunctionalObjectProperty(:n)",
    "SubClassOf(A DataHasValue(:d V)) FunctionalDataProperty(:d)",
    "EquivalentClasses(:N ObjectOneOf(:i :j)) SubClassOf(:N A)",
    "ClassAssertion(A :i) ObjectPropertyAssertion(:r :i I)",
    "ObjectPropertyAssertion(:r I _:y) ClassAssertion(:N _:y) DataPropertyAssertion(:p _:y V)",
    "DataPropertyAssertion(:p I \"v\"^^:foreign)",
    "DataPropertyRange(:p :foreign)",
];

struct Pair {
    store: Store,
    /// The texts and the logical axioms of old and of new.
    texts: [String; 2],
    axioms: [Vec<Id>; 2],
    ontologies: [crate::model::Ontology; 2],
    signature: Vec<Id>,
    /// Statements that count if they are over the signature.
    statements: Vec<Id>,
}

fn everyday_edit(generator: &mut Generator) -> String {
    let template = EDITS[generator.below(EDITS.len())];
    let fill = |piece: &str| {
        let word = piece.trim_end_matches([' ', ')', '(']);
        let drawn = match word {
            "A" => CLASSES[generator.below(3)],
            "I" => INDIVIDUALS[generator.below(2)],
            "V" => ["\"1\"^^xsd:integer", "\"2\"^^xsd:integer"][generator.below(2)],
            _ => word,
        };
        format!("{drawn}{}", &piece[word.len()..])
    };
    template.split_inclusive([' ', ')', '(']).map(fill).collect()
}

/// Inclusions in EL over the generator's names, and what its anonymous individuals may amount to.
fn statements(texts: &[String; 2]) -> String {
    let mut sides: Vec<String> = CLASSES[..3].iter().map(|&it| it.to_owned()).collect();
    sides.extend(["owl:Thing", ":A", ":B"].map(|it| format!("ObjectSomeValuesFrom(:r {it})")));
    let pairs = [":A :B", ":A :C", ":B :C"].map(|it| format!("ObjectIntersectionOf({it})"));
    let mut text = String::new();
    for below in sides.iter().chain(&pairs) {
        for above in sides.iter().map(String::as_str).chain(["owl:Nothing"]) {
            text += &format!("SubClassOf({below} {above})\n");
        }
    }
    for individual in &INDIVIDUALS[..2] {
        text.extend(CLASSES.map(|class| format!("ClassAssertion({class} {individual})\n")));
        text += &format!("ObjectPropertyAssertion(:r :a {individual})\n");
        for value in ["\"1\"^^xsd:integer", "\"2\"^^xsd:integer"] {
            let stated = format!(
                "(:r {individual} _:y) ClassAssertion(:N _:y) DataPropertyAssertion(:p _:y {value})"
            );
            if texts.iter().filter(|text| text.contains("_:y")).count() == 1
                && texts.concat().contains(&stated)
            {
                text += &format!(
                    "ClassAssertion(ObjectSomeValuesFrom(:r DataHasValue(:p {value})) {individual})\n"
                );
            }
        }
    }
    text
}

impl Pair {
    fn random(seed: u64) -> Pair {
        let generator = &mut Generator::new(seed);
        let mut shared = generator.ontology();
        shared.drain(..generator.below(shared.len()));
        let edits = |generator: &mut Generator, most: usize| -> Vec<String> {
            let edit = |generator: &mut Generator| match seed % 2 {
                0 => generator.axiom(),
                _ => everyday_edit(generator),
            };
            (0..generator.below(most + 1)).map(|_| edit(generator)).collect()
        };
        let texts = [edits(generator, 1), edits(generator, 3)].map(|own| {
            let whole = document(&[&shared[..], &own].concat());
            whole[whole.find("Declaration").unwrap()..whole.len() - 2].to_owned()
        });
        let (mut store, old, new) = versions(&texts[0], &texts[1]);
        let (mut signature, in_new) = (old.all_terms(&store), new.all_terms(&store));
        let unwatched = [0, 0, 25][generator.below(3)];
        signature.retain(|term| in_new.contains(term) && !generator.chance(unwatched));
        let statements = version(&mut store, &statements(&texts)).logical_axioms(&store);
        let axioms = [&old, &new].map(|it| it.logical_axioms(&store));
        Pair { store, texts, axioms, ontologies: [old, new], signature, statements }
    }

    fn compare(&mut self, budget: u64) -> Comparison {
        let ([old, new], options) = (&self.ontologies, Options { budget, ..Options::default() });
        compare(&mut self.store, old, new, &self.signature, &options)
    }

    fn is_refuted(&self, way: usize, axiom: Id) -> bool {
        [1, 2, 3]
            .iter()
            .any(|&size| Models::new(&self.store, &self.axioms[way], size, 2).exist(axiom))
    }

    fn is_named(&self, axiom: Id) -> bool {
        super::anonymous::anonymous_in(&self.store, axiom).is_empty()
    }

    fn counts(&self, axiom: Id) -> bool {
        let is_known = |&term: &Id| match self.store.op(term) {
            Op::Datatype => true,
            _ => term <= Id::NOTHING || self.signature.contains(&term),
        };
        self.is_named(axiom) && self.store.entities(axiom).iter().all(is_known)
    }

    fn show(&self, seed: u64, axiom: Id) -> String {
        let stated = self.texts.each_ref().map(|text| {
            text.lines().filter(|it| !it.starts_with("Decl")).collect::<Vec<_>>().join("\n")
        });
        let watched: Vec<&str> =
            self.signature.iter().map(|&it| &self.store.text(it)[19..]).collect();
        let axiom = crate::syntax::functional::axiom(&self.store, axiom);
        format!(
            "seed {seed}: {axiom}\nold:\n{}\nnew:\n{}\nwatched: {watched:?}",
            stated[0], stated[1]
        )
    }
}

#[test]
fn nothing_is_called_the_same_or_said_to_follow_without_being_so() {
    let (mut proved_same, mut witnesses) = (0, 0);
    for seed in seeds(0..600) {
        let mut pair = Pair::random(seed);
        let result = pair.compare(STEPS);
        let edits = result.edits.iter().filter(|edit| edit.kind == AxiomKind::Logical);
        let mut reasoners = pair.axioms.each_ref().map(|it| dl::Reasoner::new(&pair.store, it));
        let mut entails =
            |way: usize, axiom| reasoners[way].entails(&pair.store, axiom, &mut Budget::new(STEPS));
        for (way, direction) in [&result.lost, &result.gained].into_iter().enumerate() {
            let own: Vec<&Edit> =
                edits.clone().filter(|edit| edit.change as usize == way).collect();
            for edit in
                own.iter().filter(|it| it.effect == Effect::Follows && pair.is_named(it.axiom))
            {
                assert!(!pair.is_refuted(1 - way, edit.axiom), "{}", pair.show(seed, edit.axiom));
            }
            let confirmed = direction.witnesses.iter().filter(|it| it.unconfirmed.is_none());
            for example in confirmed.filter_map(|it| it.example).take(3) {
                let is_true = !pair.is_refuted(way, example) && !entails(1 - way, example).is_yes();
                assert!(is_true, "{}", pair.show(seed, example));
                witnesses += 1;
            }
            if direction.differs() == Some(false)
                && own.iter().any(|it| it.effect != Effect::Follows)
            {
                let statements =
                    pair.statements.iter().copied().chain(own.iter().map(|it| it.axiom));
                for it in statements.filter(|&it| pair.counts(it)) {
                    let differs = entails(way, it).is_yes() && entails(1 - way, it) == Answer::No;
                    assert!(!differs, "called the same, {}", pair.show(seed, it));
                }
                proved_same += 1;
            }
        }
    }
    let cases = seeds(0..600).count();
    assert!(proved_same * 20 > cases && witnesses * 2 > cases, "{proved_same} {witnesses}");
}

#[test]
fn a_smaller_budget_may_leave_a_question_open_and_never_gives_another_answer() {
    let mut left_open = 0;
    for seed in seeds(0..600) {
        let mut pair = Pair::random(seed);
        let budget = (1 << Generator::new(!seed).below(15)) - 1;
        let (full, small) = (pair.compare(STEPS), pair.compare(budget));
        let case = format!("budget {budget}, {}", pair.show(seed, Id::THING));
        let agree =
            |one: Option<bool>, other: Option<bool>| one.zip(other).is_none_or(|(a, b)| a == b);
        let proved = |way: &Direction| match way.differs() {
            Some(true) if way.witnesses.iter().all(|it| it.unconfirmed.is_some()) => None,
            differs => differs,
        };
        for (full, small) in [(&full.lost, &small.lost), (&full.gained, &small.gained)] {
            assert!(agree(proved(full), proved(small)), "{case}");
        }
        for (full, small) in full.consistency.iter().zip(&small.consistency) {
            assert!(agree(full.known(), small.known()), "{case}");
        }
        let is_settled = [&full.lost, &full.gained].iter().all(|way| way.undecided.is_empty());
        for (full, small) in full.edits.iter().zip(&small.edits).filter(|_| is_settled) {
            assert!(small.effect != Effect::Follows || full.effect == Effect::Follows, "{case}");
        }

        let emptied =
            |it: &Comparison| [it.unsatisfiable.clone(), it.empty_properties.clone()].concat();
        let is_open = |term: Id| {
            let mut open = small.gained.undecided.iter().filter(|open| open.is_harm());
            open.any(|open| open.term == Some(term) || open.term == Some(Id::THING))
        };
        let is_void = |it: &Comparison| it.consistency.iter().any(|it| it.known() == Some(false));
        if full.consistency.each_ref().map(Consistency::known) == [Some(true), Some(false)] {
            assert!(is_void(&small) || is_open(Id::THING), "{case}");
        } else if !is_void(&full) {
            for found in emptied(&full) {
                let is_told = emptied(&small).iter().any(|it| it.class == found.class);
                assert!(is_told || is_open(found.class), "{case}");
            }
            for found in emptied(&small).iter().filter(|it| it.unconfirmed.is_none() && is_settled)
            {
                assert!(emptied(&full).iter().any(|it| it.class == found.class), "{case}");
            }
            for found in &full.equivalences {
                let mut told = small.equivalences.iter().flat_map(|it| &it.classes);
                let is_told = told.any(|class| found.classes.contains(class));
                assert!(is_told || found.classes.iter().any(|&it| is_open(it)), "{case}");
            }
        }
        left_open += usize::from(small.verdict() == Verdict::Undecided && is_settled);
    }
    assert!(left_open * 20 > seeds(0..600).count(), "{left_open}");
}
