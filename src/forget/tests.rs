use proptest::prelude::*;

use super::*;
use crate::difference::tests::chains::{SHORTER, chain};
use crate::difference::tests::language;
use crate::difference::tests::oracle::{self, Model};
use crate::difference::tests::random::config;
use crate::extract::check::with_terms_of;
use crate::locality::testing::*;

fn options(keep_helpers: bool) -> Options {
    let (namespace, budget) =
        ("http://example.org/t#helper".into(), crate::difference::Options::DEFAULT_BUDGET);
    Options { limit: Options::DEFAULT_LIMIT, keep_helpers, namespace, budget }
}

/// Forgets, and holds the result to all that an interpolant promises.
fn checked(
    store: &mut Store,
    text: &str,
    signature: &str,
    options: &Options,
) -> Result<Interpolant, Refusal> {
    let (all, signature) = (axioms(store, text), terms(store, signature));
    let result = forget(store, &all, &signature, options)?;
    let shown = show(store, &result.axioms).join("\n");
    let (is_el, is_regular) = (language::is_el(store, &all), language::is_regular(store, &all));
    let is_reasoned = is_el && is_regular;
    // A chain that is irregular in the source can be regular in its module, and so count only there.
    let source =
        if is_regular { all.clone() } else { extract::extract(store, &all, &signature).axioms };
    let outcome = check(store, &source, &result.axioms, &signature, options.budget);
    let is_partial = matches!(outcome, Check::Partly(_)) && !is_reasoned;
    // The difference is not complete where ranges or chains differ.
    let is_open = outcome == Check::Unsettled && (text.contains("Range") || text.contains("Chain"));
    assert!(outcome == Check::Proved || is_partial || is_open, "{outcome:?} for\n{shown}");
    if signature.len() < 10 && is_el {
        for concept in oracle::concepts(store, [&all, &result.axioms], &signature) {
            let [old, new] = [&all, &result.axioms].map(|axioms| Model::of(store, axioms, concept));
            // What an irregular chain gives may be lost, but nothing is ever gained.
            let is_right = new.is_covered_by(&old, &signature)
                && (!is_regular || old.is_covered_by(&new, &signature));
            assert!(is_right, "{:?} differs in\n{shown}", show(store, &[concept]));
        }
    }
    let is_helper = |term: &Id| result.obstacles.iter().any(|obstacle| obstacle.helper == *term);
    let used = with_terms_of(store, &result.axioms, &[]);
    assert!(used.iter().all(|term| signature.contains(term) || is_helper(term)), "{shown}");
    for &axiom in &result.axioms {
        let others: Vec<Id> =
            result.axioms.iter().copied().filter(|&other| other != axiom).collect();
        let mut reasoner = Reasoner::new(store, &others);
        assert!(
            !is_reasoned || !reasoner.proves(store, axiom),
            "{:?} is redundant in\n{shown}",
            show(store, &[axiom])
        );
    }
    Ok(result)
}

#[track_caller]
fn assert_interpolant(text: &str, signature: &str, expected: &str) {
    let store = &mut Store::default();
    let result = checked(store, text, signature, &options(false)).unwrap();
    let expected = axioms(store, expected);
    assert_eq!(show(store, &result.axioms), show(store, &expected));
}

/// The terms in the way must be these, and helpers must get round them.
#[track_caller]
fn assert_refused(text: &str, signature: &str, in_the_way: &str, reason: Reason) {
    let store = &mut Store::default();
    let refusal = checked(store, text, signature, &options(false)).unwrap_err();
    let mut found: Vec<Id> = refusal.obstacles.iter().flat_map(|it| it.terms.clone()).collect();
    let mut expected = terms(store, in_the_way);
    found.sort();
    expected.sort();
    assert_eq!(show(store, &found), show(store, &expected));
    assert!(refusal.obstacles.iter().all(|obstacle| obstacle.reason == reason));
    let helped = checked(store, text, signature, &options(true)).unwrap();
    assert_eq!(helped.obstacles.len(), refusal.obstacles.len());
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn an_acyclic_terminology_always_has_an_interpolant(text in acyclic_terminology(), signature in signature()) {
        prop_assert!(checked(&mut Store::default(), &text, &signature, &options(false)).is_ok());
    }

    #[test]
    fn with_helpers_every_ontology_has_one(text in general_ontology(), signature in signature()) {
        let result = checked(&mut Store::default(), &text, &signature, &options(true)).unwrap();
        prop_assert!(result.obstacles.iter().all(|obstacle| !obstacle.terms.is_empty()));
    }

    #[test]
    fn a_tight_limit_costs_helpers_but_no_entailment(text in general_ontology(), signature in signature(), limit in 0..24u64) {
        let outcome = checked(&mut Store::default(), &text, &signature, &Options { limit, ..options(true) });
        prop_assert!(outcome.err().is_none_or(|refusal| refusal.is_hopeless));
    }

    #[test]
    fn axioms_outside_el_do_not_spoil_the_rest(el in general_ontology(), other in expressive_ontology(), signature in signature()) {
        let text = format!("{el};{other}");
        prop_assert!(checked(&mut Store::default(), &text, &signature, &options(true)).is_ok());
    }
}

#[test]
fn a_forgotten_cycle_has_no_finite_interpolant() {
    assert_refused("Sub(:A :B); Sub(:B Some(:r :B))", "A r", "B", Reason::Endless);
    assert_refused("Sub(:A0 :B); Sub(:B And(:A1 Some(:r :B)))", "A0 A1 r", "B", Reason::Endless);
    assert_refused("Sub(:A :B); Sub(Some(:r :B) :B); Sub(:B :C)", "A C r", "B", Reason::Endless);
}

