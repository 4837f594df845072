//! What `merge` and `renumber` say. Each function gives lines.

use super::words::{Words, count, harmless};
use super::{Wording, canonical};
use crate::analysis::handed;
use crate::analysis::merging::renumber::{Error, Renumbered};
use crate::analysis::merging::{Account, ByAxiom, Lines};
use crate::merge::markers::Draft;
use crate::merge::{self, Conflict, Crossings, Flaw, Kind, Meaning, Move, Refusal, Side, Stray};
use crate::model::{Id, Ontology, Op, Store};
use crate::platform::shell;
use crate::syntax::spans::Encoding;

/// The most conflicts that are told, and the most bytes of an axiom.
const SHOWN: usize = 30;
const CLIPPED: usize = 100;

pub fn account(path: &str, account: &Account) -> Vec<String> {
    match account {
        Account::Plain | Account::ByLine(Refusal::OtherFormat, Lines::Clean | Lines::Conflict) => {
            Vec::new()
        }
        Account::ByAxiom(done) => by_axiom(path, done),
        Account::ByLine(why, lines) => {
            let result = match lines {
                Lines::Clean | Lines::Conflict => "merged as text",
                Lines::Wrong => {
                    "merged as text, which does not give exactly the edits of both sides; check it before you add it"
                }
                Lines::Binary => "not merged, and left as ours",
            };
            vec![format!("{path}: {result}. It was not merged by axiom, since {}", refusal(why))]
        }
    }
}

/// For a driver that gave up.
pub fn failure(path: &str) -> String {
    let again = shell::line(["git", "checkout", "--merge", "--", path]);
    format!(
        "{path} is left as ours, and lacks their edits. Do not add it; mend the cause, and run: {again}"
    )
}

fn by_axiom(path: &str, ByAxiom { meaning, moves, surroundings }: &ByAxiom) -> Vec<String> {
    if meaning.conflicts.is_empty() && meaning.overruled.is_empty() {
        return Vec::new();
    }
    let names = wording(meaning, surroundings);
    let overruled = meaning.overruled.iter().take(SHOWN).map(|&(side, axiom)| {
        let (axiom, other) = (names.words(axiom).clipped(CLIPPED), name(side.other()));
        format!("{path}: note: {other} removed {axiom}, so the annotations that {} changed on it are gone too.", name(side))
    });
    let mut lines: Vec<String> = overruled.chain(conflicts(path, meaning, &names)).collect();
    if !moves.is_empty() {
        let ids: Vec<String> = moves.iter().map(|one| arguments(&names, one)).collect();
        let what = if moves.len() == 1 { "term a free ID" } else { "terms free IDs" };
        lines.push(format!("To give their {what} and merge again, run:"));
        lines.push(format!("    git owl renumber {} --theirs", ids.join(" ")));
    }
    for mover in Side::BOTH {
        let pair = |conflict: &Conflict| match conflict.kind {
            Kind::Moved { side, new_iri: Some(new), new_file: None } if side == mover => {
                Some(shell::line([conflict.term?, new].map(|iri| argument(&names, iri))))
            }
            _ => None,
        };
        let (pairs, other) =
            (Vec::from_iter(meaning.conflicts.iter().filter_map(pair)), name(mover.other()));
        if !pairs.is_empty() {
            lines.push(format!(
                "To carry the edits of {other} along to the new ID and merge again, run:"
            ));
            lines.push(format!("    git owl renumber {} --{other}", pairs.join(" ")));
        }
    }
    lines
}

fn wording<'a>(meaning: &'a Meaning, surroundings: &'a Ontology) -> Wording<'a> {
    let [base, ours, theirs] = &meaning.versions;
    // A term goes by the label that both sides know.
    Wording::new(&meaning.store, &[surroundings, theirs, ours, base])
}

fn name(side: Side) -> &'static str {
    match side {
        Side::Base => "the base",
        Side::Ours => "ours",
        Side::Theirs => "theirs",
    }
}

fn conflicts(path: &str, meaning: &Meaning, names: &Wording) -> Vec<String> {
    let all = &meaning.conflicts;
    let headline = (!all.is_empty())
        .then(|| format!("{path}: {}; all else is merged.", count(all.len(), "conflict")));
    let told = all.iter().take(SHOWN).map(|one| format!("    {}", conflict(names, one)));
    let more = (all.len() > SHOWN).then(|| format!("    … and {} more", all.len() - SHOWN));
    headline.into_iter().chain(told).chain(more).collect()
}

