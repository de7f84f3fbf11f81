#!/bin/sh
# Builds as distributions do, with their own SWIG and no build isolation, and runs the tests.
# Usage: check_swigs.sh PYTHON SDIST SERIES...
set -eu
python=$1 sdist=$2
shift 2

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
"$python" -m venv "$folder/venv"
PATH=$folder/venv/bin:$PATH
pip install --quiet 'setuptools>=77' pytest hypothesis
tar -xf "$sdist" -C "$folder"
cd "$folder"/posixre-*
rm -r bindings/python/generated

build_with() {
    if [ "$1" = debian ]; then
        pip uninstall --quiet --yes swig
    else
        pip install --quiet "swig==$1.*"
    fi
    hash -r
    rm -rf build
    pip install --quiet --no-build-isolation --force-reinstall .
}

for series in "$@"; do
    build_with "$series"
    swig -version | grep Version
    python -m pytest -q -p no:cacheprovider
done

if build_with 4.0 >"$folder/log" 2>&1; then
    echo "SWIG 4.0 was not refused." >&2
    exit 1
fi
grep 'needs SWIG .* but the PATH has SWIG 4.0' "$folder/log"
