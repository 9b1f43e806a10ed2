#!/bin/bash
# Opens an XMI file in Umbrello and has it save the file in place, as it understood it.
set -eu
file=$(realpath "$1")
if [ -z "${INSIDE:-}" ]; then
  home=$(mktemp -d)
  trap 'rm -rf "$home"' EXIT
  INSIDE=1 HOME=$home XDG_RUNTIME_DIR=$home timeout 300 xvfb-run -a dbus-run-session bash "$0" "$file"
  exit
fi

UMBRELLO_LOG_TO_CONSOLE=1 umbrello5 "$file" >"$HOME/log" 2>&1 &
umbrello=$!
trap 'kill $umbrello' EXIT
wait_until() {
  until "$@"; do
    kill -0 $umbrello
    sleep 0.2
  done
}
# A save before the load has ended would write a part of the model. The first view opens
# while diagrams are still loading, so the load has ended when Umbrello also rests.
activity() { wc -c <"$HOME/log" && cut -d' ' -f3 /proc/$umbrello/stat; }
is_loaded() {
  grep -q "Changed view to" "$HOME/log" && before=$(activity) && sleep 1 && [[ $before == *S && $before == "$(activity)" ]]
}
is_saved() { grep -qs "umbrello uml modeller" "$file" && tail -n 1 "$file" | grep -q "XMI>"; }
wait_until is_loaded
dbus-send --print-reply --dest="org.kde.umbrello-$umbrello" /umbrello/MainWindow_1 \
  org.kde.KMainWindow.activateAction string:file_save
wait_until is_saved