fn conflict(names: &Wording, Conflict { kind, term, examples, .. }: &Conflict) -> String {
    let store = names.store();
    let told = |words: &dyn Fn(Id) -> Words| {
        let texts = examples.each_ref().map(|axioms| {
            let mut texts: Vec<String> =
                axioms.iter().map(|&axiom| words(axiom).to_string()).collect();
            texts.sort();
            texts.dedup();
            texts
        });
        contrasted(&texts)
    };
    let axioms = told(&|axiom| names.axiom(axiom, *term));
    let values = told(&|axiom| {
        let args = store.args(axiom);
        match store.op(axiom) {
            Op::ClassAssertion => names.words(args[0]),
            op if op.is_logical() && args.len() == 1 => names.axiom(axiom, *term),
            _ => args.last().map(|&value| names.words(value)).unwrap_or_default(),
        }
    });
    let (axiom, value) = (|side: Side| &axioms[side as usize], |side: Side| &values[side as usize]);
    let subject = match term {
        Some(term) if *kind == Kind::IdClash => names.id(*term),
        Some(term) => names.title(*term).to_string(),
        None => "the ontology".to_owned(),
    };
    match *kind {
        Kind::IdClash => {
            let [ours, theirs] =
                Side::BOTH.map(|side| match merge::is_label(store, examples[side as usize][0]) {
                    true => value(side).clone(),
                    false => format!("a term without a label ({})", axiom(side)),
                });
            format!("ID clash: {subject} is {ours} in ours, and {theirs} in theirs")
        }
        Kind::Moved { side, new_iri, ref new_file } => {
            let (mover, other) = (name(side), name(side.other()));
            let deed = match examples[side.other() as usize].is_empty() {
                true => format!("removed or changed {}", axiom(Side::Base)),
                false => format!("has {}", axiom(side.other())),
            };
            match (new_iri.map(|iri| names.id(iri)), new_file) {
                (Some(id), None) => format!(
                    "Moved and edited: {subject} is now {id} in {mover}, and {other} {deed}"
                ),
                (id, Some(file)) => format!(
                    "Moved and edited: {subject} is now {}in {file} in {mover}, and {other} {deed}; make that edit there",
                    id.map(|id| id + " ").unwrap_or_default()
                ),
                (None, None) => format!(
                    "Moved and edited: {subject} is gone from this file in {mover}, and {other} {deed}; if it has moved, make that edit there"
                ),
            }
        }
        Kind::TwoValues => {
            let example = examples[Side::Ours as usize][0];
            let field = match store.op(example) {
                Op::OntologyIri => "IRI".to_owned(),
                Op::VersionIri => "version".to_owned(),
                Op::EquivalentClasses => "logical definition".to_owned(),
                Op::ObjectPropertyDomain => "domain".to_owned(),
                Op::ObjectPropertyRange => "range".to_owned(),
                Op::ClassAssertion => "class".to_owned(),
                Op::AnnotationAssertion | Op::OntologyAnnotation => {
                    names.field(store.args(example)[0])
                }
                _ => "characteristic".to_owned(),
            };
            format!(
                "Two values: the {field} of {subject} is {} in ours, and {} in theirs",
                value(Side::Ours),
                value(Side::Theirs)
            )
        }
        Kind::RivalEdits => {
            let edit = |side: Side| match examples[side as usize] == examples[Side::Base as usize] {
                true => format!("{} changed its annotations", name(side)),
                false => format!("{} made it {}", name(side), axiom(side)),
            };
            format!(
                "Rival edits: {subject} had {}; {}, and {}",
                axiom(Side::Base),
                edit(Side::Ours),
                edit(Side::Theirs)
            )
        }
        Kind::Deleted(side) | Kind::Obsoleted(side) => {
            let deed = if matches!(kind, Kind::Deleted(_)) { "deleted" } else { "made obsolete" };
            let used = &told(&|axiom| names.words(axiom))[side.other() as usize];
            format!(
                "Gone but used: {subject} is {deed} in {}, and {} newly says {used}",
                name(side),
                name(side.other())
            )
        }
    }
}

/// The first text of each side, shortened to its beginning and the place where the sides differ.
fn contrasted(texts: &[Vec<String>; 3]) -> [String; 3] {
    const CONTEXT: usize = 24;
    let [_, ours, theirs] = texts.each_ref().map(|own| own.first().map_or("", String::as_str));
    let shared = ours.bytes().zip(theirs.bytes()).take_while(|(a, b)| a == b).count();
    texts.each_ref().map(|own| {
        let text = own.first().map_or("", String::as_str);
        let mut shown = text.to_owned();
        if shared > CLIPPED - CONTEXT && text.len() > CLIPPED {
            let from = text.floor_char_boundary(shared.min(text.len()) - CONTEXT);
            shown.replace_range(text.floor_char_boundary(CONTEXT)..from, "…");
        }
        if shown.len() > CLIPPED {
            shown.replace_range(shown.floor_char_boundary(CLIPPED).., "…");
        }
        if own.len() > 1 { format!("{shown} (and {} more)", own.len() - 1) } else { shown }
    })
}

