-- Schedules that load their own measurements and wait for enough of them, and views
-- of targets and of what each choice changed.

-- +goose Up

-- A policy names no server and no token: those are the worker's own.
ALTER TABLE headroom.policies
    ADD min_samples integer  NOT NULL DEFAULT 0 CONSTRAINT policies_min_samples CHECK (min_samples >= 0),
    ADD query       text     NOT NULL DEFAULT '',
    ADD step        interval NOT NULL DEFAULT '0',
    ADD node_label  text     NOT NULL DEFAULT '',
    ADD flow_label  text     NOT NULL DEFAULT '',
    ADD from_label  text     NOT NULL DEFAULT '',
    ADD to_label    text     NOT NULL DEFAULT '',
    ADD CONSTRAINT policies_query_has_step CHECK (query = '' OR step > '0');

-- The time of the newest measurement that the run's query loaded.
ALTER TABLE headroom.runs ADD loaded_until timestamptz;

CREATE OR REPLACE VIEW bi.schedules AS
SELECT n.name AS network,
       s.cron,
       s.time_zone,
       extract(epoch FROM p.time_window)::double precision AS window_seconds,
       p.statistic,
       p.growth,
       p.min_saving,
       p.propose_only,
       p.verify,
       extract(epoch FROM p.time_limit)::double precision AS time_limit_seconds,
       s.next_run_at IS NULL AS is_paused,
       s.next_run_at,
       s.author,
       s.updated_at,
       p.min_samples,
       nullif(p.query, '') AS query,
       nullif(extract(epoch FROM p.step), 0)::double precision AS step_seconds
FROM headroom.schedules s
JOIN headroom.policies p ON p.id = s.policy_id
JOIN headroom.networks n ON n.id = s.network_id;
CALL headroom.describe_view('schedules', 'One row for each schedule. A network has at most one.',
    'min_samples', 'With fewer measurements of any source, a design that only saves money is proposed.',
    'query', 'The PromQL by which each run first loads measurements. NULL if there is none.',
    'step_seconds', 'The time between two measurements of that query.');

CREATE OR REPLACE VIEW bi.designs AS
SELECT n.name AS network, v.number AS version, d.id AS design_id,
       d.id = n.chosen_design_id AND n.chosen_design_id IS NOT NULL AS is_chosen, d.status, d.meets_targets, d.accuracy,
       d.cost::float8, d.lower_bound::float8, d.gap::float8, d.current_cost::float8, nullif(v.cost_unit, '') AS cost_unit,
       nullif(array_to_string(d.warnings, E'\n'), '') AS warnings, d.author, d.created_at,
       CASE WHEN EXISTS (SELECT FROM headroom.runs WHERE design_id = d.id) THEN 'run' ELSE 'command' END AS origin
FROM headroom.designs d
JOIN headroom.versions v ON v.id = d.version_id
JOIN headroom.networks n ON n.id = d.network_id;
COMMENT ON COLUMN bi.designs.origin IS 'run if a worker made it, else command.';

CREATE VIEW bi.targets AS
SELECT n.name AS network, v.number AS version, t.position AS index, t.metric, t.upper_limit::float8 AS "limit",
       nullif(t.percentile, 0) AS percentile, nullif(t.buffer, 0) AS buffer, t.per_busy_cycle,
       nullif(t.flow, '') AS flow, nullif(t.node, '') AS node, nullif(t.link, '') AS link,
       nullif(t.from_node, '') AS from_node, nullif(t.to_node, '') AS to_node, t.loop_free,
       nullif(array_to_string(t.scenarios, E'\n'), '') AS scenarios
FROM headroom.targets t
JOIN headroom.versions v ON v.id = t.version_id
JOIN headroom.networks n ON n.id = v.network_id;
CALL headroom.describe_view('targets',
    'One row for each target of a version, as the model states it. Without flow, node, link or from_node it is for all traffic.',
    'index', 'Place of the target in the model, from 0, as in bi.design_targets.',
    'metric', 'What is limited, by its key in the model, such as delay or utilization.',
    'limit', 'Upper limit: seconds for times, else from 0 to 1. The name needs quotes in SQL.',
    'percentile', 'Percentile of delay or wait that is limited; NULL for the mean.',
    'buffer', 'Number of jobs that counts as overflow; NULL for other metrics.',
    'per_busy_cycle', 'Whether overflow is that of the whole network before it next empties.',
    'flow', 'Pattern of the flows or demands that it applies to.',
    'node', 'Pattern of the nodes that it applies to.',
    'link', 'Pattern of the links that it applies to.',
    'from_node', 'Node at which its path starts.',
    'to_node', 'Node at which its path ends.',
    'loop_free', 'Whether only jobs that repeat no node on the path count.',
    'scenarios', 'Patterns of the scenarios that it holds in, one a line; NULL for all.');

