//! What was not read, or is no longer listed, is not taken for unchanged.

use super::{CONFIG, FILE, LISTED, text};
use crate::common::{Sandbox, assert_has, assert_lacks, catalog, named};

const IMPORT: &str = "Import(<http://example.org/mod>)";
const CATALOG: &str = "catalog-v001.xml";
const UNLISTED: &str = "version: 1\n";

fn module(axioms: &str) -> String {
    named("mod", &[], &format!("Declaration(Class(:B)) Declaration(Class(:C))\n{axioms}"))
}

/// An ontology that imports `mod`, with some more files.
fn importer(config: &str, files: &[(&str, &str)]) -> Sandbox {
    let repo = Sandbox::gated_by(config, &[IMPORT, "A<B"]);
    files.iter().for_each(|(path, content)| repo.write(path, content));
    repo.commit("files");
    repo
}

#[test]
fn an_import_that_is_not_here_cannot_be_removed_repointed_or_added_unnoticed() {
    let release = |year| catalog(&[("mod", &format!("https://example.org/{year}/mod.owl"))]);
    for config in [LISTED, UNLISTED] {
        let repo = importer(config, &[(CATALOG, &release(2020))]);
        let undecided = |part: &str| {
            assert_eq!(repo.diff(&["--cached", "--", FILE])["verdict"], "undecided");
            let said = repo.needs_accepting();
            assert_has(&said, "@@ undecided @@");
            assert_has(&said, part);
        };
        repo.put(CATALOG, &release(2021));
        undecided("now leads to https://example.org/2021/mod.owl");
        repo.put(CATALOG, &catalog(&[("mod", "built/mod.owl")]));
        undecided("now leads to built/mod.owl");
        repo.stage(&["A<B"]);
        assert_has(&repo.git(&["diff", "--cached"]).ok(), "meaning may have changed");
        undecided("was removed");
        repo.stage(&[IMPORT, "A<B"]);
        undecided("was added");
        repo.owl(&["check", "HEAD~4...HEAD"]).ok();
    }
}

#[test]
fn accepting_one_release_does_not_accept_another() {
    let repo = importer(LISTED, &[]);
    repo.put(CATALOG, &catalog(&[("mod", "https://example.org/1")])).needs_accepting();
    repo.write(CATALOG, catalog(&[("mod", "https://example.org/2")]));
    repo.commit("past the hook");
    repo.is_blocked("git owl check HEAD~2...HEAD");
}

#[cfg(unix)]
#[test]
fn a_link_to_an_import_that_is_not_here_cannot_be_repointed_unnoticed() {
    let repo = importer(LISTED, &[(CATALOG, &catalog(&[("mod", "current/mod.owl")]))]);
    repo.sh("ln -s cache/2020 current").ok();
    repo.commit("link");
    repo.sh("ln -sfn cache/2021 current && git add current").ok();
    assert_has(&repo.blocks(), "now leads to cache/2021/mod.owl");
}

#[test]
fn moving_a_folder_with_an_absent_import_is_harmless() {
    let repo = importer(UNLISTED, &[(CATALOG, &catalog(&[("mod", "built/mod.owl")]))]);
    repo.sh("mkdir src && git mv a.ofn catalog-v001.xml src").ok();
    assert_eq!(repo.passes(), "");
}

#[test]
fn an_import_is_read_though_the_catalog_is_ignored_or_absent() {
    let repo = importer(LISTED, &[("parts/x.ofn", &module("SubClassOf(:B :C)"))]);
    assert_has(&repo.put("parts/x.ofn", &module("")).blocks(), "lost    B SubClassOf C");
    repo.put(".gitignore", CATALOG).write(CATALOG, catalog(&[("mod", "parts/x.ofn")]));
    assert_has(&repo.blocks(), "lost    B SubClassOf C");
    assert_has(&repo.put("parts/x.ofn", "Ontology(").blocks(), "is missing now");
}

#[test]
fn a_file_that_may_be_a_missing_import_cannot_change_unnoticed() {
    let other = |axioms| named("other", &[], axioms);
    let ignored = catalog(&[("mod", "x.ofn")]);
    for (path, files) in
        [("mod.ofn", &[][..]), ("x.ofn", &[(".gitignore", CATALOG), (CATALOG, ignored.as_str())])]
    {
        let repo = importer(LISTED, &[files, &[(path, &other("SubClassOf(:B :C)"))]].concat());
        assert_has(&repo.put(path, &other("")).needs_accepting(), &format!("may be {path}"));
        assert_eq!(repo.put("unrelated.ofn", &other("")).passes(), "");
    }
}