/// A term as `renumber` takes it.
pub fn argument(names: &Wording, iri: Id) -> String {
    let id = Some(names.id(iri)).filter(|id| id.contains(':') && !id.starts_with(['<', '-']));
    id.unwrap_or_else(|| names.store().text(iri).to_owned())
}

/// An edit that a merge of the files one by one gets wrong. `sides` has the words for ours and theirs.
pub fn stray(
    names: &Wording,
    Stray { side, axiom, file, renamed }: &Stray,
    sides: [&str; 2],
) -> Words {
    let [mover, other] = [*side, side.other()].map(|side| sides[side as usize - 1]);
    let axiom = names.words(*axiom).clipped(2 * CLIPPED);
    let deed = match renamed {
        Some(iris) => {
            let [old, new] = iris.map(|iri| argument(names, iri));
            format!("{mover} changed {old} to {new}, and {other} newly uses the old ID in {file}: ")
        }
        None => format!("{mover} moved to {file} what {other} removed or moved elsewhere: "),
    };
    Words::from(deed).then(&axiom)
}

/// Why a rebase is stopped; nothing if it is not.
pub fn before_rebase(
    store: &Store,
    Crossings { clashes, strays, known }: &Crossings,
) -> Vec<String> {
    if clashes.is_empty() && strays.is_empty() {
        return Vec::new();
    }
    let (names, sides) = (Wording::new(store, &[known]), ["the upstream", "your branch"]);
    let mut lines =
        vec!["The rebase has not begun, as it would go wrong without a conflict:".to_owned()];
    for clash in clashes.iter().take(SHOWN) {
        let [ours, theirs] = clash.files.each_ref().map(|files| files.join(", "));
        let told = conflict(&names, &clash.conflict);
        lines.push(format!("    {told} (ours is the upstream's {ours}, theirs is your {theirs})"));
    }
    lines.extend(strays.iter().take(SHOWN).map(|one| format!("    {}", stray(&names, one, sides))));
    if !clashes.is_empty() {
        lines.push("Give your term a free ID with `git owl renumber OLD NEW`, commit that, and rebase again.".into());
    }
    if !strays.is_empty() {
        lines.push("Rebase with --no-verify, and then mend that file.".into());
    }
    lines
}

/// The old and the new ID, as a shell takes them.
fn arguments(names: &Wording, Move { old, new }: &Move) -> String {
    let digits =
        |text: &str| text.len() - text.trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let id = names
        .store()
        .find_leaf(Op::Iri, old)
        .map(|term| names.id(term))
        .filter(|id| !id.starts_with('<'));
    let pair = match id.filter(|id| digits(id) == digits(old)) {
        Some(id) => [
            id.clone(),
            format!("{}{}", &id[..id.len() - digits(old)], &new[old.len() - digits(old)..]),
        ],
        None => [old.clone(), new.clone()],
    };
    let is_plain = |id: &str| {
        !id.starts_with('-') && id.chars().all(|c| c.is_ascii_alphanumeric() || ":/_.-".contains(c))
    };
    pair.map(|id| if is_plain(&id) { id } else { format!("'{}'", id.replace('\'', r"'\''")) })
        .join(" ")
}

/// The end of a sentence.
pub fn refusal(refusal: &Refusal) -> String {
    let clipped = |axiom: &str| axiom[..axiom.floor_char_boundary(4 * CLIPPED)].replace('\n', " ");
    match refusal {
        Refusal::OtherFormat => "it is in none of the six syntaxes that git-owl edits.".into(),
        Refusal::Unreadable(side, error) => format!("{} cannot be read: {error}", name(*side)),
        Refusal::CommentsInOtherSyntax => {
            "one side converted it to another syntax, and the comments that the other added would be lost.".into()
        }
        Refusal::Unproved(Flaw::Unreadable(error)) => format!("the edited text would not be valid: {error}"),
        Refusal::Unproved(Flaw::Lacks(axiom)) => format!("the edited text would lack {}", clipped(axiom)),
        Refusal::Unproved(Flaw::Tag { id, tag }) => {
            let place = if id.is_empty() { "the header" } else { id };
            format!("{place} would have a number of `{tag}` lines that OBO does not allow.")
        }
        Refusal::Unproved(Flaw::Adds(axiom)) => format!("the edited text would also say {}", clipped(axiom)),
    }
}

