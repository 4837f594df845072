//! Installing the hooks beside others, and taking them out again.
#![cfg(unix)]

use super::{FILE, text};
use crate::common::{Sandbox, assert_has};

fn with_hook(path: &str, script: &str) -> Sandbox {
    let repo = Sandbox::repository();
    repo.write(FILE, text(&["A<B"]));
    repo.write(path, script);
    repo.sh(&format!("chmod +x {path}")).ok();
    repo.commit("base");
    repo
}

#[test]
fn a_hook_that_was_there_runs_first_and_comes_back() {
    for script in [
        "#!/usr/bin/env sh\necho \"theirs: ${0##*/}\"\ntest ! -e ../stop\n",
        "#!/bin/sh -e\ntest ! -e ../stop\necho \"theirs: ${0##*/}\"\nexit 0\n",
        "#!/bin/bash\n[[ $BASH_SOURCE == $0 && ! -e ../stop ]] && echo 'theirs: pre-commit'\n",
    ] {
        let repo = with_hook(".git/hooks/pre-commit", script);
        repo.sh("git owl init && git owl init").ok();
        assert!(repo.stage(&[]).blocks().starts_with("theirs: pre-commit\n"), "{script}");
        repo.stage(&["A<B", "N<A"]).sh("touch ../stop && git commit -qm edit").exits(1);
        repo.sh("rm ../stop && git commit -qm edit && git owl uninstall").ok();
        assert_eq!(repo.read(".git/hooks/pre-commit"), script);
        assert_eq!(repo.sh("ls .git/hooks | grep -v sample").ok(), "pre-commit\n");
        assert_eq!(repo.stage(&[]).passes(), "theirs: pre-commit\n");
    }
}

#[test]
fn a_linked_hook_is_not_written_through() {
    let repo = with_hook("theirs", "#!/bin/sh\necho theirs\n");
    repo.sh("ln -s ../../theirs .git/hooks/pre-commit && git owl init").ok();
    assert_has(&repo.stage(&[]).blocks(), "theirs\n");
    let after = repo.sh("git owl uninstall >/dev/null; readlink .git/hooks/pre-commit; git diff");
    assert_eq!(after.ok(), "../../theirs\n");
}

#[test]
fn no_hook_is_ever_overwritten() {
    let repo = with_hook(".git/hooks/pre-commit", "#!/bin/sh\n# first\n");
    repo.owl(&["init"]).ok();
    repo.write(".git/hooks/pre-commit", "#!/bin/sh\n# second\n");
    assert_has(&repo.owl(&["init"]).error(), "pre-commit.before-owl");
    repo.owl(&["uninstall"]).ok();
    assert_has(&repo.read(".git/hooks/pre-commit"), "second");
    assert_has(&repo.read(".git/hooks/pre-commit.before-owl"), "first");
}

#[test]
fn the_hooks_path_is_respected_from_any_folder() {
    let repo = with_hook("sub/x", "");
    repo.sh("git config core.hooksPath tools/hooks && cd sub && git owl init").ok();
    assert!(repo.path("tools/hooks/pre-merge-commit").exists());
    assert!(!repo.path(".git/hooks/pre-commit").exists());
    repo.stage(&[]).blocks();
}

#[test]
fn a_shared_hooks_path_gates_only_the_repositories_that_are_set_up() {
    let repo = with_hook("x", "");
    repo.sh("git config --global core.hooksPath \"$HOME/hooks\" && git owl init").ok();
    repo.stage(&[]).blocks();
    repo.sh("git clone -q . ../other && cp a.ofn ../other && git -C ../other commit -qam edit")
        .ok();
}
