-- Logs: the times and work of their jobs, and nothing else of their files.

-- +goose Up

-- A log is stored once, whatever versions and sources have it. Package internal/logs
-- has the layout of its data, which is compressed already.
CREATE TABLE headroom.logs (
    digest   bytea CONSTRAINT logs_key PRIMARY KEY,
    jobs     integer NOT NULL CONSTRAINT log_has_jobs CHECK (jobs > 0),
    first_at timestamptz NOT NULL,
    last_at  timestamptz NOT NULL,
    data     bytea NOT NULL
);
ALTER TABLE headroom.logs ALTER data SET STORAGE EXTERNAL;

-- node is empty for a demand. work_nodes names the nodes of the log's columns, in their order.
CREATE TABLE headroom.source_logs (
    version_id bigint NOT NULL CONSTRAINT source_log_has_version REFERENCES headroom.versions,
    position   integer NOT NULL,
    flow       text NOT NULL,
    node       text NOT NULL,
    digest     bytea NOT NULL CONSTRAINT source_has_log REFERENCES headroom.logs,
    work_nodes text[] NOT NULL,
    CONSTRAINT source_logs_key PRIMARY KEY (version_id, position)
);

CREATE TABLE headroom.design_replays (
    design_id      bigint NOT NULL CONSTRAINT replay_has_design REFERENCES headroom.designs,
    position       integer NOT NULL CONSTRAINT one_replay_a_design CHECK (position = 0),
    jobs           bigint NOT NULL,
    start_ns       bigint NOT NULL,
    end_ns         bigint NOT NULL,
    replays        integer NOT NULL,
    spread_seconds headroom.quantity NOT NULL,
    poisson_cost   headroom.quantity,
    half_costs     double precision[],
    step           headroom.quantity NOT NULL,
    arrivals       integer[],
    mean_delays    double precision[],
    max_delays     double precision[],
    CONSTRAINT design_replays_key PRIMARY KEY (design_id, position)
);

CALL headroom.make_immutable('logs', 'source_logs', 'design_replays');

CREATE VIEW bi.logs AS
SELECT n.name AS network, v.number AS version, s.flow, nullif(s.node, '') AS node, l.jobs, l.first_at, l.last_at,
       nullif(array_to_string(s.work_nodes, E'\n'), '') AS work_nodes
FROM headroom.source_logs s
JOIN headroom.logs l ON l.digest = s.digest
JOIN headroom.versions v ON v.id = s.version_id
JOIN headroom.networks n ON n.id = v.network_id;
CALL headroom.describe_view('logs', 'One row for each source of a version that has a log. Its mean rate is in bi.arrivals or bi.demands.',
    'flow', 'Name of the flow or demand.',
    'node', 'Node at which the jobs enter; NULL for a demand.',
    'jobs', 'Rows of the log that count.',
    'first_at', 'Its first arrival. Offsets count from 1970.',
    'last_at', 'Its last arrival.',
    'work_nodes', 'Nodes whose work it gives, one a line; NULL if none.');

CREATE VIEW bi.design_replays AS
SELECT n.name AS network, v.number AS version, d.id AS design_id,
       d.id = n.chosen_design_id AND n.chosen_design_id IS NOT NULL AS is_chosen,
       r.jobs, to_timestamp(r.start_ns / 1e9) AS first_at, to_timestamp(r.end_ns / 1e9) AS last_at, r.replays,
       d.cost::float8, r.poisson_cost::float8, r.half_costs[1] AS first_half_cost, r.half_costs[2] AS second_half_cost,
       nullif(v.cost_unit, '') AS cost_unit
FROM headroom.design_replays r
JOIN headroom.designs d ON d.id = r.design_id
JOIN headroom.versions v ON v.id = d.version_id
JOIN headroom.networks n ON n.id = d.network_id;
CALL headroom.describe_view('design_replays', 'One row for each design that was sized on logs.',
    'jobs', 'Jobs in all the logs.',
    'first_at', 'Start of their span.',
    'last_at', 'End of their span.',
    'replays', 'Number of replays that the figures are means over.',
    'cost', 'Cost of the design.',
    'poisson_cost', 'Cost of a design for Poisson traffic of the same mean rates; NULL if none was found.',
    'first_half_cost', 'Cost of a design for the first half of the span; NULL if none was found.',
    'second_half_cost', 'The same for the second half.');

-- +goose StatementBegin
DO $$
DECLARE
    listed record;
BEGIN
    FOR listed IN
        SELECT c.oid::regclass AS view, d.description FROM pg_description d
        JOIN pg_class c ON c.oid = d.objoid AND c.relnamespace = 'bi'::regnamespace
        JOIN pg_attribute a ON (a.attrelid, a.attnum) = (d.objoid, d.objsubid) AND a.attname = 'accuracy'
    LOOP
        EXECUTE format('COMMENT ON COLUMN %s.accuracy IS %L', listed.view, replace(listed.description, 'simulated or', 'simulated, replayed or'));
    END LOOP;
END $$;
-- +goose StatementEnd
