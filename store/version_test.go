package store

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

func TestOnlyAChangeFromTheLatestMakesAVersion(t *testing.T) {
	s := openStore(t)
	for i, step := range []struct {
		rate    float64
		number  int
		created bool
	}{{100, 1, true}, {100, 1, false}, {120, 2, true}, {100, 3, true}, {100, 3, false}} {
		v, created, err := s.SaveVersion(t.Context(), shop(step.rate), "planner", fmt.Sprint("step ", i))
		check(t, err)
		if v.Number != step.number || created != step.created {
			t.Errorf("step %d gave version %d, created %v; want %+v", i, v.Number, created, step)
		}
	}
	n, v, err := s.Model(t.Context(), "shop", 2)
	check(t, err)
	wantSame(t, n, shop(120))
	if v.Author != "planner" || v.Message != "step 2" || v.CreatedAt.IsZero() {
		t.Errorf("version 2 is %+v", v)
	}
	if _, latest, _ := s.Model(t.Context(), "shop", 0); latest.Message != "step 3" {
		t.Errorf("the latest version is %+v", latest)
	}
}

func TestSpellingKeepsTheFingerprint(t *testing.T) {
	plain := func() *model.Network {
		n := shop(100)
		n.Arrivals = append(n.Arrivals, model.Arrival{Node: "db", Rate: 1})
		n.Nodes[0].Current = &model.Capacity{Rate: 5}
		n.Nodes[1].Options = []model.Option{{Name: "small", Rate: 5}}
		n.Links = []model.Link{{From: "A", To: "B"}}
		n.Scenarios = []model.Scenario{{Name: "same"}}
		return n
	}
	for name, respell := range map[string]func(*model.Network){
		"last bit":        func(n *model.Network) { n.Targets[0].Limit = math.Nextafter(0.05, 0) },
		"below a decade":  func(n *model.Network) { n.Arrivals[0].Rate = math.Nextafter(100, 0) },
		"order of a map":  func(n *model.Network) { slices.Reverse(n.Arrivals) },
		"empty list":      func(n *model.Network) { n.Transit = []model.Transit{} },
		"units":           func(n *model.Network) { n.Units = model.Units{Time: "s", Bandwidth: "Mbps"} },
		"max_utilization": func(n *model.Network) { n.MaxUtilization = 0.999 },
		"scv":             func(n *model.Network) { n.Links[0].SCV = new(1.0) },
		"exponent":        func(n *model.Network) { n.Nodes[0].Cost.Exponent = 1 },
		"servers":         func(n *model.Network) { n.Nodes[0].Servers = model.Servers{Min: 1, Max: 1} },
		"current servers": func(n *model.Network) { n.Nodes[0].Current.Servers = 1 },
		"option servers":  func(n *model.Network) { n.Nodes[1].Options[0].Servers = 1 },
		"weight":          func(n *model.Network) { n.Links[0].Weight = 1 },
		"scale":           func(n *model.Network) { n.Scenarios[0].Scale = 1 },
	} {
		n := plain()
		if respell(n); !bytes.Equal(fingerprint(n), fingerprint(plain())) {
			t.Errorf("%s changes the fingerprint", name)
		}
	}
}

func TestMeaningChangesTheFingerprint(t *testing.T) {
	plain := func() *model.Network {
		n := shop(100)
		n.Flows = []model.Flow{{Name: "batch", Arrivals: n.Arrivals}}
		return n
	}
	for name, change := range map[string]func(*model.Network){
		"tenth digit":      func(n *model.Network) { n.Targets[0].Limit *= 1 + 1e-10 },
		"constant service": func(n *model.Network) { n.Nodes[0].SCV = new(0.0) },
		"pinned at zero":   func(n *model.Network) { n.Nodes[0].Rate = new(0.0) },
		"empty routing":    func(n *model.Network) { n.Flows[0].Routing = []model.Move{} },
		"order of nodes":   func(n *model.Network) { slices.Reverse(n.Nodes) },
		"end of a name":    func(n *model.Network) { n.Routing[0].From, n.Routing[0].To = "we", "bdb" },
	} {
		n := plain()
		if change(n); bytes.Equal(fingerprint(n), fingerprint(plain())) {
			t.Errorf("%s keeps the fingerprint", name)
		}
	}
}

// Stored fingerprints are compared with new ones, so the form must not drift.
func TestFingerprintIsStable(t *testing.T) {
	const want = "5f1fe279886f4206dfafb5bf13a92359a783d4af0b37b3c8324de36e857cc0aa"
	if got := fmt.Sprintf("%x", fingerprint(shop(100))); got != want {
		t.Errorf("the fingerprint is %s, want %s", got, want)
	}
}

func TestEveryFieldChangesTheFingerprint(t *testing.T) {
	for seed := range uint64(4) {
		n := newFiller(seed).network()
		before := fingerprint(n)
		eachLeaf(reflect.ValueOf(n), "", func(path string, v reflect.Value) {
			old := reflect.ValueOf(v.Interface())
			switch v.Kind() {
			case reflect.String:
				v.SetString(v.String() + "x")
			case reflect.Float64:
				v.SetFloat(v.Float() + 0.125)
			case reflect.Int:
				v.SetInt(v.Int() + 200_000)
			case reflect.Bool:
				v.SetBool(!v.Bool())
			case reflect.Struct:
				v.Set(reflect.ValueOf(v.Interface().(time.Time).Add(time.Second)))
			}
			if bytes.Equal(fingerprint(n), before) {
				t.Errorf("seed %d: %s does not change the fingerprint", seed, path)
			}
			v.Set(old)
		})
	}
}

