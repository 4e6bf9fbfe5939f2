// Package store keeps models, designs, reports and choices in PostgreSQL.
//
// Versions and designs never change once stored, and each is written whole or not
// at all. A Store is safe for concurrent use, also by several programs at once.
// Bad input, such as an unknown name, is a [model.Problems] error. No error holds
// a password.
package store

import (
	"context"
	"log/slog"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Store is an open database.
type Store struct {
	pool *pgxpool.Pool
	log  *slog.Logger
}

// Options adjust how a database is opened. The zero value suits one command.
type Options struct {
	// MaxConnections of zero means the URL's pool_max_conns, else the number of
	// cores and at least 4.
	MaxConnections int
	// Log takes warnings, such as that of a wait for another program. Nil discards them.
	Log *slog.Logger
}

// Open connects to the database at a PostgreSQL URL or connection string, and
// migrates it if need be. It refuses one that a newer Headroom has migrated.
func Open(ctx context.Context, url string, options Options) (*Store, error) {
	s, err := connect(ctx, url, options)
	if err != nil {
		return nil, err
	}
	if err := s.prepare(ctx); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Close waits for calls in progress and closes the connections.
func (s *Store) Close() { s.pool.Close() }

// querier is a pool or a transaction.
type querier interface {
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
}

// transact commits what work does, or nothing. The isolation level is explicit
// because a statement that follows a row lock must see what the last holder wrote.
//
// It commits nothing to a schema that a newer Headroom has migrated since the store
// was opened. That is checked last: a migration that commits later, and alters a
// table that work wrote to, waits for this transaction and so sees its rows.
func (s *Store) transact(ctx context.Context, work func(pgx.Tx) error) error {
	err := pgx.BeginTxFunc(ctx, s.pool, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		if err := work(tx); err != nil {
			return err
		}
		return s.checkSchema(ctx, tx)
	})
	if err != nil && ctx.Err() != nil {
		return ctx.Err() // Cancelling breaks the connection, which is no fault.
	}
	return s.explain(err)
}

// collect returns a query's rows as structs whose fields are in the columns' order.
func collect[T any](ctx context.Context, q querier, sql string, args ...any) ([]T, error) {
	rows, err := q.Query(ctx, sql, args...)
	if err != nil {
		return nil, err
	}
	return pgx.CollectRows(rows, pgx.RowToStructByPos[T])
}
