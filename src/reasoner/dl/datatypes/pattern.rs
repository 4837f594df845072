//! The regular expressions of XML Schema 1.1 (part 2, appendix G), as automata.
//!
//! They differ from the usual ones: a pattern matches the whole string, `^` and `$` are plain
//! characters, classes can be subtracted, and `\i` and `\c` stand for the characters of XML names.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::Problem;
use super::automaton::Automaton;
use super::steps::Steps;
use crate::model::{Map, Set};

const MAX_NESTING: usize = 100;
const MAX_NODES: usize = 50_000;
/// Nodes and ranges visited while the automaton is made deterministic.
const MAX_WORK: usize = 5_000_000;

/// The characters of XML 1.0, of which all strings are made.
const CHARACTERS: [(char, char); 5] = [
    ('\t', '\n'),
    ('\r', '\r'),
    (' ', '\u{D7FF}'),
    ('\u{E000}', '\u{FFFD}'),
    ('\u{10000}', char::MAX),
];

#[rustfmt::skip]
const NAME_START: [(char, char); 16] = [
    (':', ':'), ('A', 'Z'), ('_', '_'), ('a', 'z'), ('\u{C0}', '\u{D6}'), ('\u{D8}', '\u{F6}'),
    ('\u{F8}', '\u{2FF}'), ('\u{370}', '\u{37D}'), ('\u{37F}', '\u{1FFF}'),
    ('\u{200C}', '\u{200D}'), ('\u{2070}', '\u{218F}'), ('\u{2C00}', '\u{2FEF}'),
    ('\u{3001}', '\u{D7FF}'), ('\u{F900}', '\u{FDCF}'), ('\u{FDF0}', '\u{FFFD}'),
    ('\u{10000}', '\u{EFFFF}'),
];

const NAME_REST: [(char, char); 5] = [
    ('-', '.'),
    ('0', '9'),
    ('\u{B7}', '\u{B7}'),
    ('\u{300}', '\u{36F}'),
    ('\u{203F}', '\u{2040}'),
];

pub fn automaton(pattern: &str) -> Result<Automaton, Problem> {
    let mut parser = Parser { rest: pattern, depth: 0 };
    let expression = parser.choice()?;
    if !parser.rest.is_empty() {
        return Err(Problem::IllFormed);
    }
    let mut graph = Graph(vec![Node::Accept]);
    let start = graph.add(&expression, 0)?;
    graph.deterministic(start)
}

enum Expression {
    Letter(Steps<u32, bool>),
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Repeat { body: Box<Expression>, least: usize, most: Option<usize> },
}

fn class(ranges: &[(char, char)]) -> ClassUnicode {
    ClassUnicode::new(ranges.iter().map(|&(first, last)| ClassUnicodeRange::new(first, last)))
}

fn negated(mut class: ClassUnicode) -> ClassUnicode {
    class.negate();
    class
}

/// Only for names that are safe to put into a regular expression.
fn category(name: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(&format!(r"[\p{{gc={name}}}]")).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        // A category of one character.
        HirKind::Literal(bytes) => {
            str::from_utf8(&bytes.0).ok()?.chars().next().map(|only| class(&[(only, only)]))
        }
        _ => None,
    }
}

