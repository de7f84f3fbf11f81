#!/bin/sh
# build_free_threaded.sh PREFIX: builds CPython 3.13 without the GIL, from Debian 13's source
# package. apt gets a list and a state of its own, so the system's stay as they are.
set -eu

prefix=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)
keyring=/usr/share/keyrings/debian-archive-keyring.gpg
echo "deb-src [signed-by=$keyring] $mirror trixie main" >sources.list
mkdir -p lists/partial cache
apt() {
    apt-get -qq -o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts=/dev/null \
        -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work/cache" "$@"
}
apt update
apt source --download-only python3.13

tar -xf python3.13_*.orig.tar.xz
cd Python-3.13.*
{
    ./configure --prefix="$prefix" --disable-gil --disable-test-modules &&
        make -j"$(getconf _NPROCESSORS_ONLN)" && make install
} >log 2>&1 || { tail -n 40 log; exit 1; }
