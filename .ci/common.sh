# What the checks share. They source it from the top of the checkout.

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

apt_get() {
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -y --no-install-recommends \
        -o Acquire::Retries=3 -o DPkg::Lock::Timeout=120 "$@" </dev/null >/dev/null
}

install_packages() {
    local missing=()
    for package in "$@"; do
        [ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
    done
    if [ ${#missing[@]} -gt 0 ]; then
        # One unreachable source makes this fail, although the others may have all that is needed.
        apt_get update || true
        apt_get install "${missing[@]}"
    fi
}

# Sets DISPLAY and xvfb, the server's process id. It takes a file for the server to write its number to.
start_display() {
    Xvfb -displayfd 3 -screen 0 1366x768x24 -nolisten tcp -noreset 3>"$1" >/dev/null 2>&1 &
    xvfb=$!
    for _ in $(seq 300); do
        if [ -s "$1" ]; then
            export DISPLAY=":$(cat "$1")"
            return
        fi
        sleep 0.1
    done
    fail "Xvfb did not start."
}
