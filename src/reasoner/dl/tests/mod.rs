//! The reasoner against two things that share no code with it, on seeded random ontologies.
//!
//! A model refutes a wrong "inconsistent" or "follows". The opposite answers must be borne out by a
//! model, which for ontologies this small is small too, or in one case of a hundred infinite. Those
//! few are counted. Long runs ask HermiT, which needs Java: see `benches/README.md`.

mod circuit;
pub mod generate;
mod lists;
pub mod models;
#[path = "../../../../benches/hermit/oracle.rs"]
mod oracle;
mod saturated;
mod shrink;

use std::collections::BTreeSet;
use std::ops::Range;

use generate::{Generator, document};
use models::Models;
use oracle::Oracle;
use shrink::shrink;

use super::Reasoner;
use crate::model::{Id, Op, Store, testing};
use crate::reasoner::{Budget, profile};

const STEPS: u64 = 300_000;
const QUESTIONS: usize = 8;
const TIGHTENINGS: u64 = 10;
/// Consistency is asked as whether this follows.
const ABSURD: &str = "SubClassOf(owl:Thing owl:Nothing)";
/// The sizes of the models that are looked for when none should exist, and when one should.
const SIZES_TO_REFUTE: [usize; 3] = [1, 2, 4];
const SIZES_TO_CONFIRM: [usize; 6] = [1, 2, 3, 4, 6, 8];

/// `SEEDS=1000..9000` picks other cases.
pub fn seeds(default: Range<u64>) -> Range<u64> {
    let Ok(given) = std::env::var("SEEDS") else { return default };
    let (start, end) = given.split_once("..").expect("SEEDS=start..end");
    start.parse().unwrap()..end.parse().unwrap()
}

/// Questions, and then the axioms that they are put to.
struct Case {
    lines: Vec<String>,
    store: Store,
    questions: Vec<Id>,
    axioms: Vec<Id>,
}

impl Case {
    fn random(seed: u64) -> Case {
        let mut generator = Generator::new(seed);
        let mut lines = vec![ABSURD.to_owned()];
        lines.extend((1..QUESTIONS).map(|_| generator.question()));
        lines.extend(generator.ontology());
        // Every other case is tightened for as long as a class has members. Then much follows.
        for _ in 0..seed % 2 * TIGHTENINGS {
            let axiom = generator.axiom();
            let probe = ["SubClassOf(:A owl:Nothing)".to_owned(), axiom.clone()];
            if Case::new(&[&probe, &lines[QUESTIONS..]].concat(), 1).answers() == [Some(false)] {
                lines.push(axiom);
            }
        }
        Case::new(&lines, QUESTIONS)
    }

    /// With `:r` for `:t`, so that properties can be both counted and chained.
    fn unrestricted(seed: u64) -> Case {
        let lines = Case::random(seed)
            .lines
            .into_iter()
            .map(|line| line.replace(":t)", ":r)").replace(":t ", ":r "));
        Case::new(&lines.collect::<Vec<_>>(), QUESTIONS)
    }

    fn new(lines: &[String], questions: usize) -> Case {
        let mut store = Store::default();
        let axioms =
            testing::version(&mut store, &lines[questions..].join("\n")).logical_axioms(&store);
        let asked = testing::version(&mut store, &lines[..questions].join("\n")).statements;
        let questions = asked.iter().map(|statement| statement.axiom).collect();
        Case { lines: lines.to_vec(), store, questions, axioms }
    }

    fn stated(&self) -> &[String] {
        &self.lines[self.questions.len()..]
    }

    /// Whether each question follows. One reasoner takes them all, as it does in use.
    fn answers(&self) -> Vec<Option<bool>> {
        let mut reasoner = Reasoner::new(&self.store, &self.axioms);
        let answer = |(&question, line): (&Id, &String)| {
            let budget = &mut Budget::new(STEPS);
            if line == ABSURD {
                reasoner.is_consistent(&self.store, budget).known().map(|consistent| !consistent)
            } else {
                reasoner.entails(&self.store, question, budget).known()
            }
        };
        self.questions.iter().zip(&self.lines).map(answer).collect()
    }

    /// Whether each question holds in all small models. The search goes further for those that are
    /// said not to follow.
    fn by_models(&self, answers: &[Option<bool>]) -> Vec<Option<bool>> {
        let mut follows = vec![true; answers.len()];
        for size in SIZES_TO_CONFIRM {
            let is_open = |&at: &usize| {
                follows[at] && (answers[at] == Some(false) || SIZES_TO_REFUTE.contains(&size))
            };
            let open: Vec<usize> = (0..answers.len()).filter(is_open).collect();
            if !open.is_empty() {
                // A domain can be held small by nominals, and still need many data values.
                for copies in [2, 7] {
                    let mut models = Models::new(&self.store, &self.axioms, size, copies);
                    open.iter().for_each(|&at| follows[at] &= !models.exist(self.questions[at]));
                    if !open.iter().any(|&at| follows[at] && answers[at] == Some(false)) {
                        break;
                    }
                }
            }
        }
        let verdict = |(at, follows): (usize, bool)| {
            let may_miss = answers[at] == Some(false) && self.may_need_infinite_model(at);
            (!follows || !may_miss).then_some(follows)
        };
        follows.into_iter().enumerate().map(verdict).collect()
    }

    /// Inverses and counting together can leave a question none but infinite counter-models. Then
    /// it proves nothing that no small one is found.
    fn may_need_infinite_model(&self, question: usize) -> bool {
        let has = |words: &[&str]| {
            let mut lines = self.stated().iter().chain([&self.lines[question]]);
            lines.any(|line| words.iter().any(|word| line.contains(word)))
        };
        has(&["Inverse", "Symmetric"]) && has(&["Cardinality", "Functional"])
    }

