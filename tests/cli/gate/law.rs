//! What the hook let through, CI lets through; and an acceptance covers only what its author was shown.
//!
//! The random histories are of subclass axioms between names, whose consequences are paths in a graph.
//! So the test knows by itself which commits change the meaning.

use std::collections::BTreeSet;

use super::{FILE, text};
use crate::common::{Random, Sandbox, assert_has};

/// Each way in which CI can meet the branch `topic`, as a line of shell that ends in its check.
const AS_IT_IS: &str = "git owl check main...topic";
const SQUASHED: &str = "git owl check main...$(git commit-tree -p main -m all topic^{tree})";
const REBASED: &str = "git checkout -q main && sed 's/^)/SubClassOf(:Y :Z)\\n)/' a.ofn > b && \
    mv b a.ofn && git commit -qam other && git rebase -q main topic && git owl check main...topic";

fn on_topic(axioms: &[&str]) -> Sandbox {
    let repo = Sandbox::gated(axioms);
    repo.sh("git checkout -qb topic").ok();
    repo
}

#[track_caller]
fn passes_every_way(repo: &Sandbox) {
    for line in [AS_IT_IS, SQUASHED, REBASED, SQUASHED] {
        repo.sh(line).ok();
    }
}

/// Keeps the lines that a rebase changes away from those that the branch does.
const LAST: [&str; 2] = ["Declaration(Class(:V))", "Declaration(Class(:W))"];

fn with_end<'a>(axioms: &[&'a str]) -> Vec<&'a str> {
    [axioms, &LAST].concat()
}

#[test]
fn an_edit_that_was_harmless_when_it_was_made_stays_so() {
    let histories: [&[&[&str]]; 4] = [
        // A redundant axiom goes, and then what made it redundant.
        &[&["A<B", "B<C", "A<C"], &["A<B", "B<C"], &["A<B"]],
        // A new term gets a child that is not new.
        &[&[], &["N<A"], &["N<A", "B<N"]],
        // An accepted axiom makes another redundant, and goes again.
        &[&["A<B"], &["A<B", "B<C"], &["A<B", "B<C", "A<C"], &["A<B", "A<C"]],
        // An accepted equivalence is put in other words.
        &[&[], &["EquivalentClasses(:A :B)"], &["A<B", "B<A"]],
    ];
    for history in histories {
        let repo = on_topic(&with_end(history[0]));
        for version in &history[1..] {
            repo.stage(&with_end(version));
            repo.sh("git commit -qm edit || (git owl accept -m why && git commit -qm edit)").ok();
        }
        passes_every_way(&repo);
    }
}

#[test]
fn the_same_edits_in_the_other_order_were_never_shown() {
    let repo = on_topic(&["A<B", "B<C", "A<C"]);
    repo.stage(&["A<B", "A<C"]).needs_accepting();
    repo.write(FILE, text(&["A<B"]));
    repo.commit("past the hook");
    // A later acceptance notes that edit, and does not cover it.
    repo.stage(&["A<B", "E<F"]).needs_accepting();
    for line in [AS_IT_IS, SQUASHED] {
        assert_has(&repo.is_blocked(line), "A SubClassOf C");
    }
}

#[test]
fn commits_that_do_harm_only_together_are_blocked() {
    let repo = on_topic(&["N<A"]);
    repo.stage(&[]).passes();
    repo.stage(&["N<B", "C<D"]).needs_accepting();
    repo.is_blocked(AS_IT_IS);

    // Each branch removes one of two axioms that make each other redundant.
    let [one, other] = ["A<B", "SubClassOf(:A ObjectIntersectionOf(:B :B owl:Thing))"];
    let repo = on_topic(&[one, LAST[0], LAST[1], other]);
    repo.stage(&[LAST[0], LAST[1], other]).passes();
    repo.stage(&["E<F", LAST[0], LAST[1], other]).needs_accepting();
    repo.sh("git checkout -q main").ok();
    repo.stage(&[one, LAST[0], LAST[1]]).passes();
    repo.sh("git rebase -q main topic").ok();
    for line in [AS_IT_IS, SQUASHED] {
        assert_has(&repo.is_blocked(line), "A SubClassOf B");
    }
}

