#!/bin/sh
# Builds the packed submission without a network. Needs Rust and a C compiler.
set -eu

cd "$(dirname "$0")"
# A profile knows functions by names that change with the compiler.
if [ -f tercel.profdata ] && [ "$(rustc --version)" = "$(cat tercel.profdata.rustc)" ]; then
    echo "Building with the profile."
    CARGO_ENCODED_RUSTFLAGS=$(printf '%s\037%s' "-Cprofile-use=$PWD/tercel.profdata" -Cllvm-args=-disable-vp)
    export CARGO_ENCODED_RUSTFLAGS
else
    echo "Building without a profile: the package has none for $(rustc --version)."
fi
# They also change with --target, which scripts/pgo.sh passes.
host=$(rustc -vV | sed -n 's/^host: //p')
cargo build --release --frozen --bin tercel --target "$host" --target-dir target
mkdir -p bin
cp "target/$host/release/tercel" bin/
