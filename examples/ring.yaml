# Five years of line cards for a ring that survives any one cut. Sites, prices and traffic are made up.
name: ring
units: {bandwidth: Gbps, cost: EUR}
packet_size: 1000B

defaults:
  link:
    modules:
      - {name: 40G, rate: 40, cost: 9000}
      - {name: 100G, rate: 100, cost: 15000}
      - {name: 400G, rate: 400, cost: 38000}
links:
  - {from: Alder, to: Birch, owned: 40}
  - {from: Birch, to: Cedar, owned: 40}
  - {from: Cedar, to: Damson}
  - {from: Damson, to: Alder}

plan:
  periods: ring-forecast.csv
  keep: true
  discount: 8%

scenarios:
  cut: {down: each-link}
targets:
  - {utilization: 70%, link: "*"}
