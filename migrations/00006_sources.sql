-- Sources that are not Poisson. A NULL scv is 1, or in a scenario the network's own.

-- +goose Up

ALTER TABLE headroom.arrivals ADD scv headroom.quantity;
ALTER TABLE headroom.flows ADD scv headroom.quantity;
ALTER TABLE headroom.demands ADD scv headroom.quantity;
ALTER TABLE headroom.scenario_sources ADD scv headroom.quantity;
ALTER TABLE headroom.scenario_demands ADD scv headroom.quantity;
ALTER TABLE headroom.matrix_demands ADD scv headroom.quantity;
ALTER TABLE headroom.design_sources ADD scv headroom.quantity;
ALTER TABLE headroom.design_demands ADD scv headroom.quantity;
