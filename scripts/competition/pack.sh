#!/usr/bin/env bash
# Packs a submission to the SAT Competition's sequential track: the tracked sources, every crate that they
# need, a profile to optimise by if one can be made, build.sh and run.sh.
set -euo pipefail

usage="Usage: $0 [--proof-format veripb|sr|drat] [ARCHIVE.tar.gz]"
format=veripb
archive=

fail() {
    echo "$0: $*" >&2
    exit 2
}

while (($#)); do
    case $1 in
        -h | --help) echo "$usage" && exit ;;
        --proof-format=*) format=${1#*=} ;;
        --proof-format) format=${2:-} && shift ;;
        -*) fail "unknown option $1"$'\n'"$usage" ;;
        *) archive=$1 ;;
    esac
    shift || true
done
[[ $format =~ ^(veripb|sr|drat)$ ]] || fail "the proof format must be veripb, sr or drat"
archive=${archive:-tercel-$format.tar.gz}
[[ ! -e $archive ]] || fail "$archive exists; remove it or choose another name"

here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
package=$scratch/tercel
mkdir -p "$package/.cargo"

(cd "$here/../.." && git ls-files -z | tar -c --null -T - -f -) | tar -x -C "$package" -f -
(cd "$package" && cargo vendor --quiet --locked --respect-source-config vendor >/dev/null)
cat >>"$package/.cargo/config.toml" <<'TOML'
[source.crates-io]
replace-with = "vendored"

[source.vendored]
directory = "vendor"
TOML
profile="no profile"
if "$here/../pgo.sh" --profile-only; then
    (cd "$here/../.." && cp "${CARGO_TARGET_DIR:-target}/pgo/tercel.profdata" "$package/" &&
        rustc --version >"$package/tercel.profdata.rustc")
    profile="a profile for $(cat "$package/tercel.profdata.rustc")"
elif [[ $? != 3 ]]; then
    fail "the training has failed"
fi
cp "$here/build.sh" "$package/"
sed "s/@FORMAT@/$format/" "$here/run.sh" >"$package/run.sh"
chmod +x "$package/run.sh"

tar -c -z -C "$scratch" -f "$archive" tercel
echo "Packed $archive, with $format proofs and $profile."
