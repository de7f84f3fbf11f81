#!/bin/sh
# Unpacks the one-file core in an empty folder, and builds a program with it. The object is made for
# link-time optimisation, which no later step can hide a name from.
set -eu

compile=$2
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
tar -xzf "$1" -C "$root" --strip-components 1
awk '/^```c$/ { inside = 1; next } inside && /^```/ { exit } inside' docs/c.md >"$root/program.c"
cp tests/portable/glibc_program.c "$root"
cd "$root"

$compile -flto -c posixre.c
strays=$(nm --extern-only --defined-only posixre.o | awk '$3 !~ /^posixre_/')
[ -z "$strays" ] || { echo "These symbols lack the prefix: $strays"; exit 1; }

$compile -flto=auto -I. program.c posixre.o -o program
[ "$(./program)" = "the value is at 7 to 9" ]

$compile glibc_program.c -o on-glibc
$compile -flto=auto -Iposixre/glibc glibc_program.c posixre.o -o on-posixre
./on-glibc >expected
./on-posixre | diff --text expected -
echo "The one-file core builds, runs, and defines only posixre_ names"
