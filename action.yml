name: git-owl
description: Block pull requests that change the meaning of an ontology without saying so
branding:
  icon: git-pull-request
  color: purple

inputs:
  binary:
    description: The path of a git-owl that is on the runner already. With neither this nor `wheel`, git-owl is built.
    default: ""
  wheel:
    description: >-
      A wheel of git-owl, as pip takes it: a path, an address that may end in `#sha256=HASH`, or a
      requirement for your package index.
    default: ""
  base:
    description: >-
      The branch, tag or commit that the change is judged against. By default the pull request's
      target, the merge queue's base, or the commit before a push.
    default: ""
  comment:
    description: Whether to keep the report as a comment on the pull request. Needs `pull-requests` write permission.
    default: "true"
  token:
    description: The token for that comment.
    default: ${{ github.token }}

outputs:
  blocked:
    description: '"true" or "false"'
    value: ${{ steps.check.outputs.blocked }}
  markdown:
    description: The path of the report in Markdown
    value: ${{ steps.check.outputs.markdown }}
  html:
    description: The path of the report as a web page
    value: ${{ steps.check.outputs.html }}
  sarif:
    description: The path of the findings in SARIF
    value: ${{ steps.check.outputs.sarif }}

# Whatever a pull request can choose reaches the shell through `env`, never through `run`.
runs:
  using: composite
  steps:
    - id: given
      name: Install the git-owl that was given
      if: inputs.binary != '' || inputs.wheel != ''
      shell: bash
      env:
        BINARY: ${{ inputs.binary }}
        WHEEL: ${{ inputs.wheel }}
      run: |
        if [ -n "$BINARY" ]; then
          mkdir -p "$RUNNER_TEMP/git-owl/bin"
          install -m 755 "$BINARY" "$RUNNER_TEMP/git-owl/bin/git-owl"
        else
          # Without -I, Python would import modules from the workspace, which is the pull request's.
          python3 -I -m pip install --upgrade --no-deps --only-binary :all: --target "$RUNNER_TEMP/git-owl" -- "$WHEEL"
        fi
        "$RUNNER_TEMP/git-owl/bin/git-owl" --version

    - id: source
      name: Identify git-owl's source
      if: steps.given.outcome == 'skipped'
      shell: bash
      working-directory: ${{ github.action_path }}
      run: echo "hash=$(find Cargo.* src hooks -type f | sort | git hash-object --stdin-paths | git hash-object --stdin)" >> "$GITHUB_OUTPUT"

    - id: cache
      if: steps.given.outcome == 'skipped'
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/git-owl
        key: git-owl-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.hash }}

    - name: Build git-owl
      if: steps.given.outcome == 'skipped' && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      # Not the workspace, whose Cargo and rustup settings are the pull request's.
      working-directory: ${{ github.action_path }}
      run: cargo install --locked --path . --root "$RUNNER_TEMP/git-owl"

    # Saved now, because a job that fails on a block saves nothing at its end.
    - if: steps.given.outcome == 'skipped' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/git-owl
        key: ${{ steps.cache.outputs.cache-primary-key }}

    - id: check
      name: Check the meaning
      shell: bash
      env:
        BASE: ${{ inputs.base }}
      run: |
        # On Windows, RUNNER_TEMP has a colon after its drive. `pwd` spells it without one.
        export PATH="$(cd "$RUNNER_TEMP" && pwd)/git-owl/bin:$PATH"
        reports=$(mktemp -d "$RUNNER_TEMP/git-owl-reports.XXXXXX")
        # The runner would obey a label or a path that looks like one of its commands.
        echo "::stop-commands::${reports##*.}"
        trap 'echo "::${reports##*.}::"' EXIT
        range=$(git owl ci-range --base="$BASE")
        for format in markdown html sarif; do
          # Status 1 is a block. Any other failure is an error, and ends the job.
          git owl check --format $format "$range" > "$reports/report.$format" || [ $? = 1 ]
          echo "$format=$reports/report.$format" >> "$GITHUB_OUTPUT"
        done
        cat "$reports/report.markdown" >> "$GITHUB_STEP_SUMMARY"
        status=0
        git owl check --color "$range" || status=$?
        [ $status -le 1 ]
        echo "blocked=$([ $status = 1 ] && echo true || echo false)" >> "$GITHUB_OUTPUT"

    - id: comment
      name: Comment on the pull request
      if: inputs.comment == 'true' && github.event.pull_request
      shell: bash
      env:
        # gh takes the first for github.com and ghe.com, and the second for any other host.
        GH_TOKEN: ${{ inputs.token }}
        GH_ENTERPRISE_TOKEN: ${{ inputs.token }}
        NUMBER: ${{ github.event.pull_request.number }}
        REPORT: ${{ steps.check.outputs.markdown }}
      run: |
        # Without it, gh would send the token of an Enterprise Server to github.com.
        export GH_HOST=${GITHUB_SERVER_URL#*://}
        comments=repos/$GITHUB_REPOSITORY/issues/$NUMBER/comments
        reports='.[] | select(.body | startswith("### Check of meaning")) | "\(.user.type) \(.user.login) \(.url)"'
        comment() {
          # A personal token comments as its user. An app's token has no user, and comments as a bot.
          if login=$(gh api user --jq .login 2>/dev/null); then author="User $login "; else author="Bot "; fi
          found=$(gh api --paginate "$comments" --jq "$reports") || return
          earlier=$(awk -v author="$author" 'index($0, author) == 1 { url = $3 } END { print url }' <<< "$found")
          if [ -n "$earlier" ]; then
            gh api --silent --method PATCH "$earlier" --field "body=@$REPORT"
          elif ! head -n 1 "$REPORT" | grep -q 'no ontology changed'; then
            gh api --silent "$comments" --field "body=@$REPORT"
          fi
        }
        # A pull request from a fork gets a token that cannot write.
        comment || echo "::notice::The report could not be posted as a comment; it is in the job summary."

    - name: Fail if blocked
      if: steps.check.outputs.blocked != 'false'
      shell: bash
      run: |
        echo "::error::The meaning changes in a way that was not accepted. The job summary says how to go on."
        exit 1
