//! Forgetting properties in the hierarchy and in chains.
//!
//! A forgotten property stands for its *words*: the paths of kept properties that imply it. A chain
//! is rewritten with every choice of words. A property with endless words is in the way.

use super::Reason;
use super::theory::{extremes, saturation};
use crate::model::{Id, Map, Set};
use crate::reasoner::el::{
    Chain, Clauses, Concept, Concepts, Role, RoleBox, Rules, Saturation, Versions,
};

/// Rounds in which the words of a property must stop growing.
const ROUNDS: usize = 4;
/// Words are compared pair by pair, so each counts as this many names against the limit.
const NAMES_PER_WORD: u64 = 2_000;
/// A chain may have this many words under any limit.
const FEW_WORDS: u64 = 16;

type Word = Vec<Role>;
type Words = Result<Vec<Word>, (Role, Reason)>;

pub struct Properties {
    /// Each word implies its role.
    pub chains: Vec<(Word, Role)>,
    /// The forgotten properties that had to stay.
    pub helpers: Vec<(Role, Reason)>,
}

/// Marks the helpers in `kept`, which is indexed by role.
pub fn eliminate(
    concepts: &mut Concepts,
    clauses: &Clauses,
    kept: &mut [bool],
    limit: u64,
) -> Properties {
    let rules =
        Rules::new(concepts, Clauses { chains: clauses.chains.clone(), ..Clauses::default() });
    let mut helpers = Vec::new();
    loop {
        match Elimination::new(concepts, &rules, kept, limit).chains() {
            Ok(chains) => return Properties { chains, helpers },
            Err((role, reason)) => {
                kept[role.index()] = true;
                helpers.push((role, reason));
            }
        }
    }
}

/// A chain that no axiom of the source states.
pub fn chain(word: &[Role], sup: Role) -> Chain {
    Chain { roles: word.into(), sup, versions: Versions::BOTH, axiom: Id::THING }
}

/// The kept roles that a role is told to be below, directly or through forgotten ones.
fn nearest_above(roles: &RoleBox, role: Role, is_kept: impl Fn(&Role) -> bool) -> Vec<Role> {
    let (mut found, mut todo, mut seen) = (Vec::new(), vec![role], Set::from_iter([role]));
    while let Some(sub) = todo.pop() {
        for sup in roles.below.next(sub).iter().filter(|&&sup| seen.insert(sup)) {
            if is_kept(sup) { found.push(*sup) } else { todo.push(*sup) }
        }
    }
    found
}

struct Elimination<'a> {
    concepts: &'a mut Concepts,
    rules: &'a Rules,
    roles: &'a RoleBox,
    kept: Vec<Role>,
    /// The source's chains of kept roles alone, and the hierarchy of the kept roles.
    known: Saturation,
    hierarchy: Vec<(Word, Role)>,
    words: Map<Role, Words>,
    most_words: u64,
}

