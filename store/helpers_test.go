package store

import (
	"errors"
	"strings"
	"testing"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// openStore opens a database of the test's own.
func openStore(t testing.TB) *Store { return openURL(t, dbtest.URL(t)) }

func openURL(t testing.TB, url string) *Store {
	t.Helper()
	s, err := Open(t.Context(), url, Options{})
	check(t, err)
	t.Cleanup(s.Close)
	return s
}

// fataler is a test, or one run of a property.
type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func check(t fataler, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// wantError fails unless the error's message holds every phrase.
func wantError(t testing.TB, err error, phrases ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", phrases)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("the error %q lacks %q", err, phrase)
		}
	}
}

// wantProblem is wantError for bad input.
func wantProblem(t testing.TB, err error, phrases ...string) {
	t.Helper()
	wantError(t, err, phrases...)
	if _, ok := errors.AsType[model.Problems](err); !ok {
		t.Errorf("the error %q is not marked as bad input", err)
	}
}

// scalar returns the one value that a query selects.
func scalar[T any](t testing.TB, s *Store, query string, args ...any) (value T) {
	t.Helper()
	check(t, s.pool.QueryRow(t.Context(), query, args...).Scan(&value))
	return value
}

// shop is a valid model of two nodes.
func shop(rate float64) *model.Network {
	return &model.Network{
		Name:     "shop",
		Nodes:    []model.Resource{{Name: "web", Cost: model.Cost{PerRate: 1}}, {Name: "db", Cost: model.Cost{PerRate: 4}}},
		Arrivals: []model.Arrival{{Node: "web", Rate: rate}},
		Routing:  []model.Move{{From: "web", To: "db", Probability: 0.5}},
		Targets:  []model.Target{{Metric: model.Delay, Limit: 0.05}},
	}
}

// shopDesign is a made-up design for the first version of shop.
func shopDesign(status result.Status, cost float64) NewDesign {
	r := &result.Result{
		Status: status, Accuracy: result.Exact, Cost: &cost, LowerBound: &cost,
		Resources: []result.Resource{
			{Name: "web", Kind: result.Node, Rate: 150, Servers: new(1), Cost: cost / 4},
			{Name: "db", Kind: result.Node, Rate: 80, Servers: new(1), Cost: cost * 3 / 4},
		},
		Queues: []result.Queue{{Name: "web", Resource: "web"}, {Name: "db", Resource: "db"}},
	}
	reports := func(*result.Result) ([]Report, error) { return []Report{{"md", "# shop"}, {"json", "{}"}}, nil }
	return NewDesign{Network: "shop", Version: 1, Result: r, Reports: reports, Author: "planner"}
}

func mustSaveVersion(t testing.TB, s *Store, n *model.Network) Version {
	t.Helper()
	v, _, err := s.SaveVersion(t.Context(), n, "planner", "")
	check(t, err)
	return v
}

func mustSaveDesign(t testing.TB, s *Store, d NewDesign) Design {
	t.Helper()
	saved, err := s.SaveDesign(t.Context(), d)
	check(t, err)
	return saved
}
