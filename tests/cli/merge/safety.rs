//! Nothing is lost by a renumbering, or by a driver or a write that fails.

use super::{commit, git, set_up, stanza};
use crate::common::{Run, Sandbox, assert_has, assert_lacks};

const USE: &str = "\n[Term]\nid: K:9\nis_a: H:4\n";

/// Both `main` and `side` have a new H:4, far enough apart for a merge of lines to be clean. Theirs
/// is used in two more files.
fn clashing() -> Sandbox {
    let [one, two, three] = [1, 2, 3].map(|id| stanza(id, &format!("term {id}")));
    let repo =
        set_up(&[("a.obo", &[&*one, &two, &three].concat()), ("mine.obo", &stanza(8, "mine"))]);
    git(&repo, "checkout -qb side").ok();
    let theirs = [&*one, &stanza(4, "septum"), &two, &three].concat();
    commit(&repo, &[("a.obo", &theirs), ("b.obo", USE), ("c.obo", &USE.replace('9', "10"))]);
    git(&repo, "checkout -q main").ok();
    commit(&repo, &[("a.obo", &[&*one, &two, &three, &stanza(4, "valve")].concat())]);
    repo
}

#[test]
fn uncommitted_work_is_neither_changed_nor_staged_unasked() {
    let repo = clashing();
    let mine = stanza(8, "mine") + USE;
    repo.write("mine.obo", &mine);
    assert_has(&git(&repo, "owl renumber H:4 H:5").error(), "mine.obo has uncommitted edits");
    git(&repo, "merge side").exits(1);
    git(&repo, "owl renumber H:4 H:5 --theirs").ok();
    git(&repo, "merge --abort").ok();
    assert_eq!(repo.read("mine.obo"), mine);

    git(&repo, "merge side").exits(1);
    assert_has(&git(&repo, "owl renumber H:4 H:5 --ours").error(), "--force");
    git(&repo, "owl renumber H:4 H:5 --ours --force").ok();
    git(&repo, "merge --abort").ok();
    assert_eq!(repo.read("mine.obo"), mine.replace("H:4", "H:5"));
}

#[test]
fn two_renumberings_at_once_take_turns() {
    let terms: String = (1..2_000).map(|id| stanza(id, "term")).collect();
    let repo = set_up(&[("a.obo", &terms)]);
    let start =
        |ids: [&str; 2]| repo.command("git-owl").arg("renumber").args(ids).output().unwrap();
    std::thread::scope(|scope| {
        for ids in [["H:11", "H:9011"], ["H:12", "H:9012"]] {
            scope.spawn(move || assert!(start(ids).status.success()));
        }
    });
    assert_eq!(
        repo.read("a.obo").matches("id: H:901").count(),
        terms.matches("id: H:901").count() + 2
    );
}

/// Runs a command with a fault at each step of its writing in turn, until one run meets none.
#[cfg(debug_assertions)]
fn at_each_fault(repo: &Sandbox, command: &str, mut after: impl FnMut(&str, Run)) {
    for step in 0.. {
        for fault in ["fail", "kill"] {
            let mut git = repo.command("git");
            let run = Run::of(
                git.args(command.split(' ')).env("GIT_OWL_FAULT", format!("{fault} {step}")),
            );
            let is_past_the_last =
                fault == "kill" && run.code != 137 && !run.stderr.contains("137");
            after(fault, run);
            if is_past_the_last {
                return assert!(step > 1);
            }
        }
    }
}

#[cfg(debug_assertions)]
#[test]
fn a_fault_at_any_write_of_renumber_loses_nothing() {
    let repo = clashing();
    let files = || ["a.obo", "b.obo", "c.obo"].map(|file| repo.read(file));
    let (command, mut mixed) = ("owl renumber H:4 H:5 --theirs", 0);
    git(&repo, "merge side").exits(1);
    let before = files();
    git(&repo, command).ok();
    let after = files();
    let again = || {
        git(&repo, "reset -q --hard").ok();
        git(&repo, "merge side").exits(1);
    };
    again();
    at_each_fault(&repo, command, |fault, run| {
        let found = files();
        assert!((0..3).all(|at| found[at] == before[at] || found[at] == after[at]), "{run:?}");
        if fault == "fail" {
            assert_eq!(&found, if run.code == 0 { &after } else { &before }, "{run:?}");
        } else if found != before && found != after {
            assert_has(&git(&repo, "owl check").error(), "interrupted");
            mixed += 1;
        }
        if run.code != 0 {
            git(&repo, command).ok();
        }
        assert_eq!(files(), after);
        assert_eq!(git(&repo, "status -s").ok(), "M  a.obo\nA  b.obo\nA  c.obo\n");
        again();
    });
    assert_eq!(mixed, 2);
}

#[cfg(debug_assertions)]
#[test]
fn a_fault_at_any_write_of_the_driver_is_a_conflict_that_leaves_ours_whole() {
    let repo = clashing();
    let ours = repo.read("a.obo");
    at_each_fault(&repo, "merge side", |_, run| {
        assert_eq!(run.code, 1, "{run:?}");
        assert_has(&git(&repo, "status -s").ok(), "UU a.obo");
        if !repo.read("a.obo").contains("<<<<<<<") {
            assert_eq!(repo.read("a.obo"), ours);
            assert_has(&run.stderr, "git checkout --merge -- a.obo");
            git(&repo, "checkout --merge -- a.obo").ok();
            assert_has(&repo.read("a.obo"), "name: septum");
        }
        git(&repo, "merge --abort").ok();
    });
}

