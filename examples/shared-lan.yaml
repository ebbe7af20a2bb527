# A bridged LAN that runs STP, on two RBridges. s1 forwards its VLAN 10 and s2 its VLAN 20.
switches: [s1, s2, s3]
trunks: [[s1, s3], [s2, s3]]
lans:
  lan: {switches: [s1, s2], stp: true}
hosts:
  a10: {at: lan, vlan: 10, ip: 10.0.10.1/24, tenant: ten}
  b10: {at: s3, ip: 10.0.10.2/24, tenant: ten}
  a20: {at: lan, vlan: 20, ip: 10.0.20.1/24, tenant: twenty}
  b20: {at: s3, ip: 10.0.20.2/24, tenant: twenty}
config:
  rootChangeInhibition: 5
  ports:
    s1/lan: {vlans: "1,10,20"}
    s2/lan: {vlans: "1,10,20"}
    s3/b10: {vlans: "10", untagged: 10}
    s3/b20: {vlans: "20", untagged: 20}
  appointments:
    - {port: s1/lan, vlans: "10"}
    - {port: s2/lan, vlans: "20"}
