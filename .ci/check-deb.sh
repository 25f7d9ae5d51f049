#!/usr/bin/env bash
# Installs the .deb in dist/, uses it and the portable archive as an ordinary user with no Python, and removes it.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source .ci/common.sh
dist=$PWD/dist
install_packages xvfb xdotool strace desktop-file-utils shared-mime-info
if [ -e /opt/greenlogistics ]; then echo "The installed GreenLogistics will be replaced, and then removed."; fi

work=$(mktemp -d /tmp/greenlogistics-check.XXXXXX)
clean_up() {
    [ -z "${xvfb:-}" ] || kill "$xvfb" || true
    as_root dpkg --purge greenlogistics >/dev/null 2>&1 || true
    as_root rm -rf "$work"
}
trap clean_up EXIT
chmod 755 "$work"
cd "$work"
mkdir -m 777 home tmp "my plans é"
mkdir -m 755 bin read-only-home
start_display display

cp "$dist"/greenlogistics_*.deb app.deb
chmod 644 app.deb
apt_get install --reinstall ./app.deb || { apt_get update && apt_get install --reinstall ./app.deb; }

# The PATH holds the command and nothing else. Each argument before the command may set a variable.
ln -s /usr/bin/greenlogistics bin/greenlogistics
home=$work/home
user=(timeout 600 setpriv --reuid=nobody --regid=nogroup --clear-groups
    env -i PATH="$work/bin" TMPDIR="$work/tmp" DISPLAY="$DISPLAY" QT_QPA_PLATFORM=xcb)
as_user() { as_root "${user[@]}" HOME="$home" "$@"; }

echo "-- the menu entry, the icon and the file type"
desktop-file-validate /usr/share/applications/greenlogistics.desktop
grep -q 'application/x-greenlogistics-project:\*\.glproj' /usr/share/mime/globs2 || fail "The file type is unknown."
grep -q 'x-greenlogistics-project=greenlogistics.desktop' /usr/share/applications/mimeinfo.cache ||
    fail "Projects are not associated with the app."
[ -s /usr/share/icons/hicolor/scalable/apps/greenlogistics.svg ] || fail "The icon is missing."

echo "-- self-test on xcb, watched for network requests"
as_root strace --follow-forks --seccomp-bpf --trace=socket --output=sockets \
    "${user[@]}" HOME="$home" greenlogistics self-test
grep -q AF_UNIX sockets || fail "strace did not see the connection to the display, so it saw nothing."
if grep AF_INET sockets; then fail "The app opened a network socket."; fi

echo "-- the command line"
project="$work/my plans é/Réseau 1.glproj"
as_user greenlogistics solve example:uk-grocery --save "$project" | tail -n 4
as_user greenlogistics export "$project" --xlsx home/plan.xlsx --pdf home/plan.pdf --geojson home/plan.geojson
as_user greenlogistics generate home/chain.xlsx --kind channels --customers 5
as_user greenlogistics solve home/chain.xlsx --time-limit 20 | tail -n 3
as_user greenlogistics --help >/dev/null

echo "-- a project given as an argument"
as_user LANG=C.UTF-8 greenlogistics "$project" &
# xdotool's own --sync gives up if a window closes while it is looking.
deadline=$((SECONDS + 120))
until pid=$(xdotool search --onlyvisible --name 'seau 1' getwindowpid 2>/dev/null); do
    [ $SECONDS -lt $deadline ] || fail "No window shows the project."
    sleep 0.5
done
as_root kill "$pid"
wait $! 2>/dev/null || true

echo "-- the portable archive: a read-only folder with spaces and accents, a read-only home, the oldest processor"
mkdir -m 755 "Programmes à moi"
tar -xf "$dist"/GreenLogistics-*-linux-*.tar.gz -C "Programmes à moi"
portable="$work/Programmes à moi/GreenLogistics/greenlogistics"
home=$work/read-only-home
oldest=$([ "$(uname -m)" = x86_64 ] && echo x86-64 || echo generic)
as_user NUMBA_CPU_NAME="$oldest" "$portable" self-test

compiled=$(as_root find home tmp -name '*.kernel')
[ -z "$compiled" ] || fail "The app compiled kernels that it should have shipped: $compiled"

echo "-- removal"
as_root dpkg --purge greenlogistics >/dev/null
[ ! -e /opt/greenlogistics ] || fail "Removing the package left files behind."
