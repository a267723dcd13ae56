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

# Run all that CI runs
ci:
    .ci/run

# Try the viewer in Chromium, and the exports in Detour and the glTF validator
checks: build
    checks/run

# Install the last commit from git and from its packages, and try both binaries
installs:
    checks/installs

# Take the README's picture again
picture: build
    cd checks && npm ci && node picture.js

# Generate fixtures/toy_map.obj and its settings again
toy-map:
    cargo run -p navbake-fixtures -- toy_map fixtures

# Generate the big map into target/fixtures, then bake and check it
big-map: build
    cargo run -p navbake-fixtures -- big_map target/fixtures
    {{navbake}} bake -c target/fixtures/big_map.toml
    {{navbake}} check target/fixtures/big_map.nav -c target/fixtures/big_map.toml

# Time each stage on the generated maps
bench:
    cargo run --release -p navbake --example bench

# Bake the yardstick's small levels with known answers
cases *names: build
    ../shared/yardstick/cases {{navbake}} {{names}}

# Measure real levels beside Recast
score *flags: build
    ../shared/yardstick/score {{navbake}} {{flags}}
