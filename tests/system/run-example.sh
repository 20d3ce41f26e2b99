#!/usr/bin/env bash
# Runs one command of the manual among the files that the manual names, and prints "exit STATUS"
# last. It makes namespaces of its own, and so needs root.
#
#   run-example.sh CHECKOUT GRAPHML COMMAND
set -euo pipefail
if [[ -z ${VERIP_ISOLATED:-} ]]; then
  VERIP_ISOLATED=1 exec unshare --net --pid --fork --kill-child --mount-proc "$0" "$@"
fi
fixtures=$1/tests/fixtures
mount -t tmpfs none /run
mount -t tmpfs none /var/lib
mkdir /run/files && cd /run/files

mkdir -p etc/frr etc/verip routers
cp -r "$1/examples" "$fixtures/formats/1/sweep.toml" .
cp "$2" my.graphml
cp "$fixtures/formats/1/results.jsonl" shard-1.jsonl
cp "$fixtures"/import/* routers
cp routers/frr.conf etc/frr
ip link set lo up
ip link add eth1 up type veth peer name far-end
printf 'format = 1\n[[interface]]\nname = "eth1"\n' >etc/verip/veripd.toml
cp etc/verip/veripd.toml .
verip manifest make ring:4 >network.toml
verip sim network.toml --defence none --duration 60 --pcap link.pcap >/dev/null
if [[ $3 != *'key new'* ]]; then
  for name in authority router hall; do key=$(verip key new "$name.key"); done
  printf '[[sensor]]\nname = "hall"\nlink = "10.0.0.0/24"\naddress = "127.0.0.1"\npublic_key = "%s"\n' \
    "$key" >>network.toml
fi
if [[ $3 =~ verip\ (show|events|reload|stop) ]]; then
  veripd --config etc/verip/veripd.toml 2>/dev/null &
  for _ in {1..300}; do if verip show routes &>/dev/null; then break; fi; sleep 0.1; done
fi

command=${3//\/etc\//etc/}
command=${command#sudo }
status=0
prlimit --cpu=2 timeout 6 bash -c "${command#build/bin/}" || status=$?
echo "exit $status"
