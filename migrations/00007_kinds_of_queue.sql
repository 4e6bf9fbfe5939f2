-- Replicas, disciplines, priorities, waiting rooms, patience and lost capacity. Each
-- default is what earlier versions and designs meant.

-- +goose Up

ALTER TABLE headroom.resources
    ADD servers_may_be_idle  boolean NOT NULL DEFAULT false,
    ADD min_replicas         integer NOT NULL DEFAULT 0,
    ADD max_replicas         integer NOT NULL DEFAULT 0,
    ADD replicas_may_be_idle boolean NOT NULL DEFAULT false,
    ADD shrinkage            double precision NOT NULL DEFAULT 0 CONSTRAINT shrinkage_is_fraction CHECK (shrinkage >= 0 AND shrinkage < 1),
    ADD discipline           text NOT NULL DEFAULT '',
    ADD waiting_room         integer,
    ADD patience             double precision NOT NULL DEFAULT 0 CONSTRAINT patience_is_quantity CHECK (patience >= 0 AND patience < 'Infinity'),
    ADD current_replicas     integer,
    ADD current_option       text;

ALTER TABLE headroom.flows            ADD priority integer NOT NULL DEFAULT 0;
ALTER TABLE headroom.demands          ADD priority integer NOT NULL DEFAULT 0;
ALTER TABLE headroom.scenario_demands ADD priority integer NOT NULL DEFAULT 0;
ALTER TABLE headroom.matrix_demands   ADD priority integer NOT NULL DEFAULT 0;
ALTER TABLE headroom.design_demands   ADD priority integer NOT NULL DEFAULT 0;
ALTER TABLE headroom.flow_work        ADD visit    integer NOT NULL DEFAULT 0;

CREATE TABLE headroom.scenario_outages (
    version_id bigint NOT NULL,
    position   integer NOT NULL,
    parent     integer NOT NULL,
    pattern    text NOT NULL,
    count      integer NOT NULL,
    share      headroom.quantity NOT NULL,
    CONSTRAINT scenario_outages_key PRIMARY KEY (version_id, position),
    CONSTRAINT outage_has_scenario FOREIGN KEY (version_id, parent) REFERENCES headroom.scenarios
);
CALL headroom.make_immutable('scenario_outages');

ALTER TABLE headroom.design_resources
    ADD replicas         integer,
    ADD current_replicas integer,
    ADD current_option   text;
ALTER TABLE headroom.design_queues  ADD loss         double precision;
ALTER TABLE headroom.design_targets ADD share_within double precision;
