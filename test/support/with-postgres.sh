#!/usr/bin/env bash
# Runs a command with TEST_POSTGRES_URL set to a throwaway PostgreSQL cluster on loopback.
# POSTGRES_FLAGS go to the server. TEST_POSTGRES_RESTART is a command that stops it as a crash would, and starts it again.
set -euo pipefail

initdb=$(command -v initdb || ls -v /usr/lib/postgresql/*/bin/initdb 2>/dev/null | tail -n 1) || true
[ -n "$initdb" ] || { echo 'PostgreSQL is not installed: initdb was not found.' >&2; exit 1; }
bin=$(dirname "$initdb")
cluster=$(mktemp -d)
port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })')

# PostgreSQL refuses to run as root.
owner=
[ "$(id -u)" != 0 ] || { owner='runuser -u postgres --' && chown postgres "$cluster"; }
as_owner() { (cd "$cluster" && $owner "$@"); }
trap 'as_owner "$bin/pg_ctl" -D data -m immediate stop >/dev/null || true; rm -rf "$cluster"' EXIT

as_owner "$bin/initdb" -D data -U eers -A trust -E UTF8 --no-locale --no-sync >/dev/null
as_owner "$bin/pg_ctl" -D data -l log -w -o "-p $port -h 127.0.0.1 -k $cluster ${POSTGRES_FLAGS:-}" start >/dev/null
export TEST_POSTGRES_RESTART="cd $cluster && $owner $bin/pg_ctl -D data -l log -w -m immediate restart"
TEST_POSTGRES_URL="postgres://eers@127.0.0.1:$port/postgres" "$@"
