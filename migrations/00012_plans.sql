-- Plans over periods, budgets and room to grow. `position` and `parent` are as in the
-- other tables of a version or a design.

-- +goose Up

CREATE TABLE headroom.plans (
    version_id bigint NOT NULL CONSTRAINT plan_has_version REFERENCES headroom.versions,
    position   integer NOT NULL CONSTRAINT one_plan_a_version CHECK (position = 0),
    keep       boolean NOT NULL,
    price_per  headroom.quantity NOT NULL,
    discount   headroom.quantity NOT NULL,
    CONSTRAINT plans_key PRIMARY KEY (version_id)
);

CREATE TABLE headroom.periods (
    version_id bigint NOT NULL CONSTRAINT period_has_plan REFERENCES headroom.plans,
    position   integer NOT NULL,
    name       text NOT NULL,
    start_at   timestamptz,
    end_at     timestamptz,
    scale      headroom.quantity NOT NULL,
    CONSTRAINT periods_key PRIMARY KEY (version_id, position)
);

CREATE TABLE headroom.period_sources (
    LIKE headroom.scenario_sources INCLUDING DEFAULTS,
    CONSTRAINT period_sources_key PRIMARY KEY (version_id, position),
    CONSTRAINT source_has_period FOREIGN KEY (version_id, parent) REFERENCES headroom.periods
);

CREATE TABLE headroom.period_demands (
    LIKE headroom.scenario_demands INCLUDING DEFAULTS,
    CONSTRAINT period_demands_key PRIMARY KEY (version_id, position),
    CONSTRAINT demand_has_period FOREIGN KEY (version_id, parent) REFERENCES headroom.periods
);

-- flow is empty where the time is that of all flows.
CREATE TABLE headroom.period_service_times (
    version_id   bigint NOT NULL,
    position     integer NOT NULL,
    parent       integer NOT NULL,
    node         text NOT NULL,
    flow         text NOT NULL,
    service_time headroom.quantity NOT NULL,
    CONSTRAINT period_service_times_key PRIMARY KEY (version_id, position),
    CONSTRAINT service_time_has_period FOREIGN KEY (version_id, parent) REFERENCES headroom.periods
);

ALTER TABLE headroom.designs
    ADD peak_period   text NOT NULL DEFAULT '',
    ADD carried_over  boolean NOT NULL DEFAULT false,
    ADD stepwise_cost headroom.finite,
    ADD budget        headroom.finite;
ALTER TABLE headroom.design_targets ADD period text NOT NULL DEFAULT '';

CREATE TABLE headroom.design_growth (
    design_id bigint NOT NULL CONSTRAINT growth_has_design REFERENCES headroom.designs,
    position  integer NOT NULL CONSTRAINT one_growth_a_design CHECK (position = 0),
    factor    headroom.quantity,
    target    integer,
    subject   text NOT NULL,
    scenario  text NOT NULL,
    period    text NOT NULL,
    accuracy  text NOT NULL,
    CONSTRAINT design_growth_key PRIMARY KEY (design_id)
);

CREATE TABLE headroom.design_periods (
    design_id bigint NOT NULL CONSTRAINT period_has_design REFERENCES headroom.designs,
    position  integer NOT NULL,
    name      text NOT NULL,
    start_at  timestamptz,
    end_at    timestamptz,
    status    text NOT NULL,
    cost      headroom.finite,
    CONSTRAINT design_periods_key PRIMARY KEY (design_id, position)
);

-- These two have the columns of the tables that they are like, and gain any that those gain.
CREATE TABLE headroom.design_period_targets (
    LIKE headroom.design_targets INCLUDING DEFAULTS,
    parent integer NOT NULL,
    CONSTRAINT design_period_targets_key PRIMARY KEY (design_id, position),
    CONSTRAINT target_has_period FOREIGN KEY (design_id, parent) REFERENCES headroom.design_periods
);

