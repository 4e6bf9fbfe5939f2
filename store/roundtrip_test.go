package store

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// awkward are texts that quoting, escaping or an array's syntax might harm.
var awkward = []string{`'; DROP TABLE versions; --`, `"{a,b}"`, `NULL`, `\N`, "tab\tand\nline\r", ` café 東京 🚀 `, `$1 %s \`}

// filler gives every field of a value random content. It works by reflection, so
// that a field added to a type is tested without anybody thinking of it.
type filler struct {
	*rand.Rand
	texts int
}

func newFiller(seed uint64) *filler { return &filler{Rand: rand.New(rand.NewPCG(seed, 1))} }

func (f *filler) fill(v reflect.Value) {
	switch field := v.Addr().Interface().(type) {
	case **model.Log: // only a valid one can be stored: see logs_test.go
		return
	case *time.Time:
		*field = time.Unix(0, f.Int64()).UTC()
		return
	case *model.Period: // periods are stored to the microsecond
		defer func() {
			field.Start, field.End = field.Start.Truncate(time.Microsecond), field.End.Truncate(time.Microsecond)
		}()
	case *result.Period:
		defer func() {
			field.Resources, field.Targets = append([]result.Holding{}, field.Resources...), append([]result.Target{}, field.Targets...)
			for _, at := range []*time.Time{field.Start, field.End} {
				if at != nil {
					*at = at.Truncate(time.Microsecond)
				}
			}
		}()
	case *model.Capacity: // in a model it says nothing of routing
		defer func() { field.Weight, field.LeftOut = 0, false }()
	}
	switch v.Kind() {
	case reflect.Struct:
		for _, field := range v.Fields() {
			f.fill(field)
		}
	case reflect.Pointer:
		if f.IntN(4) > 0 {
			v.Set(reflect.New(v.Type().Elem()))
			if f.IntN(4) > 0 { // A pointer to zero is not nil.
				f.fill(v.Elem())
			}
		}
	case reflect.Slice:
		for range f.IntN(4) {
			v.Set(reflect.Append(v, f.make(v.Type().Elem())))
		}
	case reflect.Map:
		if f.IntN(2) > 0 {
			v.Set(reflect.MakeMap(v.Type()))
			v.SetMapIndex(f.make(v.Type().Key()), f.make(v.Type().Elem()))
		}
	case reflect.String:
		f.texts++
		v.SetString(fmt.Sprint(awkward[f.IntN(len(awkward))], f.texts))
	case reflect.Float64:
		v.SetFloat(f.Float64() * math.Pow(10, -float64(f.IntN(2)*f.IntN(300))))
	case reflect.Int, reflect.Int64:
		v.SetInt(f.Int64N(100_000))
	case reflect.Bool:
		v.SetBool(f.IntN(2) > 0)
	default:
		panic("cannot fill " + v.Type().String())
	}
}

func (f *filler) make(t reflect.Type) reflect.Value {
	v := reflect.New(t).Elem()
	f.fill(v)
	return v
}

// network returns a model that meets the schema's constraints, though it is not valid.
func (f *filler) network() *model.Network {
	n := new(f.make(reflect.TypeFor[model.Network]()).Interface().(model.Network))
	declare := func(names ...string) {
		for _, name := range names {
			n.Nodes = append(n.Nodes, model.Resource{Name: name})
		}
	}
	for _, flow := range append([]model.Flow{{Arrivals: n.Arrivals, Routing: n.Routing}}, n.Flows...) {
		declare(flow.Path...)
		for _, a := range flow.Arrivals {
			declare(a.Node)
		}
		for _, m := range flow.Routing {
			declare(m.From, m.To)
		}
		for _, w := range flow.Work {
			declare(w.Node)
		}
	}
	for _, t := range n.Transit {
		declare(t.From, t.To)
	}
	for i := range n.Flows {
		if n.Flows[i].Routing == nil && f.IntN(2) > 0 {
			n.Flows[i].Routing = []model.Move{}
		}
	}
	return n
}

func (f *filler) result(status result.Status) *result.Result {
	r := new(f.make(reflect.TypeFor[result.Result]()).Interface().(result.Result))
	r.Status = status
	r.Date, r.Message, r.Today = time.Time{}, "", nil // A caller sets these for a report.
	if r.Replay != nil {
		f.fill(reflect.ValueOf(r.Replay).Elem()) // it always has a span
	}
	if status.Holds() {
		r.Cost, r.LowerBound = new(f.Float64()), new(f.Float64())
	}
	for i := range r.Resources {
		r.Resources[i].Kind = []result.Kind{result.Node, result.Link}[f.IntN(2)]
	}
	for field, value := range reflect.ValueOf(r).Elem().Fields() {
		alwaysShown := !strings.Contains(string(field.Tag), "omitempty")
		if value.Kind() == reflect.Slice && value.IsNil() && alwaysShown {
			value.Set(reflect.MakeSlice(value.Type(), 0, 0))
		}
	}
	return r
}

func saveUnvalidated(t *testing.T, s *Store, n *model.Network) {
	t.Helper()
	check(t, s.transact(t.Context(), func(tx pgx.Tx) error {
		_, _, err := insertModel(t.Context(), tx, n, "", "")
		return err
	}))
}

func wantSame(t testing.TB, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		gotText, _ := json.Marshal(got)
		wantText, _ := json.Marshal(want)
		same := 0
		for same < min(len(gotText), len(wantText)) && gotText[same] == wantText[same] {
			same++
		}
		from := max(0, same-200)
		t.Fatalf("from byte %d of the JSON, got\n%.600s\nwant\n%.600s", from, gotText[from:], wantText[from:])
	}
}

func TestEveryFieldOfAModelComesBack(t *testing.T) {
	s := openStore(t)
	for seed := range uint64(60) {
		want := newFiller(seed).network()
		saveUnvalidated(t, s, want)
		got, _, err := s.Model(t.Context(), want.Name, 0)
		check(t, err)
		wantSame(t, got, want)
		wantSame(t, want, newFiller(seed).network()) // Storing changed nothing.
	}
}

func TestEveryFieldOfADesignComesBack(t *testing.T) {
	s := openStore(t)
	mustSaveVersion(t, s, shop(100))
	statuses := []result.Status{result.Optimal, result.Feasible, result.Infeasible, result.Unknown,
		result.Met, result.Missed, result.Unstable, result.Inconclusive}
	for seed := range uint64(64) {
		f := newFiller(seed)
		want := f.result(statuses[seed%8])
		traffic := f.make(reflect.TypeFor[model.Traffic]()).Interface().(model.Traffic)
		for i := range traffic.Sources {
			traffic.Sources[i].Flow = model.DefaultFlow
		}
		saved := mustSaveDesign(t, s, NewDesign{Network: "shop", Version: 1, Traffic: traffic, Result: want,
			Reports: func(r *result.Result) ([]Report, error) {
				body, err := json.Marshal(r)
				return []Report{{"json", string(body)}, {"md", awkward[seed%7]}}, err
			}})
		if *want.DesignID != saved.ID || *want.Version != 1 {
			t.Fatalf("the result says design %d of version %d, want %d of 1", *want.DesignID, *want.Version, saved.ID)
		}

		n, got, err := s.Result(t.Context(), saved.ID)
		check(t, err)
		wantSame(t, got, want)
		wantSame(t, n, shop(100).WithTraffic(traffic))
		body, err := json.Marshal(got)
		check(t, err)
		for format, want := range map[string]string{"json": string(body), "md": awkward[seed%7]} {
			got, err := s.Report(t.Context(), saved.ID, format)
			check(t, err)
			wantSame(t, got, want)
		}
	}
}
