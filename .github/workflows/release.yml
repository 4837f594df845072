# Tests and packs git-owl on each system. For a tag such as v1.2.3 it then drafts a release, which a
# maintainer publishes. Started by hand, it only keeps the files as artifacts of the run.
name: Release

on:
  push:
    tags: ["v[0-9]*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        # Each is built on a machine of its own kind, so that its tests can run.
        include:
          - { target: x86_64-linux, runner: ubuntu-24.04 }
          - { target: aarch64-linux, runner: ubuntu-24.04-arm }
          - { target: x86_64-macos, runner: macos-15-intel }
          - { target: aarch64-macos, runner: macos-15 }
          - { target: x86_64-windows, runner: windows-2025 }
    env:
      PYTHON: python
      RUSTUP_TOOLCHAIN: "1.95"
      TARGET: ${{ matrix.target }}
    steps:
      # The tests compare fixtures byte for byte.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - name: Hold the tag against Cargo.toml
        if: github.ref_type == 'tag'
        run: grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - run: cargo test --locked
      - run: packaging/build-wheel dist
      - run: packaging/try-wheel dist/*.whl target/tried
      - name: Pack the wheel's program as an archive
        run: |
          program=target/tried/bin/git-owl
          [ "$RUNNER_OS" != Windows ] || program=target/tried/Scripts/git-owl.exe
          packaging/build-archive "$program" "$TARGET" dist
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.target }}
          path: dist
          if-no-files-found: error

  gather:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          path: dist
          merge-multiple: true
      - run: sha256sum git[-_]owl-* > SHA256SUMS
        working-directory: dist
      - uses: actions/upload-artifact@v6
        with:
          name: checksums
          path: dist/SHA256SUMS
      - name: Draft the release
        if: github.event_name == 'push'
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --generate-notes
