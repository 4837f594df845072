//! Seeded Turtle files whose sides join and split statements, and add and remove comments.

use super::{Dice, axioms, merge, seeds};
use crate::merge::Side;

/// What is said of a subject in one place, and how it is tied to what comes before.
#[derive(Clone)]
struct Item {
    subject: usize,
    number: usize,
    /// It goes on with a semicolon or a comma, if the subject is the same.
    is_joined: bool,
    /// Above it, inside it and at the end of its line.
    comments: [Option<usize>; 3],
}

fn text(items: &[Item]) -> String {
    let mut text = "@prefix : <urn:t:> .\n@prefix owl: <http://www.w3.org/2002/07/owl#> .\n\
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n:r a owl:ObjectProperty .\n"
        .to_owned();
    let continues = |at: usize| {
        items
            .get(at)
            .is_some_and(|it| at > 0 && it.is_joined && it.subject == items[at - 1].subject)
    };
    for (at, Item { subject, number, comments, .. }) in items.iter().enumerate() {
        let [above, inside, after] =
            comments.map(|comment| comment.map_or(String::new(), |n| format!(" # remark {n}.")));
        text += &if above.is_empty() { above } else { format!("{}\n", above.trim()) };
        text += &if continues(at) { "   ".to_owned() } else { format!(":S{subject}") };
        text += &format!(
            " rdfs:subClassOf [ a owl:Restriction ;{inside}\n owl:onProperty :r ; owl:someValuesFrom :C{number} ]"
        );
        text += &format!(" {}{after}\n", if continues(at + 1) { ';' } else { '.' });
    }
    text
}

#[test]
fn a_comment_is_neither_doubled_nor_revived_nor_lost() {
    for seed in seeds(150) {
        let (mut dice, mut last) = (Dice::new(seed), 0);
        let mut fresh = || {
            last += 1;
            last
        };
        let item = |at: usize| Item {
            subject: at / 3,
            number: fresh(),
            is_joined: dice.below(2) == 0,
            comments: [(); 3].map(|()| (dice.below(3) == 0).then(&mut fresh)),
        };
        let base: Vec<Item> = (0..6).map(item).collect();
        let [ours, theirs] = [(); 2].map(|()| {
            let mut items = base.clone();
            for _ in 0..1 + dice.below(4) {
                let (at, place) = (dice.below(items.len()), dice.below(3));
                match dice.below(5) {
                    0 | 1 => items[at].is_joined ^= true,
                    2 => items[at].comments[place] = None,
                    3 => items[at].comments[place] = Some(fresh()),
                    _ => {
                        items.insert(at, Item { number: fresh(), comments: [None; 3], ..items[at] })
                    }
                }
            }
            items
        });
        let texts = [&base, &ours, &theirs].map(|items| text(items));
        let merged = merge(texts.each_ref().map(String::as_bytes)).unwrap();
        let result = String::from_utf8(merged.choosing(Side::Ours)).unwrap();
        assert!(merged.meaning.conflicts.is_empty() && axioms(&result).is_some());
        for comment in (1..=last).map(|number| format!("remark {number}.")) {
            let [base, ours, theirs] = texts.each_ref().map(|text| text.contains(&comment));
            let wanted = if base { ours && theirs } else { ours || theirs };
            let found = result.matches(&comment).count();
            assert_eq!(
                found,
                usize::from(wanted),
                "seed {seed}, {comment}\n{}\n{result}",
                texts.join("\n")
            );
        }
    }
}
