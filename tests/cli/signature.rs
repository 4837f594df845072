//! Every way of giving a signature, seen through the classes that lose a parent.

use crate::common::{Sandbox, assert_has, assert_lacks};

const CLASSES: [&str; 5] = ["HEART:1", "HEART:2", "HEART:3", "LUNG:1", "ex:Nerve"];

/// In the working tree, every class has lost `part_of some HEART:0`, and HEART:9 is new.
fn edited() -> Sandbox {
    let file = |axioms: String| {
        let declared: String =
            CLASSES.iter().map(|class| format!("Declaration(Class({class}))\n")).collect();
        format!(
            "Prefix(HEART:=<http://purl.obolibrary.org/obo/HEART_>) Prefix(ex:=<http://example.org/>)\n\
             Prefix(LUNG:=<http://purl.obolibrary.org/obo/LUNG_>)\nOntology(\n{declared}\
             Declaration(Class(HEART:0)) Declaration(ObjectProperty(ex:part_of))\n\
             Declaration(AnnotationProperty(ex:note)) Declaration(Class(<http://example.org/b#Nerve>))\n\
             SubClassOf(HEART:2 HEART:1) SubClassOf(HEART:3 ObjectIntersectionOf(HEART:2 HEART:0))\n{axioms})"
        )
    };
    let part =
        |class: &&str| format!("SubClassOf({class} ObjectSomeValuesFrom(ex:part_of HEART:0))\n");
    let repo = Sandbox::repository();
    repo.write("a.owl", file(CLASSES.iter().map(part).collect()));
    repo.commit("base");
    repo.write("a.owl", file("SubClassOf(HEART:9 HEART:1)\n".into()));
    repo
}

fn configure(repo: &Sandbox, signature: &str) {
    repo.write(
        ".git-owl.yml",
        format!("version: 1\nontologies:\n  - path: a.owl\n    signature: {signature}\n"),
    );
}

#[track_caller]
fn affected(repo: &Sandbox, args: &[&str]) -> String {
    let report = repo.diff(args);
    assert_eq!(report["ontologies"][0]["gained"]["differs"], false, "a new term is not watched");
    let witnesses = report["ontologies"][0]["lost"]["witnesses"].as_array().unwrap();
    let left = witnesses.iter().filter(|witness| witness["side"] == "lhs");
    let mut terms: Vec<&str> =
        left.filter_map(|witness| witness["term"].as_str()?.rsplit('/').next()).collect();
    terms.sort_unstable();
    terms.join(" ")
}

#[test]
fn the_config_gives_a_union_less_what_it_excludes() {
    let repo = edited();
    assert_eq!(affected(&repo, &[]), "HEART_1 HEART_2 HEART_3 LUNG_1 Nerve");
    repo.write("lists/public.txt", "LUNG:1\n");
    for (signature, wanted) in [
        ("{prefixes: [HEART]}", "HEART_1 HEART_2 HEART_3"),
        ("{prefixes: ['http://example.org/', 'lung:']}", "LUNG_1 Nerve"),
        ("{terms: [HEART:2], term_files: [lists/public.txt]}", "HEART_2 LUNG_1"),
        ("{branches: [HEART:1], exclude: [HEART:2]}", "HEART_1 HEART_3"),
        ("{exclude: [HEART]}", "LUNG_1 Nerve"),
        ("{prefixes: [HEART], exclude: ['ex:part_of']}", ""),
    ] {
        configure(&repo, signature);
        assert_eq!(affected(&repo, &[]), wanted, "for {signature}");
    }
}

#[test]
fn a_term_that_either_side_watches_is_watched() {
    let repo = edited();
    configure(&repo, "{terms: [LUNG:1]}");
    repo.git(&["add", ".git-owl.yml"]).ok();
    configure(&repo, "{terms: [HEART:1]}");
    assert_eq!(affected(&repo, &[]), "HEART_1 LUNG_1");
}

#[test]
fn a_signature_file_is_exact_however_it_was_saved() {
    let repo = edited();
    configure(&repo, "{prefixes: [HEART]}");
    let args = ["--signature", "../terms.txt"];
    repo.write("../terms.txt", "LUNG:1\n");
    assert_eq!(affected(&repo, &args), "", "no property is added");

    let text = "ID\tLabel\r\n\r\n# public\r\nlung:1\tlung \r\nHEART_1,heart\r\n<http://example.org/part_of> # part\r\nex:note";
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), format!("\u{feff}{text}").as_bytes(), &utf16] {
        repo.write("../terms.txt", bytes);
        assert_eq!(affected(&repo, &args), "HEART_1 LUNG_1");
        assert_lacks(&repo.owl(&["diff", args[0], args[1]]).ok(), "neither version");
    }
}

#[test]
fn what_cannot_be_understood_is_said() {
    let repo = edited();
    let diff = |terms: &str| {
        repo.write("terms.txt", terms);
        repo.owl(&["diff", "--signature", "terms.txt"])
    };
    assert_has(&diff("HEART:77\nHEART:1").ok(), "neither version knows: HEART:77");
    assert_has(&diff("\nHEART:1, HEART:2").error(), "terms.txt, line 2: 'HEART:1' and 'HEART:2'");
    assert_has(&diff("Nerve").error(), "write the full IRI");
    configure(&repo, "{term_files: [absent.txt]}");
    assert_has(&repo.owl(&["diff"]).error(), "absent.txt in the working tree: no such file");
    configure(&repo, "{prefix: [HEART]}");
    assert_has(&repo.owl(&["diff"]).error(), ".git-owl.yml in the working tree: line 4");
}
