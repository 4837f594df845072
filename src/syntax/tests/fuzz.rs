//! Damaged files, drawn from a seed. No reader may panic on one: it gives a place, or something that
//! can be written and read again.
//!
//! `FUZZ_CASES` and `FUZZ_SEED` make the run longer and different. For some minutes of it:
//! `FUZZ_CASES=500000 cargo test --release --lib fuzz`, under `ulimit -v`.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::*;
use crate::syntax::json::{Json, Kind, Value};

const SAMPLES: [&str; 12] = [
    EVERYTHING,
    EVERYTHING_MANCHESTER,
    EVERYTHING_OWL_XML,
    EVERYTHING_RDF_XML,
    EVERYTHING_TURTLE,
    EVERYTHING_JSON_LD,
    BAKERY,
    jsonld::PLAIN,
    PANTRY,
    PANTRY_JSON,
    r#"@prefix : <http://e.org/> . BASE <http://e.org/a/b>
       :a.b :c\.d -1.5e3, .5, true, 'é\u00e9'@en, """x"y"""^^:t ; a [ :e ( 1 _:f <../g> ) ] ."#,
    r#"<!DOCTYPE rdf:RDF [ <!ENTITY % p "<!ENTITY e 'e:'>"> %p; ]><rdf:RDF xml:base="&e;b">
       <owl:Class rdf:ID="a"><rdfs:comment rdf:parseType="Literal"><b c='&e;'/>&#65;<![CDATA[<]]>
       </rdfs:comment></owl:Class></rdf:RDF>"#,
];

const MARKS: &[u8] = b"\"'\\(){}[]<>,.;:!#@^?=%&_-\n \xc3\0";

/// What may take the place of a key or a value in JSON.
const JSON_WORDS: &str = r#""@id" "@type" "@value" "@list" "@set" "@graph" "@context" "@reverse"
    "@index" "@language" "@nest" "@included" "@json" "@container" "@vocab" "@base" "@none" "@import"
    "meta" "_:a" "" "é" null true 1e99 [] [[]] {} [{}] {"@list":[]} {"@set":[1]} {"@value":null}"#;

struct Dice(TestRng);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// Cuts a stretch out, and puts a mark or a stretch from elsewhere in its place.
    fn damage_bytes(&mut self, bytes: &mut Vec<u8>, sample: &str) {
        let (at, from) = (self.below(bytes.len() + 1), self.below(sample.len()));
        let patch: Vec<u8> = match self.below(2) {
            0 => vec![self.pick(MARKS)],
            _ => sample.bytes().skip(from).take(self.below(30)).collect(),
        };
        let end = bytes.len().min(at + self.below(12));
        bytes.splice(at..end, patch);
    }

    /// Replaces a key or a value of JSON so that it stays JSON; `None` for any other text.
    fn damage_json(&mut self, bytes: &[u8]) -> Option<Vec<u8>> {
        let text = str::from_utf8(bytes).ok()?;
        let json = Json::parse(text).ok()?;
        let mut values: Vec<Value> = vec![json.root()];
        for at in 0.. {
            let Some(value) = values.get(at) else { break };
            values.extend(value.parts());
        }
        let old = self.pick(&values);
        let (before, after) = (&text[..old.start()], &text[old.start() + old.written().len()..]);
        values.retain(|value| value.kind() == Kind::Text || !after.starts_with(':'));
        let words: Vec<&str> = JSON_WORDS.split_whitespace().collect();
        let new = if self.below(2) == 0 { self.pick(&words) } else { self.pick(&values).written() };
        Some([before, new, after].concat().into_bytes())
    }
}

fn check(bytes: &[u8]) {
    let read = load(bytes);
    match &read {
        Ok(_) => assert!(load(canonical(bytes)).is_ok()),
        Err(error) => {
            let lines = bytes.split(|&byte| byte == b'\n').count() as u32;
            assert!((1..=lines).contains(&error.line) && error.column > 0, "{error}");
        }
    }
    let Ok(text) = str::from_utf8(bytes) else { return };
    if serde_json::from_str::<serde_json::Value>(text).is_ok() {
        assert!(Json::parse(text).is_ok());
    }
    jsonld::agrees_with_oxjsonld(text);
    if text.starts_with("@prefix")
        && let Some(triples) = turtle::by_oxttl(bytes)
    {
        assert_eq!(canonical(text), canonical(triples));
    }
}

#[test]
fn a_damaged_file_gives_a_place_or_something_writable() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let seed: u64 = setting("FUZZ_SEED", 7);
    let mut dice = Dice(TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)));
    for case in 0..setting("FUZZ_CASES", 1_500) {
        // Short samples are quicker, so they are drawn more often.
        let sample =
            std::cmp::min_by_key(dice.pick(&SAMPLES), dice.pick(&SAMPLES), |text| text.len());
        let (mut bytes, keeps_json) = (sample.as_bytes().to_vec(), dice.below(4) > 0);
        for _ in 0..=dice.below(4) {
            match keeps_json.then(|| dice.damage_json(&bytes)).flatten() {
                Some(damaged) => bytes = damaged,
                None => dice.damage_bytes(&mut bytes, sample),
            }
        }
        let survived = std::panic::catch_unwind(|| check(&bytes)).is_ok();
        assert!(survived, "case {case} of seed {seed}:\n{}", String::from_utf8_lossy(&bytes));
    }
}
