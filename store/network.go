package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/headroom/headroom/internal/text/suggest"
)

// Network sums up the versions and designs stored under one name.
type Network struct {
	Name          string `json:"name"`
	LatestVersion int    `json:"latest_version"`
	Designs       int    `json:"designs"`
	// ChosenDesignID, and the version and cost of that design, are nil until a
	// design meets its targets.
	ChosenDesignID *int64   `json:"chosen_design_id"`
	ChosenVersion  *int     `json:"chosen_version"`
	Cost           *float64 `json:"cost"`
	CostUnit       string   `json:"cost_unit"`
	// UpdatedAt is the time of the latest version.
	UpdatedAt time.Time `json:"updated_at"`
}

// Networks lists the stored networks by name.
func (s *Store) Networks(ctx context.Context) ([]Network, error) {
	networks, err := collect[Network](ctx, s.pool, `
		SELECT n.name, latest.number, (SELECT count(*) FROM headroom.designs WHERE network_id = n.id),
		       d.id, v.number, d.cost, coalesce(v.cost_unit, latest.cost_unit), latest.created_at
		FROM headroom.networks n
		CROSS JOIN LATERAL (SELECT * FROM headroom.version_totals WHERE network_id = n.id ORDER BY number DESC LIMIT 1) latest
		LEFT JOIN headroom.designs d ON d.id = n.chosen_design_id
		LEFT JOIN headroom.version_totals v ON v.id = d.version_id
		ORDER BY n.name`)
	return networks, s.explain(err)
}

// History is all that has been stored under one name, the oldest first.
type History struct {
	Versions []Version `json:"versions"`
	Designs  []Design  `json:"designs"`
	Choices  []Choice  `json:"choices"`
}

// History returns a network's versions, designs and choices, as of one moment.
func (s *Store) History(ctx context.Context, name string) (History, error) {
	var h History
	snapshot := pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}
	err := pgx.BeginTxFunc(ctx, s.pool, snapshot, func(tx pgx.Tx) error {
		id, err := findNetwork(ctx, tx, name)
		if err != nil {
			return err
		}
		if h.Versions, err = collect[Version](ctx, tx, selectVersions+`WHERE n.id = $1 ORDER BY v.number`, id); err != nil {
			return err
		}
		if h.Designs, err = collect[Design](ctx, tx, selectDesigns+`WHERE n.id = $1 ORDER BY d.id`, id); err != nil {
			return err
		}
		h.Choices, err = collect[Choice](ctx, tx, selectChoices+`WHERE c.network_id = $1 ORDER BY c.id`, id)
		return err
	})
	return h, s.explain(err)
}

// network is a locked row of headroom.networks.
type network struct {
	id     int64
	chosen *int64
}

// lockNetwork makes others wait, until the transaction ends, before they add a
// version to the network or change its chosen design.
func lockNetwork(ctx context.Context, tx pgx.Tx, name string) (network, error) {
	var n network
	err := tx.QueryRow(ctx, `SELECT id, chosen_design_id FROM headroom.networks WHERE name = $1 FOR NO KEY UPDATE`, name).
		Scan(&n.id, &n.chosen)
	if errors.Is(err, pgx.ErrNoRows) {
		err = unknownNetwork(ctx, tx, name)
	}
	return n, err
}

func findNetwork(ctx context.Context, q querier, name string) (id int64, err error) {
	err = q.QueryRow(ctx, `SELECT id FROM headroom.networks WHERE name = $1`, name).Scan(&id)
	if errors.Is(err, pgx.ErrNoRows) {
		err = unknownNetwork(ctx, q, name)
	}
	return id, err
}

func unknownNetwork(ctx context.Context, q querier, name string) error {
	var known []string
	if err := q.QueryRow(ctx, `SELECT array_agg(name ORDER BY name) FROM headroom.networks`).Scan(&known); err != nil {
		return err
	}
	remedy := "`headroom list` shows those that are"
	if nearest := suggest.Nearest(name, known); nearest != "" {
		remedy = fmt.Sprintf("did you mean %q?", nearest)
	}
	return notFound(fmt.Sprintf("no network named %q is stored", name), remedy)
}
