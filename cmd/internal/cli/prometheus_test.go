package cli

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/testutil/dbtest"
)

// A design for this M/M/1 queue costs its traffic plus 20. The database adds nothing.
const measuredShop = `
nodes: {web: {cost: 1}, db: {rate: 1e9/s, cost: 0}}
arrivals: {web: 80/s}
routing: {web: {db: 1}}
targets: [{delay: 50ms, node: web}]`

// realPrometheus serves made-up counters, a sample a minute for the eight days up to
// end. The service web takes 120 requests a second, and 180 in the last hour.
func realPrometheus(t *testing.T, end time.Time) (url string) {
	prometheus, promtool := dbtest.Program(t, "prometheus"), dbtest.Program(t, "promtool")
	var text strings.Builder
	text.WriteString("# TYPE requests counter\n")
	for _, series := range []string{`service="web",pod="a"`, `service="web",pod="b"`, `service="db"`, `service="mail"`} {
		total := 0
		for at := end.Add(-8*day - 5*time.Minute); !at.After(end); at = at.Add(time.Minute) {
			if total += 60 * 60; end.Sub(at) < time.Hour {
				total += 30 * 60
			}
			fmt.Fprintf(&text, "requests_total{%s} %d %d\n", series, total, at.Unix())
		}
	}
	s := newShell(t, "")
	s.write("samples.txt", text.String()+"# EOF\n")
	s.write("prometheus.yml", "{}") // It scrapes nothing.
	fill := exec.Command(promtool, "tsdb", "create-blocks-from", "--max-block-duration", "1000h", "openmetrics", "samples.txt", "data")
	fill.Dir = s.dir
	if output, err := fill.CombinedOutput(); err != nil {
		t.Fatalf("promtool: %v\n%s", err, output)
	}
	address := fmt.Sprint("127.0.0.1:", dbtest.FreePort(t))
	server := exec.Command(prometheus, "--config.file", "prometheus.yml", "--storage.tsdb.path", "data", "--web.listen-address", address)
	server.Dir = s.dir
	dbtest.Serve(t, server, func() bool {
		response, err := http.Get("http://" + address + "/-/ready")
		return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
	})
	return "http://" + address
}

func (s *shell) wantRows(statement, want string) {
	s.t.Helper()
	if got := s.query(statement); got != want {
		s.t.Errorf("%s gives %q, want %q", statement, got, want)
	}
}

// fail runs a command that must end with that exit code, and say so in those words.
func (s *shell) fail(code int, phrase string, args ...string) (said string) {
	s.t.Helper()
	p := s.start(args...)
	s.wait(p, code)
	if said = p.stderr.String(); !strings.Contains(said, phrase) {
		s.t.Errorf("%v said %q, want %q in it", args, said, phrase)
	}
	return said
}

func TestRealPrometheusFeedsASchedule(t *testing.T) {
	t.Parallel()
	end := time.Now().Truncate(time.Minute).Add(-10 * time.Minute)
	url := realPrometheus(t, end)
	s := newShell(t, dbtest.URL(t))
	s.env = append(s.env, "HEADROOM_PROMETHEUS_URL="+url)
	s.write("shop.yaml", measuredShop)
	s.run(exitDone, "optimize", "shop.yaml")
	query := []string{"--query", "sum by (service) (irate(requests_total[90s]))", "--label", "node=service", "--step", "1min"}
	s.run(exitDone, append([]string{"schedule", "add", "shop", "--cron", "0 0 29 2 *", "--window", "190h", "--statistic", "max"}, query...)...)
	runAt := func(now time.Time, logged string) {
		t.Helper()
		dbtest.SetClock(t, s.url, now)
		s.run(exitDone, "schedule", "run", "shop")
		s.fail(exitDone, logged, "worker", "--once", "--strict")
	}
	const lastRun = `select outcome, round(cost), warnings like '%db%' and warnings like '%mail%' from bi.runs order by run_id desc limit 1`

	// The window has more points than Prometheus gives at once.
	runAt(end.Add(-time.Hour), `"added":11400,"replaced":0,"unchanged":0`)
	s.wantRows(lastRun, "chosen|140|t")
	runAt(end, `"added":60,"replaced":0,"unchanged":0`)
	s.wantRows(lastRun, "chosen|200|t")
	runAt(end, `"added":0,"replaced":0,"unchanged":0`)
	s.wantRows(`select source, round(rate), count(*) from bi.traffic group by 1, 2 order by 2`, "web|120|11400\nweb|180|60")

	// By hand, the same query gives the same measurements, and the older ones too.
	s.run(exitDone, append([]string{"traffic", "add", "shop", "--since", "9d"}, query...)...)
	s.wantRows(`select count(*) from bi.traffic`, fmt.Sprint(8*24*60+5))
	s.fail(exitBadInput, "parse error", "traffic", "add", "shop", "--query", "sum(")
	s.fail(exitBadInput, "no measurement", "traffic", "add", "shop", "--query", "absent_total")
	s.fail(exitBadInput, "as a counter does", "traffic", "add", "shop", "--query", "sum by (service) (requests_total)", "--label", "node=service")
	s.run(exitDone, "traffic", "add", "shop", "--query", `label_replace(sum(rate(requests_total{service="web"}[5m])), "node", "web", "", "")`)
}