-- Two solves of one problem agree to this precision, not to the last bit.
CREATE FUNCTION headroom.differ(a float8, b float8) RETURNS boolean LANGUAGE sql IMMUTABLE
    AS 'SELECT coalesce(abs(a - b) > 1e-9 * greatest(abs(a), abs(b)), a IS DISTINCT FROM b)';

CREATE VIEW bi.design_changes AS
SELECT n.name AS network, v.number AS version, c.id AS choice_id, c.chosen_at, c.design_id, c.previous_design_id,
       c.id = (SELECT max(id) FROM headroom.choices WHERE network_id = n.id) AS is_chosen,
       r.resource, r.kind, r.change,
       r.previous_rate, r.rate, r.previous_servers, r.servers, r.previous_replicas, r.replicas,
       r.previous_option, r.option, r.previous_cost, r.cost,
       nullif(previous_v.cost_unit, '') AS previous_cost_unit, nullif(v.cost_unit, '') AS cost_unit,
       CASE WHEN v.cost_unit = previous_v.cost_unit THEN coalesce(r.cost, 0) - coalesce(r.previous_cost, 0) END AS cost_change
FROM headroom.choices c
JOIN headroom.networks n ON n.id = c.network_id
JOIN headroom.designs d ON d.id = c.design_id
JOIN headroom.versions v ON v.id = d.version_id
JOIN headroom.designs previous_d ON previous_d.id = c.previous_design_id
JOIN headroom.versions previous_v ON previous_v.id = previous_d.version_id
CROSS JOIN LATERAL (
    SELECT name AS resource, kind,
           CASE WHEN before.rate IS NULL THEN 'added'
                WHEN after.rate IS NULL THEN 'removed'
                WHEN headroom.differ(before.rate, after.rate)
                     OR (before.servers, coalesce(before.replicas, 1), before.option)
                         IS DISTINCT FROM (after.servers, coalesce(after.replicas, 1), after.option) THEN 'resized'
                WHEN headroom.differ(before.cost, after.cost) OR v.cost_unit <> previous_v.cost_unit THEN 'repriced' END AS change,
           before.rate::float8 AS previous_rate, after.rate::float8, before.servers AS previous_servers, after.servers,
           before.replicas AS previous_replicas, after.replicas,
           nullif(before.option, '') AS previous_option, nullif(after.option, '') AS option,
           before.cost::float8 AS previous_cost, after.cost::float8
    FROM (SELECT * FROM headroom.design_resources WHERE design_id = c.previous_design_id) AS before
    FULL JOIN (SELECT * FROM headroom.design_resources WHERE design_id = c.design_id) AS after USING (name, kind)
    OFFSET 0 -- This keeps it one join for each choice, by index.
) r
WHERE r.change IS NOT NULL;
CALL headroom.describe_view('design_changes',
    'One row for each resource of a chosen design that differs from the design chosen before it, in size, option or price. A network''s first choice has none.',
    'choice_id', 'Id of the choice, as in bi.choices.',
    'chosen_at', 'When the choice was made.',
    'design_id', 'Id of the design that was chosen.',
    'previous_design_id', 'Id of the design that it replaced.',
    'is_chosen', 'Whether this is its network''s latest choice.',
    'resource', 'Name of the node or link.',
    'kind', 'node or link.',
    'change', 'added, removed, resized (another size or option) or repriced (the same, at another price).',
    'previous_rate', 'Rate of one server before; NULL, like the other previous figures, for a resource that was added.',
    'rate', 'Rate of one server; NULL, like the other figures, for a resource that was removed.',
    'previous_servers', 'Number of servers before.',
    'servers', 'Number of servers; NULL for a pure delay.',
    'previous_replicas', 'Number of replicas before.',
    'replicas', 'Number of replicas; NULL where the model has none, which is one copy.',
    'previous_option', 'Name of the option bought before, if any.',
    'option', 'Name of the option bought, if any.',
    'previous_cost', 'Cost of the resource before.',
    'cost', 'Cost of the resource.',
    'previous_cost_unit', 'The label of previous_cost.',
    'cost_change', 'cost less previous_cost, with 0 for one that is absent; NULL where their units differ.');
