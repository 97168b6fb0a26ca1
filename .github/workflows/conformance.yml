name: Conformance

on:
  pull_request:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:
    inputs:
      seed:
        description: The seed. Each run has a new one unless this is given.

permissions:
  contents: read

jobs:
  java:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: oven-sh/setup-bun@v2
        with:
          bun-version: 1.5.0
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - run: bun install --frozen-lockfile
      - run: bun run conformance --seed "$SEED" --min 98
        env:
          # A pull request is judged on a known seed, so that only its own change can fail it.
          SEED: ${{ inputs.seed || (github.event_name == 'pull_request' && 4) || github.run_id }}
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: disagreements
          path: conformance/.fcc/disagreements
          include-hidden-files: true
