#!/usr/bin/env bash
# Builds target/pgo/tercel with profile-guided optimisation, trained on generated formulas alone.
# The profile stays in target/pgo/tercel.profdata. Exits 3 if there is no llvm-profdata to make it with.
set -euo pipefail

usage="Usage: $0 [--profile-only]"
case $* in
    '' | --profile-only) ;;
    -h | --help) echo "$usage" && exit ;;
    *) echo "$usage" >&2 && exit 2 ;;
esac

cd "$(dirname "$0")/.."
mkdir -p "${CARGO_TARGET_DIR:-target}/pgo"
output=$(cd "${CARGO_TARGET_DIR:-target}/pgo" && pwd)
host=$(rustc -vV | sed -n 's/^host: //p')
llvm=$(rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The raw profile's format changes with LLVM's major version.
find_profdata() {
    local candidate candidates=("$(rustc --print sysroot)/lib/rustlib/$host/bin/llvm-profdata"
        "llvm-profdata-$llvm" "/usr/lib/llvm-$llvm/bin/llvm-profdata" llvm-profdata)
    [[ -z ${LLVM_PROFDATA:-} ]] || candidates=("$LLVM_PROFDATA")
    for candidate in "${candidates[@]}"; do
        if [[ $("$candidate" merge --version 2>/dev/null) == *"LLVM version $llvm."* ]]; then
            echo "$candidate"
            return
        fi
    done
    echo "$0: found no llvm-profdata of LLVM $llvm, which this rustc needs; run 'rustup component add" \
        "llvm-tools' or 'apt-get install llvm-$llvm', or set LLVM_PROFDATA to one" >&2
    return 3
}

# Takes the binary's new name and flags for rustc. With --target, build scripts are spared the flags.
build() {
    local flags
    read -ra flags <<<"${RUSTFLAGS:-}"
    # Continuous profiling, below, can count branches but cannot record values.
    flags+=("${@:2}" -Cllvm-args=-disable-vp)
    CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") \
        cargo build --release --locked --bin tercel --target "$host" --target-dir "$output"
    cp "$output/$host/release/tercel" "$1"
}

# The solver leaves by _exit, which would lose the counters. %c keeps them in a mapped file instead.
instrumented() {
    LLVM_PROFILE_FILE=$scratch/%c%p.profraw "$scratch/tercel" "$@" >/dev/null || [[ $? == [12]0 ]]
}

# Takes the arguments of `gen`, as one word, and options. Limits are in conflicts, so a busy machine
# gives the same profile.
solve() {
    local recipe
    read -ra recipe <<<"$1"
    echo "Training on $*" >&2
    LLVM_PROFILE_FILE=/dev/null "$scratch/tercel" gen "${recipe[@]}" >"$scratch/cnf"
    instrumented "$scratch/cnf" --force --threads 1 "${@:2}"
}

train() {
    local proof=(--proof "$scratch/proof")
    # Search and inprocessing, from small circuits to large ones.
    solve 'multiplier 6' "${proof[@]}"
    instrumented check "$scratch/cnf" "$scratch/proof"
    solve 'multiplier 12 --shuffle 1' --conflicts 100000 --set backdoor-effort=0
    solve 'multiplier 48' --conflicts 15000 "${proof[@]}" --proof-format veripb
    solve 'circuit 2000 --shuffle 1' --conflicts 30000
    solve 'circuit 30000' --conflicts 15000 "${proof[@]}"
    # Reading, loading and preprocessing.
    solve 'circuit 150000 --shuffle 2' --conflicts 500
    gzip -1 "$scratch/cnf"
    instrumented "$scratch/cnf.gz" --threads 1 --plain --conflicts 1
    # Binary clauses and long ones.
    solve 'queens 100' --conflicts 10000
    solve 'colouring 5 250 1750' --conflicts 40000
    solve 'php 12 11 --shuffle 1' --conflicts 40000 --set counting=false --set symmetry=false
    # Lookahead and local search.
    solve 'random 3 260 1150' "${proof[@]}"
    solve 'random 5 60 1350'
    solve 'random 3 5000 21100' --conflicts 10000
    solve 'random 7 150 13000' --conflicts 10000
    # Backdoors, counting, parity and symmetry.
    solve 'multiplier 13 --shuffle 1'
    solve 'php 31 30 --shuffle 1' "${proof[@]}"
    solve 'chessboard 20 --shuffle 1' "${proof[@]}" --proof-format veripb
    solve 'tseitin 2000 --shuffle 1' "${proof[@]}"
    solve 'php 31 30 --shuffle 2' --set counting=false "${proof[@]}" --proof-format sr
    # The exchange between workers.
    solve 'multiplier 8' --conflicts 15000 --threads 2 --deterministic --set backdoor-effort=0
}

profdata=$(find_profdata)
build "$scratch/tercel" -Cprofile-generate -Cllvm-args=-runtime-counter-relocation
train
"$profdata" merge --output "$output/tercel.profdata" "$scratch"/*.profraw
if [[ $("$profdata" show "$output/tercel.profdata") == *'Maximum function count: 0'* ]]; then
    echo "$0: the training has left no counts; this platform may lack continuous profiling" >&2
    exit 2
fi
echo "Wrote $output/tercel.profdata"
if [[ $# == 0 ]]; then
    build "$output/tercel" "-Cprofile-use=$output/tercel.profdata"
    echo "Built $output/tercel"
fi