func TestScheduleWhosePrometheusFails(t *testing.T) {
	t.Parallel()
	const token = "s3cret-t0ken"
	now := time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)
	var series atomic.Pointer[string]
	mock := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if result := series.Load(); result != nil {
			fmt.Fprintf(w, `{"status": "success", "data": {"resultType": "matrix", "result": [%s]}}`, *result)
		} else {
			http.Error(w, "no backend for "+r.Header.Get("Authorization"), http.StatusBadGateway)
		}
	}))
	defer mock.Close()
	s := newShell(t, dbtest.URL(t))
	s.env = append(s.env, "HEADROOM_PROMETHEUS_URL=", "HEADROOM_PROMETHEUS_TOKEN="+token)
	dbtest.SetClock(t, s.url, now)
	s.write("shop.yaml", measuredShop)
	s.run(exitDone, "optimize", "shop.yaml")

	s.fail(exitBadInput, "only to --query", "schedule", "add", "shop", "--cron", "@daily", "--step", "1min")
	s.fail(exitBadInput, "query is empty", "schedule", "add", "shop", "--cron", "@daily", "--query", "")
	s.fail(exitBadInput, "node=service", "schedule", "add", "shop", "--cron", "@daily", "--query", "rates", "--label", "service")
	s.fail(exitBadInput, "HEADROOM_PROMETHEUS_URL", "traffic", "add", "shop", "--query", "rates")
	s.fail(exitBadInput, "not both", "traffic", "add", "shop", "shop.yaml", "--query", "rates")
	said := s.fail(exitFailure, "502 Bad Gateway", "traffic", "add", "shop", "--query", "rates", "--prometheus-url", mock.URL)

	s.run(exitDone, "schedule", "add", "shop", "--cron", "@yearly", "--query", "rates")
	s.run(exitDone, "schedule", "run", "shop")
	s.fail(exitFailure, "knows no Prometheus", "worker", "--once", "--strict")
	s.run(exitDone, "schedule", "run", "shop")
	work := []string{"worker", "--once", "--strict", "--prometheus-url", mock.URL, "--log-level", "debug"}
	said += s.fail(exitFailure, "will be tried again", work...)
	said += s.query(`select r::text from headroom.runs r union all select p::text from headroom.policies p union all select j::text from river.river_job j`)
	if strings.Contains(said, token) || !strings.Contains(said, "no backend for Bearer ***") {
		t.Errorf("the token was not taken out of: %s", said)
	}

	// The retry finds a server that has no such series, and the next run one that has.
	series.Store(new(""))
	dbtest.SetClock(t, s.url, now.Add(time.Minute))
	s.fail(exitFailure, "has given no measurement", work...)
	s.wantRows(`select (select count(*) from bi.traffic), count(*) from bi.designs`, "0|1")
	series.Store(new(fmt.Sprintf(`{"metric": {"node": "web"}, "values": [[%d, "130"]]}`, now.Unix())))
	s.run(exitDone, "schedule", "run", "shop")
	s.run(exitDone, work...)
	s.wantRows(`select state, outcome, attempts, round(cost) from bi.runs order by run_id`, "failed||1|\nsucceeded|kept|2|\nsucceeded|chosen|1|150")

	// A new version may have a place for series that were skipped, so it loads afresh.
	s.write("shop.yaml", measuredShop+"\ndescription: new")
	s.run(exitDone, "submit", "shop.yaml")
	s.run(exitDone, "schedule", "run", "shop")
	s.fail(exitDone, `"unchanged":1`, work...)

	// A query that dries up is noticed while the window still holds what it once gave.
	series.Store(new(""))
	dbtest.SetClock(t, s.url, now.Add(time.Hour))
	s.run(exitDone, "schedule", "run", "shop")
	s.fail(exitDone, "The query gave no measurement after 2026-06-01 12:00 UTC.", work...)
}
