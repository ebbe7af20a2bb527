#!/busybox/busybox sh
# shellcheck shell=dash
# The guest's first process.
set -e
/busybox/busybox --install -s /busybox
export PATH=/usr/bin:/busybox
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
echo /usr/bin/modprobe > /proc/sys/kernel/modprobe

# The first card leads to the host. The lab gives each other card to the driver when a cable needs it.
/usr/bin/modprobe virtio_net
echo 0 > /sys/bus/virtio/drivers_autoprobe
/usr/bin/modprobe virtio_pci
echo virtio0 > /sys/bus/virtio/drivers/virtio_net/bind
/usr/bin/sh /join_host.sh

python3 /remote.py &
# Open vSwitch 3.1 counts no processor in the first 10 s of uptime, and would start no thread for upcalls.
until [ "$(cut -d . -f 1 /proc/uptime)" -ge 10 ]; do sleep 0.2; done
echo "old enough"
wait
