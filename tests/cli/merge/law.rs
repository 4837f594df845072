//! Seeded histories of a repository with three modules, joined by a merge, a rebase and a squash.
//!
//! The law: the command stops, or the repository has exactly both sides' edits. The model knows a
//! term by a number that no edit changes, and its writers and readers share no code with git-owl.
//! `MERGE_SEEDS=100..500` runs other seeds.

use std::collections::{BTreeMap, BTreeSet};

use crate::common::{Random, Sandbox};

const FILES: [&str; 3] = ["a.obo", "b.ttl", "c.ofn"];
const OBO: &str = "http://purl.obolibrary.org/obo/";
const SYNONYM: &str = "http://www.geneontology.org/formats/oboInOwl#hasExactSynonym";
const TERMS: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fact {
    Label,
    Synonym(usize),
    Parent(usize),
}

#[derive(Clone, Default)]
struct Model {
    /// The ID and the file of each term that there ever was.
    places: BTreeMap<usize, [usize; 2]>,
    facts: BTreeSet<(usize, Fact)>,
    /// Each comment's number, and its file.
    comments: BTreeSet<(usize, usize)>,
}

fn merged<T: Ord + Copy>([base, ours, theirs]: [&BTreeSet<T>; 3]) -> BTreeSet<T> {
    &(&(ours & theirs) | &(ours - base)) | &(theirs - base)
}

impl Model {
    fn base(random: &mut Random) -> Model {
        let mut model = Model::default();
        for term in 0..TERMS {
            model.places.insert(term, [term, term % FILES.len()]);
            model.facts.extend([(term, Fact::Label), (term, Fact::Synonym(term))]);
            model.facts.extend((term > 0).then(|| (term, Fact::Parent(random.below(term)))));
            model.comments.insert((term, term % FILES.len()));
        }
        model
    }

    /// One edit of a term among `terms`. `fresh` is a number that no other edit has.
    fn edit(&mut self, base: &Model, random: &mut Random, fresh: usize, manner: Manner) {
        let is_live = |term: &usize| self.facts.contains(&(*term, Fact::Label));
        let live: Vec<usize> = self.places.keys().copied().filter(is_live).collect();
        // Few terms are edited, so that the sides often meet.
        let (term, other) = (live[live.len() - 1 - random.below(4)], live[random.below(3)]);
        let kinds = if manner == Manner::Peaceful { 4 } else { 11 };
        match random.below(kinds) {
            0 => drop(self.facts.insert((other, Fact::Synonym(fresh)))),
            1 => drop(self.comments.insert((fresh, random.below(FILES.len())))),
            2 => self.comments.retain(|comment| comment.0 != other),
            3 | 4 => {
                let is_free = |id: &usize| self.places.values().all(|place| place[0] != *id);
                let next = (TERMS..).find(is_free).unwrap();
                let id =
                    if manner == Manner::Peaceful || random.below(2) == 0 { fresh } else { next };
                self.places.insert(fresh, [id, random.below(FILES.len())]);
                let parent = if manner == Manner::Peaceful { other } else { term };
                self.facts.extend([(fresh, Fact::Label), (fresh, Fact::Parent(parent))]);
            }
            5 => drop(self.facts.insert((term, Fact::Synonym(fresh)))),
            6 | 7 => {
                let is_old = |fact: &&(usize, Fact)| fact.0 == term && fact.1 != Fact::Label;
                let old: Vec<_> = base.facts.iter().filter(is_old).collect();
                old.get(random.below(2)).map(|fact| self.facts.remove(fact));
            }
            8 => self.facts.retain(|&(own, fact)| own != term && fact != Fact::Parent(term)),
            9 => self.places.get_mut(&term).unwrap()[0] = fresh,
            _ => self.places.get_mut(&term).unwrap()[1] = random.below(FILES.len()),
        }
    }

