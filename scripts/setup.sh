#!/bin/sh
# Usage: setup.sh build|test|lint
# Installs what that job needs and lacks: Debian packages, and Python tools into build/venv.
# On a system without apt it lists what is missing instead.
set -eu
cd "$(dirname "$0")/.."

missing=

# need PACKAGES COMMAND...: the packages are missing if the command fails.
need() {
    packages=$1
    shift
    "$@" >/dev/null 2>&1 || missing="$missing $packages"
}

has_header() {
    echo "#include <$1>" | ${CC:-cc} -E -
}

install_missing() {
    [ -n "$missing" ] || return 0
    if ! command -v apt-get >/dev/null; then
        echo "Install your system's equivalents of these Debian packages:$missing" >&2
        exit 1
    fi
    echo "Installing:$missing"
    if [ "$(id -u)" -eq 0 ]; then as_root=; else as_root=sudo; fi
    $as_root apt-get update -qq
    # shellcheck disable=SC2086
    $as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends $missing
}

# install_python_tools NAME FILE...: a stamp of the requirements lets later runs work offline.
install_python_tools() {
    stamp=build/venv/$1.installed
    shift
    [ -x build/venv/bin/pip ] || python3 -m venv build/venv
    if ! cat "$@" | cmp -s - "$stamp"; then
        for file; do
            build/venv/bin/pip install --quiet --disable-pip-version-check --no-compile -r "$file"
        done
        cat "$@" >"$stamp"
    fi
}

case ${1:-} in
build)
    need "gcc libc6-dev" has_header stdio.h
    need meson command -v meson
    need ninja-build command -v ninja
    need pkg-config command -v pkg-config
    need libopenblas-dev pkg-config --exists openblas
    need liblapacke-dev pkg-config --exists lapacke
    need libcmocka-dev pkg-config --exists cmocka
    need libcubature-dev has_header cubature.h
    install_missing
    ;;
test)
    need g++ command -v "${CXX:-c++}"
    need binutils command -v nm
    # OpenBLAS needs the Fortran run-time library in a static link.
    need gfortran test -f "$(${CC:-cc} -print-file-name=libgfortran.a)"
    need locales test -f /usr/share/i18n/locales/de_DE
    need "python3-venv ca-certificates" python3 -c "import ensurepip"
    install_missing
    install_python_tools test tests/python/requirements.txt
    ;;
lint)
    need abigail-tools command -v abidiff
    need cmake command -v cmake
    need clang command -v clang
    need clang-format command -v clang-format
    need clang-tidy command -v clang-tidy
    need "python3-venv ca-certificates" python3 -c "import ensurepip"
    install_missing
    install_python_tools lint .ci/requirements.txt
    ;;
*)
    echo "usage: $0 build|test|lint" >&2
    exit 2
    ;;
esac
