//! What users stored or installed for a release still works, and its JSON keeps every field.
//!
//! In `tests/fixtures/released`, version 0.1.0 wrote `init.yml`, `valves-accepted.yml`, `pre-commit`
//! and the reports, on the change from `old.ofn` to `new.ofn`. The folder `0.1.0` has the rest of its
//! set-up, and `0.2.0` has what that version wrote. No later one is to write them again.

use serde_json::Value;

use crate::common::{Run, Sandbox, assert_has};

/// Fields that keep their type, but need not keep their value: they are worded for people, depend
/// on the time, or tell of the example. A witness has many examples, and none is promised.
const FREE: [&str; 8] =
    ["message", "text", "commit", "since", "date", "version", "example", "relation"];
/// Fields that only some examples have.
const OCCASIONAL: [&str; 2] = ["inherits", "vacuous"];
/// Where each release's config, acceptance, hook and reports are.
const FOLDERS: [&str; 2] = ["", "0.2.0/"];
const ACCEPTED: &str = ".git-owl/accepted/rework.yml";

fn fixture(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/released");
    std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
}

/// A repository with a config, in which the change is staged.
fn staged(config: &str) -> Sandbox {
    let repo = Sandbox::repository();
    repo.write(".git-owl.yml", fixture(config));
    repo.write("terms.txt", ":Stenosis\n");
    repo.write("a.ofn", fixture("old.ofn"));
    repo.commit("base");
    add(&repo, "a.ofn", &fixture("new.ofn"));
    repo
}

fn add(repo: &Sandbox, path: &str, content: &str) {
    repo.write(path, content);
    repo.git(&["add", path]).ok();
}

/// Where the released value has something that the present one lacks. Fields and items may be added.
fn lacking(released: &Value, present: &Value) -> Option<String> {
    match (released, present) {
        (Value::Object(released), Value::Object(present)) => {
            released.iter().find_map(|(key, own)| {
                let fault = match present.get(key) {
                    None if OCCASIONAL.contains(&key.as_str()) => None,
                    None => Some(" is gone".into()),
                    Some(Value::String(_)) if own.is_string() && FREE.contains(&key.as_str()) => {
                        None
                    }
                    Some(now) => lacking(own, now),
                };
                fault.map(|fault| format!(".{key}{fault}"))
            })
        }
        (Value::Array(released), Value::Array(present)) => {
            (0..).zip(released).find_map(|(at, own)| {
                let is_gone = present.iter().all(|now| lacking(own, now).is_some());
                let fault = || present.get(at).and_then(|now| lacking(own, now));
                is_gone.then(|| format!("[{at}]{}", fault().unwrap_or(" is gone".into())))
            })
        }
        _ => (released != present).then(|| format!(" was {released}, and is {present}")),
    }
}

#[track_caller]
fn assert_keeps(name: &str, run: Run) {
    let [released, present] =
        [&fixture(name), &run.stdout].map(|text| serde_json::from_str(text).expect(&run.stderr));
    assert_eq!(lacking(&released, &present), None, "in {name}");
}

#[test]
fn reports_for_programs_keep_their_fields_and_values() {
    for release in FOLDERS {
        let repo = staged(&format!("{release}init.yml"));
        let json = |args: &[&str]| repo.owl(&[args, &["--format", "json"]].concat());
        let keeps = |name: &str, run| assert_keeps(&format!("{release}{name}"), run);
        keeps("diff.json", json(&["diff", "--cached", "--explain", "--interpolating"]).exits(0));
        keeps("explain.json", json(&["explain", "Mitral SubClassOf HeartPart", "--cached"]));
        keeps("check.json", json(&["check"]).exits(1));
        keeps("check.sarif", repo.owl(&["check", "--format", "sarif"]).exits(1));
        add(&repo, ACCEPTED, &fixture(&format!("{release}valves-accepted.yml")));
        repo.commit("edit");
        keeps("log.json", json(&["log", "HEAD^..HEAD"]).exits(0));
    }
}

#[test]
fn the_keys_that_the_second_release_added_keep_their_effect() {
    let repo = staged("0.2.0/every-key.yml");
    add(&repo, "a.ofn", &fixture("old.ofn"));
    add(&repo, ".git-owl.yml", &fixture("0.2.0/init.yml"));
    assert_keeps("0.2.0/check-every-key.json", repo.owl(&["check", "--format", "json"]));

    // The second of these acceptances notes the first.
    let repo = staged("0.2.0/init.yml");
    let steps = "SubClassOf(:Aorta :Step2) SubClassOf(:Step2 :Stenosis)\n)\n";
    add(&repo, "a.ofn", &fixture("old.ofn").replace("\n)\n", &format!("\n{steps}")));
    repo.owl(&["check"]).exits(1);
    for name in ["step-1-e9ff631d1f83.yml", "step-2-27289a7b7b16.yml"] {
        add(&repo, &format!(".git-owl/accepted/{name}"), &fixture(&format!("0.2.0/{name}")));
    }
    repo.owl(&["check"]).ok();
}

