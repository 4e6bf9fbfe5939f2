-- Optional links, chosen weights, shared risks and failures of sites. Each default is
-- what earlier versions and designs meant.

-- +goose Up

ALTER TABLE headroom.versions ADD optimize_weights boolean NOT NULL DEFAULT false;
ALTER TABLE headroom.resources
    ADD optional        boolean NOT NULL DEFAULT false,
    ADD risks           text[],
    ADD one_module_kind boolean NOT NULL DEFAULT false;
ALTER TABLE headroom.scenarios
    ADD each_site boolean NOT NULL DEFAULT false,
    ADD each_risk boolean NOT NULL DEFAULT false;

-- These are NULL in a design that chose neither links nor weights.
ALTER TABLE headroom.designs
    ADD routing_candidates bigint,
    ADD today_routing_cost headroom.quantity,
    ADD all_links_cost     headroom.quantity;
ALTER TABLE headroom.design_resources
    ADD built        boolean,
    ADD weight       double precision,
    ADD built_today  boolean,
    ADD weight_today double precision;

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
               WHEN 'd' THEN 86400 WHEN 'week' THEN 604800 ELSE 1 END
           ELSE CASE v.bandwidth_unit
               WHEN 'bps' THEN 1 WHEN 'kbps' THEN 1e-3 WHEN 'Gbps' THEN 1e-9 WHEN 'Tbps' THEN 1e-12 ELSE 1e-6 END
       END::float8 ^ coalesce(nullif(r.cost_exponent::float8, 0), 1) AS cost_per_rate,
       coalesce(nullif(r.cost_exponent::float8, 0), 1) AS cost_exponent, nullif(v.cost_unit, '') AS cost_unit,
       CASE WHEN r.replicas_may_be_idle THEN 0 ELSE greatest(r.min_replicas, 1) END AS min_replicas,
       greatest(r.min_replicas, r.max_replicas, 1) AS max_replicas, r.shrinkage,
       CASE WHEN NOT r.infinite_servers THEN coalesce(nullif(r.discipline, ''), 'fcfs') END AS discipline,
       r.waiting_room, nullif(r.patience, 0) AS patience,
       CASE WHEN r.kind = 'link' THEN r.optional END AS optional, nullif(array_to_string(r.risks, E'\n'), '') AS risks,
       CASE WHEN r.kind = 'link' THEN NOT r.one_module_kind END AS mix_modules
FROM headroom.resources r
JOIN headroom.versions v ON v.id = r.version_id
JOIN headroom.networks n ON n.id = v.network_id;
COMMENT ON COLUMN bi.resources.optional IS 'Whether a design may leave the link out; NULL for a node.';
COMMENT ON COLUMN bi.resources.risks IS 'Ducts or cards that the link shares with others, one a line; NULL if none.';
COMMENT ON COLUMN bi.resources.mix_modules IS 'Whether the link may have modules of several kinds; NULL for a node.';

CREATE OR REPLACE VIEW bi.designs AS
SELECT n.name AS network, v.number AS version, d.id AS design_id,
       d.id = n.chosen_design_id AND n.chosen_design_id IS NOT NULL AS is_chosen, d.status, d.meets_targets, d.accuracy,
       d.cost::float8, d.lower_bound::float8, d.gap::float8, d.current_cost::float8, nullif(v.cost_unit, '') AS cost_unit,
       nullif(array_to_string(d.warnings, E'\n'), '') AS warnings, d.author, d.created_at,
       CASE WHEN EXISTS (SELECT FROM headroom.runs WHERE design_id = d.id) THEN 'run' ELSE 'command' END AS origin,
       d.today_routing_cost::float8, d.all_links_cost::float8
FROM headroom.designs d
JOIN headroom.versions v ON v.id = d.version_id
JOIN headroom.networks n ON n.id = d.network_id;
COMMENT ON COLUMN bi.designs.today_routing_cost IS 'Where links or weights were chosen, the cost of sizing today''s links at the model''s own weights; NULL where those have no design.';
COMMENT ON COLUMN bi.designs.all_links_cost IS 'The same for all the links.';

