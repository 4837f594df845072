//! The folders of `src` form layers, and each imports only from those before it.
//!
//! The sources are read as tokens, so comments and strings do not count, and every path that starts
//! with `crate`, `super` or `self` is followed to its folder. Code under `#[cfg(test)]` is left out:
//! a test may read its input with a later layer, or check its result with one.

use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The order, as in `docs/architecture.md`.
const LAYERS: [&str; 20] = [
    "platform",
    "model",
    "syntax",
    "names",
    "locality",
    "reasoner",
    "shapes",
    "difference",
    "extract",
    "forget",
    "merge",
    "config",
    "repo",
    "analysis",
    "gate",
    "history",
    "install",
    "report",
    "api",
    "cli",
];

/// Reads one file, as the module at some path.
#[derive(Default)]
struct Reader {
    faults: Vec<String>,
    /// The modules that it declares, whose files are yet to be read.
    declared: Vec<Vec<String>>,
}

fn tokens(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().collect()
}

fn is(token: Option<&TokenTree>, text: &str) -> bool {
    token.is_some_and(|token| !matches!(token, TokenTree::Group(_)) && token.to_string() == text)
}

fn starts_with_colons(tokens: &[TokenTree]) -> bool {
    is(tokens.first(), ":") && is(tokens.get(1), ":")
}

fn braced(token: &TokenTree) -> Option<Vec<TokenTree>> {
    let TokenTree::Group(group) = token else { return None };
    (group.delimiter() == Delimiter::Brace).then(|| tokens(group.stream()))
}

/// Adds the paths that the tokens lead to from `at`, and returns the tokens after them.
fn follow<'a>(
    mut at: Vec<String>,
    mut rest: &'a [TokenTree],
    paths: &mut Vec<Vec<String>>,
) -> &'a [TokenTree] {
    while let [first, after @ ..] = rest {
        rest = after;
        if let Some(group) = braced(first) {
            for branch in group.split(|token| is(Some(token), ",")).filter(|one| !one.is_empty()) {
                follow(at.clone(), branch, paths);
            }
            return rest;
        }
        match first.to_string().as_str() {
            "crate" => at.clear(),
            "super" => drop(at.pop()),
            "self" => {}
            name => at.push(name.into()),
        }
        if !starts_with_colons(rest) {
            break;
        }
        rest = &rest[2..];
    }
    paths.push(at);
    rest
}

impl Reader {
    fn read(&mut self, module: &[String], mut rest: &[TokenTree]) {
        while let [first, after @ ..] = rest {
            let word =
                if let TokenTree::Ident(word) = first { word.to_string() } else { String::new() };
            let is_path = starts_with_colons(after) || word != "self" && is(after.first(), "as");
            rest = match (word.as_str(), after) {
                (_, [TokenTree::Group(attribute), item @ ..])
                    if is(Some(first), "#")
                        && attribute.to_string().replace(' ', "") == "[cfg(test)]" =>
                {
                    let ends = |token| {
                        is(Some(token), ";") || is(Some(token), ",") || braced(token).is_some()
                    };
                    &item[item.iter().position(ends).map_or(item.len(), |end| end + 1)..]
                }
                ("mod", [TokenTree::Ident(name), body, after @ ..]) => {
                    let inner = [module, &[name.to_string()]].concat();
                    match braced(body) {
                        Some(body) => self.read(&inner, &body),
                        None => self.declared.push(inner),
                    }
                    after
                }
                ("crate" | "super" | "self", _) if is_path => {
                    let mut paths = Vec::new();
                    let after = follow(module.to_vec(), rest, &mut paths);
                    paths.iter().for_each(|path| self.check_import(module, path));
                    after
                }
                _ => {
                    if let TokenTree::Group(group) = first {
                        self.read(module, &tokens(group.stream()));
                    }
                    self.check_word(module, &word, after);
                    after
                }
            };
        }
    }

