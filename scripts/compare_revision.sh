#!/bin/sh
# Usage: compare_revision.sh REVISION [results|instructions], after `make build`.
# Sets this build against that of another revision, for a change that should alter nothing:
# `results` shows the lines of bench/record.c that differ, and `instructions` counts those of the
# benchmark's cases under Valgrind, which runs the AVX2 kernels.
set -eu
cd "$(dirname "$0")/.."
other=$PWD/build/revisions/$(git rev-parse --short "$1")
export OPENBLAS_NUM_THREADS=1

if [ ! -f "$other/build/lib/librflow.so" ]; then
    mkdir -p "$other"
    git archive "$1" | tar -x -C "$other"
    meson setup "$other/build" "$other" -Ddefault_library=shared >/dev/null
    ninja -C "$other/build" >/dev/null
fi

# The same programs run against both libraries.
with_other() {
    LD_PRELOAD=$other/build/lib/librflow.so "$@"
}

count_instructions() {
    valgrind --tool=callgrind --callgrind-out-file=/dev/null build/bench/measure "$1" once "$2" 2>&1 |
        sed -n 's/.*Collected : //p'
}

case ${2:-results} in
results)
    with_other build/bench/record >"$other/record.txt" &
    build/bench/record >build/record.txt
    wait $!
    diff "$other/record.txt" build/record.txt && echo "$(wc -l <build/record.txt) lines agree"
    ;;
instructions)
    for row in dfg:1e-6 dfg:1e-8 two-discs:1e-6 centred:1e-6 wedge:1e-4 cavity:1e-4 disc:1e-4 \
        pillars-16:1e-4 pillars-100:1e-4; do
        before=$(with_other count_instructions "${row%:*}" "${row#*:}")
        after=$(count_instructions "${row%:*}" "${row#*:}")
        echo "$row $before $after" | awk '{ printf "%-18s %14s %14s %7.4f\n", $1, $2, $3, $3 / $2 }'
    done
    ;;
*)
    echo "usage: $0 REVISION [results|instructions]" >&2
    exit 2
    ;;
esac
