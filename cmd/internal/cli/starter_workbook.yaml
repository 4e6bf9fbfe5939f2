# What `init` writes as a workbook. That has no comments to show other ways to buy, so it has a staffed node.
description: A small web service and its help desk, with made-up figures
units: {time: s, cost: USD/month}
nodes:
  gateway: {cost: 0.4, current: 400/s}
  app: {cost: 1.5, current: 200/s}
  db: {cost: 6, current: 140/s}
  help-desk: {service_time: 6min, servers: auto, cost: {per_server: 3500}, current: {servers: 6}}
arrivals:
  gateway: 120/s
  help-desk: 40/h
routing:
  gateway: {app: 100%}
  app: {db: 70%}
targets:
  - {delay: 50ms, from: gateway, to: db}
  - {utilization: 80%, node: "*"}
  - {overflow: 1e-4, buffer: 50, node: db}
  - {wait: 1min, percentile: 80, node: help-desk}
