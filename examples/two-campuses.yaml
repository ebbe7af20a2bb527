# Two campuses, each with an ONOS of its own, joined by two peering trunks and a LAN.
#
#     a3 -- a1 ==trunk== b1          The LAN is on a1, a2 and b1.
#           |            |
#           a2 ===p2p=== b2 -- b3
#
# Red, blue and green have fine-grained labels with one high part, and grey has a plain VLAN. Green is only in a.
# A host is named after its tenant and its place. Each campus gets the entries of "config" for its own switches.
campuses:
  a: [a1, a2, a3]
  b: [b1, b2, b3]
trunks: [[a1, a2], [a1, a3], [b1, b2], [b2, b3], [a1, b1], [a2, b2]]
lans:
  lan: {switches: [a1, a2, b1]}
hosts:
  reda1: {at: a1, tenant: red}
  reda2: {at: a2, tenant: red}
  redb1: {at: b1, tenant: red}
  redb3: {at: b3, tenant: red}
  redlan: {at: lan, tenant: red}
  bluea2: {at: a2, tenant: blue}
  blueb1: {at: b1, tenant: blue}
  greena1: {at: a1, tenant: green}
  greena3: {at: a3, tenant: green}
  greya3: {at: a3, tenant: grey}
  greyb2: {at: b2, tenant: grey}
config:
  holdingTime: 3
  ports:
    a1/b1: {mode: trunk, peering: true}
    b1/a1: {mode: trunk, peering: true}
    a2/b2: {mode: p2p, peering: true}
    b2/a2: {mode: p2p, peering: true}
    a1/lan: {labels: {1: "100.1"}}
    a2/lan: {labels: {1: "100.1"}}
    b1/lan: {labels: {1: "100.1"}}
    a1/reda1: {labels: {1: "100.1"}}
    a2/reda2: {labels: {1: "100.1"}}
    b1/redb1: {labels: {1: "100.1"}}
    b3/redb3: {labels: {1: "100.1"}}
    a2/bluea2: {labels: {1: "100.2"}}
    b1/blueb1: {labels: {1: "100.2"}}
    a1/greena1: {labels: {1: "100.3"}}
    a3/greena3: {labels: {1: "100.3"}}
    a3/greya3: {vlans: "20", untagged: 20}
    b2/greyb2: {vlans: "20", untagged: 20}
