#!/bin/sh
# Puts Batchwright, from where this folder stands, into your menu and on your path. `install.sh --remove` undoes it.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
share=${XDG_DATA_HOME:-$HOME/.local/share}
command=$HOME/.local/bin/batchwright
entry=$share/applications/batchwright.desktop
icon=$share/icons/hicolor/scalable/apps/batchwright.svg
file_type=$share/mime/packages/batchwright.xml

rm -f "$command" "$entry" "$icon" "$file_type"
if [ "${1:-}" = --remove ]; then
    outcome="Batchwright is out of your menu. You can now delete $here."
else
    mkdir -p "${command%/*}" "${entry%/*}" "${icon%/*}" "${file_type%/*}"
    ln -s "$here/batchwright" "$command"
    cp "$here/batchwright.svg" "$icon"
    cp "$here/batchwright.xml" "$file_type"
    { grep -v '^Exec=' "$here/batchwright.desktop"; printf 'Exec="%s" %%f\n' "$command"; } >"$entry"
    outcome="Batchwright is in your menu. Leave $here where it is."
fi
# Desktops that lack these tools read the folders themselves.
update-mime-database "$share/mime" 2>/dev/null || true
update-desktop-database "$share/applications" 2>/dev/null || true
echo "$outcome"
