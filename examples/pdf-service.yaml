name: pdf-service
description: Half an hour of requests to a service that renders documents. The log and the prices are made up.
units: {cost: EUR/month}

nodes:
  api: {scv: 0, cost: 10, current: 5/s}
  render: {rate: 5/s, servers: auto, cost: {per_server: 60}, current: {servers: 2}}   # pages a second

flows:
  documents:
    path: [api, render]
    log: {file: pdf-service.csv, where: {route: /render}, work: {render: pages}}

targets:
  - {delay: 10s, percentile: 99}
