use super::*;
use crate::syntax::functional;

/// Reads an axiom in which `:A` stands for a full IRI.
pub fn axiom(store: &mut Store, text: &str) -> Id {
    let spaced = text.replace('(', "( ").replace(')', " )");
    let word = |word: &str| match word.split_once(':') {
        Some(("", name)) => format!("<urn:t:{name}>"),
        Some(("owl", name)) => format!("<{}{name}>", crate::model::vocabulary::OWL),
        _ => word.replace("Some", "ObjectSomeValuesFrom").replace("And", "ObjectIntersectionOf"),
    };
    let text = spaced.split_whitespace().map(word).collect::<Vec<_>>().join(" ");
    functional::parse_axiom(store, &text).unwrap()
}

fn reasoner(axioms: &[&str]) -> (Store, Vec<Id>, Reasoner) {
    let mut store = Store::default();
    let axioms: Vec<Id> = axioms.iter().map(|text| axiom(&mut store, text)).collect();
    let reasoner = Reasoner::new(&store, &axioms);
    (store, axioms, reasoner)
}

#[track_caller]
fn check(axioms: &[&str], entailed: &[&str], not_entailed: &[&str]) {
    let (mut store, _, mut reasoner) = reasoner(axioms);
    for (queries, expected) in [(entailed, true), (not_entailed, false)] {
        for text in queries {
            let query = axiom(&mut store, text);
            assert_eq!(reasoner.proves(&store, query), expected, "{text}");
            assert_eq!(reasoner.justify(&store, query).is_some(), expected, "{text}");
        }
    }
}

#[test]
fn a_type_that_is_held_in_pieces_is_the_same_as_one_derived_whole() {
    const CLASSES: usize = 300;
    let mut texts = vec!["DisjointClasses(:C280 :C271)".to_owned()];
    for class in 1..CLASSES {
        let (parent, other) = (class - 1 - class % 3 % class, class * 7 % 41);
        texts.push(format!("SubClassOf(:C{class} And(:C{parent} Some(:r :V{other})))"));
        texts.push(format!("SubClassOf(And(:C{} Some(:r :V{other})) :D{class})", class / 2));
    }
    texts.push("SubClassOf(:C297 :C280)".to_owned());
    texts.push("SubClassOf(:C297 :C271)".to_owned());
    let (store, _, reasoner) = reasoner(&Vec::from_iter(texts.iter().map(String::as_str)));
    let Reasoner { concepts, saturation: mut shared, .. } = reasoner;
    let classes = Vec::from_iter(concepts.all().filter(|&it| concepts.name(it).is_some()));
    shared.prepare(&concepts, &classes, &[]);

    let nodes = Vec::from_iter(classes.iter().map(|&class| shared.node(&concepts, class)));
    let in_pieces = nodes.iter().filter(|&&node| shared.held(node).len() < shared.size(node));
    assert!(in_pieces.count() > CLASSES / 2);
    assert!(nodes.iter().any(|&node| shared.size(node) > 99 && shared.has(node, Concept::BOTTOM)));
    for (&class, node) in classes.iter().zip(nodes).rev() {
        let whole = Saturation::new(shared.rules(), Versions::NEW).type_of(&concepts, class);
        let name = store.text(concepts.name(class).unwrap());
        let found = Vec::from_iter(concepts.all().filter(|&atom| shared.has(node, atom)));
        assert_eq!((&found[..], shared.size(node)), (&whole[..], whole.len()), "{name}");
        assert_eq!(shared.atoms(node), &whole, "{name}");
    }
}

#[test]
fn cycles_reach_their_fixpoint() {
    check(
        &[
            "SubClassOf(:A Some(:r :B))",
            "SubClassOf(:B Some(:r :A))",
            "SubClassOf(Some(:r :A) :C)",
            "SubClassOf(Some(:r :C) :D)",
            "SubClassOf(Some(:r :D) :E)",
        ],
        &["SubClassOf(:A :D)", "SubClassOf(:B :E)", "SubClassOf(:A Some(:r Some(:r :D)))"],
        &["SubClassOf(:A :C)", "SubClassOf(:B :D)"],
    );
}

