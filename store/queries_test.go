package store

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/model/result"
)

type namedQuery struct{ name, sql string }

func readFile(t testing.TB, path string) string {
	text, err := os.ReadFile(path)
	check(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// readyQueries returns each SQL block of the manual's page, under its heading.
func readyQueries(t testing.TB) (queries []namedQuery) {
	for _, section := range strings.Split(readFile(t, "../docs/guides/bi.md"), "\n#") {
		heading, _, _ := strings.Cut(strings.TrimLeft(section, "# "), "\n")
		for _, block := range regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllStringSubmatch(section, -1) {
			queries = append(queries, namedQuery{heading, block[1]})
		}
	}
	return queries
}

// dashboardQueries returns the queries of Grafana's dashboard, with its variables
// and macros expanded as it would for a network's last week.
func dashboardQueries(t testing.TB, network string) (queries []namedQuery) {
	var dashboard struct {
		Templating struct {
			List []struct{ Label, Query string }
		}
		Panels []struct {
			Title   string
			Targets []struct{ RawSQL string }
		}
	}
	check(t, json.Unmarshal([]byte(readFile(t, "../deploy/grafana/dashboard.json")), &dashboard))
	for _, variable := range dashboard.Templating.List {
		queries = append(queries, namedQuery{variable.Label, variable.Query})
	}
	quote := func(at time.Time) string { return "'" + at.UTC().Format(time.RFC3339Nano) + "'" }
	from, to := quote(time.Now().AddDate(0, 0, -7)), quote(time.Now())
	// Grafana's sqlstring escapes a double quote as MySQL would have it.
	sqlString := "'" + strings.NewReplacer(`'`, `''`, `"`, `\"`).Replace(network) + "'"
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			sql := strings.NewReplacer("${network:sqlstring}", sqlString, "$__timeFrom()", from, "$__timeTo()", to,
				"$__interval_ms", "3600000").Replace(target.RawSQL)
			sql = regexp.MustCompile(`\$__timeFilter\((\w+)\)`).ReplaceAllString(sql, "$1 BETWEEN "+from+" AND "+to)
			queries = append(queries, namedQuery{panel.Title, sql})
		}
	}
	return queries
}

// warehouse fills a database with made-up history, and connects as a role that may
// only read the views.
func warehouse(t testing.TB, designs, measurements int) *pgx.Conn {
	url := dbtest.URL(t)
	dbtest.Exec(t, url, fmt.Sprintf(`SET test.designs = %d; SET test.measurements = %d`, designs, measurements),
		readFile(t, "testdata/warehouse.sql"), `ANALYZE`)
	return connectReader(t, openURL(t, url), url)
}

// rowsAsText runs a query, and returns its rows with | between the values and ~
// for each time.
func rowsAsText(t testing.TB, q querier, sql string) []string {
	t.Helper()
	rows, err := q.Query(t.Context(), sql, pgx.QueryExecModeSimpleProtocol)
	check(t, err)
	lines, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (string, error) {
		values, err := row.Values()
		texts := make([]string, len(values))
		for i, value := range values {
			switch value := value.(type) {
			case nil:
			case time.Time:
				texts[i] = "~"
			case float64:
				texts[i] = fmt.Sprintf("%.6g", value)
			default:
				texts[i] = fmt.Sprint(value)
			}
		}
		return strings.Join(texts, "|"), err
	})
	check(t, err)
	return lines
}

// Of 40 designs, backbone has the odd ones: 37 is chosen, and 39 is proposed.
func TestReadyAndDashboardQueries(t *testing.T) {
	reader := warehouse(t, 40, 3000)
	wantFirstRows(t, reader, readyQueries(t), map[string]string{
		"Cost over time":                     "~|666|EUR||run|schedule|traffic grew",
		"What to buy":                        "link 36|36G|37||1|1.332e+12||1332",
		"What the last choice changed":       "link 36|resized|1.26e+12|1.332e+12|1|1|||||1260|1332|72",
		"Targets of the latest version":      "0|wait||0.001|*|||",
		"Tightest targets":                   "demand 132|wait|base|0.001|0.001|1|exact|5",
		"Hottest resources":                  "link 36|0.72|7.2e-05",
		"Failures that cut traffic off":      "n-1/link 36|11|2",
		"Busiest sources of the last day":    "A->B132|1.32e+08|1.32e+08",
		"Failed runs":                        "41|~|1|no route",
		"A proposal that waits for a person": "39|25974||traffic grew|~",
		"The chosen design's report":         "html of design 37",
	})
	// The cost's line steps at each of 19 choices, and runs on to the end of the week.
	costs := rowsAsText(t, reader, dashboardQueries(t, "backbone")[4].sql)
	wantSame(t, []any{len(costs), costs[0], costs[19]}, []any{20, "~|EUR|666", "~|EUR|24642"})
	wantFirstRows(t, reader, dashboardQueries(t, "backbone"), map[string]string{
		"Network":                       "backbone",
		"Cost of the chosen design":     "24642",
		"Highest utilization":           "0.72",
		"Failed runs":                   "1",
		"Cost over time":                "~|EUR|666",
		"Targets of the latest version": "0|wait||0.001|*|",
		"What the last choice changed":  "link 36|resized|1.26e+12|1.332e+12|1|1|||||72",
		"Measured traffic":              "~|bit/s|8.778e+09",
		"Tightest targets":              "wait|demand 132|base|0.001|0.001|1|500000|exact",
		"Hottest queues":                "queue 72|base|0.72|7.2e-05",
		"Where the money goes":          "link 36||1|1.332e+12|1332|0.0540541",
		"Changes of design":             "~|37|run|24642|EUR|schedule|traffic grew",
		"Runs":                          "41|~|submit|failed|||no route",
	})
}