#[test]
fn an_acceptance_of_the_first_release_counts_and_gets_its_order_from_the_history() {
    let repo = on_topic(&["A<B", "B<C", "A<C", "E|F", "D<E"]);
    repo.stage(&["A<B", "B<C", "E|F", "D<E"]).passes();
    repo.stage(&["A<B", "E|F", "D<E", "D<F", "Import(<http://example.org/absent>)"]).blocks();
    repo.put(".git-owl/accepted/old.yml", include_str!("../../fixtures/released/accepted.yml"));
    repo.passes();
    repo.sh(AS_IT_IS).ok();
    // That release did not note what came before, so a squash loses it.
    repo.follow(&repo.is_blocked(SQUASHED));
}

/// Subclass axioms. Each leads up the alphabet, so no classes become equivalent.
type Graph = BTreeSet<(u8, u8)>;

/// `x` and `y` stand between the declared classes, and exist only while an axiom names them.
const ORDER: &[u8] = b"AxBCyD";

fn consequences(graph: &Graph) -> Graph {
    let mut all = graph.clone();
    for &middle in ORDER {
        let below: Vec<u8> = all.iter().filter(|edge| edge.1 == middle).map(|e| e.0).collect();
        let above: Vec<u8> = all.iter().filter(|edge| edge.0 == middle).map(|e| e.1).collect();
        all.extend(below.iter().flat_map(|&sub| above.iter().map(move |&sup| (sub, sup))));
    }
    all.retain(|(sub, sup)| sub.is_ascii_uppercase() && sup.is_ascii_uppercase());
    all
}

fn file(graph: &Graph) -> String {
    let axioms = graph.iter().map(|&(sub, sup)| format!("{}<{}", sub as char, sup as char));
    let axioms: Vec<String> = axioms.collect();
    text(&with_end(&Vec::from_iter(axioms.iter().map(String::as_str))))
}

impl Random {
    /// Adds or removes one or two axioms between some names.
    fn edit(&mut self, graph: &Graph, names: &[u8]) -> Graph {
        let mut edited = graph.clone();
        for _ in 0..=self.below(2) {
            let sub = self.below(names.len() - 1);
            let edge = (names[sub], names[sub + 1 + self.below(names.len() - 1 - sub)]);
            if !edited.remove(&edge) {
                edited.insert(edge);
            }
        }
        edited
    }

    /// An edit that changes the meaning of the declared classes, or one that does not.
    fn edit_that(&mut self, changes: bool, graph: &Graph) -> Graph {
        let mut edits = std::iter::repeat_with(|| self.edit(graph, ORDER));
        let suits =
            |own: &Graph| own != graph && (consequences(own) != consequences(graph)) == changes;
        edits.find(suits).unwrap()
    }
}

/// `GIT_OWL_HISTORIES` asks for more than the few that run by default.
#[test]
fn random_histories_pass_as_they_are_squashed_and_rebased() {
    let count = std::env::var("GIT_OWL_HISTORIES").map_or(3, |count| count.parse().unwrap());
    for seed in 0..count {
        println!("seed {seed}");
        let mut random = Random(seed);
        let mut graph = (0..4).fold(Graph::new(), |graph, _| random.edit(&graph, b"ABCD"));
        let repo = Sandbox::gated(&[]);
        repo.write(FILE, file(&graph));
        repo.commit("start");
        repo.sh("git checkout -qb topic").ok();
        for _ in 0..7 {
            let changes = random.below(5) < 2;
            graph = random.edit_that(changes, &graph);
            repo.put(FILE, &file(&graph));
            // An edit can also change what the other two names mean.
            if repo.sh("git commit -qm edit").code == 0 {
                assert!(!changes, "the hook let a change of meaning through");
            } else {
                repo.sh("git owl accept -m why && git commit -qm edit").ok();
            }
            repo.sh(SQUASHED).ok();
        }
        passes_every_way(&repo);

        // One more change, past the hook, which no acceptance has named.
        let accepted = repo.sh("cat .git-owl/accepted/* || :").ok();
        let last = (0..50).map(|_| random.edit_that(true, &graph)).find(|last| {
            let named =
                |&(sub, sup): &(u8, u8)| format!("{} SubClassOf {}", sub as char, sup as char);
            last.symmetric_difference(&graph).all(|edge| !accepted.contains(&named(edge)))
        });
        if let Some(last) = last {
            repo.write(FILE, file(&last));
            repo.commit("past the hook");
            for line in [AS_IT_IS, SQUASHED] {
                repo.is_blocked(line);
            }
        }
    }
}
