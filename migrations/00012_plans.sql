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
       nullif(v.cost_unit, '') AS cost_unit
FROM headroom.design_holdings h
JOIN headroom.design_periods p ON (p.design_id, p.position) = (h.design_id, h.parent)
JOIN headroom.designs d ON d.id = h.design_id
JOIN headroom.versions v ON v.id = d.version_id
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
    'discounted_cost', 'The same, discounted. Its sum over a design is that design''s cost.');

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
