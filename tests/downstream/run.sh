#!/bin/sh
# Uses rflow as other projects do: installed, through pkg-config alone.
# Usage: run.sh [BUILD FOLDER]. Without a folder, rflow is first built as a meson subproject.
# Cases are reported in cmocka's form.
set -u
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
if [ $# -gt 0 ]; then
    build=$(cd "$1" && pwd) || exit 1
    first_case=
else
    build=$work/build
    first_case=builds_as_a_meson_subproject
fi
export PKG_CONFIG_PATH="$work/lib/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}"
strict="-Wall -Wextra -Wpedantic -Werror"
cd "$work" || exit 1

# Unoptimised, because only the packaging is on trial.
builds_as_a_meson_subproject() {
    mkdir -p project/subprojects
    cp "$here/meson.build" "$here/couette.c" project
    ln -s "$here/../.." project/subprojects/rflow
    meson setup build project --force-fallback-for=rflow --buildtype=plain -Ddefault_library=both
    ninja -C build
    build/couette
}

# The links lib and include lead to wherever the build's prefix and libdir put those folders.
installs_both_libraries_with_a_soname() {
    meson install -C "$build" --no-rebuild --destdir "$work/stage"
    description=$(find "$work/stage" -name rflow.pc)
    sed -i "s|^prefix=|&$work/stage|" "$description"
    ln -s "${description%/pkgconfig/*}" lib
    ln -s "$(pkg-config --variable=includedir rflow)" include
    test -f "$work/lib/librflow.a"
    readelf -d "$work/lib/librflow.so" | grep 'SONAME.*librflow\.so\.[0-9]'
}

# shellcheck disable=SC2046,SC2086
build_and_run() {
    compiler=$1
    shift
    $compiler $strict "$here/couette.c" -x none $(pkg-config --cflags --libs "$@" rflow) -o program
    LD_LIBRARY_PATH=$work/lib ./program
}

c99_program_builds_with_pkg_config() {
    build_and_run "${CC:-cc} -std=c99"
}

cpp_program_builds_with_pkg_config() {
    build_and_run "${CXX:-c++} -x c++"
}

# The archive alone is installed here. System libraries stay shared: Debian has no static Cubature.
link_the_archive() {
    mkdir -p archive
    cp "$work/lib/librflow.a" archive
    build_and_run "$1 -Larchive" --static
    ! readelf -d program | grep librflow
}

c99_program_links_statically() {
    link_the_archive "${CC:-cc} -std=c99"
}

cpp_program_links_statically() {
    link_the_archive "${CXX:-c++} -x c++"
}

# shellcheck disable=SC2086
each_header_is_installed_and_stands_alone() {
    for header in "$here"/../../include/rflow/*.h; do
        echo "#include <rflow/${header##*/}>" >alone.c
        ${CC:-cc} -std=c99 $strict -I"$work/include" -fsyntax-only alone.c
    done
}

exports_are_exactly_the_declared_functions() {
    cat "$work"/include/rflow/*.h | tr '\n' ' ' | grep -o 'RF_API [^(;#]*rf_[a-z0-9_]*(' |
        sed 's/.*[ *]//; s/($//' | sort >declared
    nm -D --defined-only "$work/lib/librflow.so" |
        awk '$2 != "A" { sub(/@.*/, "", $3); print $3 }' | sort >exported
    test -s declared
    diff declared exported
}

static_library_keeps_to_its_prefixes() {
    nm -g --defined-only "$work/lib/librflow.a" >symbols
    awk 'NF == 3 && $3 !~ /^rfi?_/ { print; found = 1 } END { exit found }' symbols
}

library_cannot_print_or_exit() {
    nm -D --undefined-only "$work/lib/librflow.so" >imports
    ! grep -wE 'stdout|stderr|printf|puts|perror|abort|exit|_exit|__assert_fail|setlocale' imports
}

library_cannot_change_the_hosts_settings() {
    nm -D --undefined-only "$work/lib/librflow.so" >imports
    ! grep -E ' (openblas_set|goto_set|omp_set|fe(set|enable|disable)|sig|(set|put)env|chdir|umask|s?rand)' imports
}

failed=0
for case in $first_case installs_both_libraries_with_a_soname \
    c99_program_builds_with_pkg_config cpp_program_builds_with_pkg_config \
    c99_program_links_statically cpp_program_links_statically \
    each_header_is_installed_and_stands_alone exports_are_exactly_the_declared_functions \
    static_library_keeps_to_its_prefixes library_cannot_print_or_exit \
    library_cannot_change_the_hosts_settings; do
    echo "[ RUN      ] $case"
    # Not in the condition of an if, where set -e would have no effect.
    (
        set -e
        $case
    ) >log 2>&1
    status=$?
    if [ $status -eq 0 ]; then
        echo "[       OK ] $case"
    else
        tail -n 30 log
        echo "[  FAILED  ] $case"
        failed=1
    fi
done
exit $failed
