# A made-up model that sets every key but import and traffic.
$schema: headroom.schema.json
name: everything
description: "Two lines\nof text"
units: {time: min, bandwidth: Gbps, cost: EUR}
max_utilization: 95%
sizing: catalog
defaults:
  node: {scv: 2}
  link: {cost: 3, duplex: true, weight: 2}
overrides:
  "B*": {max_rate: 400}
nodes:
  desk: {servers: {min: 2, max: 9}, service_time: 11, cost: {per_server: 30}, current: {servers: 4}}
  mill: {cost: {per_rate: 6, exponent: 0.8, fixed: 40}, min_rate: 1, owned: 2, adds: {km: 2}}
  oven: {servers: infinite, rate: 2/h, latency: 30s}
  pool: {servers: auto, current: {rate: 3, servers: 2}}
  db:
    options: [{name: small, rate: 150/s, servers: 2, cost: 200}, {rate: 400/s, cost: 900}]
  spare:
arrivals: {desk: 6/h}
routing:
  desk: {mill: 50%, db: 0.25}
  mill: {oven: 1}
flows:
  once: {arrivals: {pool: 1}, routing: {}}
  shared: {arrivals: {mill: 0.1}}
  sync: {rate: 0.2, path: [db, mill, db], work: {db: 25}}
transit:
  - {from: desk, to: mill, latency: 2, adds: {km: 40}}
packet_size: 1500B
keep_packet_size: true
route_by: latency
latency_per_km: 5us
sites:
  A: {longitude: 0, latitude: 0}
  B: {longitude: 0, latitude: 90}
  island: {x: 3, y: 4}
links:
  - {from: A, to: B, modules: [{name: card, rate: 10, cost: 5}], owned: 1}
  - {from: B, to: C, duplex: false, name: Backup, latency: 1ms, current: 10}
demands:
  - {from: A, to: C, rate: 2}
  - {name: voice, path: [B, A], rate: 500Mbps}
targets:
  - {delay: 30, percentile: 99, flow: sync, scenarios: [base, peak]}
  - {wait: 20s, node: desk}
  - {jitter: 1h, from: desk, to: oven, flow: default, paths: loop-free}
  - {overflow: 1e-6, buffer: 200, per: busy-cycle}
  - {utilization: 80%, link: "*"}
scenarios:
  peak:
    scale: 1.4
    arrivals: {desk: 9/h}
    flows: {sync: {rate: 1}, once: {arrivals: {pool: 2}}}
    demands: [{name: voice, rate: 1}]
  day:
    matrices: {noon: [{from: A, to: B, rate: 3}], night: []}
    down: each-link
  cut: {down: [Backup]}
