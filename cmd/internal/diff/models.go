package diff

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
)

// Change is a part of a model that was added or removed, or one key of it that changed.
type Change struct {
	// Part is model, target, scenario, node, link, site, flow, arrival, route,
	// transit, matrix or demand.
	Part   string `json:"part"`
	Name   string `json:"name"`
	Action Action `json:"action"`
	// Key is the model key that changed. For a part added or removed, it is the
	// one that says most about it.
	Key string `json:"key"`
	// Before and After are a number, text, a truth value, a list of names or nil.
	Before any `json:"before"`
	After  any `json:"after"`

	kind kind
}

// comparison collects the changes between two models.
type comparison struct{ changes []Change }

// parts compares two lists, whose items have a name and facts.
func parts[T any](c *comparison, part string, before, after []T, name func(*T) string, facts func(*T) []fact) {
	if reflect.DeepEqual(before, after) {
		return
	}
	pair(before, after, name, func(was, is *T) {
		switch {
		case was == nil:
			main := facts(is)[0]
			c.changes = append(c.changes, Change{part, name(is), Added, main.key, nil, main.value, main.kind})
		case is == nil:
			main := facts(was)[0]
			c.changes = append(c.changes, Change{part, name(was), Removed, main.key, main.value, nil, main.kind})
		case !reflect.DeepEqual(was, is):
			c.facts(part, name(is), facts(was), facts(is))
		}
	})
}

func (c *comparison) facts(part, name string, before, after []fact) {
	pair(before, after, func(f *fact) string { return f.key }, func(was, is *fact) {
		either := cmp.Or(is, was)
		was, is = cmp.Or(was, &fact{}), cmp.Or(is, &fact{})
		if !reflect.DeepEqual(was.value, is.value) {
			c.changes = append(c.changes, Change{part, name, Changed, either.key, was.value, is.value, either.kind})
		}
	})
}

// compareModels lists the changes: settings and targets first, traffic last.
// A change of order alone is none.
func compareModels(before, after *model.Network) []Change {
	c := &comparison{}
	c.facts("model", "", settingFacts(before), settingFacts(after))
	units := readable.UnitsOf(after)
	parts(c, "target", before.Targets, after.Targets, func(t *model.Target) string { return units.Target(*t) }, targetFacts)
	parts(c, "scenario", before.Scenarios, after.Scenarios, func(s *model.Scenario) string { return s.Name }, scenarioFacts)
	parts(c, "node", before.Nodes, after.Nodes, func(r *model.Resource) string { return r.Name }, nodeFacts)
	parts(c, "link", before.Links, after.Links, func(l *model.Link) string { return l.Name }, linkFacts)
	parts(c, "site", before.Sites, after.Sites, func(s *model.Site) string { return s.Name }, siteFacts)
	parts(c, "flow", before.Flows, after.Flows, func(f *model.Flow) string { return f.Name }, flowFacts)
	c.jobs("", model.Flow{Arrivals: before.Arrivals, Routing: before.Routing}, model.Flow{Arrivals: after.Arrivals, Routing: after.Routing})
	pair(before.Flows, after.Flows, func(f *model.Flow) string { return f.Name }, func(was, is *model.Flow) {
		if was != nil && is != nil {
			c.jobs(" of "+is.Name, *was, *is)
		}
	})
	parts(c, "transit", before.Transit, after.Transit, func(t *model.Transit) string { return t.From + "->" + t.To }, transitFacts)
	c.demands("", before.Demands, after.Demands)
	pair(before.Scenarios, after.Scenarios, func(s *model.Scenario) string { return s.Name }, func(was, is *model.Scenario) {
		if was != nil && is != nil {
			c.scenarioTraffic(was, is)
		}
	})
	return c.changes
}

func (c *comparison) jobs(suffix string, before, after model.Flow) {
	parts(c, "arrival", before.Arrivals, after.Arrivals, func(a *model.Arrival) string { return a.Node + suffix },
		func(a *model.Arrival) []fact { return []fact{{"rate", a.Rate, jobRate}} })
	parts(c, "route", before.Routing, after.Routing, func(m *model.Move) string { return m.From + "->" + m.To + suffix },
		func(m *model.Move) []fact { return []fact{{"probability", m.Probability, share}} })
}

func (c *comparison) demands(suffix string, before, after []model.Demand) {
	parts(c, "demand", before, after, func(d *model.Demand) string { return d.Name + suffix }, func(d *model.Demand) []fact {
		return []fact{{"rate", d.Rate, bandwidth}, {"from", d.From, plain}, {"to", d.To, plain}, {"path", names(d.Path), plain}}
	})
}

func (c *comparison) scenarioTraffic(before, after *model.Scenario) {
	in := " in " + after.Name
	parts(c, "arrival", before.Traffic.Sources, after.Traffic.Sources,
		func(s *model.Source) string { return fmt.Sprint(s.Node, " of ", s.Flow, in) },
		func(s *model.Source) []fact { return []fact{{"rate", s.Rate, jobRate}} })
	c.demands(in, before.Traffic.Demands, after.Traffic.Demands)
	name := func(m *model.Matrix) string { return after.Name + "/" + m.Name }
	parts(c, "matrix", before.Matrices, after.Matrices, name,
		func(m *model.Matrix) []fact { return []fact{{"demands", len(m.Demands), plain}} })
	pair(before.Matrices, after.Matrices, name, func(was, is *model.Matrix) {
		if was != nil && is != nil {
			c.demands(" in "+name(is), was.Demands, is.Demands)
		}
	})
}

// names is a list of names as a fact's value: nil where it is empty.
func names(list []string) any {
	if len(list) == 0 {
		return nil
	}
	return slices.Clone(list)
}