pub fn renumbered(done: &Renumbered, is_in_merge: bool) -> Vec<String> {
    let mut lines: Vec<String> =
        done.changed.iter().map(|path| format!("Changed {path}.")).collect();
    if lines.is_empty() {
        lines.push("No file was changed: that side does not have the ID.".into());
    }
    let restored =
        |path| format!("Put {path} back first, as the command that changed it was interrupted.");
    lines.splice(0..0, done.restored.iter().map(restored));
    lines.extend(done.skipped.iter().map(|path| format!("Left {path} as it is: it may have the ID, but is in none of the six syntaxes that git-owl edits.")));
    lines.extend(
        done.left.iter().map(|path| format!("{path} may still have the old ID; change it there.")),
    );
    lines.extend(done.unsearched.iter().map(|path| {
        format!("The submodule {path} is not here, so it was not searched for either ID.")
    }));
    lines.extend((done.later_commits > 0).then(|| {
        format!("Changed the ID in {} still to come.", count(done.later_commits, "commit"))
    }));
    lines.extend(done.has_later_patch.then(|| "A later patch may use the old ID, which will name our term there. Change it once that patch is applied.".to_owned()));
    for (path, meaning) in &done.conflicts {
        lines.extend(conflicts(path, meaning, &wording(meaning, &Ontology::default())));
    }
    lines.extend(is_in_merge.then(|| match (done.is_unfinished, done.continuation) {
        (true, _) => "Conflicts remain; `git status` lists the files.".to_owned(),
        (false, Some(command)) => {
            format!("All conflicts are resolved and staged; `{command}` makes the commit.")
        }
        (false, None) => "All conflicts are resolved and staged.".to_owned(),
    }));
    lines
}

pub fn renumber_error(error: &Error, ids: &[String]) -> String {
    let said = match error {
        Error::Repo(error) => return error.to_string(),
        Error::Refused(path, Refusal::Unreadable(_, error)) => format!("{path} cannot be read: {error}"),
        Error::Refused(path, why) => format!("{path} cannot be changed, since {}", refusal(why)),
        Error::Unknown(id) => format!("no ontology file has the ID {id}"),
        Error::Ambiguous(id, [one, other]) => format!("{id} could be <{one}> or <{other}>; write the full IRI"),
        Error::NoIri(id) => format!("'{id}' is no ID; write it like GO:0000001, or as a full IRI"),
        Error::Taken(id, path) => format!("{id} is in use in {path}, and two terms would become one"),
        Error::Repeated(id) => format!("{id} is given twice"),
        Error::Unmerged(path) => format!(
            "{path} has a conflict; say whose term is meant, as in `git owl renumber {} --theirs`",
            ids.join(" ")
        ),
        Error::Clash => format!(
            "both sides of the merge made a term with that ID; say whose is meant, as in `git owl renumber {} --theirs`",
            ids.join(" ")
        ),
        Error::NoMerge => "--ours and --theirs are for a merge that has stopped, and none has in a file with that ID".into(),
        Error::Edited(path) => format!(
            "{path} is not as `git owl merge` left it, and merging it again would lose the difference; \
             `git checkout --merge -- {path}` discards that"
        ),
        Error::Untraceable(path) => format!("{path} has the ID, and git does not know which use there is whose"),
        Error::Mixed => "some of these pairs follow the other side, and some do not; give them in two commands".into(),
        Error::Octopus => "several branches are being merged at once; run `git merge --abort`, and merge them one by one".into(),
        Error::Uncommitted(path) => format!("{path} has uncommitted edits; commit or stash them, or add --force to change it all the same"),
        Error::Sparse(path) => format!("{path} has the ID, and lies outside the sparse checkout; add its folder with `git sparse-checkout add`"),
        Error::InSubmodule(path) => format!("{path} has the ID, and belongs to a submodule; change it there first, or name the files to change after --"),
    };
    format!("{said}\nNo file was changed.")
}

/// The canonical text of our side of a file with conflict markers, below the marked blocks as the
/// file has them. Git compares it with the canonical texts of the stages, and shows what is in
/// neither: the conflicts.
pub fn canonical_conflict(file: &[u8]) -> Option<Vec<u8>> {
    const CONTEXT: usize = 2;
    let (text, encoding) = Encoding::decode(file).ok()?;
    let ours = encoding.encode(Draft::parse(&text)?.choosing(Side::Ours));
    let (store, ontology) = handed::parse(&ours).ok()?;
    let (lines, mut blocks, mut shown) = (text.lines().collect::<Vec<_>>(), String::new(), 0);
    while let Some(start) = (shown..lines.len()).find(|&at| lines[at].starts_with("<<<<<<<")) {
        let end = (start..lines.len()).find(|&at| lines[at].starts_with(">>>>>>>"))?;
        let block = &lines[start.saturating_sub(CONTEXT).max(shown)..=end];
        blocks += &format!("# Conflict at line {}:\n{}\n", start + 1, block.join("\n"));
        shown = end + 1;
    }
    let mut out = harmless(&blocks).into_bytes();
    canonical(&store, &ontology, &mut out).ok()?;
    Some(out)
}
