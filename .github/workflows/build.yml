# Tests on the three systems and builds what we ship. A tag vX.Y.Z also drafts a release.
name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  desktop:
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Ubuntu on offer, so that the programs need no newer glibc than they must.
          - { name: linux-x86_64, runner: ubuntu-22.04 }
          - { name: macos-aarch64, runner: macos-latest }
          - { name: windows-x86_64, runner: windows-latest }
    steps:
      - uses: actions/checkout@v4
      - run: rustup update --no-self-update stable && rustup default stable
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y libasound2-dev libudev-dev
      - run: cargo test --locked --no-fail-fast --features devices
      - run: scripts/archive plasmabox-${{ matrix.name }} --features devices
      - uses: actions/upload-artifact@v4
        with:
          name: plasmabox-${{ matrix.name }}
          path: |
            target/archives/*.tar.gz
            target/archives/*.zip
          if-no-files-found: error

  package:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup update --no-self-update stable && rustup default stable
      - name: Install from the packaged crate, and boot it
        run: |
          cargo package --locked --no-verify
          cd "$RUNNER_TEMP"
          tar xzf "$GITHUB_WORKSPACE"/target/package/plasmabox-*.crate
          cargo install --locked --root installed --path plasmabox-*/
          installed/bin/plasmabox --headless --type +HELLO | grep -i 'hello, world'

  extension:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: make vsix
      - uses: actions/upload-artifact@v4
        with:
          name: extension
          path: target/plasmabox.vsix
          if-no-files-found: error

  playground:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup update --no-self-update stable && rustup default stable
      - run: make web
      - run: tar czf plasmabox-playground.tar.gz -C target web
      - uses: actions/upload-artifact@v4
        with:
          name: playground
          path: plasmabox-playground.tar.gz
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [desktop, package, extension, playground]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: files
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --generate-notes files/*
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
