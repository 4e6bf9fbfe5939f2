package store

import (
	"compress/gzip"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/model/result"
)

// releasedSchema is that of the latest release. Later migrations may still change.
const releasedSchema = 12

// Each dump is a database as a release left it: see testdata/releases/make-dump.sh.
func TestDatabasesOfEveryReleaseAreReadWhole(t *testing.T) {
	dumps, err := filepath.Glob("testdata/releases/schema-*.sql.gz")
	check(t, err)
	if latest := fmt.Sprintf("testdata/releases/schema-%d.sql.gz", releasedSchema); !slices.Contains(dumps, filepath.FromSlash(latest)) {
		t.Errorf("%s is missing: run make-dump.sh beside it", latest)
	}
	fresh := describeSchema(t, openStore(t))
	for _, dump := range dumps {
		t.Run(filepath.Base(dump), func(t *testing.T) {
			url := dbtest.EmptyURL(t)
			dbtest.Exec(t, url, unzip(t, dump))
			before := readRelease(t, url)
			s := openURL(t, url)
			wantSameSchema(t, describeSchema(t, s), fresh)
			wantVersionsWhole(t, s, before)
			wantDesignsWhole(t, s, before)
			for name, view := range before.views {
				if got := rowsAsText(t, s.pool, view.query); !slices.Equal(got, view.rows) || len(got) == 0 {
					t.Errorf("bi.%s holds\n%.2000q\nand held\n%.2000q", name, got, view.rows)
				}
			}
			// It still takes new work.
			mustSaveVersion(t, s, shop(100))
			wantSame(t, mustSaveDesign(t, s, shopDesign(result.Optimal, 1)).Chosen, true)
		})
	}
}

func unzip(t *testing.T, path string) string {
	file, err := os.Open(path)
	check(t, err)
	defer file.Close()
	unzipped, err := gzip.NewReader(file)
	check(t, err)
	text, err := io.ReadAll(unzipped)
	check(t, err)
	return string(text)
}

// release is what a database held before it was migrated.
type release struct {
	versions []releasedVersion
	reports  []releasedReport
	views    map[string]releasedView
}

// releasedView holds a view's rows, and the query for the columns that it had then.
type releasedView struct {
	query string
	rows  []string
}

type releasedVersion struct {
	Network     string
	Number      int
	Fingerprint []byte
}

type releasedReport struct {
	DesignID     int64
	Format, Body string
}

func readRelease(t *testing.T, url string) release {
	ctx := t.Context()
	conn, err := pgx.Connect(ctx, url)
	check(t, err)
	defer conn.Close(context.Background())
	r := release{views: map[string]releasedView{}}
	r.versions, err = collect[releasedVersion](ctx, conn,
		`SELECT name, number, fingerprint FROM headroom.versions v JOIN headroom.networks n ON n.id = v.network_id`)
	check(t, err)
	r.reports, err = collect[releasedReport](ctx, conn, `SELECT design_id, format, body FROM bi.reports`)
	check(t, err)
	for _, view := range rowsAsText(t, conn, `SELECT viewname FROM pg_views WHERE schemaname = 'bi'`) {
		columns := rowsAsText(t, conn, `SELECT string_agg(quote_ident(attname), ', ' ORDER BY attnum)
			FROM pg_attribute WHERE attrelid = 'bi.`+view+`'::regclass`)[0]
		query := fmt.Sprintf(`SELECT ROW(%s)::text FROM bi.%s ORDER BY 1`, columns, view)
		r.views[view] = releasedView{query, rowsAsText(t, conn, query)}
	}
	return r
}

// The fingerprint was taken of the model before it was stored, and covers every field.
func wantVersionsWhole(t *testing.T, s *Store, before release) {
	for _, v := range before.versions {
		n, _, err := s.Model(t.Context(), v.Network, v.Number)
		check(t, err)
		check(t, n.Validate())
		wantSame(t, fingerprint(n), v.Fingerprint)
	}
}

// A design's JSON report was rendered from its result before that was stored.
func wantDesignsWhole(t *testing.T, s *Store, before release) {
	designs := 0
	for _, report := range before.reports {
		body, err := s.Report(t.Context(), report.DesignID, report.Format)
		check(t, err)
		wantSame(t, body, report.Body)
		if report.Format != "json" {
			continue
		}
		designs++
		want := new(result.Result)
		check(t, json.Unmarshal([]byte(body), want))
		n, got, err := s.Result(t.Context(), report.DesignID)
		check(t, err)
		check(t, n.Validate())
		want.Date, want.Message = got.Date, got.Message // JSON has neither
		wantSame(t, got, want)
	}
	wantSame(t, designs, len(before.views["designs"].rows))
}

// describeSchema lists columns, constraints, indexes, triggers and functions.
func describeSchema(t *testing.T, s *Store) []string {
	return rowsAsText(t, s.pool, `
		WITH ours AS (SELECT oid, relkind FROM pg_class WHERE relnamespace::regnamespace::text IN ('headroom', 'bi', 'river'))
		SELECT concat_ws(' ', attrelid::regclass, attname, atttypid::regtype, attnotnull)
		FROM pg_attribute JOIN ours ON ours.oid = attrelid WHERE relkind IN ('r', 'v') AND attnum > 0 AND NOT attisdropped
		UNION ALL SELECT concat_ws(' ', conrelid::regclass, conname) FROM pg_constraint JOIN ours ON ours.oid = conrelid WHERE contype <> 'n'
		UNION ALL SELECT oid::regclass::text FROM ours WHERE relkind = 'i'
		UNION ALL SELECT pg_get_triggerdef(t.oid) FROM pg_trigger t JOIN ours ON ours.oid = tgrelid WHERE NOT tgisinternal
		UNION ALL SELECT oid::regprocedure::text FROM pg_proc WHERE pronamespace = 'headroom'::regnamespace`)
}

// wantSameSchema catches a change to a migration that has been released, which
// would never reach the databases that had already run it.
func wantSameSchema(t *testing.T, migrated, fresh []string) {
	for _, part := range slices.Concat(migrated, fresh) {
		if old, new := slices.Contains(migrated, part), slices.Contains(fresh, part); old != new {
			t.Errorf("%s: in the release's database %v, in a new one %v; change the schema in a new migration", part, old, new)
		}
	}
}