CREATE TABLE headroom.design_holdings (
    LIKE headroom.design_resources INCLUDING DEFAULTS,
    parent       integer NOT NULL,
    paid         headroom.finite NOT NULL,
    arrival_rate double precision NOT NULL,
    utilization  double precision,
    CONSTRAINT design_holdings_key PRIMARY KEY (design_id, position),
    CONSTRAINT holding_has_period FOREIGN KEY (design_id, parent) REFERENCES headroom.design_periods
);

CREATE TABLE headroom.design_held_modules (
    LIKE headroom.design_modules,
    CONSTRAINT design_held_modules_key PRIMARY KEY (design_id, position),
    CONSTRAINT held_module_has_holding FOREIGN KEY (design_id, parent) REFERENCES headroom.design_holdings
);
CREATE INDEX held_modules_by_holding ON headroom.design_held_modules (design_id, parent);

CREATE TABLE headroom.design_added_modules (
    LIKE headroom.design_modules,
    CONSTRAINT design_added_modules_key PRIMARY KEY (design_id, position),
    CONSTRAINT added_module_has_holding FOREIGN KEY (design_id, parent) REFERENCES headroom.design_holdings
);
CREATE INDEX added_modules_by_holding ON headroom.design_added_modules (design_id, parent);

CALL headroom.make_immutable('plans', 'periods', 'period_sources', 'period_demands', 'period_service_times', 'design_growth',
    'design_periods', 'design_period_targets', 'design_holdings', 'design_held_modules', 'design_added_modules');

-- Versions, with the unit of a design's total as their cost_unit. A plan adds up what its
-- periods pay, so prices in EUR/h make a total in EUR.
CREATE VIEW headroom.version_totals AS
SELECT v.id, v.network_id, v.number, v.description, v.message, v.created_at, v.cost_unit AS price_unit,
       CASE WHEN EXISTS (SELECT FROM headroom.plans WHERE version_id = v.id)
            THEN regexp_replace(v.cost_unit, '\s*(/|\mper\M).*', '', 'i') ELSE v.cost_unit END AS cost_unit
FROM headroom.versions v;

CREATE OR REPLACE VIEW bi.networks AS
SELECT n.name AS network, latest.number AS latest_version, n.chosen_design_id, v.number AS chosen_version,
       d.cost::float8, nullif(coalesce(v.cost_unit, latest.cost_unit), '') AS cost_unit,
       nullif(latest.description, '') AS description, n.created_at, latest.created_at AS updated_at
FROM headroom.networks n
CROSS JOIN LATERAL (SELECT number, cost_unit, description, created_at FROM headroom.version_totals
                    WHERE network_id = n.id ORDER BY number DESC LIMIT 1) latest
LEFT JOIN headroom.designs d ON d.id = n.chosen_design_id
LEFT JOIN headroom.version_totals v ON v.id = d.version_id;

CREATE OR REPLACE VIEW bi.designs AS
SELECT n.name AS network, v.number AS version, d.id AS design_id,
       d.id = n.chosen_design_id AND n.chosen_design_id IS NOT NULL AS is_chosen, d.status, d.meets_targets, d.accuracy,
       d.cost::float8, d.lower_bound::float8, d.gap::float8, d.current_cost::float8, nullif(v.cost_unit, '') AS cost_unit,
       nullif(array_to_string(d.warnings, E'\n'), '') AS warnings, d.author, d.created_at,
       CASE WHEN EXISTS (SELECT FROM headroom.runs WHERE design_id = d.id) THEN 'run' ELSE 'command' END AS origin,
       d.today_routing_cost::float8, d.all_links_cost::float8
FROM headroom.designs d
JOIN headroom.version_totals v ON v.id = d.version_id
JOIN headroom.networks n ON n.id = d.network_id;

CREATE OR REPLACE VIEW bi.choices AS
SELECT n.name AS network, v.number AS version, c.id AS choice_id, c.design_id, d.cost::float8,
       c.previous_design_id, previous.cost::float8 AS previous_cost, nullif(v.cost_unit, '') AS cost_unit,
       c.author, c.reason, c.chosen_at
