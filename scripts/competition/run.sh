#!/bin/sh
# Solves CNF on one thread. The answer goes to standard output and the proof to FOLDER/proof.out.
set -eu

if [ $# -ne 2 ]; then
    echo "Usage: $0 CNF FOLDER" >&2
    exit 2
fi
mkdir -p -- "$2"
exec "$(dirname "$0")/bin/tercel" solve --threads 1 --proof-format @FORMAT@ \
    --force --proof="$2/proof.out" -- "$1"
