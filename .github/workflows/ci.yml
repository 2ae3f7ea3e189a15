name: CI

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
        with:
          # One step installs from the checkout's git URL, which needs its history.
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          # The last one is python3. The other is for the newest dependencies.
          python-version: |
            3.13
            3.11
      - run: bash .ci/run
