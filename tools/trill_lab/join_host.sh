#!/bin/sh
# Runs on the machine of the kernel switches. It makes 127.0.0.1 the host's, through eth0, so that the switches
# reach ONOS where it listens. The address is ADDRESS in remote.py.
set -e
echo 1 > /proc/sys/net/ipv6/conf/default/disable_ipv6
echo 1 > /proc/sys/net/ipv6/conf/all/disable_ipv6
echo 1 > /proc/sys/net/ipv4/conf/eth0/route_localnet
ip -batch - <<END
link set lo up
address del 127.0.0.1/8 dev lo
address add 127.84.0.2/8 dev eth0 scope global
link set eth0 up
END
