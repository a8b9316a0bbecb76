name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0  # a test runs the released notebooks, from the history
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run
