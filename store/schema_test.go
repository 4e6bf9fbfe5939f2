package store

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/migrations"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
)

// copyRow is a statement that inserts a table's first row again, with changes given as JSON.
func copyRow(table, changes string) string {
	return fmt.Sprintf(`INSERT INTO headroom.%[1]s OVERRIDING SYSTEM VALUE
		SELECT (jsonb_populate_record(old, '%[2]s')).* FROM (SELECT old FROM headroom.%[1]s old LIMIT 1) AS first;`, table, changes)
}

func TestConstraintsHoldTheInvariants(t *testing.T) {
	s := openStore(t)
	other := shop(100)
	other.Name = "other"
	mustSaveVersion(t, s, shop(100))
	mustSaveVersion(t, s, other)
	mustSaveDesign(t, s, shopDesign(result.Optimal, 1))
	mustSaveDesign(t, s, shopDesign(result.Infeasible, 2))
	mustSaveDesign(t, s, shopDesign(result.Optimal, 3))
	const choice = `INSERT INTO headroom.choices (network_id, design_id, author, reason, chosen_at) VALUES `
	const design = `INSERT INTO headroom.designs (network_id, version_id, status, cost, author, accuracy) VALUES `
	for _, c := range []struct{ constraint, statement string }{
		{"version_number_is_unique", copyRow("versions", `{"id": 9}`)},
		{"resource_name_is_unique", copyRow("resources", `{"position": 9}`)},
		{"resource_has_version", copyRow("resources", `{"version_id": 9}`)},
		{"only_links_join_sites", copyRow("resources", `{"position": 9, "name": "new", "kind": "link"}`)},
		{"is_finite_and_not_negative", copyRow("arrivals", `{"position": 9, "rate": "NaN"}`)},
		{"arrival_has_flow", copyRow("arrivals", `{"position": 9, "parent": 1}`)},
		{"route_has_flow", copyRow("routes", `{"version_id": 9}`)},
		{"probability_is_fraction", copyRow("routes", `{"position": 9, "probability": 1.1}`)},
		{"limit_is_positive", copyRow("targets", `{"position": 9, "upper_limit": 0}`)},
		{"nodes_exist", copyRow("versions", `{"id": 9, "number": 9}`) + copyRow("flows", `{"version_id": 9}`) + copyRow("routes", `{"version_id": 9}`)},
		{"design_has_version", design + `(1, 2, 'unknown', NULL, '', '')`},
		{"status_is_known", design + `(1, 1, 'good', NULL, '', '')`},
		{"solved_design_has_cost", design + `(1, 1, 'feasible', NULL, '', '')`},
		{"optimal_design_has_bound", design + `(1, 1, 'optimal', 1, '', '')`},
		{"resource_has_design", copyRow("design_resources", `{"design_id": 99}`)},
		{"queue_has_design", copyRow("design_queues", `{"design_id": 99}`)},
		{"one_report_a_format", copyRow("reports", `{}`)},
		{"chosen_design_meets_targets", choice + `(1, 2, '', 'infeasible', now())`},
		{"chosen_design_meets_targets", choice + `(2, 1, '', 'of another network', now())`},
		{"choice_has_reason", choice + `(1, 3, '', '', now())`},
		{"choice_is_recorded", `UPDATE headroom.networks SET chosen_design_id = 3 WHERE id = 1`},
		{"choice_is_recorded", `UPDATE headroom.networks SET chosen_design_id = NULL WHERE id = 1`},
		{"immutable", `UPDATE headroom.versions SET message = 'other'`},
		{"immutable", `DELETE FROM headroom.routes`},
		{"immutable", `UPDATE headroom.designs SET cost = 0`},
		{"immutable", `TRUNCATE headroom.reports`},
		{"immutable", `DELETE FROM headroom.choices`},
	} {
		_, err := s.pool.Exec(t.Context(), c.statement)
		if refusal, _ := errors.AsType[*pgconn.PgError](err); refusal == nil || refusal.ConstraintName != c.constraint {
			t.Errorf("%s\ngave %v, want a breach of %s", c.statement, err, c.constraint)
		}
	}
}

