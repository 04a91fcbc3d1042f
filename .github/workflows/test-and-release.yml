name: Test and release

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update
      - run: cargo test --locked

  build:
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup update stable --no-self-update
      - run: rustup target add x86_64-pc-windows-gnu wasm32-unknown-unknown
      - run: sudo apt-get update && sudo apt-get install -y gcc-mingw-w64-x86-64-win32
      - run: release/build
      - uses: actions/upload-artifact@v4
        with:
          name: linux-windows-playground
          path: target/release-files/reflang*

  build-macos:
    if: github.ref_type == 'tag'
    strategy:
      matrix:
        processor: [aarch64, x86_64]
    runs-on: macos-latest
    env:
      TARGET: ${{ matrix.processor }}-apple-darwin
      FILE: reflang-macos-${{ matrix.processor }}
      CARGO_PROFILE_RELEASE_STRIP: "true"
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update
      - run: rustup target add "$TARGET"
      - run: cargo build --locked --release --target "$TARGET"
      - run: cp "target/$TARGET/release/reflang" "$FILE"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ env.FILE }}
          path: ${{ env.FILE }}

  release:
    needs: [test, build, build-macos]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum reflang* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --title "reflang $GITHUB_REF_NAME" --notes "" reflang* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
