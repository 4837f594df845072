# An import, a catalog or a term file can change the meaning too, so the check is given no file names
# and always runs. It returns at once when no ontology is touched. `verbose` lets warnings show.
- id: git-owl
  name: git owl check
  description: Block unintended changes to the meaning of an ontology
  entry: git-owl check
  language: rust
  pass_filenames: false
  always_run: true
  verbose: true
  stages: [pre-commit, pre-merge-commit]
  minimum_pre_commit_version: 3.2.0

- id: git-owl-system
  name: git owl check
  description: The same, with the git-owl that is installed already
  entry: git-owl check
  language: system
  pass_filenames: false
  always_run: true
  verbose: true
  stages: [pre-commit, pre-merge-commit]
  minimum_pre_commit_version: 3.2.0

- id: git-owl-auto
  name: git owl check
  description: The same, with the git-owl that GIT_OWL names or the PATH has; without one, it is built
  entry: hooks/check-or-build
  language: script
  pass_filenames: false
  always_run: true
  verbose: true
  stages: [pre-commit, pre-merge-commit]
  minimum_pre_commit_version: 3.2.0
