# A GitHub Actions workflow that splits a suite over four machines and joins the reports.
name: test
on: [push, pull_request]

jobs:
  shard:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24 }
      - run: npm ci
      - run: npx everycheck --shard ${{ matrix.shard }}/4 --reporter json=reports/${{ matrix.shard }}.json
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with: { name: "report-${{ matrix.shard }}", path: reports }

  merge:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24 }
      - run: npm ci
      - uses: actions/download-artifact@v4
        with: { pattern: "report-*", path: reports, merge-multiple: true }
      - run: npx everycheck merge reports/*.json --reporter github --reporter junit=junit.xml
