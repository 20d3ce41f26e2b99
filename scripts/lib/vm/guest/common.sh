# shellcheck shell=bash
# What the parts share. The router under test is the node `here`: the guest's own network, with
# veripd under the package's units. Every other node is a network namespace.
set -euo pipefail
: "${VERIP_IN_GUEST:?this rearranges the machine that it runs on; use scripts/test-vm}"

# Emulation is slow, so waits are long and routes time out late.
PATIENCE_SECONDS=90
UPDATE_SECONDS=3

# check NAME COMMAND...
# Any command that fails within COMMAND fails the check, and the part goes on with the next.
check() {
  local status started
  printf -v started '@%(%s)T'
  set +e
  (
    set -eE
    trap 'echo "failed: $BASH_COMMAND"' ERR
    "${@:2}"
  ) &>/tmp/check
  status=$?
  set -e
  if [[ $status -eq 0 ]]; then
    echo "pass  $1"
    return
  fi
  echo "FAIL  $1"
  {
    tail --lines=15 /tmp/check
    journalctl --quiet --since "$started" --lines=20 --output=with-unit --no-hostname
  } | sed 's/^/      /'
}

# Unlike `!`, this fails under `set -e`.
not() { ! "$@"; }

# eventually COMMAND... `set -e` does not hold within COMMAND, so join its steps with &&.
eventually() {
  local limit=$((SECONDS + PATIENCE_SECONDS)) output
  until output=$("$@" 2>&1); do
    if [[ $SECONDS -gt $limit ]]; then
      printf '%s\n' "$output" "never true: $*"
      return 1
    fi
    sleep 0.5
  done
}

# prints PATTERN COMMAND...
prints() {
  local output
  output=$("${@:2}") && echo "$output" && [[ $output =~ $1 ]]
}

# at NODE COMMAND...
at() { if [[ $1 == here ]]; then "${@:2}"; else nsenter --net="/run/netns/$1" "${@:2}"; fi; }

add_nodes() {
  local node
  for node in "$@"; do
    ip netns add "$node"
    at "$node" sysctl --quiet net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1
    at "$node" ip link set lo up
  done
}

# bring_up NODE INTERFACE [ADDRESS]...
bring_up() {
  local address
  {
    for address in "${@:3}"; do echo "address add $address dev $2"; done
    echo "link set $2 up"
  } | at "$1" ip -batch -
}

# cable NODE INTERFACE OTHER_NODE INTERFACE. The other node is not `here`.
cable() { at "$1" ip link add "$2" type veth peer name "$4" netns "$3"; }

# add_host HOST ROUTER INTERFACE N [VRF]
# The host is 10.N.0.2 and fd00:N::2, on a LAN of its own behind the router.
add_host() {
  add_nodes "$1"
  cable "$2" "$3" "$1" lan
  if [[ -n ${5:-} ]]; then at "$2" ip link set "$3" master "$5"; fi
  bring_up "$2" "$3" "10.$4.0.1/24" "fd00:$4::1/64"
  bring_up "$1" lan "10.$4.0.2/24" "fd00:$4::2/64"
  at "$1" ip route add default via "10.$4.0.1"
  at "$1" ip route add default via "fd00:$4::1"
}

# The start of most parts: the host `alice` (10.1.0.2) behind `here`, and `bob` (10.2.0.2) behind
# `peer`. The part joins the two routers.
add_two_sites() {
  add_nodes peer
  add_host alice here lan 1
  add_host bob peer lan 2
}

# add_wan: joins `here` and `peer` with a plain link.
add_wan() {
  cable here wan peer wan
  bring_up here wan 10.0.0.1/24
  bring_up peer wan 10.0.0.2/24
}

# configure NAME LINE... Writes /etc/verip/NAME.toml. RIP advertises the LAN, whatever the lines say.
configure() {
  printf '%s\n' 'format = 1' "timers = { update = $UPDATE_SECONDS, timeout = 600 }" "${@:2}" \
    '[[interface]]' 'name = "lan*"' 'family = ["ipv4", "ipv6"]' 'passive = true' \
    >"/etc/verip/$1.toml"
}

# start_peer NODE. Runs veripd there, with /etc/verip/NODE.toml.
start_peer() {
  systemd-run --quiet --collect --unit "peer-$1" --service-type notify --property KillMode=mixed \
    --property "NetworkNamespacePath=/run/netns/$1" \
    veripd --config "/etc/verip/$1.toml" --state-dir "/run/peers/$1" --socket "/run/peers/$1/socket"
}

# start_both LINE... Starts `here` and `peer` afresh, both with these lines. In them, OTHER stands for
# the last number of the other's address: 2 and 1.
start_both() {
  stop_daemons
  configure veripd "${@//OTHER/2}"
  configure peer "${@//OTHER/1}"
  start_peer peer
  systemctl start veripd
}

stop_daemons() {
  systemctl stop 'veripd*' 'peer-*'
  systemctl reset-failed
}

# shows DAEMON SUBJECT JQ_CONDITION. The daemon is a peer's node, a VRF, or `default`.
shows() {
  local daemon=(--vrf "$1") json
  if [[ -d /run/peers/$1 ]]; then daemon=(--socket "/run/peers/$1/socket"); fi
  json=$(verip show "$2" --json "${daemon[@]}") || return
  jq --exit-status "$3" <<<"$json" || { jq --compact-output . <<<"$json" && false; }
}

# reaches HOST ADDRESS
reaches() { at "$1" ping -n -q -c 1 -W 2 "$2"; }

# has_route NODE PREFIX [SELECTOR]..., from RIP. lacks_route is not its negation: if ip fails, both do.
has_route() { prints . rip_routes "$@"; }
lacks_route() { prints '^$' rip_routes "$@"; }
rip_routes() {
  local family=-4
  if [[ $2 == *:* ]]; then family=-6; fi
  at "$1" ip "$family" route show "${@:2}" proto rip
}

main_pid() { systemctl show --value --property MainPID "$1"; }

# log_of UNIT, since it last started.
log_of() {
  journalctl --quiet --output=cat \
    "_SYSTEMD_INVOCATION_ID=$(systemctl show --value --property InvocationID "$1")"
}

install_deb() { dpkg --force-confold --install "/opt/$1.deb"; }

ensure_installed() {
  if [[ ! -e /lib/systemd/system/veripd@.service ]]; then install_deb new >/dev/null; fi
}

clear_away() {
  local link
  stop_daemons
  for link in $(ip -json link | jq --raw-output '.[].ifname'); do
    # Some go with another, and the loopback and a module's fallback devices cannot be deleted.
    ip link delete "$link" 2>/dev/null || true
  done
  ip address flush dev lo scope global
  ip -all netns delete
  rm -rf /run/peers /var/lib/verip
}
trap clear_away EXIT
