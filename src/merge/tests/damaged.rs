//! Seeded mutations of whole files. Nothing may panic, and what is merged must be valid.

use super::model::{Fact, Model};
use super::random::SYNTAXES;
use super::{Dice, axioms, decide, merge, seeds};
use crate::merge::markers::{Draft, Markers};
use crate::merge::{Move, Refusal, renumber};
use crate::syntax::Syntax;
use crate::syntax::spans::{Outline, Piece, Scope, mentions};

const FIXTURES: [&str; 6] = [
    include_str!("../../../tests/fixtures/syntax/everything.ofn"),
    include_str!("../../../tests/fixtures/syntax/everything.omn"),
    include_str!("../../../tests/fixtures/syntax/pantry.obo"),
    include_str!("../../../tests/fixtures/syntax/everything.owx"),
    include_str!("../../../tests/fixtures/syntax/everything.rdf"),
    include_str!("../../../tests/fixtures/syntax/everything.ttl"),
];

const SPLINTERS: [&str; 24] = [
    "\n",
    "\r\n",
    "\r",
    " ",
    "# note\n",
    "! note\n",
    "<!-- note -->",
    "\"",
    "'",
    "\\",
    "é",
    "<",
    ">",
    "/>",
    "(",
    ")",
    "[",
    "]",
    ",",
    ";",
    ".",
    "_:b ",
    "Annotations: ",
    "&",
];

fn original(at: usize, dice: &mut Dice) -> String {
    let facts = [Fact::Exists, Fact::Synonym(1), Fact::Parent(0), Fact::PartOf(1)];
    let facts = (0..3).flat_map(|term| {
        facts.map(|fact| ((term, fact), (0..term).filter(|_| fact != Fact::Exists).collect()))
    });
    if dice.below(2) == 0 {
        FIXTURES[at].to_owned()
    } else {
        Model(facts.collect()).write(SYNTAXES[at])
    }
}

fn mutated(text: &str, dice: &mut Dice) -> String {
    let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
    let (line, other) = (dice.below(lines.len() + 1), dice.below(lines.len() + 1));
    let at = text.floor_char_boundary(dice.below(text.len() + 1));
    let run = line..lines.len().min(line + 1 + dice.below(4));
    match dice.below(7) {
        0 => drop(lines.drain(run)),
        1 => drop(lines.splice(other..other, lines[run].to_vec())),
        2 => {
            let moved: Vec<&str> = lines.drain(run).collect();
            let other = other.min(lines.len());
            lines.splice(other..other, moved);
        }
        3 => lines.insert(line, SPLINTERS[dice.below(7)]),
        4 => lines = vec![&text[..at], SPLINTERS[dice.below(SPLINTERS.len())], &text[at..]],
        5 => lines = vec![&text[..at], ["1", "x"][dice.below(2)], &text[at..]],
        _ => lines = vec![&text[..at], &text[text.ceil_char_boundary(at + 1 + dice.below(8))..]],
    }
    lines.concat()
}

/// After some mutations, each of which leaves it readable.
fn edited(text: &str, dice: &mut Dice) -> String {
    let steps = 1 + dice.below(8);
    let step = |text: String, _| {
        Some(mutated(&text, dice)).filter(|new| axioms(new).is_some()).unwrap_or(text)
    };
    (0..steps).fold(text.to_owned(), step)
}

fn joined(piece: Piece) -> String {
    let children: String = piece.children().map(joined).collect();
    [piece.lead(), piece.head(), &children, piece.tail(), piece.separator()].concat()
}

#[test]
fn any_text_is_cut_into_pieces_that_make_it_up() {
    for seed in seeds(60) {
        let (mut dice, at) = (Dice::new(seed), seed as usize % 6);
        let text = (0..12).fold(original(at, &mut dice), |text, _| mutated(&text, &mut dice));
        let text = &text[..text.ceil_char_boundary(dice.below(2 * text.len()))];
        for syntax in SYNTAXES {
            let outline = Outline::cut(syntax, text);
            assert_eq!(joined(outline.file()), text, "seed {seed}");
            let scope = Scope::of(&outline);
            let names = mentions(syntax, text);
            assert!(names.iter().all(|name| text.get(name.place.clone()).is_some()), "seed {seed}");
            Scope::of(&Outline::cut(syntax, "")).adopt(&scope, text);
        }
        assert!(Draft::parse(text).is_none());
    }
}

#[test]
fn files_with_odd_edits_merge_into_valid_files() {
    let (mut refused, all) = (Vec::new(), seeds(36));
    for seed in all.clone() {
        let (mut dice, at) = (Dice::new(seed), seed as usize % 6);
        let base = edited(&original(at, &mut dice), &mut dice);
        let [ours, theirs] = [(); 2].map(|()| edited(&base, &mut dice));
        match merge([&base, &ours, &theirs].map(String::as_bytes)) {
            Ok(merged) => {
                let marked =
                    merged.bytes(&Markers { shows_base: seed % 5 == 0, ..Markers::default() });
                let text = decide(&String::from_utf8_lossy(&marked), || dice.below(2) == 0);
                assert!(axioms(&text).is_some(), "seed {seed}:\n{text}");
            }
            Err(Refusal::OtherFormat) => {}
            Err(why) if all.end - all.start == 1 => {
                panic!("{why:?}\n{}", [base, ours, theirs].join("\n=========\n"))
            }
            Err(why) => refused.push(format!("seed {seed}: {why:?}")),
        }
    }
    // A mutation can change how the rest of a file is read, and then there may be no such merge.
    println!("{} refused:\n{}", refused.len(), refused.join("\n"));
    assert!(refused.len() * 12 <= all.count());
}

#[test]
fn renumbering_there_and_back_gives_the_same_axioms() {
    for seed in seeds(24) {
        let (mut dice, at) = (Dice::new(seed), seed as usize % 6);
        let text = edited(&original(at, &mut dice), &mut dice);
        let before = axioms(&text).unwrap();
        let declared = before
            .iter()
            .filter_map(|axiom| axiom.strip_prefix("Declaration(Class(<")?.split('>').next());
        let declared: Vec<&str> = declared.filter(|iri| iri.starts_with("http://")).collect();
        let Some(&old) = declared.get(dice.below(declared.len() + 1)) else { continue };
        // In OBO, a term that leaves its ID space is spelled differently when it comes back.
        let new = if SYNTAXES[at] == Syntax::Obo || dice.below(2) == 0 {
            format!("{old}77")
        } else {
            "http://example.com/else/Where".into()
        };
        let moved = |file: &[u8], old: &str, new: &str| {
            let result = renumber(file, &[Move { old: old.into(), new: new.into() }]);
            result.unwrap_or_else(|why| panic!("seed {seed}, {old}: {why:?}")).unwrap()
        };
        let back = moved(&moved(text.as_bytes(), old, &new), &new, old);
        assert_eq!(axioms(str::from_utf8(&back).unwrap()), Some(before), "seed {seed}");
    }
}
