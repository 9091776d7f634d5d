name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    name: ${{ matrix.script }}
    runs-on: ubuntu-latest
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        script: [scripts/test, scripts/test-lowest]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install TeX, which compiles the LaTeX tables
        run: |
          sudo apt-get update -qq
          sudo apt-get install -qq --yes --no-install-recommends texlive-latex-base texlive-latex-recommended
      - run: ${{ matrix.script }}

  commands:
    name: compare and select on ${{ matrix.system }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, windows-latest]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: python -m pip install .
      - run: hsbench compare --methods "wlpbs,lpbs,mifs"
      - run: hsbench select --bands auto --export reduced.tif
