# A GitLab job that runs the gate on each merge request, and on each push to the default branch.
# Copy it into .gitlab-ci.yml, and set one pair of CI/CD variables:
#   GIT_OWL_ARCHIVE and GIT_OWL_SHA256: the address of a release's archive for Linux, and its checksum.
#     Any image with git, curl and tar will then do.
#   GIT_OWL_REPOSITORY and GIT_OWL_REVISION: git-owl's repository and a commit of it, to be built.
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
    - |
      if [ -n "$GIT_OWL_ARCHIVE" ]; then
        : "${GIT_OWL_SHA256:?set it to the checksum of GIT_OWL_ARCHIVE}"
        tool=$(mktemp -d)
        curl --fail --location --silent --show-error --output "$tool/archive" "$GIT_OWL_ARCHIVE"
        echo "$GIT_OWL_SHA256  $tool/archive" | sha256sum -c -
        tar -xzf "$tool/archive" -C "$tool" --strip-components 1
      else
        : "${GIT_OWL_REPOSITORY:?set either it or GIT_OWL_ARCHIVE}" "${GIT_OWL_REVISION:?set it to the commit to build}"
        tool=$PWD/.git-owl-tool
        test -x "$tool/bin/git-owl" ||
          cargo install --locked --root "$tool" --git "$GIT_OWL_REPOSITORY" --rev "$GIT_OWL_REVISION"
      fi
    - export PATH="$tool/bin:$PATH"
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
