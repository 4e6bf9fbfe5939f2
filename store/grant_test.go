package store

import (
	"errors"
	"log/slog"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/model/result"
)

// connectReader connects as a new role that has been granted the views.
func connectReader(t testing.TB, s *Store, url string) *pgx.Conn {
	readerURL, reader := asRole(t, url, "reader", "")
	check(t, s.Grant(t.Context(), reader))
	conn, err := pgx.Connect(t.Context(), readerURL)
	check(t, err)
	t.Cleanup(func() { conn.Close(t.Context()) })
	return conn
}

func TestGrantedRoleReadsTheViewsAndNothingElse(t *testing.T) {
	team := newTeam(t)
	url, ownerURL := team.url, team.ownerURL
	s := openURL(t, ownerURL)
	mustSaveVersion(t, s, shop(100))
	mustSaveDesign(t, s, shopDesign(result.Optimal, 1))
	reader := connectReader(t, s, url)
	check(t, s.Grant(t.Context(), reader.Config().User)) // Twice does no harm.
	dbtest.Exec(t, ownerURL, `CREATE VIEW bi.later AS SELECT name FROM headroom.networks`)

	relations := func(schemas ...string) []string {
		return scalar[[]string](t, s, `SELECT array_agg(oid::regclass::text) FROM pg_class
			WHERE relnamespace::regnamespace::text = ANY($1) AND relkind IN ('r', 'v', 'S')`, schemas)
	}
	for _, view := range relations("bi") {
		if _, err := reader.Exec(t.Context(), `SELECT * FROM `+view); err != nil {
			t.Errorf("%s: %v", view, err)
		}
	}
	var designs int
	check(t, reader.QueryRow(t.Context(), `SELECT count(*) FROM bi.designs`).Scan(&designs))
	wantSame(t, designs, 1)

	forbidden := []string{`DELETE FROM bi.later`, `INSERT INTO bi.later VALUES ('new')`, `UPDATE bi.later SET name = 'new'`,
		`CREATE TABLE bi.mine ()`, `DROP VIEW bi.networks`, `CALL headroom.make_immutable('networks')`}
	for _, table := range relations("headroom", "river") {
		forbidden = append(forbidden, `SELECT FROM `+table, `DELETE FROM `+table)
	}
	for _, statement := range forbidden {
		_, err := reader.Exec(t.Context(), statement)
		if refusal, _ := errors.AsType[*pgconn.PgError](err); refusal == nil || refusal.Code != "42501" {
			t.Errorf("%s gave %v, want a refusal", statement, err)
		}
	}
}

func TestGrantTakesTheRoleAsText(t *testing.T) {
	url := dbtest.URL(t)
	s := openURL(t, url)
	config, _ := parseURL(url)
	role := `BI "team"; --` + config.ConnConfig.Database
	wantProblem(t, s.Grant(t.Context(), role), "no role named", `CREATE ROLE "BI ""team""; --`)
	dbtest.Exec(t, url, `CREATE ROLE `+pgx.Identifier{role}.Sanitize())
	check(t, s.Grant(t.Context(), role))
	wantSame(t, scalar[bool](t, s, `SELECT has_table_privilege($1, 'bi.designs', 'SELECT')`, role), true)

	wantProblem(t, s.Grant(t.Context(), "public"), "no role named")
	wantProblem(t, s.Grant(t.Context(), "headroom"), "already reaches", "a role of its own")
}

func TestRevokeAsTheOwner(t *testing.T) {
	team := newTeam(t)
	s := openURL(t, team.ownerURL)
	reader := connectReader(t, s, team.url)
	role := reader.Config().User
	_, member := asRole(t, team.url, "colleague", "IN ROLE "+role)
	wantProblem(t, s.Revoke(t.Context(), member), "through another role")
	wantProblem(t, s.Revoke(t.Context(), team.owner), "private tables")

	check(t, s.Revoke(t.Context(), role))
	_, err := reader.Exec(t.Context(), `SELECT FROM bi.designs`)
	wantError(t, err, "permission denied")
	dbtest.Exec(t, team.url, `DROP ROLE `+role) // Any right that was left would prevent it.
}

func TestGrantWarnsOfARoleThatCanCreateTables(t *testing.T) {
	url := dbtest.URL(t)
	var log strings.Builder
	s, err := Open(t.Context(), url, Options{Log: slog.New(slog.NewTextHandler(&log, nil))})
	check(t, err)
	defer s.Close()
	_, reader := asRole(t, url, "reader", "")
	const remedy = `REVOKE CREATE ON SCHEMA public FROM PUBLIC`
	for statement, warns := range map[string]bool{`GRANT CREATE ON SCHEMA public TO PUBLIC`: true, remedy: false} {
		log.Reset()
		dbtest.Exec(t, url, statement) // The first is how PostgreSQL 14 starts out.
		check(t, s.Grant(t.Context(), reader))
		wantSame(t, strings.Contains(log.String(), remedy), warns)
	}
}
