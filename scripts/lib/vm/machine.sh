# shellcheck shell=bash
# Makes and boots the virtual machine of scripts/test-vm.

# Debian's cloud kernel has NVMe and ext4 built in, so it boots without an initramfs.
GUEST_PACKAGES=(
  linux-image-cloud-amd64 tiny-initramfs systemd-sysv dbus kmod procps
  iproute2 iputils-ping wireguard-tools jq
)
BOOT_TIME_LIMIT=1h

# machine_for CACHE DEB...
# Prints a folder with `kernel` and `disk`: a Debian 12 that has all that those packages depend on.
machine_for() (
  set -e # Bash turns it off within $(...).
  local deb packages folder mirror
  packages=$(
    {
      printf '%s\n' "${GUEST_PACKAGES[@]}"
      for deb in "${@:2}"; do dpkg-deb --field "$deb" Depends | tr , '\n'; done
    } | awk '{ print $1 }' | sort --unique | paste --serial --delimiters ,
  )
  folder=$1/vm-$(sha1sum <<<"$packages" | cut --characters 1-12)
  if [[ ! -d $folder ]]; then
    echo "Making a Debian 12 in $folder" >&2
    rm -rf --one-file-system "$folder.partial"
    mkdir -p "$folder.partial"
    # shellcheck disable=SC2016  # apt expands it.
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
    mmdebstrap --quiet --variant=essential --architectures=amd64 --include="$packages" \
      bookworm "$folder.partial/root" "deb $mirror bookworm main" >&2
    cp "$folder.partial"/root/boot/vmlinuz-* "$folder.partial/kernel"
    mke2fs -q -t ext4 -d "$folder.partial/root" "$folder.partial/disk" 1G >&2
    rm -rf --one-file-system "$folder.partial/root"
    mv "$folder.partial" "$folder"
  fi
  echo "$folder"
)

# boot MACHINE PAYLOAD CONSOLE_LOG
# Copies the folder PAYLOAD to /opt in the guest, runs /opt/run there, and prints what that prints.
# The guest has no network card, and its disk forgets every change.
boot() {
  local accelerator=(-accel tcg)
  if [[ -w /dev/kvm ]] && grep --quiet --word-regexp --extended-regexp 'vmx|svm' /proc/cpuinfo; then
    accelerator=(-accel kvm "${accelerator[@]}")
  fi
  tar --create --file "$2.tar" --directory "$2" .
  local job='modprobe -a virtio_pci virtio_blk; tar -xf /dev/vda -C /opt; /opt/run >/dev/ttyS1 2>&1'
  local kernel_options=(
    root=/dev/nvme0n1 rootwait rw console=ttyS0 panic=-1 quiet
    # With fixed addresses, the emulator translates each program's code once, and not at every start.
    norandmaps mitigations=off
    "systemd.run=\"/bin/sh -c '$job'\""
    systemd.run_success_action=poweroff-immediate systemd.run_failure_action=poweroff-immediate
  )
  timeout --foreground "$BOOT_TIME_LIMIT" qemu-system-x86_64 "${accelerator[@]}" -smp 1 -m 768 \
    -nodefaults -nic none -display none -no-reboot -snapshot \
    -kernel "$1/kernel" -append "${kernel_options[*]}" \
    -drive "file=$1/disk,format=raw,if=none,id=root" -device nvme,drive=root,serial=root \
    -drive "file=$2.tar,format=raw,if=virtio" \
    -serial "file:$3" -serial stdio </dev/null | sed --unbuffered 's/\r$//'
}
