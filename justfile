navbake := "target/release/navbake"

# List the recipes
default:
    @just --list

# Build the release binary
build:
    cargo build --release

# Run every test
test:
    cargo test --workspace

# Check formatting and lints
lint:
    cargo fmt --all --check
    cargo clippy --workspace --all-targets -- -D warnings
    tools/compare/lint

# Lint and test the learner, which is a workspace of its own
learn:
    learn/check

# Run all that CI runs
ci:
    .ci/run

# Try the viewer in Chromium, and the exports in Detour, Godot and the glTF validator
checks: build
    tools/checks/run

# Try the C library from C and C++, under valgrind
c: build
    c/check

# Cross-build for Windows, run the tests under Wine, and compare the bytes of some levels
windows *levels:
    .ci/windows {{levels}}

# Install and try the packages for other languages, and the Blender add-on
bindings: build
    python/check
    js/check
    csharp/check
    blender/check

# Time the JavaScript package beside recast-navigation
bench-js +levels:
    js/build
    node js/bench.js {{levels}}

# Install the last commit from git and from its packages, and try both binaries
installs:
    tools/checks/installs

# Take the README's picture again
picture: build
    cd tools/checks && npm ci && node picture.js

# Generate fixtures/toy_map.obj and its settings again, and the Godot demo's copy and navigation
toy-map: build
    cargo run -p navbake-fixtures -- toy_map fixtures
    cp fixtures/toy_map.obj godot/demo
    {{navbake}} bake -c fixtures/toy_map.toml
    {{navbake}} export fixtures/toy_map.nav -o godot/demo/navigation.tscn

# Generate the big map into target/fixtures, then bake and check it
big-map: build
    cargo run -p navbake-fixtures -- big_map target/fixtures
    {{navbake}} bake -c target/fixtures/big_map.toml
    {{navbake}} check target/fixtures/big_map.nav -c target/fixtures/big_map.toml

# Time each stage, and paths, on generated towns, terrain and a dense mesh
bench:
    mkdir -p target/levels
    tools/levels/town.py 600 > target/levels/town.obj
    tools/levels/ground.py hills 512 > target/levels/hills.obj
    tools/levels/ground.py mountains 400 > target/levels/mountains.obj
    tools/levels/ground.py scan 40 > target/levels/scan.obj
    cargo run --release -p navbake --example bench -- target/levels/*.obj

# Print tables beside Recast and Detour: `just compare all town:300 level.obj`, or `just compare --help`
[positional-arguments]
compare *words: build
    cargo run --quiet --release -p navbake-compare -- "$@"

# Time walking paths beside Detour's, on an OBJ file or a generated level
paths level="town:300": (compare "bake" level "--into" "target/paths")
    cargo run --quiet --release -p navbake-query --example measure -- target/paths/level.nav \
        peer "$(tools/compare/build)/detour-path" target/paths/level.bin
