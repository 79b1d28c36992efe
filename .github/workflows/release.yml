name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest image, so that the plugin loads with an older glibc too.
          - os: ubuntu-22.04
            bundle: bundle
          - os: windows-latest
            bundle: bundle
          - os: macos-latest
            bundle: bundle-universal
            flags: --universal
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && rustup default stable
        shell: bash
      - if: runner.os == 'macOS'
        run: rustup target add x86_64-apple-darwin aarch64-apple-darwin
      - run: cargo xtask test
      - run: cargo xtask ${{ matrix.bundle }} fiteq --release
      - name: Test the bundles that will be packed
        run: cargo xtask test --bundled
      - if: runner.os == 'Windows'
        name: Check that nothing needs the Visual C++ runtime
        shell: bash
        run: |
          for file in target/bundled/FitEQ.clap target/release/fiteq.exe; do
            grep --quiet --ignore-case kernel32.dll "$file"
            if grep --ignore-case vcruntime140 "$file"; then exit 1; fi
          done
      - if: runner.os == 'macOS'
        name: Validate the Audio Unit
        run: |
          components=~/Library/Audio/Plug-Ins/Components
          mkdir -p "$components"
          cp -R target/bundled/FitEQ.component "$components"
          codesign --verify --strict target/bundled/FitEQ.*
          # macOS lists new Audio Units when this service starts again. It may not be running.
          killall -9 AudioComponentRegistrar || true
          auval -strict -v aufx FtEQ FitQ
      - run: cargo xtask dist ${{ matrix.flags }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: |
            target/dist/*.tar.gz
            target/dist/*.zip
          if-no-files-found: error

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" fiteq-* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
