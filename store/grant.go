package store

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/headroom/headroom/model"
)

// Grant lets an existing role read the views of schema bi, those that later
// migrations add included, and nothing else. It refuses a role that already
// reaches the private tables, for which that would not be true, and logs a warning
// for one that can create tables, as every role can on PostgreSQL 14.
func (s *Store) Grant(ctx context.Context, role string) error {
	return s.transact(ctx, func(tx pgx.Tx) error {
		owner, reader, err := findReader(ctx, tx, role, "create a role of its own for reading, and grant that")
		if err != nil {
			return err
		}
		// GRANT only warns a role that lacks the right to give, but ALTER DEFAULT
		// PRIVILEGES fails.
		_, err = tx.Exec(ctx, fmt.Sprintf(`
			ALTER DEFAULT PRIVILEGES FOR ROLE %[1]s IN SCHEMA bi GRANT SELECT ON TABLES TO %[2]s;
			GRANT USAGE ON SCHEMA bi TO %[2]s;
			GRANT SELECT ON ALL TABLES IN SCHEMA bi TO %[2]s`, owner, reader))
		if err != nil {
			return err
		}
		creates, err := hasSchemaRight(ctx, tx, role, "public", "CREATE")
		if creates {
			s.log.Warn("the role can also create tables in schema public; to end that, have a superuser run in this database: "+
				"REVOKE CREATE ON SCHEMA public FROM PUBLIC", "role", role)
		}
		return err
	})
}

// Revoke takes back what [Store.Grant] gave. It refuses a role that would still
// read the views, as a member of another.
func (s *Store) Revoke(ctx context.Context, role string) error {
	const remedy = `end its membership in the role that gives it this, with REVOKE ... FROM`
	return s.transact(ctx, func(tx pgx.Tx) error {
		owner, reader, err := findReader(ctx, tx, role, remedy)
		if err != nil {
			return err
		}
		_, err = tx.Exec(ctx, fmt.Sprintf(`
			ALTER DEFAULT PRIVILEGES FOR ROLE %[1]s IN SCHEMA bi REVOKE ALL ON TABLES FROM %[2]s;
			REVOKE ALL ON ALL TABLES IN SCHEMA bi FROM %[2]s;
			REVOKE ALL ON SCHEMA bi FROM %[2]s`, owner, reader))
		if err != nil {
			return err
		}
		stillReads, err := hasSchemaRight(ctx, tx, role, "bi", "USAGE")
		if stillReads {
			return model.Problems{{Cause: fmt.Sprintf("the role %q reads the views through another role", role), Remedy: remedy}}
		}
		return err
	})
}

// findReader returns the owner of the views and the role, both quoted for SQL. It
// refuses a role that reaches the private tables, with the remedy given.
func findReader(ctx context.Context, tx pgx.Tx, role, remedy string) (owner, reader string, err error) {
	var seesTables bool
	err = tx.QueryRow(ctx, `
		SELECT (SELECT pg_get_userbyid(nspowner) FROM pg_namespace WHERE nspname = 'bi'),
		       has_schema_privilege(oid, 'headroom', 'USAGE')
		FROM pg_roles WHERE rolname::text = $1`, role).Scan(&owner, &seesTables)
	reader = pgx.Identifier{role}.Sanitize()
	switch {
	case errors.Is(err, pgx.ErrNoRows):
		err = notFound(fmt.Sprintf("the server has no role named %q", role),
			fmt.Sprintf("check the name, or create it with CREATE ROLE %s LOGIN PASSWORD '...'", reader))
	case seesTables:
		err = model.Problems{{Cause: fmt.Sprintf("the role %q already reaches Headroom's private tables", role), Remedy: remedy}}
	}
	return pgx.Identifier{owner}.Sanitize(), reader, err
}

// hasSchemaRight is false for a schema that does not exist.
func hasSchemaRight(ctx context.Context, tx pgx.Tx, role, schema, right string) (has bool, err error) {
	err = tx.QueryRow(ctx, `SELECT EXISTS (SELECT FROM pg_namespace WHERE nspname = $2 AND has_schema_privilege($1::name, oid, $3))`,
		role, schema, right).Scan(&has)
	return has, err
}
