const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

// The name `fcc` on npm is someone else's. So the command is started by its path, which cannot fetch it.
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
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: oven-sh/setup-bun@v2
        if: hashFiles('bun.lock', 'bun.lockb') != ''
      - uses: actions/cache@v4
        with:
          path: |
            ~/.fhir/packages
            .fcc/cache
          key: fcc-\${{ github.sha }}
          restore-keys: fcc-
      - name: Install the fcc that package.json names
        run: |
          if [ -e bun.lock ] || [ -e bun.lockb ]; then
            bun install --frozen-lockfile
          elif [ -e package-lock.json ]; then
            npm ci
          else
            npm install
          fi
          if [ ! -e node_modules/.bin/fcc ]; then
            echo "::error file=package.json::Add fcc from its git URL or tarball: npm install --save-dev <source>"
            exit 1
          fi
      - run: node_modules/.bin/fcc build --format github
      - name: Compare with the last release, which is the last tag
        if: github.event_name == 'pull_request'
        run: |
          if last=$(git describe --tags --abbrev=0 2>/dev/null); then
            node_modules/.bin/fcc diff --against "$last" --format markdown >> "$GITHUB_STEP_SUMMARY"
            node_modules/.bin/fcc diff --against "$last" --format github --fail-on breaking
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
