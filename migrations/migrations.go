// Package migrations holds Headroom's database schema, as a sequence of goose
// migrations. Package store applies them when it opens a database.
package migrations

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
)

//go:embed *.sql
var files embed.FS

// unprepared leaves no prepared statement behind, which a pooler could hand to
// another client.
const unprepared = pgx.QueryExecModeExec

// Latest returns the version of the schema that this program uses.
func Latest() int64 { return latest() }

var latest = sync.OnceValue(func() int64 {
	var latest int64
	names, _ := fs.Glob(files, "*.sql") // The pattern is well formed.
	for _, name := range names {
		version, _ := goose.NumericComponent(name) // Up reports a misnamed file.
		latest = max(latest, version)
	}
	for _, m := range goMigrations(nil) {
		latest = max(latest, m.Version)
	}
	return latest
})

// Current returns the version of a database's schema, which is 0 where Headroom
// has never run. It takes no lock and changes nothing.
func Current(ctx context.Context, pool *pgxpool.Pool) (int64, error) {
	const undefinedTable = "42P01"
	var version int64
	err := pool.QueryRow(ctx, `SELECT coalesce(max(version_id), 0) FROM headroom.migrations`, unprepared).Scan(&version)
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok && failure.Code == undefinedTable {
		return 0, nil
	}
	return version, err
}

// Up applies the migrations that a database lacks, and hands its schemas to the
// role that should own them: see [Ownership]. Programs that call it at the same
// time take turns. One that has waited too long for its turn gets a [*BusyError].
func Up(ctx context.Context, config *pgxpool.Config) error {
	return UpWithLog(ctx, config, slog.New(slog.DiscardHandler))
}

// UpWithLog is [Up], and reports a wait for another program.
func UpWithLog(ctx context.Context, config *pgxpool.Config, log *slog.Logger) error {
	guard, err := pgx.ConnectConfig(ctx, config.ConnConfig)
	if err != nil {
		return err
	}
	defer guard.Close(context.WithoutCancel(ctx))
	patience, err := lock(ctx, guard, log)
	if err != nil {
		return err
	}
	owner, err := settleOwner(ctx, config.ConnConfig, patience)
	if err != nil {
		return err
	}
	pool, err := poolAs(ctx, config, owner, patience)
	if err != nil {
		return err
	}
	defer pool.Close()
	db := stdlib.OpenDBFromPool(pool)
	defer db.Close()
	return apply(ctx, db, pool)
}

func apply(ctx context.Context, db *sql.DB, pool *pgxpool.Pool) error {
	provider, err := goose.NewProvider(goose.DialectPostgres, db, files,
		goose.WithTableName("headroom.migrations"),
		goose.WithDisableGlobalRegistry(true),
		goose.WithGoMigrations(goMigrations(pool)...))
	if err != nil {
		return fmt.Errorf("read the migrations: %w", err)
	}
	_, err = provider.Up(ctx)
	return err
}

// poolAs returns connections that act as a role. One role so owns every table and
// view, whoever migrates, and its default privileges reach the views added later.
func poolAs(ctx context.Context, config *pgxpool.Config, role string, patience time.Duration) (*pgxpool.Pool, error) {
	config = config.Copy()
	config.MaxConns = 4 // Goose holds one while a Go migration uses others.
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		if _, err := conn.Exec(ctx, `SELECT set_config('role', $1, false)`, role); err != nil {
			return err
		}
		return limitLockWaits(ctx, conn, patience)
	}
	return pgxpool.NewWithConfig(ctx, config)
}