    /// What the top of the crate holds by itself comes last, and so does a name for the whole crate.
    fn check_import(&mut self, module: &[String], path: &[String]) {
        let rank = |path: &[String]| {
            let layer =
                LAYERS.iter().position(|layer| path.first().is_some_and(|own| own == layer));
            layer.unwrap_or(LAYERS.len())
        };
        if rank(path) > rank(module) {
            self.faults.push(format!("{} imports crate::{}", module.join("::"), path.join("::")));
        }
    }

    fn check_word(&mut self, module: &[String], word: &str, after: &[TokenTree]) {
        let is_forget = word == "mem" && starts_with_colons(after) && is(after.get(2), "forget");
        let is_call = matches!(after.first(), Some(TokenTree::Group(_)));
        let prints = ["print", "println", "eprint", "eprintln", "dbg"].contains(&word)
            && is(after.first(), "!");
        if is_forget || word == "ManuallyDrop" || word == "leak" && is_call {
            self.faults.push(format!("{} leaks", module.join("::")));
        } else if prints && module.first().is_none_or(|layer| layer != "cli") {
            self.faults.push(format!("{} prints", module.join("::")));
        }
    }
}

fn read(module: &[String], text: &str) -> Reader {
    let mut reader = Reader::default();
    reader.read(module, &tokens(text.parse().unwrap()));
    reader
}

#[test]
fn the_library_keeps_its_layers_and_neither_leaks_nor_prints() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut todo, mut faults, mut files) = (vec![Vec::<String>::new()], Vec::new(), 0);
    while let Some(module) = todo.pop() {
        if let [folder] = &module[..] {
            assert!(LAYERS.contains(&folder.as_str()), "{folder} has no place in the order");
        }
        let path = if module.is_empty() { "lib".into() } else { module.join("/") };
        let text = std::fs::read_to_string(src.join(format!("{path}.rs")))
            .or_else(|_| std::fs::read_to_string(src.join(&path).join("mod.rs")));
        let reader = read(&module, &text.expect(&path));
        faults.extend(reader.faults);
        todo.extend(reader.declared);
        files += 1;
    }
    assert!(files > 100, "only {files} files were found");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn faults_in_config(text: &str) -> Vec<String> {
    read(&["config".into(), "yaml".into()], text).faults
}

#[test]
fn a_wrong_import_is_found_however_it_is_spelled() {
    for text in [
        "use crate::repo::Repo;",
        "pub use crate::repo as git;",
        "use crate::{model::Id, repo::Repo};",
        "use crate::{model::{Id, Store}, repo::{self},};",
        "use {crate::model::Id, crate::repo::Repo};",
        "use super::super::repo;",
        "use self::super::{super::repo, Config};",
        "use crate::*;",
        "use crate::run;",
        "use crate as top;",
        "use super::super::{self as top};",
        "fn f() -> Vec<crate::repo::Oid> { vec![] }",
        "fn f() { g(format!(\"{}\", super::super::repo::paths::text(x))) }",
        "macro_rules! m { () => { $crate::repo::f() } }",
        "mod inner { use super::super::super::repo; }",
        "#[cfg(test)] mod tests {} use crate::repo;",
        "#[cfg(not(test))] use crate::repo;",
    ] {
        let faults = faults_in_config(text);
        assert!(matches!(&faults[..], [one] if one.contains(" imports ")), "{text}: {faults:?}");
    }
}

#[test]
fn leaking_and_printing_are_found() {
    for text in ["std::mem::forget(x)", "ManuallyDrop::new(x)", "Box::leak(x)", "x.leak()"] {
        assert_eq!(faults_in_config(text), ["config::yaml leaks"]);
    }
    assert_eq!(faults_in_config("eprintln!()"), ["config::yaml prints"]);
}

#[test]
fn what_is_allowed_passes() {
    for text in [
        "use crate::{config::Rule, model::{Id, Store}, forget::forget};",
        "use super::{super::model, Config};",
        "mod inner { use super::super::repo; }",
        "/// See [`crate::repo`].\npub(crate) const A: &str = \"crate::repo\"; // crate::repo",
        "fn f(self) -> u8 { self as u8 }",
        "#[cfg(test)] mod tests { use crate::repo; }",
    ] {
        assert_eq!(faults_in_config(text), [""; 0], "{text}");
    }
}
