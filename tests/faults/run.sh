#!/usr/bin/env bash
# Tests the gate: puts each fault of faults.txt into a copy of the sources, one at a time, and
# expects the quick tier to fail. A fault costs the build of its unit and the cases up to the first
# that fails, beginning with its likeliest, so CI leaves this out.
#
#   tests/faults/run.sh [NAME...]           the faults with these names, or all
#   tests/faults/run.sh --check [NAME...]   only whether each still fits the sources
#
# The copy, its build and a log for each fault are kept in build-faults/. The exit status is 1 if a
# fault is missed, does not fit or does not build.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$root/build-faults
only_check=false
if [[ ${1:-} == --check ]]; then
  only_check=true
  shift
fi

order=()
declare -A files likeliest befores afters
while IFS= read -r line; do
  case $line in
    '' | '#'*) ;;
    '- '*) befores[$name]=${line:2} ;;
    '+ '*) afters[$name]=${line:2} ;;
    *)
      read -r name file cases <<<"$line"
      order+=("$name")
      files[$name]=$file
      likeliest[$name]=$cases
      ;;
  esac
done <"$root/tests/faults/faults.txt"
(($# == 0)) || order=("$@")

# Prints the file of a fault with the fault in it. Fails unless its place occurs exactly once.
with_fault() {
  local text before=${befores[$1]}
  text=$(<"$root/${files[$1]}")
  [[ $text == *"$before"* && ${text#*"$before"} != *"$before"* ]] || return 1
  printf '%s\n' "${text%%"$before"*}${afters[$1]}${text#*"$before"}"
}

# Through ./run, the copy shares the objects that ccache has of the checkout.
kerf() { KERF_BUILD_DIR=$work/source/build "$work/source/run" "$@"; }
verify() { kerf verify --out "$work/report" --resume "$@"; }

# Prints what became of a fault.
outcome_of() {
  local status=0 study
  with_fault "$1" >"$work/source/${files[$1]}"
  if kerf --version >"$work/$1.log" 2>&1; then
    for study in ${likeliest[$1]} $all_cases; do
      verify "$study" >>"$work/$1.log" 2>&1 || status=$?
      ((status == 0)) || break
    done
    case $status in
      0) echo MISSED ;;
      1) echo "caught by $study" ;;
      *) echo "NO VERDICT: status $status" ;;
    esac
  else
    echo "DOES NOT BUILD"
  fi
  cp "$root/${files[$1]}" "$work/source/${files[$1]}"
}

status=0
for name in "${order[@]}"; do
  if [[ -z ${files[$name]:-} ]]; then
    echo "no fault is called '$name'" >&2
    exit 2
  elif ! with_fault "$name" >/dev/null; then
    echo "$name: its text does not occur exactly once in ${files[$name]}" >&2
    status=1
  fi
done
((status == 0)) || exit 1
if $only_check; then
  echo "All ${#order[@]} faults fit the sources."
  exit 0
fi

# Only files that differ are copied, so that an earlier build is reused. That includes a fault which
# an interrupted run left in. Data are few, and must not outlive their originals.
rm -rf "$work/source/cases" "$work/source/reference" "$work/report"
while IFS= read -r -d '' file; do
  cmp -s "$root/$file" "$work/source/$file" || install -D "$root/$file" "$work/source/$file"
done < <(git -C "$root" ls-files -z)
if ! verify >"$work/none.log" 2>&1; then
  echo "kerf does not build or pass without a fault; see $work/none.log" >&2
  exit 1
fi
all_cases=$(find "$root/reference/baseline" -name '*.csv' -exec basename {} .csv \; | sort)
for name in "${order[@]}"; do
  outcome=$(outcome_of "$name")
  printf '%-28s %s\n' "$name" "$outcome"
  [[ $outcome == caught* ]] || status=1
done
exit "$status"