impl<'a> Elimination<'a> {
    fn new(
        concepts: &'a mut Concepts,
        rules: &'a Rules,
        is_kept: &[bool],
        limit: u64,
    ) -> Elimination<'a> {
        let roles = rules.roles(Versions::NEW);
        let is_kept = |role: &Role| is_kept[role.index()];
        let kept: Vec<Role> = concepts.roles().filter(is_kept).collect();
        let (mut chains, mut hierarchy) = (rules.clauses.chains.clone(), Vec::new());
        chains.retain(|chain| is_kept(&chain.sup) && chain.roles.iter().all(is_kept));
        for &sub in &kept {
            for sup in nearest_above(roles, sub, is_kept) {
                chains.push(chain(&[sub], sup));
                hierarchy.push((vec![sub], sup));
            }
        }
        let (_, known) = saturation(concepts, Clauses { chains, ..Clauses::default() });
        let (words, most_words) = (Map::default(), FEW_WORDS.max(limit / NAMES_PER_WORD));
        Elimination { concepts, rules, roles, kept, known, hierarchy, words, most_words }
    }

    fn implies(&mut self, sub: &[Role], sup: &[Role]) -> bool {
        let [sub, sup] = [sub, sup].map(|word| self.concepts.path(word, Concept::MARKER));
        self.known.entails(self.concepts, sub, sup)
    }

    fn chains(mut self) -> Result<Vec<(Word, Role)>, (Role, Reason)> {
        let (mut chains, below) = (std::mem::take(&mut self.hierarchy), &self.roles.below);
        for chain in self.rules.clauses.chains.iter().filter(|chain| chain.roles.len() > 1) {
            let above = self.kept.iter().copied().filter(|&sup| below.holds(chain.sup, sup));
            for sup in extremes(above.collect(), |a, b| below.holds(a, b)) {
                // The words of a subproperty imply `sup` already, which is often all that it takes.
                let raise = |&role: &Role| {
                    if below.holds(role, sup) && !self.kept.contains(&role) { sup } else { role }
                };
                let raised: Word = chain.roles.iter().map(raise).collect();
                if raised[..] == chain.roles[..] || !self.implies(&raised, &[sup]) {
                    chains.extend(self.expand(&chain.roles)?.into_iter().map(|word| (word, sup)));
                }
            }
        }
        Ok(chains)
    }

    fn expand(&mut self, chain: &[Role]) -> Words {
        let choices: Vec<Words> = chain.iter().map(|&role| self.words(role)).collect();
        if choices.iter().any(|words| words.as_ref().is_ok_and(Vec::is_empty)) {
            return Ok(Vec::new());
        }
        let mut words = vec![Word::new()];
        for (&role, choice) in chain.iter().zip(choices) {
            let choice = choice?;
            if (words.len() * choice.len()) as u64 > self.most_words {
                return Err((role, Reason::TooLarge));
            }
            let longer = |word: &Word| choice.iter().map(|end| [&word[..], end].concat()).collect();
            words = words.iter().flat_map::<Vec<Word>, _>(longer).collect();
        }
        Ok(words)
    }

    /// The hierarchy is regular, so this recurs only into lower roles and the role's own equals.
    fn words(&mut self, role: Role) -> Words {
        let below = &self.roles.below;
        let equals = |other: Role| below.holds(other, role) && below.holds(role, other);
        if let Some(&same) = self.kept.iter().find(|&&kept| equals(kept)) {
            return Ok(vec![vec![if self.kept.contains(&role) { role } else { same }]]);
        }
        let first = self.concepts.roles().find(|&other| equals(other)).unwrap_or(role);
        if !self.words.contains_key(&first) {
            let words = self.grow(first);
            self.words.insert(first, words);
        }
        self.words[&first].clone()
    }

    fn grow(&mut self, role: Role) -> Words {
        let below = &self.roles.below;
        let subs: Vec<Role> =
            self.kept.iter().copied().filter(|&sub| below.holds(sub, role)).collect();
        let mut words: Vec<Word> = subs.iter().map(|&sub| vec![sub]).collect();
        let lower =
            |sub: Role| below.holds(sub, role) && !subs.iter().any(|&kept| below.holds(sub, kept));
        for round in 0..ROUNDS {
            self.words.insert(role, Ok(words.clone()));
            let mut grown = words.clone();
            for chain in &self.rules.clauses.chains {
                if chain.roles.len() > 1 && lower(chain.sup) {
                    // After the first round, only the role's own words can have multiplied.
                    let own = |failure| if round == 0 { failure } else { (role, Reason::Endless) };
                    grown.extend(self.expand(&chain.roles).map_err(own)?);
                }
            }
            let places =
                extremes((0..grown.len()).collect(), |a, b| self.implies(&grown[b], &grown[a]));
            let grown: Vec<Word> = places.into_iter().map(|at| grown[at].clone()).collect();
            if grown == words {
                return Ok(words);
            }
            words = grown;
        }
        Err((role, Reason::Endless))
    }
}
