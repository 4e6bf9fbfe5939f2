package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/headroom/headroom/migrations"
)

const (
	// oldestServer is the oldest major version of PostgreSQL that has all the schema uses.
	oldestServer = 14
	// firstSchema is that of the first release. A database below it holds no data yet.
	firstSchema = 5
)

// errNewerSchema marks the fault of a database that a newer Headroom has migrated.
var errNewerSchema = errors.New("the schema is newer than this program")

// Migrate brings a database up to date, and returns its schema's version before
// and after. Where the schemas belong to one member of the database's owner, or to
// a superuser, it hands them to that owner.
func Migrate(ctx context.Context, url string) (from, to int64, err error) {
	return MigrateWith(ctx, url, Options{})
}

// MigrateWith is [Migrate] with options.
func MigrateWith(ctx context.Context, url string, options Options) (from, to int64, err error) {
	s, err := connect(ctx, url, options)
	if err != nil {
		return 0, 0, err
	}
	defer s.Close()
	from, owners, err := s.survey(ctx)
	switch {
	case err != nil:
	case from < migrations.Latest() || owners.Repairable:
		err = s.migrate(ctx, from, owners)
	default:
		err = s.checkSessions(ctx) // Today's success would promise the next upgrade's.
	}
	return from, migrations.Latest(), err
}

// prepare is what opening a database does of [Migrate]. A repair that fails does
// not stop a role that can work without it.
func (s *Store) prepare(ctx context.Context) error {
	from, owners, err := s.survey(ctx)
	switch {
	case err != nil:
		return err
	case from < migrations.Latest():
		return s.migrate(ctx, from, owners)
	case owners.Repairable:
		if err := s.migrate(ctx, from, owners); err != nil {
			s.log.Warn(lockedOut(owners), "error", err.Error())
		}
	}
	return nil
}

// survey returns the schema's version and owner. It refuses a newer schema.
func (s *Store) survey(ctx context.Context) (version int64, owners migrations.Ownership, err error) {
	if owners, err = migrations.Owners(ctx, s.pool); err != nil {
		return 0, owners, s.explain(err)
	}
	version, err = migrations.Current(ctx, s.pool)
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && refusal.Code == "42501" && owners.Misplaced {
		return 0, owners, &fault{fmt.Sprintf("%s denies this role a right that Headroom needs: %s", s.address(), lockedOut(owners)), []error{err}}
	}
	if err != nil {
		return 0, owners, s.explain(err)
	}
	return version, owners, s.refuseNewer(version)
}

func lockedOut(owners migrations.Ownership) string {
	return fmt.Sprintf("the schemas belong to the role %[1]q, and not to the database's owner %[2]q; "+
		"to let all members of %[2]q work, have %[1]q or a superuser run: headroom db migrate", owners.Schemas, owners.Database)
}

// migrate changes nothing on a server that could not hold the whole schema.
func (s *Store) migrate(ctx context.Context, from int64, owners migrations.Ownership) error {
	if err := s.checkSessions(ctx); err != nil {
		return err
	}
	var major int
	var encoding string
	err := s.pool.QueryRow(ctx, `SELECT current_setting('server_version_num')::int / 10000, current_setting('server_encoding')`).
		Scan(&major, &encoding)
	// SQL_ASCII converts nothing, and so gives back the UTF-8 that it was given.
	holdsAnyText := encoding == "UTF8" || encoding == "SQL_ASCII"
	switch {
	case err != nil:
		return s.explain(err)
	case major < oldestServer:
		return fmt.Errorf("%s runs on PostgreSQL %d; Headroom needs %d or newer", s.address(), major, oldestServer)
	case !holdsAnyText && from < firstSchema:
		return fmt.Errorf("%s has the encoding %s, and Headroom needs UTF8; create another with: createdb --encoding UTF8 --locale C --template template0",
			s.address(), encoding)
	}
	s.pool.Reset() // A pooler may have no connection to spare.
	err = migrations.UpWithLog(ctx, s.pool.Config(), s.log)
	if busy, ok := errors.AsType[*migrations.BusyError](err); ok {
		return unavailable(busy, "%s cannot be migrated now: %v", s.address(), busy)
	}
	if err == nil && owners.Repairable {
		s.log.Info("handed the schemas to the database's owner", "from", owners.Schemas, "to", owners.Database)
	}
	return s.explain(err)
}

// checkSchema notices a migration by a newer Headroom since the store was opened.
func (s *Store) checkSchema(ctx context.Context, q querier) error {
	var version int64
	if err := q.QueryRow(ctx, `SELECT max(version_id) FROM headroom.migrations`).Scan(&version); err != nil {
		return s.explain(err)
	}
	return s.refuseNewer(version)
}

func (s *Store) refuseNewer(version int64) error {
	if version <= migrations.Latest() {
		return nil
	}
	return &fault{fmt.Sprintf("%s is newer than this program: its schema is version %d, and this Headroom knows up to %d; upgrade Headroom",
		s.address(), version, migrations.Latest()), []error{errNewerSchema}}
}