func TestEveryPartOfAVersionOrDesignIsImmutable(t *testing.T) {
	changeable := scalar[[]string](t, openStore(t), `
		SELECT array_agg(attrelid::regclass::text) FROM pg_attribute a JOIN pg_class c ON c.oid = attrelid
		WHERE relnamespace = 'headroom'::regnamespace AND relkind = 'r' AND attnum = 1 AND attname IN ('version_id', 'design_id')
		  AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = attrelid AND tgname = 'immutable')`)
	wantSame(t, changeable, []string(nil))
}

func TestMigrateAndInspect(t *testing.T) {
	url, latest := dbtest.EmptyURL(t), migrations.Latest()
	for _, before := range []int64{0, latest} {
		status, err := Inspect(t.Context(), url)
		check(t, err)
		wantSame(t, []int64{status.Schema, status.LatestSchema}, []int64{before, latest})
		from, to, err := Migrate(t.Context(), url)
		check(t, err)
		wantSame(t, []int64{from, to}, []int64{before, latest})
	}
	s := openURL(t, url)
	mustSaveVersion(t, s, shop(100))
	mustSaveVersion(t, s, shop(120))
	status, err := Inspect(t.Context(), url)
	check(t, err)
	wantSame(t, []int{status.Networks, status.Versions, status.Designs}, []int{1, 2, 0})
}

func TestNewerDatabaseIsRefused(t *testing.T) {
	url := dbtest.URL(t)
	dbtest.Exec(t, url, `INSERT INTO headroom.migrations (version_id, is_applied) VALUES (9999, true)`)
	_, err := Open(t.Context(), url, Options{})
	wantError(t, err, "newer than this program", "9999", "upgrade Headroom")
	_, _, err = Migrate(t.Context(), url)
	wantError(t, err, "newer than this program")
}

func TestUpToDateDatabaseOpensWithoutTheLockOrAWrite(t *testing.T) {
	url := dbtest.URL(t)
	holder, err := openURL(t, url).pool.Acquire(t.Context())
	check(t, err)
	defer holder.Release()
	_, err = holder.Exec(t.Context(), `SELECT pg_advisory_lock(x'68656164726f6f6d'::bigint)`)
	check(t, err)
	s := openURL(t, url+"&default_transaction_read_only=on")
	_, _, err = s.SaveVersion(t.Context(), shop(100), "planner", "")
	wantError(t, err, "is read-only", "primary")
}

// The schema must refuse nothing that validation allows, or a user would meet a
// database's error in place of a message.
func TestEveryValidExtremeIsStored(t *testing.T) {
	s, stored := openStore(t), 0
	extremes := map[reflect.Kind][]any{
		reflect.Float64: {0.0, -1.0, 1 + 1e-7, math.MaxFloat64, math.Inf(1), math.NaN()},
		reflect.Int:     {-1, 1 << 40},
		reflect.String:  {"", "a\x00", "\xff"},
	}
	for _, path := range []string{"testdata/releases/services.yaml", "testdata/releases/network.yaml"} {
		file, err := format.Load(path)
		check(t, err)
		n, tried := file.Network, map[string]bool{}
		eachLeaf(reflect.ValueOf(n), "", func(field string, v reflect.Value) {
			old := reflect.ValueOf(v.Interface())
			for _, extreme := range extremes[v.Kind()] {
				v.Set(reflect.ValueOf(extreme).Convert(v.Type()))
				if trial := fmt.Sprint(field, extreme); !tried[trial] && !v.Equal(old) && n.Name != "" && n.Validate() == nil {
					tried[trial] = true
					stored++
					if _, _, err := s.SaveVersion(t.Context(), n, "", ""); err != nil {
						t.Errorf("%s = %#v: %v", field, extreme, err)
					}
				}
			}
			v.Set(old)
		})
	}
	if stored < 20 {
		t.Errorf("only %d models were valid", stored)
	}
}
