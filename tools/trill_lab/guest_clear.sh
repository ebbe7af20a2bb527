#!/bin/sh
# Makes the guest as it was before a network, whose files are in the folder $1.
for process in /proc/[0-9]*; do
    # Every command of the lab has this variable, and the server that starts them has not.
    if [ "${process#/proc/}" != $$ ] && [ -e "$process/exe" ] && grep -qs OVS_RUNDIR= "$process/environ"; then
        kill -9 "${process#/proc/}"
    fi
done
if [ -e /sys/class/net/ovs-system ]; then
    ovs-dpctl del-dp ovs-system
fi
cd /sys/bus/virtio/drivers/virtio_net || exit
for card in virtio*; do
    [ "$card" = virtio0 ] || echo "$card" > unbind
done
for link in /sys/class/net/*; do
    case ${link##*/} in
        lo | eth0 | bonding_masters) ;;
        *) ip link del "${link##*/}" ;;
    esac
done
# Tunnels move the rule for local addresses. If it is still in place, Linux would take a second one.
if [ -n "$(ip rule show pref 2)" ]; then
    ip rule add pref 0 lookup local
    ip rule del pref 1
    ip rule del pref 2
fi
rm -rf "$1"