#[cfg(unix)]
#[test]
fn the_hooks_and_drivers_of_each_release_still_work_and_init_upgrades_them() {
    for (release, folder) in ["0.1.0/", "0.2.0/"].into_iter().zip(FOLDERS) {
        let repo = staged(&format!("{folder}init.yml"));
        let fresh = repo.read(".git/config");
        repo.write(".git/config", fresh.clone() + &fixture(&format!("{release}gitconfig")));
        add(&repo, ".gitattributes", &fixture(&format!("{release}gitattributes")));
        for hook in [".git/hooks/pre-commit", ".git/hooks/pre-merge-commit"] {
            repo.write(hook, fixture(&format!("{folder}pre-commit")));
            Run::of(repo.command("chmod").args(["+x", hook])).ok();
        }
        assert_has(&repo.git(&["diff", "--cached", "a.ofn"]).ok(), "meaning changed");
        assert_has(&repo.git(&["commit", "-m", "edit"]).exits(1).stderr, "git owl accept");
        add(&repo, "a.ofn", &fixture("old.ofn"));
        repo.commit("set up");
        for (branch, term) in [("side", "Left"), ("trunk", "Right")] {
            repo.git(&["checkout", "-qb", branch, "main"]).ok();
            let declared = format!("\nDeclaration(Class(:{term}))\n)\n");
            repo.write("a.ofn", fixture("old.ofn").replace("\n)\n", &declared));
            repo.commit(term);
        }
        let merge = |fault: &str| {
            let run = Run::of(repo.command("git").env("GIT_OWL_FAULT", fault).args([
                "merge",
                "--no-commit",
                "side",
            ]));
            repo.git(&["merge", "--abort"]).ok();
            run
        };
        // The first release had no merge driver. The second's took an error for a reason to merge lines.
        merge("").exits(if release == "0.1.0/" { 1 } else { 0 });
        if release == "0.2.0/" && cfg!(debug_assertions) {
            assert_has(&merge("fail 0").exits(1).stderr, "a.ofn is left as ours");
        }

        assert_has(&repo.owl(&["doctor"]).exits(1).stdout, "is not as this release writes it");
        repo.owl(&["init"]).ok();
        repo.commit("upgrade");
        repo.owl(&["doctor"]).ok();
        merge("").ok();
        repo.owl(&["uninstall"]).ok();
        assert_eq!(repo.read(".git/config"), fresh);
        assert!(!repo.path(".git/hooks/pre-commit").exists());
    }
}

#[test]
fn every_key_of_a_config_keeps_its_effect() {
    // Going back to the defaults makes the gate list each value that it read.
    let repo = staged("every-key.yml");
    add(&repo, ".git-owl.yml", &fixture("init.yml"));
    let check = repo.owl(&["check", "--format", "json"]).exits(0);
    let said = check.stdout.clone();
    assert_keeps("check-every-key.json", check);
    assert_has(&said, "The signature of a.ofn gains");
}

#[test]
fn an_acceptance_still_grants_each_thing_that_it_lists() {
    FOLDERS.into_iter().for_each(grants_all);
}

fn grants_all(release: &str) {
    let (repo, accepted) = (staged("init.yml"), fixture(&format!("{release}valves-accepted.yml")));
    add(&repo, ACCEPTED, &accepted);
    let report = repo.owl(&["check", "--format", "json"]).json();
    assert_eq!(report["findings"], Value::Array(Vec::new()));
    assert_eq!(report["accepted"][0]["reason"], "Rework the valves");
    assert_has(&repo.owl(&["accept", "-m", "again"]).error(), "nothing is left to accept");
}

#[test]
fn a_field_that_goes_or_changes_is_noticed() {
    let released = serde_json::json!({ "edits": [{ "id": 0, "line": 3 }], "message": "a" });
    let fault = |present| lacking(&released, &present);
    let grown = serde_json::json!({ "edits": [1, { "id": 0, "line": 3, "x": 1 }], "message": "b" });
    assert_eq!(fault(grown), None);
    let gone = serde_json::json!({ "edits": [{ "id": 0 }], "message": "a" });
    assert_eq!(fault(gone).unwrap(), ".edits[0].line is gone");
    let changed = serde_json::json!({ "edits": [{ "id": 0, "line": "3" }], "message": "a" });
    assert!(fault(changed).is_some());
}