fn block(name: &str) -> Option<ClassUnicode> {
    // XML Schema 1.0 knew these blocks under older names.
    let name = match name {
        "Greek" => "GreekandCoptic",
        "CombiningMarksforSymbols" => "CombiningDiacriticalMarksforSymbols",
        "PrivateUse" => "PrivateUseArea",
        name => name,
    };
    let starts = (0..=char::MAX.into()).step_by(16).filter_map(char::from_u32);
    let block = starts
        .filter_map(unicode_blocks::find_unicode_block)
        .find(|block| block.name().chars().filter(|&letter| letter != ' ').eq(name.chars()))?;
    Some(class(&[(char::from_u32(block.start())?, char::from_u32(block.end())?)]))
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

impl Parser<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Result<char, Problem> {
        let letter = self.rest.chars().next().ok_or(Problem::IllFormed)?;
        self.rest = &self.rest[letter.len_utf8()..];
        Ok(letter)
    }

    /// Reads what stands in brackets, and the closing one.
    fn nested<T>(
        &mut self,
        inside: fn(&mut Self) -> Result<T, Problem>,
        close: &str,
    ) -> Result<T, Problem> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(Problem::TooLarge);
        }
        let inside = inside(self)?;
        self.depth -= 1;
        self.eat(close).then_some(inside).ok_or(Problem::IllFormed)
    }

    fn up_to_brace(&mut self) -> Result<&str, Problem> {
        let (inside, rest) = self.rest.split_once('}').ok_or(Problem::IllFormed)?;
        self.rest = rest;
        Ok(inside)
    }

    fn choice(&mut self) -> Result<Expression, Problem> {
        let mut branches = Vec::new();
        loop {
            let mut pieces = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                pieces.push(self.piece()?);
            }
            branches.push(Expression::Sequence(pieces));
            if !self.eat("|") {
                return Ok(Expression::Choice(branches));
            }
        }
    }

    fn piece(&mut self) -> Result<Expression, Problem> {
        let atom = self.atom()?;
        let (least, most) = if self.eat("?") {
            (0, Some(1))
        } else if self.eat("*") {
            (0, None)
        } else if self.eat("+") {
            (1, None)
        } else if self.eat("{") {
            self.quantity()?
        } else {
            return Ok(atom);
        };
        Ok(Expression::Repeat { body: Box::new(atom), least, most })
    }

    fn quantity(&mut self) -> Result<(usize, Option<usize>), Problem> {
        let number = |digits: &str| match super::lexical::is_digits(digits) {
            true => digits.parse::<usize>().map_err(|_| Problem::TooLarge),
            false => Err(Problem::IllFormed),
        };
        let inside = self.up_to_brace()?;
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let least = number(least)?;
        let most = if most.is_empty() { None } else { Some(number(most)?) };
        if most.is_some_and(|most| most < least) {
            Err(Problem::IllFormed)
        } else {
            Ok((least, most))
        }
    }

    fn atom(&mut self) -> Result<Expression, Problem> {
        let mut letters = match self.next()? {
            '(' => return self.nested(Self::choice, ")"),
            '[' => self.nested(Self::group, "]")?,
            '.' => negated(class(&[('\n', '\n'), ('\r', '\r')])),
            '\\' => self.escape()?,
            '?' | '*' | '+' | '{' | '}' | ']' => return Err(Problem::IllFormed),
            letter => class(&[(letter, letter)]),
        };
        letters.intersect(&class(&CHARACTERS));
        let add = |steps: Steps<u32, bool>, range: &ClassUnicodeRange| {
            steps.then(range.start().into(), true).then(u32::from(range.end()) + 1, false)
        };
        // A range of `char`s can span the surrogates, which are no characters.
        let no_surrogates = Steps::constant(true).then(0xD800, false).then(0xE000, true);
        let letters = letters.iter().fold(Steps::constant(false), add);
        Ok(Expression::Letter(letters.zip(&no_surrogates, |first, second| first & second)))
    }

    /// What stands between square brackets.
    fn group(&mut self) -> Result<ClassUnicode, Problem> {
        let is_negative = self.eat("^");
        let mut letters = self.group_part()?;
        while !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            letters.union(&self.group_part()?);
        }
        if is_negative {
            letters.negate();
        }
        if self.eat("-[") {
            letters.difference(&self.nested(Self::group, "]")?);
        }
        Ok(letters)
    }

    fn group_part(&mut self) -> Result<ClassUnicode, Problem> {
        let only = |class: &ClassUnicode| match class.ranges() {
            [range] if range.start() == range.end() => Some(range.start()),
            _ => None,
        };
        let start = self.group_letter()?;
        let ends_here = ["-]", "-[", "--["].iter().any(|end| self.rest.starts_with(end));
        match only(&start) {
            Some(first) if !ends_here && self.eat("-") => {
                let last = only(&self.group_letter()?).filter(|&last| first <= last);
                Ok(class(&[(first, last.ok_or(Problem::IllFormed)?)]))
            }
            _ => Ok(start),
        }
    }

    fn group_letter(&mut self) -> Result<ClassUnicode, Problem> {
        match self.next()? {
            '\\' => self.escape(),
            '[' | ']' => Err(Problem::IllFormed),
            letter => Ok(class(&[(letter, letter)])),
        }
    }

    /// What follows a backslash. An upper-case letter names the complement.
    fn escape(&mut self) -> Result<ClassUnicode, Problem> {
        let letter = self.next()?;
        let single = |letter| Some(class(&[(letter, letter)]));
        let letters = match letter {
            'n' => single('\n'),
            'r' => single('\r'),
            't' => single('\t'),
            's' | 'S' => Some(class(&[('\t', '\n'), ('\r', '\r'), (' ', ' ')])),
            'i' | 'I' => Some(class(&NAME_START)),
            'c' | 'C' => Some(class(&[&NAME_START[..], &NAME_REST].concat())),
            'd' | 'D' => category("Nd"),
            'w' | 'W' => {
                let others = ["P", "Z", "C"].into_iter().filter_map(category);
                Some(negated(ClassUnicode::new(others.flat_map(|class| class.ranges().to_vec()))))
            }
            'p' | 'P' if self.eat("{") => match self.up_to_brace()? {
                name if name.starts_with("Is") => block(&name[2..]),
                name if name.len() <= 2 && name.starts_with(char::is_uppercase) => category(name),
                _ => None,
            },
            _ if r"\|.?*+(){}-[]^".contains(letter) => single(letter),
            _ => None,
        };
        let letters = letters.ok_or(Problem::IllFormed)?;
        Ok(if letter.is_ascii_uppercase() { negated(letters) } else { letters })
    }
}

