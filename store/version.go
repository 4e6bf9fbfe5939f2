package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/headroom/headroom/model"
)

// Version describes one stored model.
type Version struct {
	Network string `json:"network"`
	// Number counts a network's versions from 1.
	Number    int       `json:"version"`
	Author    string    `json:"author"`
	Message   string    `json:"message"`
	CreatedAt time.Time `json:"created_at"`
}

const selectVersions = `
	SELECT n.name, v.number, v.author, v.message, v.created_at
	FROM headroom.versions v JOIN headroom.networks n ON n.id = v.network_id `

// SaveVersion stores a valid model as the next version of the network that it
// names. Where it means the same as the latest version, that one is returned and
// created is false.
func (s *Store) SaveVersion(ctx context.Context, n *model.Network, author, message string) (v Version, created bool, err error) {
	err = s.transact(ctx, func(tx pgx.Tx) error {
		v, created, err = insertVersion(ctx, tx, n, author, message)
		return err
	})
	if err != nil {
		return Version{}, false, err
	}
	return v, created, nil
}

func insertVersion(ctx context.Context, tx pgx.Tx, n *model.Network, author, message string) (Version, bool, error) {
	if n == nil || n.Name == "" {
		return Version{}, false, model.Problems{{Place: "name", Cause: "a model needs a name to be stored", Remedy: "give it one"}}
	}
	if err := n.Validate(); err != nil {
		return Version{}, false, err
	}
	return insertModel(ctx, tx, n, author, message)
}

// insertModel is insertVersion for a model that has been validated.
func insertModel(ctx context.Context, tx pgx.Tx, n *model.Network, author, message string) (Version, bool, error) {
	hash := fingerprint(n)
	if _, err := tx.Exec(ctx, `INSERT INTO headroom.networks (name) VALUES ($1) ON CONFLICT DO NOTHING`, n.Name); err != nil {
		return Version{}, false, err
	}
	locked, err := lockNetwork(ctx, tx, n.Name)
	if err != nil {
		return Version{}, false, err
	}
	latest, err := findVersion(ctx, tx, n.Name, 0)
	if err != nil && !errors.Is(err, ErrNotFound) || bytes.Equal(latest.fingerprint, hash) {
		return latest.Version, false, err
	}
	v := Version{Network: n.Name, Number: latest.Number + 1, Author: author, Message: message}
	t := &transfer{ctx: ctx, into: tx, key: "version_id"}
	row := append(settingColumns(n), columns{
		{"network_id", locked.id}, {"number", v.Number}, {"fingerprint", hash}, {"author", author}, {"message", message},
	}...)
	if err := insertRow(ctx, tx, "versions", row, columns{{"id", &t.id}, {"created_at", &v.CreatedAt}}); err != nil {
		return Version{}, false, err
	}
	if err := toRows(n).transfer(t); err != nil {
		return Version{}, false, err
	}
	return v, true, saveLogs(t, n)
}

// Model returns one version of a network. A number of 0 means the latest.
func (s *Store) Model(ctx context.Context, name string, number int) (*model.Network, Version, error) {
	n, v, err := loadModel(ctx, s.pool, name, number)
	return n, v, s.explain(err)
}

// loadModel needs no transaction, since a version never changes.
func loadModel(ctx context.Context, q querier, name string, number int) (*model.Network, Version, error) {
	v, err := findVersion(ctx, q, name, number)
	if err != nil {
		return nil, Version{}, err
	}
	rows := &modelRows{Network: model.Network{Name: name}}
	if err := selectRow(ctx, q, "versions", v.id, settingColumns(&rows.Network)); err != nil {
		return nil, Version{}, err
	}
	t := &transfer{ctx: ctx, from: q, key: "version_id", id: v.id}
	if err := rows.transfer(t); err != nil {
		return nil, Version{}, err
	}
	n := rows.toNetwork()
	if err := loadLogs(t, n); err != nil {
		return nil, Version{}, err
	}
	return n, v.Version, nil
}

// versionRow is a row of headroom.versions without the model's settings.
type versionRow struct {
	Version
	id, networkID int64
	fingerprint   []byte
}

// findVersion takes a number of 0 for the latest version.
func findVersion(ctx context.Context, q querier, name string, number int) (versionRow, error) {
	networkID, err := findNetwork(ctx, q, name)
	if err != nil {
		return versionRow{}, err
	}
	v := versionRow{Version: Version{Network: name}, networkID: networkID}
	err = q.QueryRow(ctx, `
		SELECT id, number, fingerprint, author, message, created_at FROM headroom.versions
		WHERE network_id = $1 AND $2::bigint IN (0, number) ORDER BY number DESC LIMIT 1`, networkID, number).
		Scan(&v.id, &v.Number, &v.fingerprint, &v.Author, &v.Message, &v.CreatedAt)
	if errors.Is(err, pgx.ErrNoRows) {
		err = notFound(fmt.Sprintf("the network %q has no version %d", name, number), "`headroom history` lists its versions")
	}
	return v, err
}
