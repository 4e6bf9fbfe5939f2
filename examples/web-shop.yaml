# The services behind a web shop. All traffic and prices are made up.
name: web-shop
description: Services for an ordinary day, for a sale, and with a zone lost
units: {time: s, cost: USD/month}

nodes:
  # Bought by throughput: the price is per request a second.
  gateway: {cost: 0.4, current: 900/s}
  # Replicas of one instance type, whose requests share its cores. Both the type
  # and the count are chosen.
  app:
    service_time: 12ms
    discipline: shared
    replicas: {min: 2}
    options: &instances
      - {name: large, servers: 2, cost: 70}
      - {name: xlarge, servers: 4, cost: 135}
      - {name: 2xlarge, servers: 8, cost: 260}
    current: {option: large, replicas: 8}
  search:
    service_time: 20ms
    discipline: shared
    replicas: {min: 2}
    options: *instances
    current: {option: large, replicas: 3}
  # One machine from a catalog.
  database:
    options:
      - {name: small, rate: 160/s, servers: 2, cost: 240}
      - {name: medium, rate: 160/s, servers: 4, cost: 450}
      - {name: large, rate: 180/s, servers: 8, cost: 980}
    current: large
  # Somebody else's: it takes time, but nobody waits for it to be free.
  payments: {servers: infinite, service_time: 180ms}

flows:
  browse:
    arrivals: {gateway: 300/s}
    routing:
      gateway: {app: 70%, search: 25%}
      app: {database: 60%}
  checkout:
    rate: 20/s
    path: [gateway, app, database, payments]

scenarios:
  sale: {scale: 1.6}
  # One of three zones is down.
  zone: {lose: {app: 33%, search: 33%}}

targets:
  - {delay: 25ms, flow: browse}
  - {delay: 220ms, flow: checkout}
  - {utilization: 75%, node: database}
