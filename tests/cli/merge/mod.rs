//! The merge driver and `renumber`, through real merges, rebases, picks and stashes.

mod across;
mod law;
mod safety;

use crate::common::{Run, Sandbox, assert_has, assert_lacks};

fn git(repo: &Sandbox, line: &str) -> Run {
    repo.git(&Vec::from_iter(line.split(' ')))
}

fn stanza(id: u32, label: &str) -> String {
    format!("\n[Term]\nid: H:{id}\nname: {label}\n")
}

fn commit(repo: &Sandbox, files: &[(&str, &str)]) {
    files.iter().for_each(|(path, content)| repo.write(path, content));
    repo.commit("edit");
}

/// A repository in which `init` has run on these files.
fn set_up(files: &[(&str, &str)]) -> Sandbox {
    let repo = Sandbox::repository();
    commit(&repo, files);
    repo.owl(&["init"]).ok();
    repo.commit("set up");
    repo
}

/// A file's name, and its text before, for each term, and after. `ID` and `LABEL` are filled in.
type Form = [&'static str; 4];

const FORMS: [Form; 6] = [
    ["o.obo", "format-version: 1.2\nontology: t\n", "\n[Term]\nid: T:ID\nname: LABEL\n", ""],
    [
        "o.ofn",
        "Prefix(:=<http://purl.obolibrary.org/obo/>)\nOntology(\n",
        "Declaration(Class(:T_ID))\nAnnotationAssertion(rdfs:label :T_ID \"LABEL\")\n",
        ")\n",
    ],
    [
        "o.omn",
        "Prefix: : <http://purl.obolibrary.org/obo/>\nOntology:\n",
        "\nClass: T_ID\n    Annotations: rdfs:label \"LABEL\"\n",
        "",
    ],
    [
        "o.ttl",
        "@prefix : <http://purl.obolibrary.org/obo/> .\n",
        "\n:T_ID a owl:Class ;\n    rdfs:label \"LABEL\" .\n",
        "",
    ],
    [
        "o.owl",
        "<rdf:RDF xml:base=\"http://purl.obolibrary.org/obo/\">\n",
        "  <owl:Class rdf:about=\"T_ID\">\n    <rdfs:label>LABEL</rdfs:label>\n  </owl:Class>\n",
        "</rdf:RDF>\n",
    ],
    [
        "o.owx",
        "<Ontology xml:base=\"http://purl.obolibrary.org/obo/\">\n",
        "  <Declaration><Class IRI=\"T_ID\"/></Declaration>\n  <AnnotationAssertion>\
         <AnnotationProperty abbreviatedIRI=\"rdfs:label\"/><IRI>T_ID</IRI><Literal>LABEL</Literal>\
         </AnnotationAssertion>\n",
        "</Ontology>\n",
    ],
];
const OBO: Form = FORMS[0];

/// The terms `root` and `trunk`, and then those given.
fn text([_, before, term, after]: Form, terms: &[(u32, &str)]) -> String {
    let terms = [(1, "root"), (2, "trunk")].into_iter().chain(terms.iter().copied());
    let terms =
        terms.map(|(id, label)| term.replace("ID", &format!("{id:04}")).replace("LABEL", label));
    [before, &terms.collect::<String>(), after].concat()
}

/// On `main`, beside a branch `side`, each with terms of its own in each of the files.
fn diverged(forms: &[Form], ours: &[(u32, &str)], theirs: &[(u32, &str)]) -> Sandbox {
    let repo = Sandbox::repository();
    let commit = |message, terms| {
        forms.iter().for_each(|&form| repo.write(form[0], text(form, terms)));
        repo.commit(message);
    };
    commit("base", &[]);
    repo.owl(&[&["init"], &forms.iter().map(|form| form[0]).collect::<Vec<_>>()[..]].concat()).ok();
    repo.commit("set up");
    repo.git(&["checkout", "-qb", "side"]).ok();
    commit("theirs", theirs);
    repo.git(&["checkout", "-q", "main"]).ok();
    commit("ours", ours);
    repo
}

#[test]
fn new_terms_in_one_place_merge_in_each_syntax_and_by_each_command() {
    let repo = diverged(&FORMS, &[(4, "leaf")], &[(3, "twig")]);
    let start = repo.git(&["rev-parse", "HEAD"]).ok();
    let check = |command: &[&str]| {
        repo.git(command).ok();
        for form in FORMS {
            assert_eq!(repo.read(form[0]), text(form, &[(3, "twig"), (4, "leaf")]), "{command:?}");
        }
        repo.git(&["reset", "-q", "--hard", start.trim()]).ok();
    };
    check(&["merge", "side"]);
    check(&["rebase", "side"]);
    check(&["cherry-pick", "side"]);
    repo.git(&["reset", "-q", "HEAD^"]).ok();
    repo.git(&["stash", "-q"]).ok();
    repo.git(&["merge", "-q", "side"]).ok();
    check(&["stash", "pop"]);
}

#[test]
fn the_command_in_the_message_settles_an_id_clash() {
    let repo = diverged(&FORMS, &[(3, "leaf"), (4, "bud")], &[(3, "twig")]);
    let said = repo.git(&["merge", "side"]).exits(1).stderr;
    assert_has(&said, "ID clash: T:0003 is \"leaf\" in ours, and \"twig\" in theirs");
    assert_has(&said, "git owl renumber T:0003 T:0005 --theirs");
    assert_has(&repo.owl(&["renumber", "T:0003", "T:0005"]).error(), "say whose term is meant");
    assert_has(
        &repo.owl(&["renumber", "T:0003", "T:0004", "--theirs"]).error(),
        "T:0004 is in use",
    );

    let marked = repo.read("o.ttl");
    repo.write("o.ttl", marked.replace("bud", "blossom"));
    assert_has(&repo.owl(&["renumber", "T:0003", "T:0005", "--theirs"]).error(), "o.ttl is not as");
    assert_has(&repo.read("o.obo"), "<<<<<<< ");
    repo.write("o.ttl", marked);

    assert_has(
        &repo.owl(&["renumber", "T:0003", "T:0005", "--theirs"]).ok(),
        "git merge --continue",
    );
    assert_eq!(repo.owl(&["check"]).ok(), "", "a renumbered edit is not left out");
    repo.git(&["merge", "--continue"]).ok();
    for form in FORMS {
        assert_eq!(repo.read(form[0]), text(form, &[(3, "leaf"), (4, "bud"), (5, "twig")]));
    }
}

#[test]
fn a_renumbered_term_keeps_its_uses_in_other_files_and_its_editors_range() {
    let repo = diverged(&[OBO], &[(3, "leaf"), (4, "bud")], &[(3, "twig"), (4, "bark")]);
    let below = |child: &str| format!("\n[Term]\nid: U:{child}\nis_a: T:0003\n");
    repo.write("both.obo", below("1"));
    repo.write("t-idranges.owl", "Prefix: allocatedto: <http://purl.obolibrary.org/obo/IAO_0000597>\nOntology:\n\
        Datatype: <urn:r> Annotations: allocatedto: \"Test\" EquivalentTo: xsd:integer[>= 100, < 200]\n");
    repo.commit("ours elsewhere");
    repo.git(&["checkout", "-q", "side"]).ok();
    repo.write("both.obo", below("2"));
    repo.write("theirs.obo", below("3"));
    repo.commit("theirs elsewhere");
    repo.git(&["checkout", "-q", "main"]).ok();
    assert_has(
        &repo.git(&["merge", "side"]).exits(1).stderr,
        "renumber T:0003 T:0100 T:0004 T:0101 --theirs",
    );

    assert_has(
        &repo.owl(&["renumber", "T:0003", "T:0100", "--theirs"]).exits(1).stdout,
        "ID clash: T:0004",
    );
    repo.owl(&["renumber", "T:0004", "T:0101", "--theirs"]).ok();
    assert_eq!(
        repo.read("o.obo"),
        text(OBO, &[(3, "leaf"), (4, "bud"), (100, "twig"), (101, "bark")])
    );
    assert_eq!(repo.read("both.obo"), below("1") + &below("2").replace("0003", "0100"));
    assert_eq!(repo.read("theirs.obo"), below("3").replace("0003", "0100"));
    assert_eq!(repo.git(&["diff", "--name-only"]).ok(), "");
}

#[test]
fn later_commits_follow_a_term_to_its_new_id() {
    for (start, command) in [("side", "rebase main"), ("main", "cherry-pick main..side")] {
        let repo = diverged(&[OBO], &[(3, "leaf"), (4, "bud")], &[(3, "twig")]);
        let git = |line: &str| repo.git(&Vec::from_iter(line.split(' ')));
        git("checkout -q side").ok();
        let twig = (3, "twig\ncomment: of a twig");
        repo.write("o.obo", text(OBO, &[twig, (4, "bark\nis_a: T:0003"), (5, "sap")]));
        repo.write("other.obo", "[Term]\nid: U:1\nis_a: T:0003\n");
        repo.commit("more of theirs");
        git(&format!("checkout -q {start}")).ok();

        assert_has(&git(command).exits(1).stderr, "renumber T:0003 T:0006 --theirs");
        assert_has(
            &git("owl renumber T:0003 T:0005 --theirs").error(),
            "in a later commit's o.obo",
        );
        assert_has(&git("owl renumber T:0003 T:0006 --theirs").ok(), "in 1 commit still to come");
        let go_on = format!("{} --continue", command.split(' ').next().unwrap());
        assert_has(&git(&go_on).exits(1).stderr, "renumber T:0004 T:0007 --theirs");
        git("owl renumber T:0004 T:0007 --theirs").ok();
        git(&go_on).ok();
        assert_has(&repo.read("other.obo"), "is_a: T:0006");
        let merged = repo.read("o.obo");
        for term in
            ["3\nname: leaf\n\n", "6\nname: twig\ncomment: of", "7\nname: bark\nis_a: T:0006"]
        {
            assert_has(&merged, term);
        }
    }
}

#[test]
fn renumber_finds_ontologies_under_other_extensions() {
    let repo = diverged(&[OBO], &[(3, "leaf")], &[]);
    let (term, class) =
        ("http://purl.obolibrary.org/obo/T_0003", "http://www.w3.org/2002/07/owl#Class");
    repo.write("o.xml", text(FORMS[4], &[(3, "leaf")]));
    repo.write("o.jsonld", format!(r#"{{"@id": "{term}", "@type": "{class}"}}"#));
    repo.write("other.xml", format!("<seen>{term}</seen>"));
    repo.commit("more files");
    let said = repo.owl(&["renumber", "T:0003", "T:0009"]).ok();
    assert_eq!(repo.read("o.xml"), text(FORMS[4], &[(9, "leaf")]));
    assert_has(&said, "Left o.jsonld as it is");
    assert_lacks(&said, "other.xml");
}

#[test]
fn renumber_changes_every_file_or_none() {
    let repo = diverged(&FORMS, &[(3, "leaf")], &[]);
    repo.write("broken.ofn", "Ontology(Declaration(Class(<http://purl.obolibrary.org/obo/T_0003>)");
    repo.commit("broken");
    assert_has(&repo.owl(&["renumber", "T:0003", "T:0009"]).error(), "broken.ofn cannot be read");
    assert_eq!(repo.git(&["status", "-s"]).ok(), "");
    repo.git(&["rm", "-q", "broken.ofn"]).ok();
    assert_has(
        &repo.owl(&["renumber", "T:0008", "T:0009"]).error(),
        "no ontology file has the ID T:0008",
    );
    repo.owl(&["renumber", "T:0003", "T:0009"]).ok();
    for form in FORMS {
        assert_eq!(repo.read(form[0]), text(form, &[(9, "leaf")]));
    }
}

#[test]
fn a_conflict_is_marked_in_gits_style_and_git_diff_shows_only_it() {
    let many: Vec<(u32, &str)> = (10..40).map(|id| (id, "same")).collect();
    let repo = diverged(
        &[OBO],
        &[&many[..], &[(50, "leaf")]].concat(),
        &[&many[..], &[(50, "twig")]].concat(),
    );
    repo.write(".git/info/attributes", "*.obo conflict-marker-size=9\n");
    repo.git(&["-c", "merge.conflictStyle=diff3", "merge", "side"]).exits(1);
    let marked = repo.read("o.obo");
    ["<<<<<<<<< ", "||||||||| ", "name: leaf\n", "name: twig\n>>>>>>>>> "]
        .iter()
        .for_each(|part| assert_has(&marked, part));
    let diff = repo.git(&["diff"]).ok();
    ["leaf", "twig", "<<<<<<<"].iter().for_each(|part| assert_has(&diff, part));
    // Of the thirty other new terms, only the one just above the conflict shows.
    assert!(diff.matches("same").count() == 1 && !diff.contains("root"), "{diff}");
}

#[test]
fn a_conflict_between_two_merge_bases_does_not_spoil_the_merge() {
    let repo = diverged(&[OBO], &[(3, "leaf")], &[(3, "twig")]);
    for (branch, other, own) in [("main", "side", (4, "bud")), ("side", "main^", (5, "bark"))] {
        repo.git(&["checkout", "-q", branch]).ok();
        repo.git(&["merge", other]).exits(1);
        repo.write("o.obo", text(OBO, &[(3, "leaf"), own]));
        repo.commit("settled");
    }
    assert_eq!(repo.git(&["merge", "main"]).exits(0).stderr, "");
    assert_eq!(repo.read("o.obo"), text(OBO, &[(3, "leaf"), (4, "bud"), (5, "bark")]));
}

#[test]
fn what_is_not_merged_by_axiom_is_merged_as_text() {
    let folder = Sandbox::new();
    let merge = |texts: [&str; 3]| {
        ["base", "ours", "theirs"]
            .into_iter()
            .zip(texts)
            .for_each(|(name, text)| folder.write(name, text));
        (folder.owl(&["merge", "base", "ours", "theirs"]), folder.read("ours"))
    };
    let (run, result) = merge(["a\nb\nc\n", "A\nb\nc\n", "a\nb\nC\n"]);
    assert_eq!((run.exits(0).stderr, result), (String::new(), "A\nb\nC\n".into()));
    let (run, result) = merge(["Ontology(\n)\n", "Ontology(\nOops(\n)\n", "Ontology(<urn:o>\n)\n"]);
    assert_has(&run.exits(1).stderr, "ours cannot be read: line 2");
    assert_has(&result, "<<<<<<< ours");
    let (run, result) = merge(["\0a", "\0b", "\0c"]);
    assert_has(&run.exits(1).stderr, "left as ours");
    assert_eq!(result, "\0b");

    // Line by line this is clean, but the new header changes what the new lines mean.
    let base = text(OBO, &[]);
    let ours = base.replace("ontology: t", "ontology: t\nlogical-definition-view-relation: R:1");
    let (run, _) = merge([
        &base,
        &ours,
        &format!("{base}intersection_of: T:0001\nintersection_of: R:2 T:0001\n"),
    ]);
    assert_has(&run.exits(1).stderr, "does not give exactly the edits of both sides");

    assert_has(&folder.owl(&["merge", "base", "ours", "nowhere"]).error(), "nowhere");
    assert_has(
        &folder.owl(&["merge", "base", "ours", "theirs", "-o", "no/folder"]).error(),
        "cannot write",
    );
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_our_file_as_it_was() {
    let folder = Sandbox::new();
    let label = "long".repeat(2_000);
    let texts = [text(OBO, &[]), text(OBO, &[(3, "leaf")]), text(OBO, &[(4, &label)])];
    ["base", "ours", "theirs"]
        .into_iter()
        .zip(&texts)
        .for_each(|(name, text)| folder.write(name, text));
    let limited = "trap '' XFSZ; ulimit -f 2; git-owl merge base ours theirs";
    assert_has(&Run::of(folder.command("sh").args(["-c", limited])).error(), "cannot write");
    assert_eq!(folder.read("ours"), texts[1]);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[cfg(unix)]
#[test]
fn without_the_program_git_merges_as_it_always_did() {
    let repo = diverged(&[OBO], &[(4, "leaf")], &[(3, "twig")]);
    repo.git(&["config", "owl.program", "/nowhere/git-owl"]).ok();
    let path = std::env::var_os("PATH").unwrap();
    let path = std::env::split_paths(&path).filter(|folder| !folder.join("git-owl").exists());
    let run = Run::of(
        repo.command("git")
            .env("PATH", std::env::join_paths(path).unwrap())
            .args(["merge", "side"]),
    );
    assert_has(&run.exits(1).stderr, "git-owl was not found");
    ["<<<<<<< ours", "leaf", "twig"].iter().for_each(|part| assert_has(&repo.read("o.obo"), part));
}

#[test]
fn init_adds_the_merge_driver_to_an_older_set_up_and_uninstall_removes_it() {
    let repo = Sandbox::repository();
    ["o.obo", "edit.txt", "own.obo"].into_iter().for_each(|name| repo.write(name, text(OBO, &[])));
    let own = "own.obo merge=union\n";
    let block = |line: &str| format!("# git-owl: begin\n{line} diff=owl\n# git-owl: end\n");
    repo.write(".gitattributes", [&block("*.obo"), own, &block("/edit.txt")].concat());
    repo.commit("as version 0.1.0 left it");
    repo.owl(&["init", "o.obo", "edit.txt", "own.obo"]).ok();
    let attributes = repo.git(&["check-attr", "merge", "o.obo", "edit.txt", "own.obo"]).ok();
    assert_eq!(attributes, "o.obo: merge: owl\nedit.txt: merge: owl\nown.obo: merge: union\n");
    assert_has(&repo.read(".git/config"), "[merge \"owl\"]");
    assert_has(&repo.owl(&["init"]).ok(), "Already set up");
    repo.owl(&["uninstall"]).ok();
    assert_eq!(repo.read(".gitattributes"), own);
    assert_lacks(&repo.read(".git/config"), "merge");
}
