-- The bi views show replicas, disciplines, priorities, losses and service levels, in
-- columns after those that they had.

-- +goose Up

CREATE OR REPLACE VIEW bi.resources AS
SELECT n.name AS network, v.number AS version, r.name COLLATE "default" AS resource, r.kind, r.position,
       nullif(r.from_site, '') AS from_site, nullif(r.to_site, '') AS to_site,
       CASE WHEN r.kind = 'link' THEN NOT r.one_way END AS duplex,
       CASE WHEN r.kind = 'link' THEN coalesce(nullif(r.weight::float8, 0), 1) END AS weight,
       CASE WHEN r.servers_may_be_idle THEN 0 WHEN NOT r.infinite_servers THEN greatest(r.min_servers, 1) END AS min_servers,
       CASE WHEN NOT r.infinite_servers THEN greatest(r.min_servers, r.max_servers, 1) END AS max_servers,
       coalesce(r.scv::float8, 1) AS scv, r.rate::float8 AS pinned_rate, r.min_rate::float8, r.max_rate::float8,
       r.owned::float8, coalesce(r.current_rate::float8, r.rate::float8, nullif(r.owned::float8, 0)) AS current_rate,
       r.latency::float8, r.cost_fixed::float8, r.cost_per_server::float8,
       r.cost_per_rate * CASE r.kind
           WHEN 'node' THEN CASE v.time_unit
               WHEN 'ns' THEN 1e-9 WHEN 'us' THEN 1e-6 WHEN 'ms' THEN 1e-3 WHEN 'min' THEN 60 WHEN 'h' THEN 3600
               WHEN 'd' THEN 86400 ELSE 1 END
           ELSE CASE v.bandwidth_unit
               WHEN 'bps' THEN 1 WHEN 'kbps' THEN 1e-3 WHEN 'Gbps' THEN 1e-9 WHEN 'Tbps' THEN 1e-12 ELSE 1e-6 END
       END::float8 ^ coalesce(nullif(r.cost_exponent::float8, 0), 1) AS cost_per_rate,
       coalesce(nullif(r.cost_exponent::float8, 0), 1) AS cost_exponent, nullif(v.cost_unit, '') AS cost_unit,
       CASE WHEN r.replicas_may_be_idle THEN 0 ELSE greatest(r.min_replicas, 1) END AS min_replicas,
       greatest(r.min_replicas, r.max_replicas, 1) AS max_replicas, r.shrinkage,
       CASE WHEN NOT r.infinite_servers THEN coalesce(nullif(r.discipline, ''), 'fcfs') END AS discipline,
       r.waiting_room, nullif(r.patience, 0) AS patience
FROM headroom.resources r
JOIN headroom.versions v ON v.id = r.version_id
JOIN headroom.networks n ON n.id = v.network_id;
COMMENT ON COLUMN bi.resources.min_replicas IS 'Fewest replicas allowed; 1 where the model gives none.';
COMMENT ON COLUMN bi.resources.max_replicas IS 'Most replicas allowed; 1 where the model gives none.';
COMMENT ON COLUMN bi.resources.shrinkage IS 'Share of servers that are paid for and absent, from 0 to 1.';
COMMENT ON COLUMN bi.resources.discipline IS 'fcfs, shared or priority; NULL for a pure delay.';
COMMENT ON COLUMN bi.resources.waiting_room IS 'Places to wait in each queue; NULL where they are unlimited.';
COMMENT ON COLUMN bi.resources.patience IS 'Mean time after which a job that waits gives up, in seconds; NULL where none does.';

CREATE OR REPLACE VIEW bi.arrivals AS
SELECT n.name AS network, v.number AS version, a.flow, a.node, a.rate::float8,
       nullif(a.priority, 0) AS priority
