package store

import (
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/headroom/headroom/internal/testutil/dbtest"
)

// team is an empty database as the manual sets one up: its owner is no superuser,
// and has two members.
type team struct {
	url                      string // of a superuser
	ownerURL, annURL, bobURL string
	owner, ann               string
}

func newTeam(t *testing.T) team {
	t.Parallel()
	m := team{url: dbtest.EmptyURL(t)}
	m.ownerURL, m.owner = asRole(t, m.url, "owner", "")
	m.annURL, m.ann = asRole(t, m.url, "ann", "IN ROLE "+m.owner)
	m.bobURL, _ = asRole(t, m.url, "bob", "IN ROLE "+m.owner)
	dbtest.Exec(t, m.url, `ALTER DATABASE `+databaseOf(t, m.url)+` OWNER TO `+m.owner)
	return m
}

func databaseOf(t testing.TB, url string) string {
	config, err := parseURL(url)
	check(t, err)
	return config.ConnConfig.Database
}

// wantOwner checks who owns the schemas and everything in them.
func wantOwner(t *testing.T, s *Store, want string) {
	t.Helper()
	wantSame(t, rowsAsText(t, s.pool, `
		SELECT DISTINCT owner::regrole::text FROM (
			SELECT oid, nspowner FROM pg_namespace UNION ALL SELECT relnamespace, relowner FROM pg_class
			UNION ALL SELECT pronamespace, proowner FROM pg_proc UNION ALL SELECT typnamespace, typowner FROM pg_type
		) AS objects (schema, owner) WHERE schema::regnamespace::text IN ('headroom', 'bi', 'river')`), []string{want})
}

func (m team) wantAllToWork(t *testing.T) {
	t.Helper()
	for i, url := range []string{m.bobURL, m.ownerURL, m.annURL} {
		_, _, _, err := openURL(t, url).QueueVersion(t.Context(), shop(float64(100+i)), "planner", "")
		check(t, err)
	}
	wantOwner(t, openURL(t, m.bobURL), m.owner)
}

func TestAllMembersWorkWhoeverComesFirst(t *testing.T) {
	t.Parallel()
	for name, first := range map[string]func(team) string{
		"a member":    func(m team) string { return m.annURL },
		"a superuser": func(m team) string { return m.url },
	} {
		t.Run(name, func(t *testing.T) {
			m := newTeam(t)
			openURL(t, first(m))
			m.wantAllToWork(t)
		})
	}
}

// A restore without owners leaves a database as the first command once did.
func TestSchemasOfOneMemberAreHandedOver(t *testing.T) {
	m := newTeam(t)
	readerURL, reader := asRole(t, m.url, "reader", "")
	dbtest.Exec(t, m.annURL, unzip(t, "testdata/releases/schema-5.sql.gz"),
		`GRANT USAGE ON SCHEMA bi TO `+reader, `GRANT SELECT ON ALL TABLES IN SCHEMA bi TO `+reader,
		`ALTER DEFAULT PRIVILEGES IN SCHEMA bi GRANT SELECT ON TABLES TO `+reader, `CREATE SCHEMA her_own`)
	_, err := Open(t.Context(), m.bobURL, Options{})
	wantFault(t, err, false, `have "`+m.ann+`" or a superuser run: headroom db migrate`)

	_, _, err = Migrate(t.Context(), m.annURL)
	check(t, err)
	m.wantAllToWork(t)
	dbtest.Exec(t, m.ownerURL, `CREATE VIEW bi.later AS SELECT 1`)
	dbtest.Exec(t, readerURL, `SELECT FROM bi.designs, bi.later`)
	// Nothing else of hers has moved, and nothing of Headroom's keeps her from leaving.
	dbtest.Exec(t, m.annURL, `DROP SCHEMA her_own`)
	dbtest.Exec(t, m.url, `DROP ROLE `+m.ann)
}

func TestAnyCommandHandsOverSchemasThatAreUpToDate(t *testing.T) {
	m := newTeam(t)
	openURL(t, m.ownerURL)
	dbtest.Exec(t, m.url, `REASSIGN OWNED BY `+m.owner+` TO `+m.ann, `ALTER DATABASE `+databaseOf(t, m.url)+` OWNER TO `+m.owner)

	// A long query holds the repair up, but not the command.
	busy, err := pgx.Connect(t.Context(), m.url)
	check(t, err)
	defer busy.Close(t.Context())
	_, err = busy.Exec(t.Context(), `BEGIN; SELECT FROM bi.designs`)
	check(t, err)
	wantOwner(t, openURL(t, m.annURL+"&lock_timeout=50"), m.ann)
	_, _, err = Migrate(t.Context(), m.annURL+"&lock_timeout=50")
	wantFault(t, err, true, "is busy")

	check(t, busy.Close(t.Context()))
	openURL(t, m.url)
	m.wantAllToWork(t)
}

func TestSchemasGivenToAnOutsiderStayItsOwn(t *testing.T) {
	m := newTeam(t)
	outsiderURL, outsider := asRole(t, m.url, "outsider", "")
	dbtest.Exec(t, m.url, `GRANT CREATE ON DATABASE `+databaseOf(t, m.url)+` TO `+outsider, `CREATE SCHEMA headroom AUTHORIZATION `+outsider)
	wantOwner(t, openURL(t, m.url), outsider)
	mustSaveVersion(t, openURL(t, outsiderURL), shop(100))
}
