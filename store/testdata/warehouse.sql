-- Made-up history, for testing and timing queries. Ten networks have 36 links and 132
-- demands each. The first, backbone, holds half of all designs and measurements.
-- The settings test.designs and test.measurements give their numbers.

INSERT INTO headroom.networks (name) SELECT CASE i WHEN 1 THEN 'backbone' ELSE 'network ' || i END FROM generate_series(1, 10) i;
INSERT INTO headroom.versions (network_id, number, fingerprint, author, message, description, time_unit, bandwidth_unit,
                               cost_unit, packet_size, keep_packet_size, route_by_latency, max_utilization, continuous)
SELECT id, 1, '', 'planner', '', '', '', '', 'EUR', 1000, false, false, 0, false FROM headroom.networks ORDER BY id;
INSERT INTO headroom.targets (version_id, position, metric, upper_limit, percentile, buffer, per_busy_cycle, flow, node, link, from_node, to_node, loop_free)
SELECT id, 0, 'wait', 0.001, 0, 0, false, '*', '', '', '', '', false FROM headroom.versions;

INSERT INTO headroom.designs (network_id, version_id, author, created_at, status, accuracy, cost, lower_bound, gap)
SELECT network, network, 'schedule', now() - (total - i + 1) * interval '1 hour', 'optimal', 'exact', 666 * i, 666 * i, 0
FROM CAST(current_setting('test.designs') AS int) total, generate_series(1, total) i,
     LATERAL (SELECT CASE WHEN i % 2 = 1 THEN 1 ELSE 2 + i / 2 % 9 END AS network) n
ORDER BY i;

INSERT INTO headroom.design_resources (design_id, position, name, kind, rate, servers, cost, option, sized_by)
SELECT id, i - 1, 'link ' || i, 'link', 1e9 * id * i, 1, id * i, '', '' FROM headroom.designs, generate_series(1, 36) i ORDER BY id, i;
INSERT INTO headroom.design_modules (design_id, position, parent, name, count, rate, cost)
SELECT id, 0, 35, '36G', id, 36e9, 36 FROM headroom.designs ORDER BY id;
INSERT INTO headroom.design_queues (design_id, position, name, resource, scenario, arrival_rate, exit_rate, utilization, mean_wait, accuracy)
SELECT id, i - 1, 'queue ' || i, 'link ' || (i + 1) / 2, 'base', 1e9, 0, i / 100.0, i / 1e6, 'exact'
FROM headroom.designs, generate_series(1, 72) i ORDER BY id, i;
INSERT INTO headroom.design_targets (design_id, position, target, metric, scope, subject, scenario, upper_limit, value, met, binding, shadow_price, accuracy)
SELECT id, i - 1, 0, 'wait', 'flow', 'demand ' || i, 'base', 0.001, 0.001 * i / 132, true, i = 132, 5e5 * (i / 132), 'exact'
FROM headroom.designs, generate_series(1, 132) i ORDER BY id, i;
INSERT INTO headroom.design_scenarios (design_id, position, name, lost_traffic, lost_demands)
SELECT id, i - 1, 'n-1/link ' || i, 2e9 * (i / 36), 11 * (i / 36) FROM headroom.designs, generate_series(1, 36) i ORDER BY id, i;
INSERT INTO headroom.reports SELECT id, format, format || ' of design ' || id FROM headroom.designs, unnest(ARRAY['md', 'json', 'html']) format;

-- Each design but a network's last was chosen. The last is a proposal.
INSERT INTO headroom.choices (network_id, design_id, previous_design_id, author, reason, chosen_at)
SELECT network_id, id, lag(id) OVER (PARTITION BY network_id ORDER BY id), author, 'traffic grew', created_at FROM headroom.designs
WHERE id NOT IN (SELECT max(id) FROM headroom.designs GROUP BY network_id) ORDER BY id;
UPDATE headroom.networks n SET chosen_design_id = (SELECT max(design_id) FROM headroom.choices WHERE network_id = n.id);

INSERT INTO headroom.runs (network_id, version_id, trigger, author, state, queued_at, finished_at, outcome, reason, design_id)
SELECT network_id, version_id, 'submit', author, 'succeeded', created_at, created_at,
       CASE WHEN id IN (SELECT design_id FROM headroom.choices) THEN 'chosen' ELSE 'proposed' END, 'traffic grew', id
FROM headroom.designs ORDER BY id;
INSERT INTO headroom.runs (network_id, trigger, author, state, queued_at, finished_at, attempts, error)
SELECT id, 'submit', 'planner', 'failed', now() - interval '1 minute', now(), 1, 'no route' FROM headroom.networks ORDER BY id;

-- A measurement every five minutes up to now, stored in the order in which they came.
INSERT INTO headroom.traffic_sources (network_id, flow, node, from_site, to_site)
SELECT id, '', '', 'A', 'B' || i FROM headroom.networks, generate_series(1, 132) i ORDER BY id, i;
INSERT INTO headroom.measurements
SELECT id, now() - age * interval '5 minutes', 1e6 * id
FROM headroom.traffic_sources,
     generate_series(1, ceil(current_setting('test.measurements')::float8 / 132 / CASE network_id WHEN 1 THEN 2 ELSE 18 END)::int) age
ORDER BY age DESC, id;
