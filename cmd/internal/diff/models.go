package diff

import (
	"cmp"
	"fmt"
	"reflect"

	"github.com/headroom/headroom/internal/fields"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

// Change is a part of a model that was added or removed, or one key of it that changed.
type Change struct {
	// Part is model, target, scenario, node, link, site, flow, arrival, route,
	// transit, matrix, demand, plan or period.
	Part   string `json:"part"`
	Name   string `json:"name"`
	Action Action `json:"action"`
	// Key is the model key that changed. For a part added or removed, it is the
	// one that says most about it.
	Key string `json:"key"`
	// Before and After are a number, text, a truth value, a list of names or nil.
	Before any `json:"before"`
	After  any `json:"after"`

	kind quantity.Kind
}

// comparison collects the changes between two models.
type comparison struct{ changes []Change }

// parts compares two lists, whose items have a name and facts.
func parts[T any](c *comparison, part string, before, after []T, name func(*T) string, facts func(*T) []fields.Fact) {
	if reflect.DeepEqual(before, after) {
		return
	}
	pair(before, after, name, func(was, is *T) {
		switch {
		case was == nil:
			main := facts(is)[0]
			c.changes = append(c.changes, Change{part, name(is), Added, main.Key, nil, main.Value, main.Kind})
		case is == nil:
			main := facts(was)[0]
			c.changes = append(c.changes, Change{part, name(was), Removed, main.Key, main.Value, nil, main.Kind})
		case !reflect.DeepEqual(was, is):
			c.facts(part, name(is), facts(was), facts(is))
		}
	})
}

func (c *comparison) facts(part, name string, before, after []fields.Fact) {
	pair(before, after, func(f *fields.Fact) string { return f.Key }, func(was, is *fields.Fact) {
		either := cmp.Or(is, was)
		was, is = cmp.Or(was, &fields.Fact{}), cmp.Or(is, &fields.Fact{})
		if !reflect.DeepEqual(was.Value, is.Value) {
			c.changes = append(c.changes, Change{part, name, Changed, either.Key, was.Value, is.Value, either.Kind})
		}
	})
}

// compareModels lists the changes: settings and targets first, traffic last.
// A change of order alone is none.
func compareModels(before, after *model.Network) []Change {
	c := &comparison{}
	c.facts("model", "", fields.SettingFacts(before), fields.SettingFacts(after))
	units := readable.UnitsOf(after)
	parts(c, "target", before.Targets, after.Targets, func(t *model.Target) string { return units.Target(*t) }, fields.TargetFacts)
	parts(c, "scenario", before.Scenarios, after.Scenarios, func(s *model.Scenario) string { return s.Name }, fields.ScenarioFacts)
	parts(c, "node", before.Nodes, after.Nodes, func(r *model.Resource) string { return r.Name }, fields.NodeFacts)
	parts(c, "link", before.Links, after.Links, func(l *model.Link) string { return l.Name }, fields.LinkFacts)
	parts(c, "site", before.Sites, after.Sites, func(s *model.Site) string { return s.Name }, fields.SiteFacts)
	parts(c, "flow", before.Flows, after.Flows, func(f *model.Flow) string { return f.Name }, fields.FlowFacts)
	c.jobs("", model.Flow{Arrivals: before.Arrivals, Routing: before.Routing}, model.Flow{Arrivals: after.Arrivals, Routing: after.Routing})
	pair(before.Flows, after.Flows, func(f *model.Flow) string { return f.Name }, func(was, is *model.Flow) {
		if was != nil && is != nil {
			c.jobs(" of "+is.Name, *was, *is)
		}
	})
	parts(c, "transit", before.Transit, after.Transit, func(t *model.Transit) string { return t.From + "->" + t.To }, fields.TransitFacts)
	c.demands("", before.Demands, after.Demands)
	pair(before.Scenarios, after.Scenarios, func(s *model.Scenario) string { return s.Name }, func(was, is *model.Scenario) {
		if was != nil && is != nil {
			c.scenarioTraffic(was, is)
		}
	})
	c.plans(before.Plan, after.Plan)
	return c.changes
}

func (c *comparison) jobs(suffix string, before, after model.Flow) {
	parts(c, "arrival", before.Arrivals, after.Arrivals, func(a *model.Arrival) string { return a.Node + suffix }, fields.ArrivalFacts)
	parts(c, "route", before.Routing, after.Routing, func(m *model.Move) string { return m.From + "->" + m.To + suffix }, fields.MoveFacts)
}

func (c *comparison) demands(suffix string, before, after []model.Demand) {
	parts(c, "demand", before, after, func(d *model.Demand) string { return d.Name + suffix }, fields.DemandFacts)
}

func (c *comparison) plans(before, after *model.Plan) {
	listed := func(p *model.Plan) []model.Plan {
		if p == nil {
			return nil
		}
		return []model.Plan{*p}
	}
	parts(c, "plan", listed(before), listed(after), func(*model.Plan) string { return "" }, fields.PlanFacts)
	if before == nil || after == nil {
		return
	}
	name := func(p *model.Period) string { return p.Name }
	parts(c, "period", before.Periods, after.Periods, name, fields.PeriodFacts)
	pair(before.Periods, after.Periods, name, func(was, is *model.Period) {
		if was != nil && is != nil {
			c.traffic(" in "+is.Name, was.Traffic, is.Traffic)
		}
	})
}

func (c *comparison) traffic(in string, before, after model.Traffic) {
	parts(c, "arrival", before.Sources, after.Sources, func(s *model.Source) string { return fmt.Sprint(s.Node, " of ", s.Flow, in) }, fields.SourceFacts)
	c.demands(in, before.Demands, after.Demands)
}

func (c *comparison) scenarioTraffic(before, after *model.Scenario) {
	c.traffic(" in "+after.Name, before.Traffic, after.Traffic)
	name := func(m *model.Matrix) string { return after.Name + "/" + m.Name }
	parts(c, "matrix", before.Matrices, after.Matrices, name,
		func(m *model.Matrix) []fields.Fact { return []fields.Fact{{Key: "demands", Value: len(m.Demands)}} })
	pair(before.Matrices, after.Matrices, name, func(was, is *model.Matrix) {
		if was != nil && is != nil {
			c.demands(" in "+name(is), was.Demands, is.Demands)
		}
	})
}
