#!/bin/sh
# Installs the C library into an empty folder, and uses it as a program outside the project would.
set -eu

make=$1
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
$make --silent --no-print-directory install DESTDIR="$root" PREFIX=/opt/posixre
library=$root/opt/posixre/lib

strays=$({ nm --dynamic --defined-only "$library/libposixre.so"
           nm --extern-only --defined-only "$library/libposixre.a"
         } | awk 'NF == 3 && $3 !~ /^posixre_/')
[ -z "$strays" ] || { echo "These symbols lack the prefix: $strays"; exit 1; }

# Each C block of the docs is a program, and the text block after it is what it prints.
awk -v root="$root" '
    /^```c$/    { file = root "/example" ++count ".c"; awaits_output = 1; next }
    /^```text$/ && awaits_output { file = root "/example" count ".out"; awaits_output = 0; next }
    /^```/      { file = "" }
    file        { print > file }' README.md docs/*.md

export PKG_CONFIG_PATH="$library/pkgconfig" PKG_CONFIG_SYSROOT_DIR="$root"
flags="-Wall -Wextra -Wpedantic -Werror $(pkg-config --cflags posixre)"
cp tests/portable/glibc_program.c "$root"
cd "$root"
for source in example*.c; do
    cc -std=c99 $flags "$source" $(pkg-config --libs posixre) -o shared
    cc -std=c99 $flags "$source" "$library/libposixre.a" -o static
    c++ -x c++ $flags "$source" $(pkg-config --libs posixre) -o as-c++
    for program in shared static as-c++; do
        LD_LIBRARY_PATH=$library "./$program" >output
        diff output "${source%.c}.out"
    done
    echo "$source runs with the shared and the static library, and as C++"
done

cc glibc_program.c -o on-glibc
./on-glibc >expected
flags="-Wall -Wextra -Wpedantic -Werror $(pkg-config --cflags posixre-regex)"
for compiler in "cc -std=c89" "c++ -x c++"; do
    $compiler $flags glibc_program.c $(pkg-config --libs posixre-regex) -o on-posixre
    nm --undefined-only on-posixre | grep -q posixre_glibc_regcomp
    LD_LIBRARY_PATH=$library ./on-posixre | diff --text expected -
done
echo "A program written for glibc prints the same on posixre-regex, as C89 and as C++"

# A program's own re_match stays its own, even for a file that does not include <regex.h>.
cat >own.c <<'END'
#include <regex.h>
int re_match(int number);
int re_match(int number) { return number + 1; }
END
echo 'int re_match(int); int main(void) { return re_match(41) != 42; }' >caller.c
cc -std=c89 $flags own.c caller.c -o own
./own
cat >gnu.c <<'END'
#include <regex.h>
int main(void) { regex_t regex; regcomp(&regex, "a", 0); return re_search(&regex, "a", 1, 0, 1, 0); }
END
if cc -w -c $(pkg-config --cflags posixre-regex) gnu.c 2>/dev/null; then
    echo "A call of GNU's re_search compiles"
    exit 1
fi
echo "A program may have its own re_match, and cannot call GNU's re_search"
