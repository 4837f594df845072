//! Term files: one IRI or CURIE a line, as ROBOT reads them and as spreadsheets save them.

use super::Listed;

/// `path` is for messages.
pub fn parse(text: &str, path: &str) -> Vec<Listed> {
    let lines =
        (1..).zip(text.lines()).map(|(number, text)| line(text, format!("{path}, line {number}")));
    let mut listed: Vec<Listed> = lines.filter(|listed| !listed.name.is_empty()).collect();
    if let Some(first) = listed.first_mut() {
        first.is_first_line = true;
    }
    listed
}

/// The term that starts a line. A `#` starts a comment only at the start of a word, as IRIs hold it.
pub fn line(text: &str, place: String) -> Listed {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
    let text = text.trim_start_matches(is_blank);
    let (bracketed, rest) = match text.strip_prefix('<').and_then(|text| text.split_once('>')) {
        Some((iri, rest)) => (Some(iri), rest),
        None => (None, text),
    };
    let words = rest.split(|c| is_blank(c) || matches!(c, ',' | ';' | '|'));
    let words = words.map(|word| word.trim_matches(['"', '\'', '<', '>', '‘', '’', '“', '”']));
    let words =
        words.filter(|word| !word.is_empty()).take_while(|word| !word.starts_with(['#', '!']));
    let mut words = bracketed.into_iter().chain(words).map(str::to_owned);
    let (name, followed_by) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
    Listed { name, followed_by, is_first_line: false, place }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_term_is_taken_from_each_line() {
        let text = "# terms\n\n  A:1  \nA:2\theart\n\"A:3\",\"a, b\"\nhttp://x/y#z # note\n<http://x/a,b> c\n,,\nA:4 ! d";
        let names: Vec<String> = parse(text, "t").into_iter().map(|listed| listed.name).collect();
        assert_eq!(names, ["A:1", "A:2", "A:3", "http://x/y#z", "http://x/a,b", "A:4"]);
    }
}