#[test]
fn chains_apply_on_both_sides() {
    check(
        &[
            "TransitiveObjectProperty(:p)",
            "SubObjectPropertyOf(ObjectPropertyChain(:in :p) :in)",
            "SubObjectPropertyOf(ObjectPropertyChain(:p :in) :in)",
            "SubObjectPropertyOf(:q :p)",
            "SubClassOf(Some(:in :A) :B)",
        ],
        &[
            "SubClassOf(Some(:q Some(:in Some(:p Some(:q :A)))) :B)",
            "SubClassOf(Some(:p Some(:in Some(:q :C))) Some(:in :C))",
            "SubObjectPropertyOf(ObjectPropertyChain(:q :q :q) :p)",
        ],
        &["SubClassOf(Some(:in Some(:in :A)) :B)", "TransitiveObjectProperty(:q)"],
    );
}

#[test]
fn ranges_reach_the_filler_and_emptiness_travels_back() {
    check(
        &[
            "SubObjectPropertyOf(:r :s)",
            "ObjectPropertyRange(:s :B)",
            "DisjointClasses(:B :C)",
            "SubClassOf(:A Some(:t Some(:r :C)))",
        ],
        &["SubClassOf(:A owl:Nothing)", "SubClassOf(:A :Z)", "ObjectPropertyRange(:r :B)"],
        &["SubClassOf(:C owl:Nothing)", "ObjectPropertyRange(:t :B)"],
    );
}

#[test]
fn opaque_expressions_keep_what_follows_from_their_form() {
    check(
        &[
            "EquivalentClasses(:U ObjectUnionOf(:A :B))",
            "SubClassOf(:N ObjectComplementOf(:A))",
            "SubClassOf(:M ObjectMinCardinality(2 :r :A))",
            "SubClassOf(:Z ObjectMinCardinality(0 :r :A))",
            "SubClassOf(:V ObjectHasValue(:r :i))",
        ],
        &[
            "SubClassOf(:M Some(:r :U))",
            "DisjointClasses(:N :A)",
            "SubClassOf(:V Some(:r owl:Thing))",
        ],
        &["SubClassOf(:U :A)", "SubClassOf(:Z Some(:r :A))"],
    );
}

#[test]
fn a_long_list_of_disjoint_classes_is_pairwise() {
    let names: Vec<String> = (0..40).map(|i| format!(":C{i}")).collect();
    check(
        &[&format!("DisjointClasses({})", names.join(" "))],
        &["DisjointClasses(:C0 :C39)", "DisjointClasses(:C7 :C8)"],
        &["SubClassOf(:C7 owl:Nothing)"],
    );
}

#[test]
fn irregular_chains_are_named_and_left_out() {
    let (_, axioms, reasoner) = reasoner(&[
        "SubObjectPropertyOf(ObjectPropertyChain(:r :s :r) :s)",
        "TransitiveObjectProperty(:r)",
        "SubClassOf(Some(:s :A) :B)",
    ]);
    assert_eq!(reasoner.unsupported(), [(axioms[0], Unsupported::IrregularChain)]);
}

#[test]
fn a_justification_has_no_needless_axiom() {
    let (mut store, axioms, mut reasoner) = reasoner(&[
        "SubClassOf(:A Some(:r :B))",
        "SubClassOf(:B :C)",
        "SubObjectPropertyOf(:r :s)",
        "SubClassOf(Some(:s :C) :D)",
        "TransitiveObjectProperty(:s)",
        "ObjectPropertyRange(:r :E)",
    ]);
    let query = axiom(&mut store, "SubClassOf(:A :D)");
    assert_eq!(reasoner.justify(&store, query).unwrap(), axioms[..4]);
}
