//! The grammar of Turtle, held against oxttl.

use super::*;

/// What oxttl reads in a text, as N-Triples.
pub fn by_oxttl(text: &[u8]) -> Option<String> {
    let triples = oxttl::TurtleParser::new().for_slice(text);
    triples.map(|triple| Some(format!("{} .\n", triple.ok()?))).collect()
}

#[test]
fn each_form_gives_the_triples_that_oxttl_finds() {
    let head = "@prefix: <http://e.org/>. PREFIX p.q: <http://e.org/q#> bAsE <http://e.org/a/b>\n";
    for body in [
        ":a :b 1, -2.5, +.5, 1.e3, 4E-2, true,false; ; :c 7.:d :e :.:f :g :h.",
        r#":a :b 'a\'\t\u00e9\U0001F600', "", """a""b" """, '''"\n''', "a"@en-GB, "1" ^^ :t ."#,
        r":a.b p.q:c\.\/%20é :0, :a:b, <../c>, <#d>, <\u0041>, <> .",
        "[] :a [], [ :b [ :c :d ; ] ] . [ :e :f ] . [ :g :h ] :i _:j.k . _:j.k a :L.",
        "() :a (), (1 (:b) [ :c :d ]) . (:e) :f :g . # end",
        "@base <c/> . @prefix r: <d#> . <e> r:f <//g> .",
        EVERYTHING_TURTLE,
    ] {
        let text = format!("{head}{body}");
        assert_eq!(canonical(&text), canonical(by_oxttl(text.as_bytes()).expect(body)), "{body}");
    }
}

#[test]
fn an_error_says_what_was_expected() {
    for (body, expected) in [
        (":a :b :c\n:d :e :f .", "line 3, column 1: expected `,`, `;` or `.`, found `:d`"),
        (":a 'b' :c .", "line 2, column 4: expected a predicate, found `'b'`"),
        (":a :b [ :c :d .", "line 2, column 15: expected `,`, `;` or `]`, found `.`"),
        (":a :b ( :c .", "line 2, column 12: expected an item or `)`, found `.`"),
        (":a :b Class .", "line 2, column 7: expected an object, found `Class`"),
        (":a\u{a0}:b :c .", "line 2, column 3: expected a predicate, found the character U+00A0"),
        (":a :b \"c ;\n :d \"e f\" .", "line 2, column 7: expected a closing `\"` on this line"),
        (":a :b '''c", "line 2, column 7: this quotation has no closing `'''`"),
        (":a :b 'C:\\x' .", "line 2, column 10: expected an escape such as"),
        (":a :b <c .\n:d :e <f> .", "line 2, column 7: this IRI has no closing `>`"),
        ("(:a) .", "line 2, column 6: expected a predicate"),
    ] {
        let error = error(format!("@prefix : <e:> .\n{body}"));
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn brackets_may_nest_without_end() {
    assert!(
        scan(format!("<a> <b> {}{} .", "(".repeat(50_000), ")".repeat(50_000)).as_bytes()).is_ok()
    );
}