CREATE OR REPLACE VIEW bi.design_resources AS
SELECT d.network, d.version, d.design_id, d.is_chosen, r.name AS resource, r.kind, r.position,
       r.rate::float8, r.servers, r.cost::float8, d.cost_unit, nullif(r.option, '') AS option,
       nullif(r.sized_by, '') AS sized_by, r.current_rate, r.current_servers, r.current_cost,
       r.replicas, r.current_replicas, nullif(r.current_option, '') AS current_option,
       r.built, r.weight, r.built_today, r.weight_today
FROM headroom.design_resources r JOIN bi.designs d USING (design_id);
COMMENT ON COLUMN bi.design_resources.built IS 'Whether the design has the link; NULL for a node, and where neither links nor weights were chosen.';
COMMENT ON COLUMN bi.design_resources.weight IS 'The link''s weight in the design; NULL also where it is not built, or routes go by latency.';
COMMENT ON COLUMN bi.design_resources.built_today IS 'Whether today''s network has the link.';
COMMENT ON COLUMN bi.design_resources.weight_today IS 'Its weight today.';

CREATE OR REPLACE VIEW bi.design_changes AS
SELECT n.name AS network, v.number AS version, c.id AS choice_id, c.chosen_at, c.design_id, c.previous_design_id,
       c.id = (SELECT max(id) FROM headroom.choices WHERE network_id = n.id) AS is_chosen,
       r.resource, r.kind, r.change,
       r.previous_rate, r.rate, r.previous_servers, r.servers, r.previous_replicas, r.replicas,
       r.previous_option, r.option, r.previous_cost, r.cost,
       nullif(previous_v.cost_unit, '') AS previous_cost_unit, nullif(v.cost_unit, '') AS cost_unit,
       CASE WHEN v.cost_unit = previous_v.cost_unit THEN coalesce(r.cost, 0) - coalesce(r.previous_cost, 0) END AS cost_change,
       r.previous_built, r.built, r.previous_weight, r.weight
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
                WHEN headroom.differ(before.cost, after.cost) OR v.cost_unit <> previous_v.cost_unit THEN 'repriced'
                WHEN before.weight <> after.weight THEN 'reweighted' END AS change,
           before.rate::float8 AS previous_rate, after.rate::float8, before.servers AS previous_servers, after.servers,
           before.replicas AS previous_replicas, after.replicas,
           nullif(before.option, '') AS previous_option, nullif(after.option, '') AS option,
           before.cost::float8 AS previous_cost, after.cost::float8,
           before.built AS previous_built, after.built, before.weight AS previous_weight, after.weight
    FROM (SELECT * FROM headroom.design_resources WHERE design_id = c.previous_design_id) AS before
    FULL JOIN (SELECT * FROM headroom.design_resources WHERE design_id = c.design_id) AS after USING (name, kind)
    OFFSET 0 -- This keeps it one join for each choice, by index.
) r
WHERE r.change IS NOT NULL;
COMMENT ON VIEW bi.design_changes IS 'One row for each resource of a chosen design that differs from the design chosen before it, in size, option, price or weight. A network''s first choice has none.';
COMMENT ON COLUMN bi.design_changes.change IS 'added, removed, resized (another size or option), repriced (the same, at another price) or reweighted (only its weight differs).';
COMMENT ON COLUMN bi.design_changes.previous_built IS 'Whether the link was built before, as in bi.design_resources.';
COMMENT ON COLUMN bi.design_changes.built IS 'Whether the link is built.';
COMMENT ON COLUMN bi.design_changes.previous_weight IS 'The link''s weight before, as in bi.design_resources.';
COMMENT ON COLUMN bi.design_changes.weight IS 'The link''s weight.';
