#!/usr/bin/env bash
# Installs the service outside the checkout, from `npm pack` or from this repository's git URL, and takes it through the journey.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
echo '{ "private": true }' >package.json

case "${1:-}" in
tarball)
  npm pack --silent --pack-destination "$folder" "$root" >/dev/null
  npm install --ignore-scripts --prefer-offline --no-audit --no-fund ./eers-*.tgz
  # Where no prebuilt SQLite can be fetched, this saves compiling it a second time.
  addon=node_modules/better-sqlite3/build/Release/better_sqlite3.node
  mkdir -p "$(dirname "$addon")" && cp "$root/$addon" "$addon"
  ;;
git) npm install --no-audit --no-fund "git+file://$root" ;;
*) echo 'Say "tarball" or "git".' >&2 && exit 2 ;;
esac

node "$root/test/package/journey.mjs" "$folder/node_modules/.bin/eers"
