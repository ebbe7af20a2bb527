# The campus of "tools/lab demo": a ring with a diagonal, and a LAN on two switches.
# Both tenants use VLAN 10 and the same addresses. Only their labels differ.
switches: [s1, s2, s3, s4]
trunks: [[s1, s2], [s2, s3], [s3, s4], [s4, s1], [s1, s3]]
lans:
  lan: {switches: [s2, s4]}
hosts:
  red1: {at: s1, tenant: red, vlan: 10, ip: [10.0.0.1/24, "fd00::1/64"]}
  red2: {at: s3, tenant: red, vlan: 10, ip: [10.0.0.2/24, "fd00::2/64"]}
  red3: {at: lan, tenant: red, vlan: 10, ip: [10.0.0.3/24, "fd00::3/64"]}
  blue1: {at: s1, tenant: blue, vlan: 10, ip: [10.0.0.1/24, "fd00::1/64"]}
  blue2: {at: s3, tenant: blue, vlan: 10, ip: [10.0.0.2/24, "fd00::2/64"]}
config:
  holdingTime: 3
  ports:
    s1/red1: {vlans: "10", labels: {10: "100.1"}}
    s3/red2: {vlans: "10", labels: {10: "100.1"}}
    s2/lan: {vlans: "10", labels: {10: "100.1"}}
    s4/lan: {vlans: "10", labels: {10: "100.1"}}
    s1/blue1: {vlans: "10", labels: {10: "100.2"}}
    s3/blue2: {vlans: "10", labels: {10: "100.2"}}
