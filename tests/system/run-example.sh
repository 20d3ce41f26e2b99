#!/usr/bin/env bash
# Runs one command of the manual among the files that the manual names. It succeeds only if the
# command does, within the time given. It makes namespaces of its own, and so needs root.
#
#   run-example.sh CHECKOUT GRAPHML SECONDS COMMAND
set -euo pipefail
if [[ -z ${VERIP_ISOLATED:-} ]]; then
  VERIP_ISOLATED=1 exec unshare --net --pid --fork --kill-child --mount-proc "$0" "$@"
fi
fixtures=$1/tests/fixtures patience=$3 command=$4
mount -t tmpfs none /run
mount -t tmpfs none /var/lib
mkdir /run/files && cd /run/files

mkdir -p etc/frr etc/verip routers
cp -r "$1/examples" "$fixtures/formats/1/sweep.toml" .
cp "$2" my.graphml
cp "$fixtures/formats/1/results.jsonl" shard-1.jsonl
cp "$fixtures"/import/* routers
cp routers/frr.conf etc/frr
printf 'router rip\n network eth0\nrouter rip vrf blue\n network eth1\n' >frr.conf
ip link set lo up
ip link add eth1 up type veth peer name far-end
printf 'format = 1\n[[interface]]\nname = "eth1"\n' >etc/verip/veripd.toml
cp etc/verip/veripd.toml .
verip manifest make ring:4 >network.toml
verip sim network.toml --defence none --duration 60 --pcap link.pcap >/dev/null
if [[ $command != *'key new'* ]]; then
  for name in authority router hall; do key=$(verip key new "$name.key"); done
  printf '[[sensor]]\nname = "hall"\nlink = "10.0.0.0/24"\naddress = "127.0.0.1"\npublic_key = "%s"\n' \
    "$key" >>network.toml
fi

# Removes the comment, sudo, and the paths that lead out of this folder.
command=${command%%#*}
command=${command//\/etc\//etc/}
command=${command#sudo }
command=${command#build/bin/}

set_flag() { command="$(sed --regexp-extended "s/ $1 [^ ]+//" <<<"$command") $1 $2"; }

# Commands that would work for minutes get less to do. None is cut off.
case $command in
  'verip lab '*) set_flag --duration 9 ;;
  'verip compare '*) set_flag --duration 3 && set_flag --positions 1 && set_flag --seeds 1 ;;
  'verip search '*) set_flag --runs 10 ;;
  'verip sweep '*) sed --in-place 's/^seed = .*/seed = [1]/' examples/sweep.toml ;;
  'verip reproduce '*[a-z]*) set_flag --repeats 1 ;;
  'verip reproduce'*) command+=' counting' ;;
esac

wait_until() { timeout "$patience" bash -c "until $1; do sleep 0.1; done" &>/dev/null; }

if [[ $command =~ verip\ (show|events|trace|reload|stop) ]]; then
  ip address add 192.0.2.1/24 dev eth1
  ip link set far-end up
  # The kernel may have no VRFs, so the default one's daemon stands in for that of `blue`.
  ln --symbolic verip /run/verip-blue
  veripd --config etc/verip/veripd.toml 2>/dev/null &
  patience=30 wait_until 'verip show routes'
fi

trap 'cat output' EXIT
timeout --kill-after=5 "$patience" bash -c "$command" &>output &
example=$!

# Commands that run until they are stopped must show that they work, and then stop when told.
case $command in
  *veripd\ --*) wait_until 'verip show routes' && verip stop ;;
  *'verip events'*) wait_until 'grep following output' && verip stop ;;
  *'verip trace'*) wait_until 'grep tracing output' && verip reload && wait_until 'grep request output' && verip stop ;;
  *'verip sensor '[!-]*)
    wait_until 'grep listening output' && sleep 1 && kill "$example" ;;
esac || exit

status=0
wait "$example" || status=$?
echo "exit $status"
# These two exit 1 when they have findings.
[[ $status -eq 0 || ($status -eq 1 && $command =~ verip\ (search|reproduce)) ]]
