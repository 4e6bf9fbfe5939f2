package diff

import (
	"bytes"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/optimize"
	"github.com/headroom/headroom/reports"
)

// One queue under a delay limit T needs the rate λ + 1/T.
const shop = `
units: {cost: EUR}
nodes: {app: {cost: 2}, idle: {}}
arrivals: {app: 10}
targets: [{delay: 100ms}, {utilization: 90%, node: "*"}]
`

// side solves the shop, after replacing pairs of texts in it.
func side(t *testing.T, label string, replacements ...string) Side {
	t.Helper()
	file, err := format.Parse("shop.yaml", []byte(strings.NewReplacer(replacements...).Replace(shop)))
	if err != nil {
		t.Fatal(err)
	}
	design, err := optimize.Solve(t.Context(), file.Network, optimize.Options{Gap: 1e-9})
	if err != nil {
		t.Fatal(err)
	}
	return Side{label, file.Network, design}
}

func report(t *testing.T, f reports.Format, before, after Side) string {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, f, before, after); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestText(t *testing.T) {
	old, tighter := side(t, "old"), side(t, "new", "100ms", "30ms", "app: 10", "app: 12", ", idle: {}", "")
	for _, c := range []struct {
		after   Side
		phrases []string
	}{
		{tighter, []string{
			"From old to new The cost rises from 40.00 to 90.67 EUR: +50.67 (127%).",
			"1 target changed, 1 node removed and 1 arrival changed.", "Total traffic goes from 10/s to 12/s.",
			"target mean delay of all traffic limit 100 ms 30 ms", "45.34/s +50.67", "idle none – 0.00",
		}},
		{old, []string{"The cost stays at 40.00 EUR.", "The models are the same", "The designs buy the same."}},
		{Side{"file", tighter.Network, nil}, []string{"optimize both and compare their designs"}},
		{side(t, "new", "cost: 2", "cost: 2, max_rate: 15"), []string{"Before: 40.00 EUR. After: no design (infeasible).", "node app max_rate – 15/s"}},
		{side(t, "new", "EUR", "USD"), []string{"Before: 40.00 EUR. After: 40.00 USD."}},
		{side(t, "new", "cost: 2", "cost: 2.0000001"), []string{"cost.per_rate 2 2.0000001"}},
	} {
		text := report(t, reports.Text, old, c.after)
		for _, phrase := range c.phrases {
			if !strings.Contains(strings.Join(strings.Fields(text), " "), phrase) {
				t.Errorf("no %q in\n%s", phrase, text)
			}
		}
	}
}

func TestJSONIsInSIAndItsCostsAddUp(t *testing.T) {
	var got Report
	if err := json.Unmarshal([]byte(report(t, reports.JSON, side(t, "old"), side(t, "new", "100ms", "50ms"))), &got); err != nil {
		t.Fatal(err)
	}
	want := []Change{{Part: "target", Name: "mean delay of all traffic", Action: Changed, Key: "limit", Before: 0.1, After: 0.05}}
	if !reflect.DeepEqual(got.Changes, want) {
		t.Errorf("got %+v", got.Changes)
	}
	if change := *got.CostChange; change < 19.9999 || change > 20.0001 || len(got.Resources) != 1 || got.Resources[0].CostChange != change {
		t.Errorf("the cost changes by %g, from %+v", change, got.Resources)
	}
}

func TestOrderAndSpelledOutDefaultsAreNoChange(t *testing.T) {
	before, after := side(t, "old").Network, side(t, "new").Network
	slices.Reverse(after.Nodes)
	slices.Reverse(after.Targets)
	after.Nodes[0].SCV, after.Nodes[0].Servers.Min, after.MaxUtilization = new(1.0), 1, model.DefaultMaxUtilization
	if changes := compareModels(before, after); len(changes) > 0 {
		t.Errorf("got %+v", changes)
	}
}

// leaves gives every list one item and every pointer a value, and returns the
// plain values within v by their paths.
func leaves(v reflect.Value, path string, found map[string]reflect.Value) map[string]reflect.Value {
	switch v.Kind() {
	case reflect.Struct:
		if v.Type() == reflect.TypeFor[time.Time]() {
			found[path] = v
			break
		}
		for field, value := range v.Fields() {
			leaves(value, path+"."+field.Name, found)
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		leaves(v.Index(0), path, found)
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		leaves(v.Elem(), path, found)
	default:
		found[path] = v
	}
	return found
}

// This fails when the model gains a field that comparisons overlook.
func TestEveryFieldOfAModelIsCompared(t *testing.T) {
	filled := func() (*model.Network, map[string]reflect.Value) {
		n := &model.Network{}
		return n, leaves(reflect.ValueOf(n).Elem(), "", map[string]reflect.Value{})
	}
	before, fields := filled()
	for path := range fields {
		if ofDesignsAlone := strings.HasSuffix(path, ".Current.Weight") || strings.HasSuffix(path, ".Current.LeftOut"); ofDesignsAlone {
			continue
		}
		after, values := filled()
		switch value := values[path]; value.Kind() {
		case reflect.String:
			value.SetString("other")
		case reflect.Bool:
			value.SetBool(true)
		case reflect.Struct:
			value.Set(reflect.ValueOf(time.Unix(7, 0)))
		default:
			value.Set(reflect.ValueOf(7).Convert(value.Type()))
		}
		if text := report(t, reports.Text, Side{Network: before}, Side{Network: after}); strings.Contains(text, "the same") {
			t.Errorf("a change of %s goes unseen", path)
		}
	}
	if len(fields) < 100 {
		t.Errorf("only %d fields were tried", len(fields))
	}
}
