//! What users stored for version 0.1.0 still opens, and its JSON keeps every field.
//!
//! In `tests/fixtures/released`, that version wrote `init.yml`, `valves-accepted.yml` and the
//! reports, on the change from `old.ofn` to `new.ofn`. No later one is to write them again.

use serde_json::Value;

use crate::common::{Run, Sandbox, assert_has};

/// Fields that keep their type, but need not keep their value: they are worded for people, depend
/// on the time, or tell of the example. A witness has many examples, and none is promised.
const FREE: [&str; 8] =
    ["message", "text", "commit", "since", "date", "version", "example", "relation"];
/// Fields that only some examples have.
const OCCASIONAL: [&str; 2] = ["inherits", "vacuous"];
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
    let repo = staged("init.yml");
    let json = |args: &[&str]| repo.owl(&[args, &["--format", "json"]].concat());
    assert_keeps("diff.json", json(&["diff", "--cached", "--explain", "--interpolating"]).exits(0));
    assert_keeps("explain.json", json(&["explain", "Mitral SubClassOf HeartPart", "--cached"]));
    assert_keeps("check.json", json(&["check"]).exits(1));
    assert_keeps("check.sarif", repo.owl(&["check", "--format", "sarif"]).exits(1));
    add(&repo, ACCEPTED, &fixture("valves-accepted.yml"));
    repo.commit("edit");
    assert_keeps("log.json", json(&["log", "HEAD^..HEAD"]).exits(0));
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
    let (repo, accepted) = (staged("init.yml"), fixture("valves-accepted.yml"));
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