// eachLeaf visits each number, text and flag, in the first three elements of any list.
func eachLeaf(v reflect.Value, path string, visit func(string, reflect.Value)) {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			eachLeaf(v.Elem(), path, visit)
		}
	case reflect.Struct:
		if v.Type() == reflect.TypeFor[time.Time]() {
			visit(path, v)
			return
		}
		for field, value := range v.Fields() {
			eachLeaf(value, path+"."+field.Name, visit)
		}
	case reflect.Slice:
		for i := range min(v.Len(), 3) {
			eachLeaf(v.Index(i), path, visit)
		}
	default:
		visit(path, v)
	}
}

func TestEightProgramsAtOnceOnAnEmptyDatabase(t *testing.T) {
	url := dbtest.EmptyURL(t)
	var programs errgroup.Group
	for i := range 8 {
		programs.Go(func() error {
			s, err := Open(t.Context(), url, Options{})
			if err != nil {
				return err
			}
			defer s.Close()
			v, _, err := s.SaveVersion(t.Context(), shop(float64(100+i)), "planner", "")
			if err != nil {
				return err
			}
			d := shopDesign(result.Optimal, float64(100+i))
			d.Version = v.Number
			_, err = s.SaveDesign(t.Context(), d)
			return err
		})
	}
	check(t, programs.Wait())

	s := openURL(t, url)
	h, err := s.History(t.Context(), "shop")
	check(t, err)
	if len(h.Versions) != 8 || h.Versions[7].Number != 8 || len(h.Designs) != 8 || len(h.Choices) != 1 {
		t.Fatalf("the history is %+v", h)
	}
	for _, d := range h.Designs {
		n, r, err := s.Result(t.Context(), d.ID)
		check(t, err)
		if n.Arrivals[0].Rate != *r.Cost || len(r.Resources) != 2 || len(r.Queues) != 2 || d.Chosen != (d.ID == h.Choices[0].DesignID) {
			t.Errorf("design %+v is %+v, for %+v", d, r, n)
		}
	}
}

func TestTheSameModelAtOnceMakesOneVersion(t *testing.T) {
	s := openStore(t)
	var programs errgroup.Group
	for range 8 {
		programs.Go(func() error {
			_, _, err := s.SaveVersion(t.Context(), shop(100), "planner", "")
			return err
		})
	}
	check(t, programs.Wait())
	wantSame(t, scalar[int](t, s, `SELECT count(*) FROM bi.versions`), 1)
}

func TestBadModelStoresNothing(t *testing.T) {
	s := openStore(t)
	var incompressible strings.Builder
	for f := newFiller(1); incompressible.Len() < 20_000; {
		fmt.Fprintf(&incompressible, "%x", f.Uint64())
	}
	for name, spoil := range map[string]func(*model.Network){
		"no name":       func(n *model.Network) { n.Name = "" },
		"unknown node":  func(n *model.Network) { n.Routing[0].To = "cache" },
		"negative rate": func(n *model.Network) { n.Arrivals[0].Rate = -1 },
		"NUL":           func(n *model.Network) { n.Description = "a\x00b" },
		"invalid UTF-8": func(n *model.Network) { n.Nodes[1].Name, n.Routing[0].To = "\xff", "\xff" },
		"endless name":  func(n *model.Network) { n.Name = incompressible.String() },
	} {
		t.Run(name, func(t *testing.T) {
			n := shop(100)
			spoil(n)
			_, _, err := s.SaveVersion(t.Context(), n, "planner", "")
			wantProblem(t, err)
			wantSame(t, scalar[int](t, s, `SELECT count(*) FROM headroom.networks`), 0)
		})
	}
	_, _, err := s.SaveVersion(t.Context(), shop(100), "planner", "a\x00b")
	wantProblem(t, err, "NUL")
}

func TestUnknownThingsAreNotFound(t *testing.T) {
	s, ctx := openStore(t), t.Context()
	mustSaveVersion(t, s, shop(100))
	infeasible := mustSaveDesign(t, s, shopDesign(result.Infeasible, 1))
	second := shopDesign(result.Optimal, 1)
	second.Version = 2
	last := func(results ...any) error {
		err, _ := results[len(results)-1].(error)
		return err
	}
	for _, c := range []struct {
		err    error
		phrase string
	}{
		{last(s.Model(ctx, "shpo", 0)), `did you mean "shop"`},
		{last(s.Model(ctx, "shop", 2)), "no version 2"},
		{last(s.Model(ctx, "shop", 1<<40)), "no version 1099511627776"},
		{last(s.History(ctx, "backbone")), `no network named "backbone"`},
		{last(s.SaveDesign(ctx, second)), "no version 2"},
		{last(s.Design(ctx, 99)), "no design 99"},
		{last(s.Result(ctx, 99)), "no design 99"},
		{last(s.Report(ctx, 99, "md")), "no design 99"},
		{last(s.Report(ctx, infeasible.ID, "pdf")), `no stored "pdf" report`},
		{last(s.Choose(ctx, 99, "planner", "")), "no design 99"},
		{last(s.ChosenDesign(ctx, "shop")), "no chosen design"},
	} {
		wantProblem(t, c.err, c.phrase)
		if !errors.Is(c.err, ErrNotFound) {
			t.Errorf("%q is not ErrNotFound", c.err)
		}
	}
}