FROM headroom.choices c
JOIN headroom.networks n ON n.id = c.network_id
JOIN headroom.designs d ON d.id = c.design_id
JOIN headroom.version_totals v ON v.id = d.version_id
LEFT JOIN headroom.designs previous ON previous.id = c.previous_design_id;

CREATE OR REPLACE VIEW bi.runs AS
SELECT r.id AS run_id,
       n.name AS network,
       v.number AS version,
       r.trigger,
       r.state,
       r.outcome,
       r.reason,
       r.design_id,
       d.cost::float8,
       r.previous_design_id,
       r.previous_cost,
       nullif(v.cost_unit, '') AS cost_unit,
       r.error,
       nullif(array_to_string(r.warnings, E'\n'), '') AS warnings,
       p.statistic,
       p.growth,
       r.measured_from,
       r.measured_to,
       r.attempts,
       r.worker,
       r.author,
       r.tick_at,
       r.queued_at,
       r.started_at,
       r.retry_at,
       r.finished_at,
       extract(epoch FROM r.finished_at - r.started_at)::double precision AS duration_seconds
FROM headroom.runs r
JOIN headroom.networks n ON n.id = r.network_id
LEFT JOIN headroom.version_totals v ON v.id = r.version_id
LEFT JOIN headroom.policies p ON p.id = r.policy_id
LEFT JOIN headroom.designs d ON d.id = r.design_id;
COMMENT ON COLUMN bi.networks.cost_unit IS 'The model''s label for costs, such as USD/month, or USD for a plan''s total; NULL if it has none.';
COMMENT ON COLUMN bi.designs.cost_unit IS 'The model''s label for costs, such as USD/month, or USD for a plan''s total; NULL if it has none.';
COMMENT ON COLUMN bi.choices.cost_unit IS 'The model''s label for costs, such as USD/month, or USD for a plan''s total; NULL if it has none.';
COMMENT ON COLUMN bi.runs.cost_unit IS 'The model''s label for costs, such as USD/month, or USD for a plan''s total; NULL if it has none.';

-- These two hold prices, and so keep the model's own unit.
CREATE OR REPLACE VIEW bi.design_resources AS
SELECT n.name AS network, v.number AS version, d.id AS design_id,
       d.id = n.chosen_design_id AND n.chosen_design_id IS NOT NULL AS is_chosen,
       r.name AS resource, r.kind, r.position,
       r.rate::float8, r.servers, r.cost::float8, nullif(v.cost_unit, '') AS cost_unit, nullif(r.option, '') AS option,
       nullif(r.sized_by, '') AS sized_by, r.current_rate, r.current_servers, r.current_cost,
       r.replicas, r.current_replicas, nullif(r.current_option, '') AS current_option,
       r.built, r.weight, r.built_today, r.weight_today
FROM headroom.design_resources r
JOIN headroom.designs d ON d.id = r.design_id
JOIN headroom.versions v ON v.id = d.version_id
JOIN headroom.networks n ON n.id = d.network_id;

CREATE OR REPLACE VIEW bi.design_modules AS
SELECT n.name AS network, v.number AS version, d.id AS design_id,
       d.id = n.chosen_design_id AND n.chosen_design_id IS NOT NULL AS is_chosen,
       r.name AS resource, m.name AS module, m.count,
       m.rate::float8 AS rate_each, m.cost::float8 AS cost_each, nullif(v.cost_unit, '') AS cost_unit
FROM headroom.design_modules m
JOIN headroom.design_resources r ON (r.design_id, r.position) = (m.design_id, m.parent)
JOIN headroom.designs d ON d.id = m.design_id
JOIN headroom.versions v ON v.id = d.version_id
JOIN headroom.networks n ON n.id = d.network_id;