#[test]
fn a_cycle_that_the_signature_can_follow_is_no_obstacle() {
    assert_interpolant("Sub(:A :B); Sub(:B Some(:r :B))", "A", "");
    assert_interpolant("Sub(:A :B); Sub(:B Some(:r :A))", "A r", "Sub(:A Some(:r :A))");
    assert_interpolant(
        "Sub(:A :B); Sub(:B Some(:r :B)); Sub(Some(:r owl:Thing) :B)",
        "A r",
        "Sub(:A Some(:r Some(:r owl:Thing))); ObjectPropertyDomain(:r Some(:r Some(:r owl:Thing)))",
    );
}

/// `A ≡ B1 ⊓ … ⊓ Bn` with n classes below each `Bi`, and the signature of all but the `Bi`.
fn family(n: usize) -> [String; 3] {
    let middle: Vec<String> = (0..n).map(|i| format!("B{i}")).collect();
    let pairs = || (0..n * n).map(|at| (format!("A{at}"), at / n));
    let below: String = pairs().map(|(class, i)| format!("Sub(:{class} :B{i});")).collect();
    let signature: String = pairs().map(|(class, _)| class + " ").collect();
    [format!("{below} Same(:A And(:{}))", middle.join(" :")), signature + "A", middle.join(" ")]
}

#[test]
fn the_exponential_family_has_n_to_the_n_axioms() {
    let [text, signature, _] = family(3);
    let result = checked(&mut Store::default(), &text, &signature, &options(false)).unwrap();
    assert_eq!(result.axioms.len(), 27);
    let [text, signature, middle] = family(12);
    assert_refused(&text, &signature, &middle, Reason::TooLarge);
}

#[test]
fn an_exponential_concept_is_refused() {
    let level = |i: usize| format!("Same(:B{} And(Some(:r :B{i}) Some(:s :B{i})));", i + 1);
    let text = (0..40).map(level).collect::<String>() + "Same(:A :B40)";
    let refusal = checked(&mut Store::default(), &text, "A B0 r s", &options(false)).unwrap_err();
    assert!(!refusal.obstacles.is_empty() && !refusal.is_hopeless);
}

#[test]
fn definitions_stay_definitions() {
    assert_interpolant(
        "Same(:A And(:B :X)); Same(:X Some(:r :Y)); Same(:Y And(:C :D)); Sub(:E :A); Sub(:E :B)",
        "A B C D E r",
        "Same(:A And(:B Some(:r And(:C :D)))); Sub(:E :A)",
    );
}

#[test]
fn disjointness_domains_and_ranges_pass_through() {
    assert_interpolant(
        "Sub(:A :X); Sub(:B :Y); DisjointClasses(:X :Y); ObjectPropertyRange(:r :X); Sub(:X :C)",
        "A B C r",
        "Sub(:A :C); DisjointClasses(:A :B); ObjectPropertyRange(:r :C); Sub(Some(:r :B) owl:Nothing)",
    );
    assert_refused("ObjectPropertyRange(:r :X); Sub(And(:X :A) :B)", "A B r", "X", Reason::Range);
}

#[test]
fn chains_pass_through_forgotten_properties() {
    let chain = |a, b, sup| format!("SubObjectPropertyOf(ObjectPropertyChain(:{a} :{b}) :{sup});");
    assert_interpolant(
        &(chain("r", "h", "s") + "Sub(:A Some(:h :B)); SubObjectPropertyOf(:t :h)"),
        "A B r s t",
        &(chain("r", "t", "s") + "Sub(Some(:r :A) Some(:s :B))"),
    );
    let text = chain("h", "h", "h") + "SubObjectPropertyOf(:r :h); SubObjectPropertyOf(:h :s)";
    assert_refused(&text, "r s", "h", Reason::Endless);
}

#[test]
fn axioms_outside_the_language_stay_or_are_listed() {
    let store = &mut Store::default();
    let lost = "InverseObjectProperties(:r :h); InverseObjectProperties(:h :s)";
    let text = format!(
        "{lost}; SymmetricObjectProperty(:r); Sub(:A :X); Sub(:X ObjectAllValuesFrom(:r :B))"
    );
    let result = checked(store, &text, "A B r s", &options(false)).unwrap();
    let kept = axioms(store, "SymmetricObjectProperty(:r); Sub(:A ObjectAllValuesFrom(:r :B))");
    assert_eq!(show(store, &result.axioms), show(store, &kept));
    assert!(axioms(store, lost).iter().all(|axiom| result.left_out.contains(axiom)));
}

#[test]
fn a_long_chain_is_forgotten_whole_or_refused_for_its_depth() {
    for step in ["SubClassOf(:A# :A+)", "SubObjectPropertyOf(:r# :r+)"] {
        let store = &mut Store::default();
        let all = chain(store, step)[..SHORTER].to_vec();
        let ends = [store.args(all[0])[0], store.args(all[SHORTER - 1])[1]];
        let result = forget(store, &all, &ends, &options(false)).unwrap();
        assert_eq!(result.axioms, [store.node(store.op(all[0]), &ends)]);
        assert_eq!(check(store, &all, &result.axioms, &ends, 0), Check::Proved);
    }
    let store = &mut Store::default();
    let all = chain(store, "SubClassOf(:A# :A+)");
    let kept: Vec<Id> = all.iter().step_by(2).map(|&step| store.args(step)[0]).collect();
    assert!(forget(store, &all, &kept, &options(true)).unwrap_err().is_too_deep);
}
