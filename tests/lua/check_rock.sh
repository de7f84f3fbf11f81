#!/bin/sh
# check_rock.sh ROCK VERSION: installs the source rock outside the checkout, and then a copy of the
# checkout, in the ways that LuaRocks offers. Each must give the same files, and they must run.
set -eu

version=$2
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
mkdir "$root/checkout"
cp "$1" "$root/posixre-$version-1.src.rock"
cp -R ./*.rockspec LICENSE bindings core lua "$root/checkout"
cp bindings/lua/example.lua "$root"

rocks() {
    luarocks --lua-version=5.4 --tree="$tree" "$@" >"$root/log" 2>&1 || { cat "$root/log"; exit 1; }
}

check() (
    cd "$tree"
    modules=$(find lib/lua/5.4 share/lua/5.4 -type f | LC_ALL=C sort | cut -d/ -f4- | xargs)
    [ "$modules" = "posixre/native.so posixre.lua posixre/cache.lua posixre/rex.lua" ] ||
        { echo "The modules are: $modules"; exit 1; }
    exported=$(nm --dynamic --defined-only lib/lua/5.4/posixre/native.so | cut -d' ' -f3 | xargs)
    [ "$exported" = luaopen_posixre_native ] || { echo "It exports: $exported"; exit 1; }
    for licence in LICENSE UNICODE-LICENSE; do
        find . -name $licence | grep -q . || { echo "$licence is not installed"; exit 1; }
    done
    eval "$(luarocks --lua-version=5.4 --tree="$tree" path)"
    lua5.4 -e "assert(require('posixre').version == '$version')"
    lua5.4 -e "assert(require('posixre.rex').match('ab', 'b+') == 'b')"
    lua5.4 "$root/example.lua" | grep -q 'POST /login 401 auth|retry'
    echo "$1 installs and runs"
)

cd "$root"
tree=$root/from-source
rocks install "posixre-$version-1.src.rock" CFLAGS=-fPIC # optimised builds are tested elsewhere
check "The source rock"

rocks pack posixre
tree=$root/from-binary
rocks install posixre-"$version"-1.*-*.rock
check "A binary rock packed from it"

cd "$root/checkout"
tree=$root/from-checkout
rocks build posixre-scm-1.rockspec CFLAGS=-fPIC
check "The checkout's rockspec"