    /// What the repository must say, in order; `None` if no merge is right.
    fn merge([base, ours, theirs]: [&Model; 3]) -> Option<Vec<String>> {
        let mut result = Model {
            places: base.places.clone(),
            facts: merged([&base.facts, &ours.facts, &theirs.facts]),
            comments: merged([&base.comments, &ours.comments, &theirs.comments]),
        };
        let is_live = |term: &usize| result.facts.contains(&(*term, Fact::Label));
        for (term, [id, _]) in ours.places.iter().chain(&theirs.places) {
            let old = base.places.get(term).map(|place| place[0]);
            if old != Some(*id) {
                let earlier = result.places.insert(*term, [*id, 0]).map(|place| place[0]);
                if earlier != old && is_live(term) {
                    return None;
                }
            }
        }
        let live = result.places.iter().filter(|(term, _)| is_live(term));
        let ids: Vec<usize> = live.map(|(_, place)| place[0]).collect();
        (BTreeSet::from_iter(&ids).len() == ids.len()).then(|| result.lines())
    }

    fn lines(&self) -> Vec<String> {
        let id = |term: usize| self.places[&term][0];
        let line = |&(term, fact): &(usize, Fact)| match fact {
            Fact::Label => format!("T_{} term {term}", id(term)),
            Fact::Synonym(text) => format!("T_{} synonym {text}", id(term)),
            Fact::Parent(parent) => format!("T_{} T_{}", id(term), id(parent)),
        };
        let comments = self.comments.iter().map(|(number, _)| format!("remark {number}"));
        let mut lines: Vec<String> = self.facts.iter().map(line).chain(comments).collect();
        lines.sort();
        lines
    }

    fn text(&self, file: usize) -> String {
        let mut text = [
            format!("format-version: 1.2\nimport: {OBO}b\nimport: {OBO}c\nontology: a\n"),
            format!(
                "@prefix : <{OBO}> .\n@prefix owl: <http://www.w3.org/2002/07/owl#> .\n\
                 @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n:b a owl:Ontology .\n"
            ),
            format!("Prefix(:=<{OBO}>)\nOntology(<{OBO}c>\n"),
        ][file]
            .clone();
        for (number, _) in self.comments.iter().filter(|comment| comment.1 == file) {
            text += &format!("{} remark {number}\n", ["!", "#", "#"][file]);
        }
        for (&term, &[id, _]) in self.places.iter().filter(|(_, place)| place[1] == file) {
            let facts: Vec<Fact> =
                self.facts.iter().filter(|it| it.0 == term).map(|it| it.1).collect();
            if facts.is_empty() {
                continue;
            }
            text += &[
                format!("\n[Term]\nid: T:{id}"),
                format!("\n:T_{id} a owl:Class"),
                format!("\nDeclaration(Class(:T_{id}))"),
            ][file];
            for fact in facts {
                text += &match fact {
                    Fact::Label => [
                        format!("\nname: term {term}"),
                        format!(" ;\n  rdfs:label \"term {term}\""),
                        format!("\nAnnotationAssertion(rdfs:label :T_{id} \"term {term}\")"),
                    ],
                    Fact::Synonym(n) => [
                        format!("\nsynonym: \"synonym {n}\" EXACT []"),
                        format!(" ;\n  <{SYNONYM}> \"synonym {n}\""),
                        format!("\nAnnotationAssertion(<{SYNONYM}> :T_{id} \"synonym {n}\")"),
                    ],
                    Fact::Parent(parent) => {
                        let parent = self.places[&parent][0];
                        [
                            format!("\nis_a: T:{parent}"),
                            format!(" ;\n  rdfs:subClassOf :T_{parent}"),
                            format!("\nSubClassOf(:T_{id} :T_{parent})"),
                        ]
                    }
                }[file];
            }
            text += ["\n", " .\n", "\n"][file];
        }
        text + ["", "", ")\n"][file]
    }

    fn commit(&self, repo: &Sandbox) {
        (0..FILES.len()).for_each(|file| repo.write(FILES[file], self.text(file)));
        repo.git(&["commit", "-qa", "--no-verify", "--allow-empty", "-m", "edit"]).ok();
    }
}

