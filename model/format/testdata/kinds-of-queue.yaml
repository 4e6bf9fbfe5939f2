# A made-up model with every key of the kinds of queue.
defaults:
  node: {discipline: shared}
nodes:
  api:
    service_time: 10ms
    replicas: {min: 2, max: 40}
    options: [{name: two, servers: 2, cost: 70}, {name: two on demand, servers: 2, cost: 90}]
    current: {option: two on demand, replicas: 3}
  spare: {rate: 5, servers: {min: 0}, replicas: {min: 0, max: 1}, cost: {per_server: 1}}
  calls: {discipline: fcfs, service_time: 3min, servers: 9, shrinkage: 30%, waiting_room: 0, patience: 90s}
  bank: {servers: infinite, service_time: 200ms}
flows:
  order: {rate: 1, path: [api, bank, api], work: {api: [1, 50ms], bank: 100ms}, priority: 2}
packet_size: 1000B
links: [{from: A, to: B, discipline: priority}]
demands: [{name: voice, from: A, to: B, rate: 2, priority: 1}]
scenarios:
  zone: {lose: {"*": 33.3%, calls: 2}}
  noon: {matrices: {noon: [{name: voice, from: A, to: B, rate: 3}]}, demands: [{name: voice, rate: 4}]}
targets: [{loss: 5%, flow: order}, {wait_probability: 0.2, node: calls}]
