name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  # The command, the C library and the Python wheel.
  native:
    strategy:
      matrix:
        include:
          # An old system, so that the binaries run with an old C library.
          - { os: ubuntu-22.04, name: linux-x86_64 }
          - { os: windows-latest, name: windows-x86_64 }
          - { os: macos-latest, name: macos-arm64 }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo build --release --locked
      - run: cargo build --release --locked --package navbake-c --features bake
      - name: Pack the command and the library
        env:
          NAME: navbake-${{ matrix.name }}
        run: |
          mkdir -p dist "$NAME"
          cp LICENSE-* README.md c/include/navbake.h "$NAME"
          find target/release -maxdepth 1 -type f \( -name navbake -o -name navbake.exe -o -name '*navbake_c.*' \) \
            ! -name '*.d' ! -name '*.pdb' -exec cp {} "$NAME" \;
          tar -czf "dist/$NAME.tar.gz" "$NAME"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --manifest-path python/Cargo.toml --out dist
          manylinux: auto
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist

  # The packages that are the same on every system.
  portable:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 9.0.x
      - run: mkdir dist
      - run: js/build && npm pack ./js --pack-destination dist
      - run: dotnet pack csharp/Navbake --output dist
      - run: cd blender && python3 -m zipfile --create ../dist/navbake-blender.zip navbake
      - uses: actions/upload-artifact@v4
        with:
          name: portable
          path: dist

  publish:
    needs: [native, portable]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