CREATE VIEW bi.design_periods AS
SELECT n.name AS network, v.number AS version, d.id AS design_id,
       d.id = n.chosen_design_id AND n.chosen_design_id IS NOT NULL AS is_chosen,
       p.name AS period, p.position AS period_position, p.start_at, p.end_at, p.status,
       h.name AS resource, h.kind, h.rate::float8, h.servers, coalesce(h.replicas, 1) AS replicas, nullif(h.option, '') AS option,
       (SELECT string_agg(m.count || ' x ' || m.name, ' + ' ORDER BY m.position) FROM headroom.design_held_modules m
        WHERE (m.design_id, m.parent) = (h.design_id, h.position)) AS modules,
       (SELECT string_agg(m.count || ' x ' || m.name, ' + ' ORDER BY m.position) FROM headroom.design_added_modules m
        WHERE (m.design_id, m.parent) = (h.design_id, h.position)) AS added_modules,
       h.arrival_rate, h.utilization, h.cost::float8 AS price, h.paid::float8 AS cost,
       h.paid * exp(greatest(-p.position * ln(1 + coalesce(plan.discount::float8, 0)), -300)) AS discounted_cost,
       nullif(v.cost_unit, '') AS cost_unit, nullif(v.price_unit, '') AS price_unit
FROM headroom.design_holdings h
JOIN headroom.design_periods p ON (p.design_id, p.position) = (h.design_id, h.parent)
JOIN headroom.designs d ON d.id = h.design_id
JOIN headroom.version_totals v ON v.id = d.version_id
JOIN headroom.networks n ON n.id = d.network_id
LEFT JOIN headroom.plans plan ON plan.version_id = v.id;
CALL headroom.describe_view('design_periods', 'One row for each period and resource of a plan. A period without a design has none.',
    'period', 'Name of the period.',
    'period_position', 'Its place in the plan, from 0.',
    'start_at', 'When it starts; NULL unless periods are timed.',
    'end_at', 'When it ends.',
    'status', 'The period''s verdict.',
    'resource', 'Name of the node or link.',
    'kind', 'node or link.',
    'rate', 'Rate of one server that is held: jobs a second for a node, bit/s for a link.',
    'servers', 'Servers of each replica; NULL for a pure delay.',
    'replicas', 'Number of replicas; 1 where the model gives none.',
    'option', 'Option that is held; NULL if none.',
    'modules', 'Modules that are held; NULL if none.',
    'added_modules', 'Modules that the period buys, in a plan that keeps them; NULL if none.',
    'arrival_rate', 'Traffic at its busiest queue and scenario, in the unit of rate.',
    'utilization', 'Utilization there, from 0 to 1.',
    'price', 'Price of all that is held.',
    'cost', 'What the period pays for the resource, undiscounted.',
    'discounted_cost', 'The same, discounted. Its sum over a design is that design''s cost.',
    'cost_unit', 'The label of cost and discounted_cost, such as EUR; NULL if the model has none.',
    'price_unit', 'The label of price, such as EUR/h.');

CREATE VIEW bi.design_budgets AS
SELECT n.name AS network, v.number AS version, d.id AS design_id,
       d.id = n.chosen_design_id AND n.chosen_design_id IS NOT NULL AS is_chosen,
       d.budget::float8, d.cost::float8, nullif(v.cost_unit, '') AS cost_unit,
       g.factor::float8 AS growth_factor, g.target, nullif(g.subject, '') AS subject, nullif(g.scenario, '') AS scenario
FROM headroom.designs d
JOIN headroom.design_growth g ON g.design_id = d.id
JOIN headroom.versions v ON v.id = d.version_id
JOIN headroom.networks n ON n.id = d.network_id
WHERE d.budget IS NOT NULL;
CALL headroom.describe_view('design_budgets', 'One row for each design that was made for a budget.',
    'budget', 'The most that it could cost.',
    'cost', 'Cost of the design.',
    'growth_factor', 'The most by which all traffic can be multiplied before a target is missed; NULL if there is no limit.',
    'target', 'Index of the target that goes first; NULL where stability or max_utilization does.',
    'subject', 'The flow or queue at which it does.',
    'scenario', 'The scenario in which it does.');
