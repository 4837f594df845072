//! The choice of revisions in CI, and the scripts of the Action and of the GitLab recipe.
#![cfg(unix)]

use std::process::Command;

use serde_json::{Value, json};

use super::{CONFIG, FILE, LISTED, text};
use crate::common::{Run, Sandbox, assert_has, assert_lacks, named};

const ENVIRONMENTS: &str = include_str!("../../fixtures/ci/environments.yml");

/// A repository that stands for the host, with the history that [`ENVIRONMENTS`] draws, and that
/// file's jobs. Only FORK changes the meaning.
fn host() -> (Sandbox, Vec<Value>) {
    let host = Sandbox::repository();
    host.write(CONFIG, LISTED);
    host.write(FILE, text(&["A<B"]));
    let mut jobs = ENVIRONMENTS
        .replace("$ZEROS", &format!("'{}'", "0".repeat(40)))
        .replace("$GONE", &"dead".repeat(10))
        .replace("$EMPTY", host.git(&["hash-object", "-t", "tree", "--stdin"]).ok().trim());
    for (name, before) in [
        ("ROOT", ":"),
        ("FIRST", "git tag v1 && git checkout -qb topic"),
        ("TOPIC", ":"),
        ("MAIN", "git checkout -q main"),
        ("DROPPED", "git checkout -q --detach"),
        ("TIP", "git checkout -q main"),
        ("FORK", "git checkout -q HEAD^ && grep -v SubClassOf a.ofn > b && mv b a.ofn"),
        ("TRIAL", "git checkout -q --detach main && git merge -q --no-commit HEAD@{1}"),
    ] {
        host.sh(before).ok();
        jobs = jobs.replace(&format!("${name}"), &host.commit(name));
    }
    (host, serde_yaml::from_str(&jobs).unwrap())
}

/// A program as a job runs it, in a new clone of depth 1.
fn in_job(host: &Sandbox, job: &Value, program: &str) -> Command {
    let commit = job["checkout"].as_str().unwrap();
    host.sh(&format!(
        "rm -rf ../job && git init -q --template= ../job && cd ../job && \
         git remote add origin ../work && git fetch -q --no-tags --depth 1 origin {commit} && \
         git checkout -q FETCH_HEAD"
    ))
    .ok();
    let mut command = host.command(program);
    command.current_dir(host.path("../job")).env("BASE", job["base"].as_str().unwrap_or(""));
    if let Some(event) = job["github"].as_str() {
        let mut payload = job["payload"].clone();
        payload["repository"] = json!({"default_branch": "main"});
        host.write("../event.json", payload.to_string());
        command.env("GITHUB_EVENT_NAME", event).env("GITHUB_EVENT_PATH", "../event.json");
        command.env("GITHUB_OUTPUT", "../output").env("GITHUB_STEP_SUMMARY", "../summary");
        command.env("RUNNER_TEMP", host.path(".."));
    } else {
        command.env("CI_PIPELINE_SOURCE", job["gitlab"].as_str().unwrap());
        command.env("CI_COMMIT_SHA", commit).env("CI_DEFAULT_BRANCH", "main");
    }
    let more = job["env"].as_object().into_iter().flatten();
    command.envs(more.map(|(name, value)| (name, value.as_str().unwrap())));
    command
}

fn action_step(id: &str) -> String {
    let action: Value = serde_yaml::from_str(include_str!("../../../action.yml")).unwrap();
    let step = action["runs"]["steps"].as_array().unwrap().iter().find(|step| step["id"] == id);
    step.unwrap()["run"].as_str().unwrap().to_owned()
}

/// Runs the recipe for the job's host.
fn recipe(host: &Sandbox, job: &Value) -> Run {
    let gitlab: Value =
        serde_yaml::from_str(include_str!("../../../config/gitlab-ci.yml")).unwrap();
    let lines: Vec<String> = serde_json::from_value(gitlab["git-owl"]["script"].clone()).unwrap();
    let script = if job["github"].is_null() { lines.join("\n") } else { action_step("check") };
    let script = script.replace(" --color", "");
    host.write("../output", "");
    Run::of(in_job(host, job, "bash").args(["-eo", "pipefail", "-c", &script]))
}

#[test]
fn each_event_gives_its_range_or_fails() {
    let (host, jobs) = host();
    for job in &jobs {
        let script = r#"git owl ci-range --base="$BASE""#;
        let run = Run::of(in_job(&host, job, "sh").args(["-c", script]));
        match job["error"].as_str() {
            Some(error) => assert_has(&run.error(), error),
            None => assert_eq!(run.stdout.trim(), job["range"], "{}: {}", job["name"], run.stderr),
        }
    }
}

#[test]
fn the_recipes_block_pass_and_fail_with_the_check() {
    let (host, jobs) = host();
    let run = |name: &str| {
        recipe(&host, jobs.iter().find(|job| job["name"].as_str().unwrap().contains(name)).unwrap())
    };
    assert_has(&run("pull_request_target, where").ok(), "a.ofn: blocked");
    assert_has(&host.read("../output"), "blocked=true");
    run("the first push").ok();
    assert_has(&host.read("../output"), "blocked=false");
    run("a comment").exits(2);
    assert_lacks(&host.read("../output"), "blocked=false");
    assert_has(&run("a merge request, in a fork").exits(1).stdout, "a.ofn: blocked");
    run("without a base").exits(2);
}

#[test]
fn the_recipes_fetch_both_commits_of_a_submodule() {
    let host = Sandbox::repository();
    host.sh("git config --global protocol.file.allow always && git init -q ../lib").ok();
    host.write("../lib/mod.ofn", named("mod", &[], "SubClassOf(:B :C)"));
    host.sh("git -C ../lib add . && git -C ../lib commit -qm one && git submodule add -q ../lib")
        .ok();
    host.write(CONFIG, LISTED);
    host.write(FILE, text(&["Import(<http://example.org/mod>)", "A<B"]));
    let before = host.commit("base");
    host.write("../lib/mod.ofn", named("mod", &[], ""));
    host.sh("git -C ../lib commit -qam two && git -C lib pull -q").ok();
    let job = json!({
        "gitlab": "push",
        "env": {"CI_COMMIT_BRANCH": "main", "CI_COMMIT_BEFORE_SHA": before},
        "checkout": host.commit("bump"),
    });
    assert_has(&recipe(&host, &job).exits(1).stdout, "lost    B SubClassOf C");
}

#[test]
fn the_action_keeps_one_comment_under_either_kind_of_token() {
    let folder = Sandbox::new();
    folder.write("report", "### Check of meaning: blocked\n");
    // Stands for GitHub's command, with the answers that its filters would leave.
    let gh = r#"gh() { case "$*" in
        "api user"*) test -n "$LOGIN" && echo "$LOGIN" ;;
        *--paginate*) printf 'Bot actions[bot] of-bot\nUser ann of-ann\nUser anna of-anna\n' ;;
        *) echo "$*" ;; esac; }"#;
    let script = format!("{gh}\n{}", action_step("comment"));
    for (login, wanted) in
        [("", "PATCH of-bot "), ("ann", "PATCH of-ann "), ("bo", "silent repos/")]
    {
        let mut bash = folder.command("bash");
        bash.env("LOGIN", login).env("REPORT", "report").args(["-eo", "pipefail", "-c", &script]);
        let calls = Run::of(&mut bash).ok();
        assert_has(&calls, wanted);
        assert_eq!(calls.lines().count(), 1, "{calls}");
    }
}
