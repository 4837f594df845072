name: git-owl
description: Block pull requests that change the meaning of an ontology without saying so
branding:
  icon: git-pull-request
  color: purple

inputs:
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
    - id: source
      name: Identify git-owl's source
      shell: bash
      working-directory: ${{ github.action_path }}
      run: echo "hash=$(find Cargo.* src hooks -type f | sort | git hash-object --stdin-paths | git hash-object --stdin)" >> "$GITHUB_OUTPUT"

    - id: cache
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/git-owl
        key: git-owl-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.hash }}

    - name: Build git-owl
      if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      # Not the workspace, whose Cargo and rustup settings are the pull request's.
      working-directory: ${{ github.action_path }}
      run: cargo install --locked --path . --root "$RUNNER_TEMP/git-owl"

    # Saved now, because a job that fails on a block saves nothing at its end.
    - if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/git-owl
        key: ${{ steps.cache.outputs.cache-primary-key }}

    - id: check
      name: Check the meaning
      shell: bash
      env:
        BASE: ${{ inputs.base }}
      run: |
        export PATH="$RUNNER_TEMP/git-owl/bin:$PATH"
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
        GH_TOKEN: ${{ inputs.token }}
        NUMBER: ${{ github.event.pull_request.number }}
        REPORT: ${{ steps.check.outputs.markdown }}
      run: |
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
