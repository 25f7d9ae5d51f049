#!/usr/bin/env bash
# Shows that the .deb in dist/ declares all it needs: it is installed in a bare Debian, and self-tests there on xcb.
# Too slow for every commit; run it as root when a library changes. It takes the Debian mirror that apt is set to use.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source .ci/common.sh
install_packages debootstrap xvfb

suite=$(. /etc/os-release && echo "$VERSION_CODENAME")
mirror=${1:-$(apt-get indextargets --format '$(REPO_URI)' "Release: $suite" | sed -n 1p)}
work=$(mktemp -d)
root=$work/root
trap '[ -z "${xvfb:-}" ] || kill "$xvfb"; rm -rf --one-file-system "$work"' EXIT

debootstrap --variant=minbase "$suite" "$root" "$mirror" >"$work/debootstrap.log" || fail "$(tail "$work/debootstrap.log")"

# The host's apt works out and fetches what the bare system lacks, so that system needs no network of its own.
mkdir -p "$root/tmp/debs/partial"
cp dist/greenlogistics_*.deb "$root/tmp/app.deb"
apt_get -o Dir::State::status="$root/var/lib/dpkg/status" -o Dir::Cache::archives="$root/tmp/debs" \
    -o Dir::Cache::pkgcache= -o APT::Sandbox::User=root --download-only install "$root/tmp/app.deb"
chroot "$root" sh -c 'DEBIAN_FRONTEND=noninteractive apt-get -qq -y --no-install-recommends install /tmp/debs/*.deb /tmp/app.deb' \
    >"$work/install.log" 2>&1 || fail "$(tail "$work/install.log")"
[ -z "$(find "$root/usr/bin" -name 'python*')" ] || fail "The bare system has a Python."

# The display is outside, so that Xvfb's own libraries cannot stand in for any that the package forgot.
start_display "$work/display"
chroot --userspec=nobody:nogroup "$root" env -i PATH=/usr/bin HOME=/tmp DISPLAY="$DISPLAY" QT_QPA_PLATFORM=xcb \
    sh -c 'cd /tmp && greenlogistics self-test && greenlogistics solve example:uk-grocery --save a.glproj >/dev/null &&
        greenlogistics export a.glproj --pdf a.pdf --xlsx a.xlsx'
echo "The package works in a bare Debian $suite of $(chroot "$root" dpkg-query -W | wc -l) packages."
