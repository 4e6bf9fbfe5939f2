package fields

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/model"
)

// leaves gives every list one item and every pointer a value, and collects the
// plain values within v by their paths.
func leaves(v reflect.Value, path string, found map[string]reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		if v.Type() == reflect.TypeFor[time.Time]() {
			found[path] = v
			return
		}
		for field, value := range v.Fields() {
			leaves(value, path+"."+field.Name, found)
		}
	case reflect.Slice:
		if v.Len() == 0 {
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		}
		leaves(v.Index(0), path, found)
	case reflect.Pointer:
		if v.Type() == reflect.TypeFor[*model.Log]() {
			return // a log is packed whole, and has tests of its own
		}
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		leaves(v.Elem(), path, found)
	default:
		found[path] = v
	}
}

func leavesOf(n *model.Network) map[string]reflect.Value {
	found := map[string]reflect.Value{}
	leaves(reflect.ValueOf(n).Elem(), "", found)
	return found
}

// words are for the fields that do not take just any text.
var words = map[string]string{".Units.Time": "min", ".Units.Bandwidth": "Gbps", ".Targets.Metric": "wait",
	".Nodes.Discipline": "shared", ".Links.Resource.Discipline": "priority"}

// This fails when the model gains a field that the table does not write and read.
func TestEveryFieldOfAModelIsInTheTable(t *testing.T) {
	paths := slices.Sorted(maps.Keys(leavesOf(&model.Network{})))
	if len(paths) < 100 {
		t.Fatalf("only %d fields were found", len(paths))
	}
	for _, path := range paths {
		if ofDesignsAlone := strings.HasSuffix(path, ".Current.Weight") || strings.HasSuffix(path, ".Current.LeftOut"); ofDesignsAlone {
			continue
		}
		n := &model.Network{
			Flows:   []model.Flow{{Name: "fixed"}},
			Targets: []model.Target{{Metric: model.Delay}},
		}
		want := leavesOf(n)[path]
		switch want.Kind() {
		case reflect.String:
			if want.SetString("other"); words[path] != "" {
				want.SetString(words[path])
			}
		case reflect.Bool:
			want.SetBool(true)
		case reflect.Struct:
			want.Set(reflect.ValueOf(time.Unix(7, 0).UTC()))
		default:
			want.Set(reflect.ValueOf(7).Convert(want.Type()))
		}
		// The network is not valid, so its problems say nothing.
		var text strings.Builder
		root := Encode(n)
		if err := doc.WriteYAML(&text, &root); err != nil {
			t.Fatal(err)
		}
		var report doc.Report
		back := Decode(doc.ParseYAML(&doc.Source{Path: "m.yaml"}, text.String(), &report), &report, false, nil).Network
		if got := leavesOf(back)[path]; !got.Equal(want) {
			t.Errorf("%s was written as %v and came back as %v: give it an entry in its part's table", path, want, got)
		}
	}
}

// A model that does not use a key must keep its text, and a default that is spelled
// out must leave no trace in the fingerprint.
func TestEachKindOfKeyIsSilentAtItsDefault(t *testing.T) {
	type keys struct {
		Amount, NonZero      float64
		Optional, OptionalOr *float64
		Count                int
		Name                 string
		Names                []string
		Flag, Either         bool
	}
	p := newPart(order{},
		amount("amount", 0, func(k *keys) *float64 { return &k.Amount }, ""),
		nonZero("non_zero", 0, 2, func(k *keys) *float64 { return &k.NonZero }, ""),
		optional("optional", 0, func(k *keys) **float64 { return &k.Optional }, ""),
		optionalOr("optional_or", 0, 3, func(k *keys) **float64 { return &k.OptionalOr }, ""),
		count("count", func(k *keys) *int { return &k.Count }, ""),
		name("name", func(k *keys) *string { return &k.Name }, ""),
		names("names", func(k *keys) *[]string { return &k.Names }, ""),
		flag("flag", true, func(k *keys) *bool { return &k.Flag }, ""),
		either("either", "a", "b", func(k *keys) *bool { return &k.Either }, ""),
	)
	var report doc.Report
	var read keys
	root := doc.ParseYAML(&doc.Source{}, "{amount: 0, non_zero: 2, optional_or: 3, flag: true, either: a}", &report)
	if p.decode(newDecoder(root, &report), &read, root); report.Err() != nil || !reflect.DeepEqual(read, keys{}) {
		t.Errorf("defaults were read as %+v, with %v", read, report.Err())
	}
	spelled := keys{NonZero: 2, OptionalOr: new(3.0)}
	for _, k := range []*keys{{}, &spelled} {
		if written := p.encode(k); len(written.Items) > 0 {
			t.Errorf("%+v was written as %s", *k, doc.Inline(&written))
		}
		if cleared := p.withoutDefaults(k); !reflect.DeepEqual(*cleared, keys{}) {
			t.Errorf("%+v was cleared to %+v", *k, *cleared)
		}
		if !reflect.DeepEqual(p.facts(k), p.facts(&keys{})) {
			t.Errorf("%+v has the facts %v", *k, p.facts(k))
		}
	}
	if spelled.NonZero != 2 || spelled.OptionalOr == nil {
		t.Error("clearing changed the original")
	}
}
