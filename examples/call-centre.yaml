# Agents for each half hour of a day. The forecast and the wage are made up.
name: call-centre
units: {cost: EUR/h}

nodes:
  agents:
    service_time: 4min          # where the forecast gives none
    servers: {min: 0}
    cost: {per_server: 28}

plan:
  periods: call-centre-forecast.csv
  price_per: 1h

targets:
  - {wait: 20s, percentile: 80, node: agents}
