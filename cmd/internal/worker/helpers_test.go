package worker_test

import (
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/headroom/headroom/cmd/internal/cli"
	"github.com/headroom/headroom/cmd/internal/plan"
	"github.com/headroom/headroom/cmd/internal/worker"
	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/optimize"
	"github.com/headroom/headroom/store"
)

// asCommand makes the test binary act as headroom, for tests that need a process.
const asCommand = "HEADROOM_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		os.Exit(cli.Main())
	}
	dbtest.Main(m)
}

// office is an operator's database, with a clock that stands until it is moved.
type office struct {
	t   *testing.T
	db  *store.Store
	sql *pgxpool.Pool
	url string
	now time.Time
	// network is the one last submitted.
	network *model.Network
}

func newOffice(t *testing.T) *office {
	t.Parallel()
	o := officeAt(t, dbtest.URL(t))
	o.now = time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)
	o.pass(0)
	return o
}

func officeAt(t *testing.T, url string) *office {
	o := &office{t: t, url: url}
	var err error
	o.db, err = store.Open(t.Context(), url, store.Options{})
	o.check(err)
	t.Cleanup(o.db.Close)
	o.sql, err = pgxpool.New(t.Context(), url)
	o.check(err)
	t.Cleanup(o.sql.Close)
	return o
}

func (o *office) check(err error) {
	o.t.Helper()
	if err != nil {
		o.t.Fatal(err)
	}
}

func (o *office) pass(d time.Duration) {
	o.now = o.now.Add(d)
	dbtest.SetClock(o.t, o.url, o.now)
}

func (o *office) parse(yaml string) *model.Network {
	o.t.Helper()
	file, err := format.Parse("shop.yaml", []byte(yaml))
	o.check(err)
	o.network = file.Network
	return file.Network
}

func (o *office) submit(yaml string) {
	o.t.Helper()
	_, _, err := o.db.SaveVersion(o.t.Context(), o.parse(yaml), "ann", "")
	o.check(err)
}

// optimize does what optimize --choose does.
func (o *office) optimize(yaml string) {
	o.t.Helper()
	m := plan.Model{Network: o.parse(yaml)}
	design, err := plan.Solve(o.t.Context(), m, optimize.Options{})
	o.check(err)
	_, err = plan.Save(o.t.Context(), o.db, m, design, plan.Request{Author: "ann", Choose: true})
	o.check(err)
}

// schedule adds a daily schedule that sees the last day's peak, with some changes.
func (o *office) schedule(changes ...func(*store.Policy)) {
	o.t.Helper()
	s := store.Schedule{Network: o.network.Name, Cron: "@daily", TimeZone: "UTC",
		Policy: store.Policy{Window: 24 * time.Hour, Statistic: "max", MinSaving: 0.05, TimeLimit: time.Minute}}
	for _, change := range changes {
		change(&s.Policy)
	}
	_, err := o.db.SetSchedule(o.t.Context(), &s)
	o.check(err)
}

type rates = map[store.Source]float64

func at(node string) store.Source { return store.Source{Flow: model.DefaultFlow, Node: node} }

func (o *office) measure(measured rates) {
	o.t.Helper()
	var m store.Measurements
	for source, rate := range measured {
		m.Add(source, o.now, rate)
	}
	_, err := o.db.AddTraffic(o.t.Context(), o.network, &m)
	o.check(err)
}

// day lets a day pass, measures, and returns the run that the schedule then made.
func (o *office) day(measured rates) store.Run {
	o.t.Helper()
	o.pass(24 * time.Hour)
	o.measure(measured)
	return o.work()
}

// work does what is due, and returns the last run.
func (o *office) work() store.Run {
	o.t.Helper()
	o.check(o.db.Work(o.t.Context(), store.WorkOptions{Once: true}, worker.Decide))
	runs, err := o.db.Runs(o.t.Context(), store.RunFilter{Limit: 1})
	o.check(err)
	return runs[0]
}

// want checks a run's outcome and reason, and that the choice went with them.
func (o *office) want(run store.Run, outcome store.Outcome, phrases ...string) {
	o.t.Helper()
	if run.Outcome == nil {
		o.t.Fatalf("the run is %s: %v", run.State, *run.Error)
	}
	if *run.Outcome != outcome {
		o.t.Fatalf("the outcome is %s (%s), want %s", *run.Outcome, *run.Reason, outcome)
	}
	for _, phrase := range phrases {
		if !strings.Contains(*run.Reason, phrase) {
			o.t.Errorf("the reason %q lacks %q", *run.Reason, phrase)
		}
	}
	chosen := run.PreviousDesignID
	if outcome == store.Chosen {
		chosen = run.DesignID
	}
	if o.count(`bi.networks WHERE chosen_design_id IS NOT DISTINCT FROM $1`, chosen) != 1 {
		o.t.Errorf("the run is %s, but the choice did not follow", outcome)
	}
}

func (o *office) wantCost(cost *float64, want float64) {
	o.t.Helper()
	if cost == nil {
		o.t.Fatalf("there is no cost, want %v", want)
	}
	if math.Abs(*cost-want) > 1e-5*want {
		o.t.Errorf("the cost is %v, want %v", *cost, want)
	}
}

func (o *office) count(from string, args ...any) (n int) {
	o.t.Helper()
	o.check(o.sql.QueryRow(o.t.Context(), `SELECT count(*) FROM `+from, args...).Scan(&n))
	return n
}