    fn by_hermit(&self, oracle: &mut Oracle) -> Vec<Option<bool>> {
        let asked: Vec<&str> =
            self.lines[..self.questions.len()].iter().map(String::as_str).collect();
        let (consistent, answers) = oracle.ask(&document(self.stated()), &asked);
        let answer =
            |(line, answer)| if line == ABSURD { consistent.map(|it| !it) } else { answer };
        asked.into_iter().zip(answers).map(answer).collect()
    }
}

#[derive(Debug, Default)]
struct Tally {
    inconsistent: usize,
    /// In a consistent ontology.
    follow: usize,
    do_not_follow: usize,
    unknown: usize,
    unknown_to_peer: usize,
    /// Each is shrunk.
    disagreements: usize,
}

/// Holds the reasoner against a peer, which is told its answers, and prints where they disagree.
fn compare(
    seeds: impl Iterator<Item = u64>,
    random: fn(u64) -> Case,
    mut peer: impl FnMut(&Case, &[Option<bool>]) -> Vec<Option<bool>>,
) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds {
        let case = random(seed);
        let answers = std::panic::catch_unwind(|| case.answers());
        let answers = answers.unwrap_or_else(|_| panic!("seed {seed}:\n{}", case.lines.join("\n")));
        let expected = peer(&case, &answers);
        for (at, pair) in answers.iter().zip(&expected).enumerate() {
            match pair {
                (None, _) => {
                    println!("seed {seed}: no answer to {}", case.lines[at]);
                    tally.unknown += 1;
                }
                (_, None) => tally.unknown_to_peer += 1,
                (&Some(answer), &Some(expected)) if answer != expected => {
                    println!("seed {seed}: disagreement on {}", case.lines[at]);
                    let lines = [&case.lines[at..=at], case.stated()].concat();
                    let small = shrink(lines, 1, |lines| {
                        let case = Case::new(lines, 1);
                        case.answers() == [Some(answer)]
                            && peer(&case, &[Some(answer)]) == [Some(expected)]
                    });
                    let said = if answer { "follows" } else { "does not follow" };
                    println!("the peer denies that the first line {said}:\n{}\n", small.join("\n"));
                    tally.disagreements += 1;
                    break;
                }
                (Some(true), _) if answers[0] == Some(true) => {
                    tally.inconsistent += usize::from(at == 0)
                }
                (Some(true), _) => tally.follow += 1,
                (Some(false), _) => tally.do_not_follow += 1,
            }
        }
    }
    println!("{tally:?}");
    tally
}

const CASES: Range<u64> = 0..400;

#[test]
fn answers_agree_with_small_models() {
    let cases = seeds(CASES).count();
    let tally = compare(seeds(CASES), Case::random, Case::by_models);
    assert_eq!(tally.disagreements, 0);
    assert!(tally.unknown * 100 <= cases, "{tally:?}");
    assert!(tally.unknown_to_peer * 50 <= tally.do_not_follow, "{tally:?}");
    assert!(
        tally.inconsistent * 20 > cases && tally.follow > cases && tally.do_not_follow > cases,
        "{tally:?}"
    );
}

#[test]
fn outside_owl_2_dl_an_answer_is_right_or_unknown() {
    let tally = compare(seeds(0..300).step_by(2), Case::unrestricted, Case::by_models);
    assert_eq!(tally.disagreements, 0);
    assert!(tally.unknown > 0 && tally.unknown < tally.do_not_follow, "{tally:?}");
}

#[test]
#[ignore = "needs Java, and ROBOT_JAR"]
fn answers_agree_with_hermit() {
    let jar = std::env::var_os("ROBOT_JAR").expect("ROBOT_JAR names ROBOT's jar");
    let mut oracle = Oracle::start(jar.as_ref()).unwrap();
    let tally = compare(seeds(CASES), Case::random, |case, answers| {
        let (by_hermit, mut by_models) = (case.by_hermit(&mut oracle), None);
        // HermiT has faults too. Where the small models side with the reasoner, it is outvoted.
        let upheld = |(at, answer): (usize, Option<bool>)| {
            answer.filter(|_| {
                answer == answers[at]
                    || by_models.get_or_insert_with(|| case.by_models(answers))[at] != answers[at]
            })
        };
        by_hermit.into_iter().enumerate().map(upheld).collect()
    });
    assert_eq!(tally.disagreements, 0);
    assert!(tally.unknown_to_peer < tally.follow, "{tally:?}");
}

#[test]
fn the_cases_state_and_ask_all_of_owl_2_dl_and_stay_within_it() {
    let (mut stated, mut asked) = (BTreeSet::new(), BTreeSet::new());
    for case in CASES.step_by(2).map(Case::random) {
        assert_eq!(profile::restricted(&case.store, &case.axioms), [], "{:#?}", case.lines);
        for (ops, mut todo) in [(&mut stated, case.axioms), (&mut asked, case.questions)] {
            while let Some(id) = todo.pop() {
                ops.insert(case.store.op(id));
                todo.extend(case.store.args(id));
            }
        }
    }
    // The constructors and the logical axioms are each an unbroken run of variants.
    for (first, last) in
        [(Op::ObjectInverseOf, Op::Facet), (Op::SubClassOf, Op::NegativeDataPropertyAssertion)]
    {
        for ops in [&stated, &asked] {
            assert_eq!(
                ops.range(first..=last).count(),
                last as usize - first as usize + 1,
                "{ops:?}"
            );
        }
    }
    assert!(stated.contains(&Op::AnonymousIndividual));
}
