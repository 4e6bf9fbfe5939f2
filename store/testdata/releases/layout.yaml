# Links and weights to choose, with shared risks and classes of traffic. All of it is made up.
packet_size: 1000B
units: {bandwidth: Mbps}
route_by: optimized
defaults:
  link: {discipline: priority, mix_modules: false, modules: [{name: small, rate: 10, cost: 3}, {name: large, rate: 40, cost: 8}]}
links:
  - {from: a, to: b, risks: [north]}
  - {from: b, to: c, risks: [east]}
  - {from: c, to: a, risks: [south]}
  - {name: spare, from: a, to: b, risks: [north], optional: true, cost: {fixed: 50}}
demands:
  - {name: voice, from: a, to: b, rate: 4, priority: 1}
  - {name: data, from: a, to: c, rate: 20, priority: 2, scv: 2}
scenarios:
  duct: {down: each-risk}
targets:
  - {utilization: 80%, link: "*"}
