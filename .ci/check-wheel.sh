#!/usr/bin/env bash
# pip installs the wheel, and then the committed code by its git URL, and each works away from the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source .ci/common.sh
checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

python3 -c 'import sys; sys.path.insert(0, "packaging"); import bootstrap as b; b.install(); b.install_qt_libraries("offscreen")'
install_packages git
if ! python3 -c 'import ensurepip' 2>/dev/null; then install_packages python3-venv; fi
venv="$work/é v"
python3 -m venv "$venv"
pip() { "$venv/bin/python" -m pip --quiet --disable-pip-version-check "$@"; }

# Kernels are stored by their code, so those of the checkout serve here, and save compiling them again.
mkdir "$work/kernels" "$work/home"
cp solver/__pycache__/kernels/*.kernel "$work/kernels" 2>/dev/null || true
app() { env -u PYTHONPATH HOME="$work/home" NUMBA_CACHE_DIR="$work/kernels" timeout 900 "$venv/bin/greenlogistics" "$@"; }

check_installation() {
    local package
    package=$("$venv/bin/python" -c 'import greenlogistics_app; print(greenlogistics_app.__path__[0])')
    [[ $package == "$venv"/* ]] || fail "The package came from $package."
    for folder in resources docs; do
        diff -r -x __pycache__ "$checkout/$folder" "$package/$folder" || fail "The package's $folder differ."
    done
    app solve example:uk-grocery --save "$1.glproj" | tail -n 4
    app export "$1.glproj" --json "$1.json" --xlsx "$1.xlsx" --pdf "$1.pdf"
}

cd "$work"
echo "-- the wheel"
pip wheel --no-deps --wheel-dir wheels "$checkout"
pip install --prefer-binary wheels/greenlogistics-*.whl
check_installation wheel
QT_QPA_PLATFORM=offscreen app self-test

echo "-- the git URL"
pip uninstall --yes greenlogistics
pip install "git+$("$venv/bin/python" -c 'import pathlib, sys; print(pathlib.Path(sys.argv[1]).as_uri())' "$checkout")"
check_installation git