FROM (
    SELECT f.version_id, f.name AS flow, a.node, a.rate, f.priority
    FROM headroom.arrivals a JOIN headroom.flows f ON (f.version_id, f.position) = (a.version_id, a.parent)
    UNION ALL
    SELECT version_id, name, path[1], rate, priority FROM headroom.flows WHERE cardinality(path) > 0
) a
JOIN headroom.versions v ON v.id = a.version_id
JOIN headroom.networks n ON n.id = v.network_id;
COMMENT ON COLUMN bi.arrivals.priority IS 'The flow''s priority, of which 1 goes first; NULL where it has none, and goes last.';

CREATE OR REPLACE VIEW bi.demands AS
SELECT n.name AS network, v.number AS version, d.name COLLATE "default" AS demand, d.from_site, d.to_site, d.rate::float8,
       nullif(array_to_string(d.path, ' -> '), '') AS path,
       nullif(d.priority, 0) AS priority
FROM headroom.demands d
JOIN headroom.versions v ON v.id = d.version_id
JOIN headroom.networks n ON n.id = v.network_id;
COMMENT ON COLUMN bi.demands.priority IS 'Its priority, of which 1 goes first; NULL where it has none, and goes last.';

CREATE OR REPLACE VIEW bi.design_resources AS
SELECT d.network, d.version, d.design_id, d.is_chosen, r.name AS resource, r.kind, r.position,
       r.rate::float8, r.servers, r.cost::float8, d.cost_unit, nullif(r.option, '') AS option,
       nullif(r.sized_by, '') AS sized_by, r.current_rate, r.current_servers, r.current_cost,
       r.replicas, r.current_replicas, nullif(r.current_option, '') AS current_option
FROM headroom.design_resources r JOIN bi.designs d USING (design_id);
COMMENT ON COLUMN bi.design_resources.servers IS 'Number of servers of each replica; NULL for a pure delay.';
COMMENT ON COLUMN bi.design_resources.replicas IS 'Number of replicas; NULL where the model has none, which is one copy.';
COMMENT ON COLUMN bi.design_resources.current_replicas IS 'Number of replicas today.';
COMMENT ON COLUMN bi.design_resources.current_option IS 'Name of the option that runs today, if any.';

CREATE OR REPLACE VIEW bi.design_queues AS
SELECT d.network, d.version, d.design_id, d.is_chosen, q.name AS queue, q.name, q.resource, q.scenario,
       q.arrival_rate, q.exit_rate, q.utilization, q.mean_jobs, q.mean_wait, q.mean_delay, q.accuracy,
       q.loss
FROM headroom.design_queues q JOIN bi.designs d USING (design_id);
COMMENT ON COLUMN bi.design_queues.arrival_rate IS 'Traffic offered to it, over all replicas: jobs a second for a node, bit/s for a link.';
COMMENT ON COLUMN bi.design_queues.loss IS 'Share of its jobs that are turned away or give up; NULL where it has endless room and patience.';

CREATE OR REPLACE VIEW bi.design_targets AS
SELECT d.network, d.version, d.design_id, d.is_chosen, t.target AS index, t.metric,
       nullif(m.percentile, 0) AS percentile, nullif(m.buffer, 0) AS buffer, t.scope, t.subject, t.scenario,
       t.upper_limit AS "limit", t.value, t.value / nullif(t.upper_limit, 0) AS share_of_limit, t.met, t.binding,
       t.shadow_price, t.accuracy, t.low, t.high, t.predicted,
       t.share_within
FROM headroom.design_targets t
JOIN bi.designs d USING (design_id)
JOIN headroom.designs own ON own.id = t.design_id
LEFT JOIN headroom.targets m ON (m.version_id, m.position) = (own.version_id, t.target);
COMMENT ON COLUMN bi.design_targets.metric IS 'delay, wait, jitter, overflow, utilization, loss or wait_probability.';
COMMENT ON COLUMN bi.design_targets.share_within IS 'For a percentile, the share of all jobs that are served within the limit: the service level.';
