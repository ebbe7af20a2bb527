# The campus of "tools/lab campaign": a ring with a diagonal, and two LANs that are both on s2 and s4.
# Red and blue have fine-grained labels with one high part, and green has a plain VLAN.
# Red has a server with an LACP bond, and blue one with a static bond. Each tenant has a guest on s3.
switches: [s1, s2, s3, s4]
trunks: [[s1, s2], [s2, s3], [s3, s4], [s4, s1], [s1, s3]]
lans:
  lan1: {switches: [s2, s4]}
  lan2: {switches: [s2, s3, s4]}
hosts:
  red1: {at: s1, tenant: red}
  red2: {at: lan1, tenant: red}
  red3: {at: lan2, tenant: red}
  blue1: {at: s1, tenant: blue}
  blue2: {at: s3, tenant: blue}
  green1: {at: s2, tenant: green}
  green2: {at: s4, tenant: green}
  redsrv: {at: [s1, s2], bond: lacp, tenant: red}
  bluesrv: {at: [s1, s4], bond: static, tenant: blue}
  redvm: {at: s3, tap: vnet1, tenant: red}
  bluevm: {at: s3, tap: vnet2, tenant: blue}
  greenvm: {at: s3, tap: vnet3, tenant: green}
config:
  holdingTime: 2
  fenceAfter: 3
  ports:
    s1/red1: {labels: {1: "100.1"}}
    s2/lan1: {labels: {1: "100.1"}}
    s4/lan1: {labels: {1: "100.1"}}
    s2/lan2: {labels: {1: "100.1"}}
    s3/lan2: {labels: {1: "100.1"}}
    s4/lan2: {labels: {1: "100.1"}}
    s1/blue1: {labels: {1: "100.2"}}
    s3/blue2: {labels: {1: "100.2"}}
    s2/green1: {vlans: "20", untagged: 20}
    s4/green2: {vlans: "20", untagged: 20}
    s1/redsrv: {labels: {1: "100.1"}}
    s2/redsrv: {labels: {1: "100.1"}}
    s1/bluesrv: {labels: {1: "100.2"}, lag: blue}
    s4/bluesrv: {labels: {1: "100.2"}, lag: blue}
    s3/vnet1: {labels: {1: "100.1"}, edge: true}
    s3/vnet2: {labels: {1: "100.2"}, edge: true}
    s3/vnet3: {vlans: "20", untagged: 20, edge: true}
