#!/usr/bin/env bash
# Prints the path of Prism's script, installing it first if need be. It is large, and `npm test` does without it.
set -euo pipefail

# Later versions declare Node 24.
version=5.14.2
folder="${XDG_CACHE_HOME:-$HOME/.cache}/eers/prism-$version"
if [ ! -e "$folder/installed" ]; then
  npm install --prefix "$folder" --ignore-scripts --no-audit --no-fund --loglevel error "@stoplight/prism-cli@$version" >&2
  touch "$folder/installed"
fi
echo "$folder/node_modules/@stoplight/prism-cli/dist/index.js"