enum Node<'a> {
    Accept,
    Read(&'a Steps<u32, bool>, usize),
    Fork(Vec<usize>),
}

/// A nondeterministic automaton, by Thompson's construction. Node 0 accepts.
struct Graph<'a>(Vec<Node<'a>>);

impl<'a> Graph<'a> {
    fn push(&mut self, node: Node<'a>) -> Result<usize, Problem> {
        self.0.push(node);
        if self.0.len() > MAX_NODES { Err(Problem::TooLarge) } else { Ok(self.0.len() - 1) }
    }

    /// The node from which a match of the expression leads to `next`.
    fn add(&mut self, expression: &'a Expression, next: usize) -> Result<usize, Problem> {
        match expression {
            Expression::Letter(letters) => self.push(Node::Read(letters, next)),
            Expression::Sequence(parts) => {
                parts.iter().rev().try_fold(next, |next, part| self.add(part, next))
            }
            Expression::Choice(branches) => {
                let starts = branches.iter().map(|branch| self.add(branch, next));
                let fork = Node::Fork(starts.collect::<Result<_, _>>()?);
                self.push(fork)
            }
            Expression::Repeat { body, least, most } => {
                let optional = match most {
                    Some(most) => (*least..*most).try_fold(next, |rest, _| {
                        let again = self.add(body, rest)?;
                        self.push(Node::Fork(vec![again, next]))
                    })?,
                    None => {
                        let fork = self.push(Node::Fork(Vec::new()))?;
                        self.0[fork] = Node::Fork(vec![self.add(body, fork)?, next]);
                        fork
                    }
                };
                (0..*least).try_fold(optional, |rest, _| self.add(body, rest))
            }
        }
    }

    /// The nodes other than forks that `todo` leads to without reading, sorted.
    fn closure(&self, mut todo: Vec<usize>, work: &mut usize) -> Vec<usize> {
        let (mut seen, mut found) = (Set::default(), Vec::new());
        while let Some(node) = todo.pop() {
            *work += 1;
            match &self.0[node] {
                _ if !seen.insert(node) => {}
                Node::Fork(next) => todo.extend(next),
                _ => found.push(node),
            }
        }
        found.sort_unstable();
        found
    }

    fn deterministic(&self, start: usize) -> Result<Automaton, Problem> {
        let mut work = 0;
        Automaton::explore(self.closure(vec![start], &mut work), |nodes| {
            let mut targets = Steps::constant(Vec::new());
            for &node in nodes {
                let Node::Read(letters, next) = self.0[node] else { continue };
                targets = targets.zip(letters, |so_far: &Vec<usize>, &reads| {
                    work += 1 + so_far.len() / 16;
                    so_far.iter().copied().chain(reads.then_some(next)).collect()
                });
                if work > MAX_WORK {
                    return Err(Problem::TooLarge);
                }
            }
            let mut closures = Map::default();
            let moves = targets.map(|targets| {
                let close = || self.closure(targets.clone(), &mut work);
                let nodes = closures.entry(targets.clone()).or_insert_with(close);
                (!nodes.is_empty()).then(|| nodes.clone())
            });
            Ok((nodes.first() == Some(&0), moves))
        })
    }
}
