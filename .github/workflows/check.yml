# The checks are all in ./check, so that they run the same on a developer's machine.
name: check
on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:
permissions:
  contents: read
jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        system: ["debian:12", "debian:13"]
        stage: ["", sanitizers]
    runs-on: ubuntu-latest
    container: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run ${{ matrix.stage }}
  benchmarks:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 240
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run benchmarks
