//! What set a job off, as GitHub Actions and GitLab CI tell it.
//!
//! The sources are GitHub's "Events that trigger workflows" and "Webhook events and payloads", and
//! GitLab's "Predefined CI/CD variables reference".

use serde_json::Value;

use crate::repo::{Error, Result};

pub struct Event {
    pub(super) cause: Cause,
    pub(super) default_branch: Option<String>,
}

pub(super) enum Cause {
    /// A pull request, a merge request or an entry of a merge queue. The target is a commit where
    /// the host gives one, since a branch of that name may be a fork's.
    Request {
        target: String,
        head: String,
    },
    /// A merge request on GitLab whose pipeline runs on the branch alone. No variable has its target's tip.
    Detached(Detached),
    Push(Push),
    /// A branch or tag was deleted.
    Deletion,
    /// An event of this name, which is about no change.
    Other(String),
}

pub(super) struct Detached {
    pub head: String,
    /// Where the branch left its target. GitLab gives none for a branch without commits of its own.
    pub base: Option<String>,
    /// The name of the target branch, if it is known which project that is in.
    pub branch: Option<String>,
    /// The address of that project, if the job runs in a fork of it.
    pub upstream: Option<String>,
}

pub(super) struct Push {
    /// `None` for a new branch or tag.
    pub before: Option<String>,
    pub after: String,
    /// `None` for a tag.
    pub branch: Option<String>,
    pub is_protected: bool,
}

impl Event {
    pub fn from_environment() -> Result<Event> {
        match (variable("GITHUB_EVENT_NAME"), variable("CI_PIPELINE_SOURCE")) {
            (Some(name), _) => github(name),
            (None, Some(source)) => gitlab(source),
            (None, None) => Err(Error::Usage(
                "this is no job of GitHub Actions or GitLab CI; elsewhere, name the range, as in \
                 `git owl check origin/main...HEAD`"
                    .into(),
            )),
        }
    }
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// Both hosts write zeros for a commit that does not exist.
fn commit(id: Option<String>) -> Option<String> {
    id.filter(|id| id.bytes().any(|digit| digit != b'0'))
}

fn needed(value: Option<String>, name: &str) -> Result<String> {
    value.ok_or_else(|| Error::Usage(format!("the host did not give {name}, so nothing is judged")))
}

fn github(name: String) -> Result<Event> {
    let file = needed(variable("GITHUB_EVENT_PATH"), "GITHUB_EVENT_PATH")?;
    let unreadable = |problem: String| Error::Unreadable { file: file.clone(), problem };
    let bytes = std::fs::read(&file).map_err(|error| unreadable(error.to_string()))?;
    let payload: Value =
        serde_json::from_slice(&bytes).map_err(|error| unreadable(error.to_string()))?;
    let field = |pointer: &str| Some(payload.pointer(pointer)?.as_str()?.to_owned());
    let request = |target: &str, head: &str| {
        let (target, head) = (needed(field(target), target)?, needed(field(head), head)?);
        Result::Ok(Cause::Request { target, head })
    };
    let cause = match name.as_str() {
        // GitHub's docs allow for an empty payload. GITHUB_SHA is then its merge of the two sides.
        "pull_request" if payload["pull_request"].is_null() => Cause::Request {
            target: format!("origin/{}", needed(variable("GITHUB_BASE_REF"), "GITHUB_BASE_REF")?),
            head: needed(variable("GITHUB_SHA"), "GITHUB_SHA")?,
        },
        _ if name.starts_with("pull_request") => {
            request("/pull_request/base/sha", "/pull_request/head/sha")?
        }
        "merge_group" => request("/merge_group/base_sha", "/merge_group/head_sha")?,
        "push" => match commit(Some(needed(field("/after"), "/after")?)) {
            None => Cause::Deletion,
            Some(after) => Cause::Push(Push {
                before: commit(Some(needed(field("/before"), "/before")?)),
                after,
                branch: field("/ref").and_then(|own| Some(own.strip_prefix("refs/heads/")?.into())),
                is_protected: variable("GITHUB_REF_PROTECTED").as_deref() == Some("true"),
            }),
        },
        _ => Cause::Other(name),
    };
    Ok(Event { cause, default_branch: field("/repository/default_branch") })
}

fn detached(head: String) -> Result<Detached> {
    let project = variable("CI_MERGE_REQUEST_PROJECT_ID");
    let is_in_target = project.is_some() && project == variable("CI_PROJECT_ID");
    let upstream = variable("CI_MERGE_REQUEST_PROJECT_URL").filter(|_| !is_in_target);
    let branch = variable("CI_MERGE_REQUEST_TARGET_BRANCH_NAME")
        .filter(|_| is_in_target || upstream.is_some());
    let base = variable("CI_MERGE_REQUEST_DIFF_BASE_SHA");
    needed(base.clone().or(branch.clone()), "CI_MERGE_REQUEST_DIFF_BASE_SHA")?;
    Ok(Detached { head, base, branch, upstream })
}

fn gitlab(source: String) -> Result<Event> {
    let head = needed(variable("CI_COMMIT_SHA"), "CI_COMMIT_SHA")?;
    // A child pipeline has a source of its own, and its parent's merge request.
    let cause = if source == "merge_request_event" || variable("CI_MERGE_REQUEST_IID").is_some() {
        // It is set only for merged results and merge trains.
        match variable("CI_MERGE_REQUEST_TARGET_BRANCH_SHA") {
            Some(target) => Cause::Request { target, head },
            None => Cause::Detached(detached(head)?),
        }
    } else if source == "external_pull_request_event" {
        let target = "CI_EXTERNAL_PULL_REQUEST_TARGET_BRANCH_SHA";
        Cause::Request { target: needed(variable(target), target)?, head }
    } else if source == "push" {
        let before = "CI_COMMIT_BEFORE_SHA";
        Cause::Push(Push {
            before: commit(Some(needed(variable(before), before)?)),
            after: head,
            branch: variable("CI_COMMIT_BRANCH"),
            is_protected: variable("CI_COMMIT_REF_PROTECTED").as_deref() == Some("true"),
        })
    } else {
        Cause::Other(source)
    };
    Ok(Event { cause, default_branch: variable("CI_DEFAULT_BRANCH") })
}
