#!/bin/sh
# Install the optional peers on Debian: all of them, or those named as arguments.
# NGSolve goes into build/peers-venv, or into $RFLOW_PEERS_VENV if that is set.
set -eu

venv=${RFLOW_PEERS_VENV:-$(cd "$(dirname "$0")/../.." && pwd)/build/peers-venv}

apt_install() {
    if [ "$(id -u)" -eq 0 ]; then as_root=; else as_root=sudo; fi
    $as_root apt-get update -qq
    # OpenBLAS, because the reference BLAS would slow every factorisation.
    $as_root apt-get install -y -qq libopenblas0 "$@"
}

[ $# -gt 0 ] || set -- freefem ngsolve dolfinx xfoil
for peer; do
    case $peer in
    freefem) apt_install freefem++ libfreefem++ ;;
    dolfinx) apt_install python3-dolfinx python3-gmsh ;;
    xfoil) apt_install xfoil xvfb xauth xfonts-base ;;
    ngsolve)
        python3 -m venv "$venv"
        "$venv/bin/pip" install --quiet ngsolve==6.2.2608 numpy
        ;;
    *)
        echo "unknown peer '$peer'; the peers are freefem, ngsolve, dolfinx and xfoil" >&2
        exit 2
        ;;
    esac
done
