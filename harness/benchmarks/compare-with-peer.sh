#!/usr/bin/env bash
# Prints kerf and the deal.II peer side by side on one thread, as a Markdown table.
#
# It installs deal.II (1.7 GB) and builds both. Times are CPU seconds, the least of REPEATS runs
# (3 by default). kerf's is that of the whole process; the peer's leaves out loading its libraries.
# The last column is the median gain in kerf's elapsed time from a second thread.
set -euo pipefail
cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../.."

build=${KERF_BUILD_DIR:-build}
KERF_PACKAGES="libdeal.ii-dev make jq time" ./run --version >&2
cmake --build "$build" --target kerf_peer >&2
export OPENBLAS_NUM_THREADS=1

# run_kerf THREADS PROBLEM DEGREE CELLS prints the result and the resources used.
run_kerf() {
  /usr/bin/time -f '{"user": %U, "system": %S, "elapsed": %e, "kib": %M}' -o /dev/stdout \
    "$build/kerf" solve "cases/examples/$2.toml" --degree "$3" --cells "$4" --threads "$1" --json
}

# measure PROBLEM DEGREE CELLS prints one line of JSON.
measure() {
  {
    run_kerf 1 "$@"
    OMP_THREAD_LIMIT=1 "$build/peer/peer" "$@"
    run_kerf 2 "$@"
  } | jq -cs --arg name "$*" '{
    name: $name, iterations: .[0].iterations, error: (.[0].error.h1 / .[2].h1_error),
    kerf: (.[1].user + .[1].system), peer: (.[2] | .assembly_s + .solve_s + .error_s),
    kerf_mib: (.[1].kib / 1024), peer_mib: .[2].peak_rss_mib,
    gain: (.[1].elapsed / .[4].elapsed)}'
}

for case in "circle 1 1024" "circle 2 512" "circle 4 128" "sphere 1 64" "sphere 2 32" "sphere 3 16"; do
  read -ra arguments <<<"$case"
  for ((run = 0; run < ${REPEATS:-3}; ++run)); do measure "${arguments[@]}"; done
done | jq -rs '
  def r: . * 100 | round / 100;
  def least(key): map(key) | min;
  def median(key): map(key) | sort | .[length / 2 | floor];
  group_by(.name) |
  map(.[0] + {kerf: least(.kerf), peer: least(.peer), gain: median(.gain)}) |
  "| Problem, p, n | Peer, s | kerf, s | Speed-up | H1 error, kerf / peer | Peer, MiB | kerf, MiB | CG steps | Two threads |",
  "|---|---|---|---|---|---|---|---|---|",
  (.[] | "| \(.name) | \(.peer | r) | \(.kerf | r) | \(.peer / .kerf | r) | \(.error | r) | " +
    "\(.peer_mib) | \(.kerf_mib | round) | \(.iterations) | \(.gain | r) |"),
  "\nGeometric mean of the speed-ups: \(map(.peer / .kerf | log) | add / length | exp | r)"'
