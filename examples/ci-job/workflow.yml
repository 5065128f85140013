# For .github/workflows. Write rubato.lock first, by the same command with --lock in place of --frozen.
name: circuits
on: [push, pull_request]
jobs:
  map:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - uses: actions/cache@v4
        with: { path: .rubato/cache, key: "rubato-${{ github.sha }}", restore-keys: rubato- }
      - run: npm ci
      - run: npx rubato run flow.yaml controller.g --frozen
      - uses: actions/upload-artifact@v4
        if: always()
        with: { name: results, path: out }
