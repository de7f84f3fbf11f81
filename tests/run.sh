#!/usr/bin/env bash
# Runs a command that runs tests, keeps its output in a log, and ends with one line of totals from
# the closing lines of cmocka, pytest and busted.
log=$1
shift
mkdir -p "$(dirname "$log")"
"$@" 2>&1 | tee "$log"
status=${PIPESTATUS[0]}

awk -v status="$status" '
    function number_before(word,    field) {
        for (field = 2; field <= NF; field++) if ($field ~ "^" word) return $(field - 1)
    }
    /^\[  PASSED  \] [0-9]+ test/ { passed += $4 }
    /^\[  FAILED  \] [0-9]+ test/ { failed += $4 }
    /^(layers: )?[0-9]+ (passed|failed|success)/ {
        passed += number_before("passed") + number_before("success")
        failed += number_before("fail") + number_before("error")
        skipped += number_before("skipped") + number_before("pending")
    }
    END {
        if (status && !failed) failed = 1 # a build, or a check that counts nothing
        printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped
    }' "$log"
exit "$status"
