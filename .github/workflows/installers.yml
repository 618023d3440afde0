name: Installers

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  installer:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-24.04
            program: /opt/Panelfit/panelfit-app
            display: xvfb-run --auto-servernum
          - os: macos-latest
            program: release/mac-arm64/Panelfit.app/Contents/MacOS/Panelfit
          - os: windows-latest
            program: release/win-unpacked/Panelfit.exe
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: rustup toolchain install stable --profile minimal --no-self-update
      - run: npm run installer
        env:
          # Otherwise a pull request's macOS app is not signed. It is signed ad hoc, with no secret to leak.
          CSC_FOR_PULL_REQUEST: "true"
      - name: The engine needs no Visual C++ runtime
        if: runner.os == 'Windows'
        shell: bash
        run: test "$(grep -ci vcruntime140 dist/native/panelfit.node)" = 0
      - name: The engine needs no newer glibc than SQLite does
        if: runner.os == 'Linux'
        run: test "$(objdump -p dist/native/panelfit.node | grep -oP 'GLIBC_2\.\K\d+' | sort -n | tail -1)" -le 34
      - name: Install the .deb, whose AppArmor profile allows the sandbox
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y ./release/Panelfit-*.deb
      - run: npm run test:native
      - name: Smoke test of the packed app
        run: ${{ matrix.display }} npx playwright test test/electron/smoke.spec.ts
        env:
          PANELFIT_PACKED_APP: ${{ matrix.program }}
      - uses: actions/upload-artifact@v4
        with:
          name: Panelfit-${{ runner.os }}
          path: release/Panelfit-*
          if-no-files-found: error
