const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

// `bun run` only starts what is installed. The name `fcc` on npm is someone else's, so nothing here may fetch it.
const workflow = `name: Guide

on: [push, pull_request]

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: oven-sh/setup-bun@v2
      - uses: actions/cache@v4
        with:
          path: |
            ~/.fhir/packages
            .fcc/cache
          key: fcc-\${{ github.sha }}
          restore-keys: fcc-
      - name: Install the fcc that package.json names
        run: |
          bun install --frozen-lockfile
          if [ ! -e node_modules/.bin/fcc ]; then
            echo "::error file=package.json::Add fcc from its git URL or tarball: bun add --dev <source>"
            exit 1
          fi
      - run: bun run fcc build --format github
      - name: Compare with the last release, which is the last tag
        if: github.event_name == 'pull_request'
        run: |
          if last=$(git describe --tags --abbrev=0 2>/dev/null); then
            bun run fcc diff --against "$last" --format markdown >> "$GITHUB_STEP_SUMMARY"
            bun run fcc diff --against "$last" --format github --fail-on breaking
          fi
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: guide
          path: dist
`;

/** What every guide gets, whatever its language, by path. */
export const toolingFiles: Record<string, string> = {
  "package.json": json({ private: true }),
  "tsconfig.json": json({ extends: "./.fcc/types/tsconfig.json" }),
  ".gitignore": "node_modules/\ndist/\n.fcc/\n",
  ".github/workflows/guide.yml": workflow,
};
