#!/bin/sh
# Installs and runs the wheel and the sdist as a new user would, each in a venv outside the checkout.
# Usage: check_dist.sh PYTHON DIST_FOLDER VERSION
set -eu
python=$1 dist=$2 version=$3
example=$PWD/python/example.py
expected=$("$python" - <"$example")

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
cp "$example" .

# try NAME PIP_ARGUMENTS..., with nothing on the PATH but what is in tools/.
try() {
    name=$1
    shift
    "$python" -m venv "$name"
    PATH=$folder/tools "$name/bin/pip" install --quiet --no-cache-dir --log "$name.log" "$@"
    test "$(PATH=$folder/tools "$name/bin/python" example.py)" = "$expected"
    test "$("$name/bin/python" -c 'import posixre; print(posixre.__version__)')" = "$version"
    test -f "$name"/lib/*/site-packages/posixre/py.typed
    test -f "$name"/lib/*/site-packages/posixre/_native.pyi
    echo "The $name installs and runs."
}

mkdir tools
try wheel --no-index --only-binary :all: --find-links "$dist" "posixre==$version"
grep -q '^Tag: .*manylinux' wheel/lib/*/site-packages/posixre-*/WHEEL
if readelf --dynamic wheel/lib/*/site-packages/posixre/*.so | grep -E 'RPATH|RUNPATH'; then
    echo "The wheel has a run path." >&2
    exit 1
fi

for tool in cc gcc clang "$(uname -m)-linux-gnu-gcc" as ld; do
    if path=$(command -v "$tool"); then ln -s "$path" tools/; fi
done
try sdist "$dist/posixre-$version.tar.gz"
if grep -iE 'Collecting swig' sdist.log; then
    echo "The sdist asked for SWIG." >&2
    exit 1
fi