#[cfg(debug_assertions)]
#[test]
fn a_fault_at_any_write_of_init_keeps_what_was_there() {
    let repo = Sandbox::repository();
    repo.write("a.obo", stanza(1, "one"));
    repo.write(".gitattributes", "*.png binary\n");
    repo.write(".git/hooks/pre-commit", "#!/bin/sh\necho mine\n");
    repo.commit("base");
    at_each_fault(&repo, "owl init", |_, _| {
        assert_has(&repo.read(".gitattributes"), "*.png binary\n");
        git(&repo, "owl uninstall").ok();
        assert_eq!(repo.read(".git/hooks/pre-commit"), "#!/bin/sh\necho mine\n");
        assert_eq!(repo.read(".gitattributes"), "*.png binary\n");
    });
}

#[cfg(unix)]
#[test]
fn a_subject_in_another_encoding_does_not_stop_the_driver() {
    let repo = clashing();
    git(&repo, "config i18n.commitEncoding ISO-8859-1").ok();
    git(&repo, "checkout -q side").ok();
    repo.write("../message", b"Caf\xe9\n");
    git(&repo, "commit -q --no-verify --amend -F ../message").ok();
    assert_has(&git(&repo, "rebase main").exits(1).stderr, "ID clash: H:4");
}

#[test]
fn later_commits_keep_their_acceptances_messages_and_authors() {
    let repo = clashing();
    git(&repo, "checkout -q side").ok();
    repo.write(
        "a.obo",
        repo.read("a.obo").replace("septum\n", "septum\nis_a: H:1\n") + "is_a: H:4\n",
    );
    git(&repo, "owl accept -a -m why").ok();
    git(&repo, "commit -qam later --author=Other<other@example.org>").ok();
    git(&repo, "rebase main").exits(1);
    git(&repo, "owl renumber H:4 H:5 --theirs").ok();
    git(&repo, "rebase --continue").ok();
    assert_has(&repo.read("a.obo"), "name: term 3\nis_a: H:5\n");
    git(&repo, "owl check main...side").ok();
    assert_eq!(git(&repo, "log -1 --format=%an:%s").ok(), "Other:later\n");

    git(&repo, "owl renumber H:5 H:6").ok();
    repo.commit("renumbered");
    git(&repo, "owl check main...side").ok();
}

#[test]
fn a_commit_that_an_earlier_rebase_left_noted_is_not_taken_for_theirs() {
    let repo = clashing();
    git(&repo, "update-ref REBASE_HEAD HEAD").ok();
    git(&repo, "merge --squash side").exits(1);
    assert_has(&git(&repo, "owl renumber H:4 H:5 --theirs").ok(), "`git commit`");
    assert_has(&repo.read("b.obo"), "H:5");

    git(&repo, "reset -q --hard").ok();
    // A patch is merged only where it does not apply.
    commit(&repo, &[("a.obo", &repo.read("a.obo").replace("term 1", "first"))]);
    repo.write("../patch", git(&repo, "format-patch -1 side --stdout").ok());
    git(&repo, "am -3 ../patch");
    assert_has(&git(&repo, "owl renumber H:4 H:5 --theirs").ok(), "git am --continue");
    assert_has(&repo.read("b.obo"), "H:5");
}

#[test]
fn files_outside_a_sparse_checkout_and_in_submodules_count() {
    let inner = set_up(&[("inner.obo", &(stanza(5, "five") + &stanza(6, "six")))]);
    let repo = set_up(&[("a.obo", &(stanza(3, "three") + "is_a: H:6\n" + &stanza(4, "four")))]);
    let source = inner.path("").display().to_string();
    repo.git(&["-c", "protocol.file.allow=always", "submodule", "-q", "add", &source, "sub"]).ok();
    commit(&repo, &[("d/b.obo", &(stanza(30, "thirty") + USE))]);
    git(&repo, "sparse-checkout set --skip-checks sub").ok();
    for (ids, fault) in [
        ("H:3 H:30", "H:30 is in use in d/b.obo"),
        ("H:4 H:40", "d/b.obo has the ID, and lies outside the sparse checkout"),
        ("H:3 H:5", "H:5 is in use in sub/inner.obo"),
        ("H:6 H:60", "sub/inner.obo has the ID, and belongs to a submodule"),
    ] {
        assert_has(&git(&repo, &format!("owl renumber {ids}")).error(), fault);
    }
    assert_eq!(git(&repo, "status -s").ok(), "");
}

#[test]
fn doctor_vouches_only_for_a_driver_that_git_calls() {
    let repo = set_up(&[
        (".gitattributes", "*.obo binary\n"),
        ("a.obo", &("import: m.ttl\n".to_owned() + &stanza(1, "one"))),
        ("m.ttl", "<urn:m> a <http://www.w3.org/2002/07/owl#Ontology> .\n"),
    ]);
    assert_eq!(
        git(&repo, "check-attr merge a.obo m.ttl").ok(),
        "a.obo: merge: owl\nm.ttl: merge: owl\n"
    );
    assert_has(&git(&repo, "owl doctor").ok(), "git merge use git-owl");
    repo.write(".git/info/attributes", "a.obo merge=union\n");
    assert_has(&git(&repo, "owl doctor").ok(), "it does not merge a.obo (merge=union)");
    repo.write(".git/info/attributes", "a.obo -merge\n");
    assert_lacks(&git(&repo, "owl doctor").exits(1).stdout, "git merge use git-owl");
    repo.write(".git/info/attributes", "");
    repo.write(".git/more", "[merge \"owl\"]\ndriver = true\n[pull]\ntwohead = resolve\n");
    git(&repo, "config include.path more").ok();
    let said = git(&repo, "owl doctor").exits(1).stdout;
    ["merge.owl.driver in ", "pull.twohead in "].iter().for_each(|part| assert_has(&said, part));
}
