//! Each side's imports come from its own revision, and never from outside the repository.

use serde_json::json;

use crate::common::{Sandbox, assert_has, assert_lacks, catalog, edits, named};

/// A committed ontology that imports `lib`, which is nowhere yet.
fn importer() -> Sandbox {
    let repo = Sandbox::repository();
    repo.write("src/main.ofn", named("main", &["lib"], "SubClassOf(:A :B)"));
    repo.commit("base");
    repo
}

fn lib(parent: &str) -> String {
    named("lib", &[], &format!("SubClassOf(:B :{parent})"))
}

const LAST_COMMIT: [&str; 3] = ["HEAD^!", "--", "src/main.ofn"];
const WORKING_TREE: [&str; 3] = ["HEAD", "--", "src/main.ofn"];

#[test]
fn each_side_has_its_own_catalog() {
    let repo = importer();
    repo.write("src/one.ofn", lib("One"));
    repo.write("src/two.ofn", lib("Two"));
    for file in ["one.ofn", "two.ofn"] {
        repo.write("src/catalog-v001.xml", catalog(&[("lib", file)]));
        repo.commit(file);
    }
    repo.write("src/two.ofn", lib("Uncommitted"));
    let wanted = ["src/one.ofn -SubClassOf(B One)", "src/two.ofn +SubClassOf(B Two)"];
    assert_eq!(edits(&repo.diff(&LAST_COMMIT)), wanted);
}

#[test]
fn an_absent_import_is_reported_and_the_rest_compared() {
    let repo = importer();
    repo.write("src/main.ofn", named("main", &["lib"], ""));
    let report = repo.diff(&[]);
    assert_eq!(report["ontologies"][0]["missing_imports"], json!(["http://example.org/lib"]));
    assert_eq!(edits(&report), ["src/main.ofn -SubClassOf(A B)"]);
}

#[test]
fn cycles_of_imports_and_of_catalogs_end() {
    let repo = importer();
    let next = |path| format!("<nextCatalog catalog='{path}'/>");
    repo.write("src/catalog-v001.xml", format!("<catalog>{}</catalog>", next("../lib/more.xml")));
    let rewrite = "<rewriteURI uriStartString='http://example.org/l' rewritePrefix='files/l'/>";
    repo.write(
        "lib/more.xml",
        format!("<catalog>{}{rewrite}</catalog>", next("../src/catalog-v001.xml")),
    );
    repo.write("lib/files/lib", named("lib", &["main", "lib", "absent"], "SubClassOf(:B :C)"));
    repo.commit("cycle");
    let report = repo.diff(&LAST_COMMIT);
    assert_eq!(edits(&report), ["lib/files/lib +SubClassOf(B C)"]);
    assert_lacks(&report["ontologies"][0]["missing_imports"].to_string(), "main");
}

#[test]
fn an_unchanged_file_is_read_under_each_sides_declarations() {
    let repo = Sandbox::repository();
    let turtle = |triples: &str| {
        format!(
            "@prefix : <{}> .\n@prefix owl: <http://www.w3.org/2002/07/owl#> .\n{triples}",
            crate::common::BASE
        )
    };
    repo.write(
        "src/main.ofn",
        turtle(":m a owl:Ontology; owl:imports <http://example.org/lib> .\n:a :p :b ."),
    );
    repo.write("catalog-v001.xml", catalog(&[("lib", "lib.ttl")]));
    for kind in ["Annotation", "Object"] {
        repo.write("lib.ttl", turtle(&format!(":p a owl:{kind}Property .")));
        repo.commit(kind);
    }
    assert_eq!(edits(&repo.diff(&LAST_COMMIT)), ["src/main.ofn +ObjectPropertyAssertion(p a b)"]);
}

#[test]
fn a_submodule_is_read_at_each_sides_commit() {
    let (repo, library) = (importer(), Sandbox::repository());
    library.write("lib.ofn", lib("One"));
    let first = library.commit("one");
    library.write("lib.ofn", lib("Two"));
    library.commit("two");
    let from = library.path("");
    repo.git(&[
        "-c",
        "protocol.file.allow=always",
        "submodule",
        "add",
        from.to_str().unwrap(),
        "vendor",
    ])
    .ok();
    repo.write("src/catalog-v001.xml", catalog(&[("lib", "../vendor/lib.ofn")]));
    repo.write(".git-owl.yml", "version: 1\nontologies: [{path: src/main.ofn}]");
    repo.commit("two");
    repo.git(&["-C", "vendor", "checkout", "-q", &first]).ok();
    let wanted = ["vendor/lib.ofn +SubClassOf(B One)", "vendor/lib.ofn -SubClassOf(B Two)"];
    assert_eq!(edits(&repo.diff(&[])), wanted);
    repo.commit("one");
    assert_eq!(edits(&repo.diff(&["HEAD^!"])), wanted);

    repo.git(&["clone", "-q", ".", "../bare-of-submodules"]).ok();
    let said = repo
        .git(&[&["-C", "../bare-of-submodules", "owl", "diff"], &LAST_COMMIT[..]].concat())
        .ok();
    assert_has(&said, "git submodule update --init");
}

#[cfg(unix)]
#[test]
fn links_are_followed_within_the_revision() {
    let repo = importer();
    repo.write("real/lib.ofn", lib("One"));
    std::os::unix::fs::symlink("../real", repo.path("src/linked")).unwrap();
    std::os::unix::fs::symlink("loop.ofn", repo.path("loop.ofn")).unwrap();
    repo.write("src/catalog-v001.xml", catalog(&[("lib", "linked/lib.ofn")]));
    repo.commit("link");
    repo.write("real/lib.ofn", lib("Two"));
    assert_eq!(edits(&repo.diff(&LAST_COMMIT)), ["src/linked/lib.ofn +SubClassOf(B One)"]);
    assert_has(&repo.owl(&["diff", "HEAD^!", "--", "loop.ofn"]).error(), "symbolic links");
}

