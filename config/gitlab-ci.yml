# A GitLab job that runs the gate on each merge request, and on each push to the default branch.
# Copy it into .gitlab-ci.yml, and set the CI/CD variables GIT_OWL_REPOSITORY and GIT_OWL_REVISION to
# git-owl's repository and a commit of it.
git-owl:
  image: rust:1
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_PIPELINE_SOURCE == "push" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  variables:
    # A shallow clone has no merge base.
    GIT_DEPTH: "0"
  cache:
    key: git-owl-$GIT_OWL_REVISION
    paths: [.git-owl-tool]
  before_script:
    - >-
      test -x .git-owl-tool/bin/git-owl ||
      cargo install --locked --root .git-owl-tool --git "$GIT_OWL_REPOSITORY" --rev "$GIT_OWL_REVISION"
    - export PATH="$PWD/.git-owl-tool/bin:$PATH"
  script:
    # This fetches the commits that it names, with their submodules.
    - range=$(git owl ci-range)
    # Status 1 is a block, which the last line reports. Status 2 is an error.
    - git owl check --format html "$range" > git-owl.html || test $? = 1
    - git owl check --color "$range"
  artifacts:
    when: always
    expose_as: Change of meaning
    paths: [git-owl.html]
