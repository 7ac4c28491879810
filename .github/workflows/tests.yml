name: tests
on: [push, pull_request]
permissions:
  contents: read
jobs:
  # Lint, types and all tests, with the outside programs that the slow ones need.
  linux:
    runs-on: ubuntu-latest
    # Ubuntu's Chromium is a snap, so this runs in Debian.
    container: python:3.11-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - run: .ci/run

  # The quick tests. They need no outside program.
  quick:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Install what OpenCascade loads
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y libgl1
      - run: pip install -c constraints.txt -e ".[test]"
      - run: pytest -n auto -m "not slow"
      - run: gearwright run configs --output build/examples
