# Staff, machines and beds for a hospital's emergency department, at its busiest hour.
# All patient numbers, times and prices are made up.
name: emergency-department
description: Staffing for the evening peak
units: {time: min, cost: EUR/shift}

defaults:
  node: {servers: auto}

nodes:
  triage: {service_time: 6min, cost: {per_server: 380}, current: {servers: 2}}
  # Urgent patients are seen first. At any time a tenth of the doctors are called away.
  doctors: {service_time: 22min, discipline: priority, shrinkage: 10%, cost: {per_server: 950}, current: {servers: 7}}
  imaging: {service_time: 15min, cost: {per_server: 620}, current: {servers: 2}}
  treatment: {service_time: 40min, cost: {per_server: 420}, current: {servers: 6}}
  # The laboratory runs all samples side by side.
  laboratory: {servers: infinite, service_time: 35min}
  # Nobody waits for a bed under observation: a patient who finds none goes to another hospital.
  beds: {service_time: 6h, waiting_room: 0, cost: {per_server: 150}, current: {servers: 8}}

# Triage sorts the patients into two flows, which take the same routes.
flows:
  urgent: {arrivals: {triage: 2/h}, priority: 1}
  standard: {arrivals: {triage: 10/h}}

# What a row leaves over goes home or to a ward.
routing:
  triage: {doctors: 85%, beds: 8%}
  doctors: {imaging: 25%, laboratory: 15%, treatment: 30%}
  imaging: {treatment: 50%}
  laboratory: {treatment: 50%}

targets:
  - {wait: 10min, percentile: 90, node: triage}
  # From the door to a doctor.
  - {wait: 3min, flow: urgent, from: triage, to: doctors}
  - {wait: 15min, flow: standard, from: triage, to: doctors}
  - {utilization: 80%, node: "*"}
  - {loss: 5%, node: beds}
