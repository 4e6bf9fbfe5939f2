package migrations

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Ownership says who owns Headroom's schemas, and who should.
//
// They should belong to the role that owns the database, so that all its members can
// work. But PostgreSQL gives them to whoever creates or restores them, such as one
// member or a superuser.
type Ownership struct {
	// Schemas and Database are the owners of each.
	Schemas, Database string
	// Misplaced says that the two differ, and that no role would lose its access if
	// the database's owner had the schemas. It is false where an administrator has
	// given them to a role outside the owner's members.
	Misplaced bool
	// Repairable says that [Up] can hand them over, as the role that is connected.
	Repairable bool
}

// Owners describes a database's ownership, which is zero where Headroom has never
// run. Any role may ask.
func Owners(ctx context.Context, pool *pgxpool.Pool) (Ownership, error) {
	return scanOwnership(pool.QueryRow(ctx, selectOwnership, unprepared))
}

// From PostgreSQL 16 on, a member may lack the right to act as its role.
const selectOwnership = `
	SELECT pg_get_userbyid(nspowner), pg_get_userbyid(datdba),
		nspowner <> datdba AND NOT EXISTS (
			SELECT FROM pg_roles r WHERE pg_has_role(r.oid, nspowner, 'USAGE') AND NOT pg_has_role(r.oid, datdba, 'USAGE')),
		pg_has_role(nspowner, 'USAGE') AND current_setting('transaction_read_only') = 'off'
			AND pg_has_role(datdba, CASE WHEN current_setting('server_version_num')::int < 160000 THEN 'MEMBER' ELSE 'SET' END)
	FROM pg_namespace, pg_database WHERE nspname = 'headroom' AND datname = current_database()`

func scanOwnership(row pgx.Row) (o Ownership, err error) {
	if err = row.Scan(&o.Schemas, &o.Database, &o.Misplaced, &o.Repairable); errors.Is(err, pgx.ErrNoRows) {
		return o, nil
	}
	o.Repairable = o.Repairable && o.Misplaced
	return o, err
}

// settleOwner returns the role that owns the schemas, after creating the first of
// them or handing them over if need be. It takes one transaction, so that nobody
// meets a new schema that is still its creator's.
func settleOwner(ctx context.Context, config *pgx.ConnConfig, patience time.Duration) (owner string, err error) {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return "", err
	}
	defer conn.Close(context.WithoutCancel(ctx))
	if err := limitLockWaits(ctx, conn, patience); err != nil {
		return "", err
	}
	err = pgx.BeginFunc(ctx, conn, func(tx pgx.Tx) error {
		o, err := scanOwnership(tx.QueryRow(ctx, selectOwnership))
		if err == nil && o.Schemas == "" {
			if _, err = tx.Exec(ctx, `CREATE SCHEMA headroom`); err == nil {
				o, err = scanOwnership(tx.QueryRow(ctx, selectOwnership))
			}
		}
		if owner = o.Schemas; err != nil || !o.Repairable {
			return err
		}
		owner = o.Database
		return handOver(ctx, tx, owner)
	})
	return owner, err
}

// handOver gives Headroom's schemas, with all that is in them, to a role. REASSIGN
// OWNED would also give away whatever else their owner has.
func handOver(ctx context.Context, tx pgx.Tx, role string) error {
	// Schemas go first, since a role may own only what it could have created. Indexes
	// and sequences follow their tables. The default privileges are those by which
	// granted roles read the views of later releases.
	rows, _ := tx.Query(ctx, `
		WITH ours AS (SELECT oid, nspname FROM pg_namespace WHERE nspname IN ('headroom', 'bi', 'river'))
		SELECT statement FROM (
			SELECT 1, format('ALTER SCHEMA %I OWNER TO %I', nspname, $1::text) FROM ours
			UNION ALL SELECT 2, format('ALTER TABLE %s OWNER TO %I', c.oid::regclass, $1)
				FROM pg_class c JOIN ours ON ours.oid = relnamespace WHERE relkind IN ('r', 'p', 'v', 'm')
			UNION ALL SELECT 2, format('ALTER ROUTINE %s OWNER TO %I', p.oid::regprocedure, $1)
				FROM pg_proc p JOIN ours ON ours.oid = pronamespace
			UNION ALL SELECT 2, format('ALTER TYPE %s OWNER TO %I', t.oid::regtype, $1)
				FROM pg_type t JOIN ours ON ours.oid = typnamespace WHERE typtype IN ('d', 'e')
			UNION ALL SELECT 3, format('ALTER DEFAULT PRIVILEGES FOR ROLE %1$s IN SCHEMA bi REVOKE SELECT ON TABLES FROM %2$s; '
					'ALTER DEFAULT PRIVILEGES FOR ROLE %3$I IN SCHEMA bi GRANT SELECT ON TABLES TO %2$s',
					defaclrole::regrole, grantee::regrole, $1)
				FROM pg_default_acl JOIN ours ON ours.oid = defaclnamespace, aclexplode(defaclacl)
				WHERE nspname = 'bi' AND defaclobjtype = 'r' AND privilege_type = 'SELECT' AND grantee <> 0
					AND pg_has_role(defaclrole, 'USAGE')
		) AS steps (step, statement) ORDER BY step`, role)
	statements, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		return err
	}
	for _, statement := range statements {
		if _, err := tx.Exec(ctx, statement); err != nil {
			return err
		}
	}
	return nil
}