func TestDashboardFindsANameWithQuotes(t *testing.T) {
	s, n := openStore(t), shop(100)
	n.Name = `the 19" rack's \"twin\" \`
	mustSaveVersion(t, s, n)
	d := shopDesign(result.Optimal, 40)
	d.Network = n.Name
	mustSaveDesign(t, s, d)
	for _, query := range dashboardQueries(t, n.Name) {
		if rows := rowsAsText(t, s.pool, query.sql); query.name == "Cost of the chosen design" {
			wantSame(t, rows, []string{"40"})
		}
	}
	text := readFile(t, "../deploy/grafana/dashboard.json")
	wantSame(t, strings.Count(text, "replace(${network:sqlstring}"), strings.Count(text, "${network"))
}

func TestChangesOfPriceAndOfCostUnit(t *testing.T) {
	s, n := openStore(t), shop(100)
	n.Name = "backbone"
	choose := func(unit string, cost float64, change func(*result.Result)) {
		n.Units.Cost = unit
		d := shopDesign(result.Optimal, cost)
		d.Network, d.Version, d.Choose = n.Name, mustSaveVersion(t, s, n).Number, true
		change(d.Result)
		mustSaveDesign(t, s, d)
	}
	ask := func(name string) []string {
		queries := readyQueries(t)
		return rowsAsText(t, s.pool, queries[slices.IndexFunc(queries, func(q namedQuery) bool { return q.name == name })].sql)
	}
	const lastChange = "What the last choice changed"

	choose("EUR/month", 40, func(*result.Result) {})
	wantView(t, s, "design_changes")
	choose("EUR/month", 45, func(r *result.Result) {
		r.Resources[0].Cost, r.Resources[1].Cost, r.Resources[1].Rate = 15, 30, 80+1e-12
	})
	wantSame(t, ask(lastChange), []string{"web|repriced|150|150|1|1|||||10|15|5"})
	choose("EUR/year", 540, func(r *result.Result) { r.Resources[0].Cost, r.Resources[1].Option = 15, "large" })
	wantSame(t, ask(lastChange), []string{"db|resized|80|80|1|1||||large|30|405|", "web|repriced|150|150|1|1|||||15|15|"})
	choose("EUR/year", 500, func(r *result.Result) { r.Resources[0].Cost, r.Resources[1].Name = 15, "cache" })
	wantSame(t, ask(lastChange), []string{"cache|added||80||1||||||375|375", "db|removed|80||1||||large||405||-405"})

	var changes []string
	for _, row := range ask("Cost over time") {
		changes = append(changes, strings.Split(row, "|")[3])
	}
	wantSame(t, changes, []string{"", "5", "", "-40"})

	// A design that is chosen again has two sets of rows, and the later is in force.
	_, err := s.Choose(t.Context(), 3, "planner", "back")
	check(t, err)
	wantSame(t, rowsAsText(t, s.pool, `SELECT DISTINCT choice_id, is_chosen FROM bi.design_changes WHERE design_id = 3 ORDER BY 1`),
		[]string{"3|false", "5|true"})

	// One replica is no change from none.
	choose("EUR/year", 540, func(r *result.Result) {
		r.Resources[0].Cost, r.Resources[1].Option = 15, "large"
		r.Resources[0].Replicas, r.Resources[1].Replicas = new(3), new(1)
	})
	wantSame(t, ask(lastChange), []string{"web|resized|150|150|1|1||3|||15|15|0"})
}

func wantFirstRows(t *testing.T, reader *pgx.Conn, queries []namedQuery, want map[string]string) {
	if len(queries) != len(want) {
		t.Errorf("there are %d queries, and answers for %d", len(queries), len(want))
	}
	for _, query := range queries {
		rows := rowsAsText(t, reader, query.sql)
		if len(rows) == 0 || rows[0] != want[query.name] {
			t.Errorf("%s gives %q, want first %q", query.name, rows[:min(len(rows), 1)], want[query.name])
		}
	}
}

func BenchmarkReadyQueries(b *testing.B) {
	reader := warehouse(b, 10_000, 5_000_000)
	for page, queries := range map[string][]namedQuery{"manual": readyQueries(b), "dashboard": dashboardQueries(b, "backbone")} {
		for _, query := range queries {
			b.Run(page+"/"+query.name, func(b *testing.B) {
				for b.Loop() {
					if len(rowsAsText(b, reader, query.sql)) == 0 {
						b.Fatal("no rows")
					}
				}
			})
		}
	}
}