#[cfg(unix)]
#[test]
fn nothing_outside_is_read_unless_the_user_allows_it() {
    let repo = importer();
    repo.write("../private.ofn", lib("Private"));
    repo.write(".git/private.ofn", lib("Private"));
    repo.write("../catalog.xml", catalog(&[("lib", "private.ofn")]));
    let absolute = repo.path("../private.ofn").canonicalize().unwrap().display().to_string();
    std::os::unix::fs::symlink(&absolute, repo.path("src/link.ofn")).unwrap();
    std::os::unix::fs::symlink("../..", repo.path("src/up")).unwrap();
    let file_iri = format!("file://{absolute}");
    let targets = [
        "../../private.ofn",
        "%2e%2e/%2e%2e/private.ofn",
        &absolute,
        &file_iri,
        "link.ofn",
        "up/private.ofn",
    ];
    let mut catalogs: Vec<String> =
        targets.iter().map(|target| catalog(&[("lib", target)])).collect();
    catalogs.push("<catalog><nextCatalog catalog='../../catalog.xml'/></catalog>".into());
    let base = repo.git(&["rev-parse", "HEAD"]).ok();
    for text in catalogs {
        repo.write("src/catalog-v001.xml", &text);
        repo.commit("reach out");
        for sides in [&[base.trim()][..], &[base.trim(), "HEAD"], &["--cached", base.trim()]] {
            let args = [&["owl", "diff"], sides, &["--", "src/main.ofn"]].concat();
            let said = repo.git(&args).ok();
            assert_lacks(&said, "Private");
            assert_has(&said, "owl.allowOutside");
            assert_has(
                &repo.git(&[&["-c", "owl.allowOutside=true"], &args[..]].concat()).ok(),
                "Private",
            );
        }
    }
    repo.write("src/catalog-v001.xml", catalog(&[("lib", "../.git/private.ofn")]));
    assert!(edits(&repo.diff(&WORKING_TREE)).is_empty());
    assert_has(&repo.owl(&["diff", "--", "src/link.ofn"]).error(), "outside the repository");

    let config = "version: 1\nontologies:\n- {path: src/main.ofn, signature: {term_files: [../private.ofn]}}";
    repo.write(".git-owl.yml", config);
    assert_has(&repo.owl(&["diff", "--", "src/main.ofn"]).error(), "outside the repository");
}

/// The file in which `lib` was found, or nothing.
fn source_of_lib(repo: &Sandbox) -> Vec<String> {
    repo.commit("files");
    let empty = repo.git(&["hash-object", "-t", "tree", "--stdin"]).ok();
    let mut found = edits(&repo.diff(&[empty.trim(), "HEAD", "--", "src/main.ofn"]));
    found.retain(|edit| !edit.starts_with("src/main.ofn"));
    found.iter().map(|edit| edit.split(' ').next().unwrap().to_owned()).collect()
}

#[test]
fn without_a_catalog_the_nearest_file_with_the_iri_or_version_iri_is_the_import() {
    let repo = importer();
    repo.write("src/lib.ofn", named("another", &["lib"], "SubClassOf(:B :Other)"));
    assert!(source_of_lib(&repo).is_empty());
    repo.write("releases/2020/all.ofn", lib("Released"));
    assert_eq!(source_of_lib(&repo), ["releases/2020/all.ofn"]);
    let versioned = lib("Near").replace("Ontology(", "Ontology(<http://example.org/series> ");
    repo.write("src/parts/near.owl", versioned);
    assert_eq!(source_of_lib(&repo), ["src/parts/near.owl"]);
    repo.write("src/catalog-v001.xml", catalog(&[("lib", "https://example.org/elsewhere")]));
    assert!(source_of_lib(&repo).is_empty());
}

#[test]
fn outside_a_repository_an_import_is_found_beside_its_importer() {
    let folder = Sandbox::new();
    folder.write("old.ofn", named("main", &[], ""));
    folder.write("new.ofn", named("main", &["lib"], ""));
    folder.write("part.ofn", lib("C"));
    let report = folder.diff(&["--no-index", "old.ofn", "new.ofn"]);
    assert_eq!(edits(&report), ["part.ofn +SubClassOf(B C)"]);
}

#[test]
fn of_two_catalog_entries_an_absent_one_is_skipped_and_a_differing_one_is_pointed_out() {
    let repo = importer();
    let said = || repo.owl(&[&["diff"], &WORKING_TREE[..]].concat()).ok();
    repo.write("src/catalog-v001.xml", catalog(&[("lib", "one"), ("lib", "two")]));
    repo.write("src/two", lib("Two"));
    assert_eq!(source_of_lib(&repo), ["src/two"]);
    repo.write("src/one", lib("Two"));
    assert_eq!(source_of_lib(&repo), ["src/one"]);
    assert_lacks(&said(), "other tools");
    repo.write("src/one", lib("One"));
    assert_has(&said(), "read from src/one, but other tools may take src/two");
}

#[test]
fn a_catalog_path_in_another_letter_case_is_found_in_git_and_on_disk() {
    let repo = importer();
    repo.write("src/catalog-v001.xml", catalog(&[("lib", "Imports/PART.ofn")]));
    repo.write("src/imports/part.ofn", named("part", &[], "SubClassOf(:B :C)"));
    assert_eq!(source_of_lib(&repo), ["src/imports/part.ofn"]);
    assert!(edits(&repo.diff(&WORKING_TREE)).is_empty());
}