/// What the files say, in the form of [`Model::lines`].
fn read(repo: &Sandbox) -> Vec<String> {
    let [obo, turtle, functional] = FILES.map(|file| repo.read(file));
    let (mut lines, mut id) = (Vec::new(), String::new());
    let quoted = |line: &str| line.split('"').nth(1).map(str::to_owned);
    for (tag, value) in obo.lines().filter_map(|line| line.split_once(": ")) {
        match tag {
            "id" => id = value.replace(':', "_"),
            "name" | "is_a" => lines.push(format!("{id} {}", value.replace(':', "_"))),
            "synonym" => lines.push(format!("{id} {}", quoted(value).unwrap())),
            _ => {}
        }
    }
    for triple in oxttl::TurtleParser::new().for_slice(&turtle).map(Result::unwrap) {
        let [subject, object] = [triple.subject.to_string(), triple.object.to_string()]
            .map(|term| term.replace(OBO, "").replace(['<', '>', '"'], ""));
        lines.extend((!object.contains("/owl#")).then(|| format!("{subject} {object}")));
    }
    for line in functional.lines().filter(|line| line.starts_with(['A', 'S'])) {
        let terms = line.split([' ', '(', ')']).filter_map(|word| word.strip_prefix(':'));
        lines.push(Vec::from_iter(terms.map(str::to_owned).chain(quoted(line))).join(" "));
    }
    let all = [obo, turtle, functional].concat();
    lines.extend(all.lines().filter_map(|line| Some(line[line.find("remark ")?..].to_owned())));
    lines.sort();
    lines
}

#[derive(Clone, Copy, PartialEq)]
enum Manner {
    /// No edit is a rival of another, so nothing may stop.
    Peaceful,
    Wild,
}

#[test]
fn a_command_stops_or_the_repository_has_exactly_both_sides_edits() {
    let asked = std::env::var("MERGE_SEEDS").unwrap_or_else(|_| "0..20".into());
    let [from, to] = [0, 1].map(|at| asked.split("..").nth(at).unwrap().parse::<u64>().unwrap());
    let repo = Sandbox::repository();
    (0..FILES.len()).for_each(|file| repo.write(FILES[file], Model::default().text(file)));
    let lenient = "gate: {lost: allow, gained: allow, side-effect: allow, removed-term: allow}";
    repo.write(".git-owl.yml", format!("version: 1\nontologies: [path: a.obo]\n{lenient}\n"));
    repo.commit("files");
    repo.owl(&["init"]).ok();
    assert_eq!(repo.git(&["check-attr", "merge", "b.ttl"]).ok(), "b.ttl: merge: owl\n");
    let start = repo.commit("start");
    let git = |line: &str| repo.git(&Vec::from_iter(line.split(' ')));

    let (mut joined, mut stopped) = (0, 0);
    for seed in from..to {
        let mut random = Random(seed);
        let manner = if seed % 5 == 0 { Manner::Peaceful } else { Manner::Wild };
        git(&format!("checkout -q --detach {start}")).ok();
        let base = Model::base(&mut random);
        base.commit(&repo);
        git("branch -f base").ok();
        let [ours, theirs] = [("ours", 100), ("theirs", 200)].map(|(branch, first)| {
            let mut model = base.clone();
            git(&format!("checkout -qB {branch} base")).ok();
            for commit in 0..1 + random.below(2) {
                for edit in 0..1 + random.below(2) {
                    model.edit(&base, &mut random, first + 10 * commit + edit, manner);
                }
                model.commit(&repo);
            }
            model
        });
        let wanted = Model::merge([&base, &ours, &theirs]);
        for (at, means) in [
            ("ours", &["merge theirs"][..]),
            ("theirs", &["rebase ours"]),
            ("ours", &["merge --squash theirs", "commit --allow-empty"]),
        ] {
            git(&format!("checkout -q --detach {at}")).ok();
            let stop = means.iter().map(|command| git(command)).find(|run| run.code != 0);
            if let Some(run) = stop {
                let said = format!("seed {seed}, {means:?}:\n{}{}", run.stdout, run.stderr);
                assert!(manner == Manner::Wild && !said.contains("error: this is a bug"), "{said}");
                assert!(!said.contains("as text") && !said.contains("left as ours"), "{said}");
                git("rebase --abort");
                git("reset -q --hard").ok();
                stopped += 1;
            } else {
                assert_eq!(Some(read(&repo)), wanted, "seed {seed}, {means:?}");
                joined += 1;
            }
        }
    }
    println!("{joined} were joined, and {stopped} stopped");
    assert!(joined > stopped && stopped > 0, "{joined} were joined, and {stopped} stopped");
}
