name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    name: ${{ matrix.system }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.x"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      # The browser tests look on the path, and fail in CI without a browser.
      - name: Put Chrome on the path (macOS)
        if: runner.os == 'macOS'
        run: echo "/Applications/Google Chrome.app/Contents/MacOS" >> "$GITHUB_PATH"
      - name: Put Chrome on the path (Windows)
        if: runner.os == 'Windows'
        shell: bash
        run: echo 'C:\Program Files\Google\Chrome\Application' >> "$GITHUB_PATH"
      - run: python run.py test

  checks:
    name: Style, types and layers
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install --constraint constraints.txt --editable ".[dev]"
      - run: ruff check .
      - run: ruff format --check .
      - run: mypy
      - run: lint-imports
