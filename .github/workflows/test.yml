name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    name: Node ${{ matrix.node }} on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: [22, 24, 26]
    steps:
      # .gitattributes overrides core.autocrlf, so Windows also gets LF in the source and the fixtures as they are.
      - uses: actions/checkout@v5
        with:
          persist-credentials: false

      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
          cache: npm

      - name: Install the programs that the tests compare with
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq acl logrotate lz4 parallel pigz tabix zstd

      # The tests' shell commands are written for a current bash and for GNU's tools.
      - name: Install the GNU tools
        if: runner.os == 'macOS'
        run: |
          brew install bash coreutils gnu-sed gnu-tar grep gzip
          for formula in coreutils gnu-sed gnu-tar grep; do
            echo "$(brew --prefix "$formula")/libexec/gnubin" >> "$GITHUB_PATH"
          done

      - run: npm ci

      - name: Lint and check the types
        if: runner.os == 'Linux'
        run: npm run lint && npm run typecheck

      # The default temporary folder is not its own real path: it is behind a link on macOS, and has a short name
      # (RUNNER~1) on Windows. Tests compare paths and grant permissions by path, so they get a plain folder.
      - run: npm test
        if: runner.os != 'Windows'
        env:
          TMPDIR: ${{ runner.temp }}

      - run: npm run test:windows
        if: runner.os == 'Windows'
        env:
          TEMP: ${{ runner.temp }}
          TMP: ${{ runner.temp }}