#[test]
fn a_second_catalog_entry_is_warned_of_and_its_file_is_not_left_unwatched() {
    let files = [("one.ofn", module("SubClassOf(:B :C)")), ("two.ofn", module(""))];
    let repo = importer(LISTED, &files.each_ref().map(|(path, text)| (*path, text.as_str())));
    repo.write(CATALOG, catalog(&[("mod", "one.ofn")]));
    repo.commit("one entry");
    let twice = catalog(&[("mod", "absent.ofn"), ("mod", "one.ofn"), ("mod", "two.ofn")]);
    assert_has(&repo.put(CATALOG, &twice).passes(), "other tools may take two.ofn");
    assert_has(&repo.put("two.ofn", &module("SubClassOf(:C :B)")).blocks(), "may be two.ofn");
}

#[test]
fn a_submodule_that_was_not_fetched_is_an_error_that_names_the_fetch() {
    let mapped = catalog(&[("mod", "lib/mod.ofn")]);
    for (config, files) in [(LISTED, &[(CATALOG, mapped.as_str())][..]), (UNLISTED, &[])] {
        let repo = importer(config, files);
        repo.sh("git config --global protocol.file.allow always && git init -q ../lib").ok();
        repo.write("../lib/mod.ofn", module("SubClassOf(:B :C)"));
        repo.sh("cd ../lib && git add . && git commit -qm one").ok();
        repo.sh("git submodule add -q \"file://$PWD/../lib\" lib").ok();
        repo.commit("submodule");
        repo.write("../lib/mod.ofn", module(""));
        repo.sh("git -C ../lib commit -qam two && git -C lib pull -q && git add lib").ok();
        assert_has(&repo.blocks(), "lost    B SubClassOf C");
        repo.commit("past the hook");

        repo.sh("git clone -q . ../ci").ok();
        let check = "cd ../ci && git owl check HEAD^...HEAD";
        assert_has(&repo.sh(check).error(), "git submodule update --init");
        repo.sh("git -C ../ci submodule -q update --init --depth 1").ok();
        let said = repo.sh(check).error();
        let fetch = said.split('`').find(|part| part.starts_with("git -C lib fetch")).unwrap();
        repo.is_blocked(&format!("cd ../ci && {fetch} && {check}"));
    }
}

#[test]
fn a_partial_clone_that_cannot_fetch_is_an_error_that_names_the_fetch() {
    let mapped = catalog(&[("mod", "mod.txt")]);
    let repo = importer(LISTED, &[(CATALOG, &mapped), ("mod.txt", &module("SubClassOf(:B :C)"))]);
    repo.write("mod.txt", "");
    repo.commit("past the hook");
    repo.git(&["config", "uploadpack.allowFilter", "true"]).ok();
    repo.sh("git clone -q --filter=blob:none \"file://$PWD\" ../ci").ok();
    let check = "cd ../ci && git owl check HEAD^...HEAD";
    let offline = format!("git -C ../ci remote set-url origin /gone && {check}");
    let fetch = "git fetch --refetch --no-filter";
    assert_has(&repo.sh(&offline).error(), fetch);
    repo.sh(&format!("cd ../ci && git remote set-url origin ../work && {fetch}")).ok();
    repo.is_blocked(&offline);
}

#[test]
fn a_copy_that_takes_the_place_of_a_listed_file_is_compared_with_it() {
    let renamed = text(&["C<D"]).replace("<http://example.org/t>", "<http://example.org/u>");
    for (config, copy, is_there_before) in [
        (LISTED, text(&["C<D"]), false),
        (LISTED, text(&["C<D"]), true),
        (LISTED, renamed, false),
        (UNLISTED, text(&["C<D"]), false),
    ] {
        let repo = Sandbox::gated_by(config, &["A<B", "C<D"]);
        repo.put("b.owl", &copy);
        if is_there_before {
            repo.passes();
        }
        let said = repo.put(CONFIG, &LISTED.replace(FILE, "b.owl")).needs_accepting();
        assert_has(&said, "lost    A SubClassOf B");
    }
    let repo = Sandbox::gated(&["A<B"]);
    repo.put("b.owl", &text(&["A<B"])).put(CONFIG, &LISTED.replace(FILE, "b.owl"));
    assert_lacks(&repo.passes(), "b.owl:");
}
