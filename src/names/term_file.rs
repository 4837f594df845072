//! Term files: one IRI or CURIE a line, as ROBOT reads them and as spreadsheets save them.

use super::Listed;

/// `path` is for messages.
pub fn parse(text: &str, path: &str) -> Vec<Listed> {
    let plain: Vec<(usize, String)> = (1..).zip(text.lines().map(String::from)).collect();
    // Except between tabs, a table's quoted cell may go on in the next line.
    let (mut joined, mut is_quoted) = (Vec::<(usize, String)>::new(), false);
    for (number, row) in &plain {
        match joined.last_mut().filter(|_| is_quoted) {
            Some((_, start)) => start.push_str(row),
            None => joined.push((*number, row.clone())),
        }
        is_quoted ^= !row.starts_with('#') && row.matches('"').count() % 2 == 1;
    }
    let (column, rows) = match id_column(&joined) {
        Some(column @ (separator, _)) if separator != '\t' && !is_quoted => (Some(column), joined),
        _ => (id_column(&plain), plain),
    };
    let lines = rows.iter().map(|(number, row)| {
        let cell = column.map(|(separator, at)| cells(row, separator).nth(at).unwrap_or_default());
        let is_comment = row.trim_start().starts_with(['#', '!']);
        line(cell.filter(|_| !is_comment).unwrap_or(row), format!("{path}, line {number}"))
    });
    let mut listed: Vec<Listed> = lines.filter(|listed| !listed.name.is_empty()).collect();
    if let Some(first) = listed.first_mut() {
        first.is_first_line = true;
    }
    listed
}

/// For a table whose IDs are not in its first column: its separator, and the first column in which
/// most rows have an ID.
fn id_column(rows: &[(usize, String)]) -> Option<(char, usize)> {
    let rows = rows.iter().map(|(_, row)| row.trim_end());
    let rows: Vec<&str> =
        rows.filter(|row| !row.is_empty() && !row.trim_start().starts_with(['#', '!'])).collect();
    let starts_with_id =
        |row: &&&str| !row.starts_with([',', ';', '|']) && is_id(&line(row, String::new()).name);
    // The first row may hold the titles.
    let is_most = |count: usize| count > 0 && 2 * count >= rows.len().saturating_sub(1);
    if is_most(rows.iter().filter(starts_with_id).count()) {
        return None;
    }
    ['\t', ',', ';', '|'].into_iter().find_map(|separator| {
        let mut counts: Vec<usize> = Vec::new();
        for (at, cell) in rows.iter().flat_map(|row| cells(row, separator).enumerate()) {
            counts.resize(counts.len().max(at + 1), 0);
            counts[at] += usize::from(is_id(cell.trim().trim_matches(['"', '<', '>'])));
        }
        Some((separator, counts.into_iter().position(is_most)?))
    })
}

/// A separator within double quotes is text.
fn cells(row: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    row.split(move |c| {
        is_quoted ^= c == '"' && separator != '\t';
        c == separator && !is_quoted
    })
}

/// Whether a word looks like an IRI, a CURIE, or a local name such as `GO_0005634`.
fn is_id(word: &str) -> bool {
    let is_numbered = |(_, number): (&str, &str)| number.parse::<u64>().is_ok();
    let has_prefix = word.split_once(':').is_some_and(|(_, local)| !local.is_empty());
    // An IRI may hold a separator, but its scheme cannot.
    let start = word.split(':').next().unwrap_or(word);
    word.starts_with(|c: char| c.is_alphabetic() || c == ':')
        && !word.contains([' ', '\t'])
        && !start.contains([',', ';', '|'])
        && (has_prefix || word.rsplit_once('_').is_some_and(is_numbered))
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
    fn a_table_is_read_by_its_column_of_ids() {
        for text in [
            "label\tid\nmitral valve\tA:1\n# so far\naorta\tA:2\n",
            "n,label,id,parent\n1,\"valve, mitral\",A:1,A:9\n2,aorta,\"A:2\",A:9\n",
            "label,id\nvalve,A:1\naorta,A:2\n",
            "label,id\n\"mitral\nvalve\",A:1\naorta,A:2\n",
            "label;id\nmitral valve;A:1\n;A:2\n",
        ] {
            let names = Vec::from_iter(parse(text, "t").into_iter().map(|listed| listed.name));
            assert_eq!(names, ["id", "A:1", "A:2"], "{text}");
        }
    }

    #[test]
    fn only_the_term_is_taken_from_each_line() {
        let text = "# terms\n\n  A:1  \nA:2\theart\n\"A:3\",\"a, b\"\nhttp://x/y#z # note\n<http://x/a,b> c\n,,\nA:4 ! d";
        let names: Vec<String> = parse(text, "t").into_iter().map(|listed| listed.name).collect();
        assert_eq!(names, ["A:1", "A:2", "A:3", "http://x/y#z", "http://x/a,b", "A:4"]);
    }
}
