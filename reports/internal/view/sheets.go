package view

import (
	"cmp"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Sheet returns the one table that matters most: the resources or, where there
// is no design, what stands in its way.
func Sheet(n *model.Network, r *result.Result) document.Sheet {
	v := newReport(n, r, Full)
	if len(r.Resources) == 0 && len(r.Conflict) > 0 {
		return v.conflictSheet()
	}
	if v.plan != nil {
		return v.planSheet()
	}
	return v.resourceSheet()
}

// Workbook returns a summary and then every list of the result, in the model's units.
func Workbook(n *model.Network, r *result.Result) []document.Sheet {
	v := newReport(n, r, Full)
	v.today = v.todaysReport()
	return slices.Concat([]document.Sheet{v.summarySheet(), v.conflictSheet()}, v.planSheets(), []document.Sheet{
		v.resourceSheet(), v.moduleSheet(), v.targetSheet(),
		v.queueSheet(), v.flowSheet(), v.pathSheet(), v.scenarioSheet(),
	})
}

func (v *report) summarySheet() document.Sheet {
	type line struct {
		label string
		value any
	}
	lines := []line{
		{"Network", v.Network}, {"Description", v.description()}, {"Version", deref(v.Version)}, {"Design", nil},
		{"Status", string(v.Status)}, {"Decision", v.headline() + "."},
	}
	if v.DesignID != nil {
		lines[3].value = int(*v.DesignID)
	}
	for _, sentence := range v.summary() {
		lines = append(lines, line{"", sentence})
	}
	lines = append(lines,
		line{v.units.CostTitle("Cost"), deref(v.Cost)}, line{v.units.CostTitle("Cost today"), deref(v.CurrentCost)},
		line{v.units.CostTitle("Lower bound"), deref(v.LowerBound)}, line{"Gap (fraction)", deref(v.Gap)},
		line{"Accuracy", readable.Accuracy(v.Accuracy)}, line{"Probability of the state", deref(v.StateProbability)})
	lines = append(lines, line{"Date", v.date()}, line{"Message", v.message()})
	if v.Growth != nil {
		lines = append(lines, line{v.units.CostTitle("Budget"), deref(v.Budget)}, line{"Growth factor", deref(v.Growth.Factor)})
	}
	for _, assumption := range v.assumptions().Points {
		lines = append(lines, line{"Assumption", assumption})
	}
	for _, warning := range v.Warnings {
		lines = append(lines, line{"Warning", warning})
	}
	s := newSheet(v, "Summary", slices.DeleteFunc(lines, func(l line) bool { return l.value == nil || l.value == "" }))
	s.styled("Item", document.Prose, func(l *line) any { return l.label })
	s.styled("Value", document.Prose, func(l *line) any { return l.value })
	return s.Sheet
}

// linkAssumption is what each link's row says, since a CSV file has no other place.
func linkAssumption(link bool) any {
	if !link {
		return nil
	}
	return readable.Independence
}

func (v *report) resourceSheet() document.Sheet {
	type row = result.Resource
	isLink := func(r *row) bool { return r.Kind == result.Link }
	today := func(r *row) *result.Current { return cmp.Or(r.Current, &result.Current{}) }
	s := newSheet(v, "Resources", v.Resources)
	s.plain("Resource", func(r *row) any { return r.Name })
	s.plain("Kind", func(r *row) any { return string(r.Kind) })
	s.rate("Rate per server", isLink, func(r *row) *float64 { return &r.Rate })
	s.plain("Servers", func(r *row) any { return deref(r.Servers) })
	s.plain("Option", func(r *row) any { return r.Option })
	s.plain("Modules", func(r *row) any {
		return strings.ReplaceAll(readable.Purchase(&row{Modules: r.Modules}), " × ", " x ")
	})
	s.styled(v.units.CostTitle("Cost"), document.Money, func(r *row) any { return r.Cost })
	s.styled("Utilization", document.Share, func(r *row) any {
		return cmp.Or(v.busiest[v.byName[r.Name]], &result.Queue{}).Utilization
	})
	s.plain("Sized by", func(r *row) any { return r.SizedBy })
	s.rate("Rate today", isLink, when(func(r *row) bool { return r.Current != nil }, true, func(r *row) *float64 { return &r.Current.Rate }))
	s.plain("Servers today", func(r *row) any { return deref(today(r).Servers) })
	s.styled(v.units.CostTitle("Cost today"), document.Money, func(r *row) any { return today(r).Cost })
	if len(v.network.Links) > 0 {
		s.plain("Rests on", func(r *row) any { return linkAssumption(isLink(r)) })
	}
	if slices.ContainsFunc(v.Resources, func(r row) bool { return r.Replicas != nil }) {
		s.plain("Replicas", func(r *row) any { return deref(r.Replicas) })
		s.plain("Replicas today", func(r *row) any { return deref(today(r).Replicas) })
	}
	if slices.ContainsFunc(v.Resources, func(r row) bool { return today(&r).Option != "" }) {
		s.plain("Option today", func(r *row) any { return today(r).Option })
	}
	if slices.ContainsFunc(v.Resources, func(r row) bool { return r.LinkChoice != nil }) {
		ofLinks := func(title string, cell func(*result.LinkChoice) any) {
			s.plain(title, func(r *row) any {
				if r.LinkChoice == nil {
					return nil
				}
				return cell(r.LinkChoice)
			})
		}
		ofLinks("Built", func(l *result.LinkChoice) any { return l.Built })
		ofLinks("Weight", func(l *result.LinkChoice) any { return deref(l.Weight) })
		ofLinks("Built today", func(l *result.LinkChoice) any { return l.BuiltToday })
		ofLinks("Weight today", func(l *result.LinkChoice) any { return deref(l.WeightToday) })
	}
	addEnds(s, func(r *row) string { return r.Name })
	if len(v.network.Nodes) > 0 {
		serviceTime := func(rate float64) *float64 {
			if rate <= 0 {
				return nil
			}
			return new(1 / rate)
		}
		s.time("Service time", when(isLink, false, func(r *row) *float64 { return serviceTime(r.Rate) }))
		s.time("Service time today", when(isLink, false, func(r *row) *float64 { return serviceTime(today(r).Rate) }))
	}
	return s.Sheet
}

// addEnds gives the rows of links their sites, which a name such as L17 does not tell.
func addEnds[T any](s *sheet[T], resource func(*T) string) {
	if len(s.network.Links) == 0 {
		return
	}
	ends := make(map[string][2]string, len(s.network.Links))
	for i := range s.network.Links {
		link := &s.network.Links[i]
		ends[link.Name] = [2]string{link.From, link.To}
	}
	s.plain("From", func(row *T) any { return ends[resource(row)][0] })
	s.plain("To", func(row *T) any { return ends[resource(row)][1] })
}

func (v *report) moduleSheet() document.Sheet {
	type row struct {
		result.Module
		resource *result.Resource
	}
	var rows []row
	for i := range v.Resources {
		for _, m := range v.Resources[i].Modules {
			rows = append(rows, row{m, &v.Resources[i]})
		}
	}
	s := newSheet(v, "Modules", rows)
	s.plain("Resource", func(r *row) any { return r.resource.Name })
	s.plain("Module", func(r *row) any { return r.Name })
	s.plain("Count", func(r *row) any { return r.Count })
	s.rate("Rate each", func(r *row) bool { return r.resource.Kind == result.Link }, func(r *row) *float64 { return &r.Rate })
	s.styled(v.units.CostTitle("Price each"), document.Money, func(r *row) any { return r.Cost })
	s.styled(v.units.CostTitle("Cost"), document.Money, func(r *row) any { return float64(r.Count) * r.Cost })
	addEnds(s, func(r *row) string { return r.resource.Name })
	return s.Sheet
}

func (v *report) conflictSheet() document.Sheet {
	type row = result.Conflict
	target := func(c *row) model.Target { t, _ := v.conflicting(*c); return t }
	timed := func(c *row) bool { return readable.Timed(target(c).Metric) }
	isTarget := func(c *row) bool { return c.Target != nil }
	s := newSheet(v, "Conflict", v.Conflict)
	s.plain("Target", func(c *row) any { return deref(c.Target) })
	s.plain("Metric", func(c *row) any { return string(target(c).Metric) })
	s.plain("Resource", func(c *row) any { return c.Resource })
	s.metric("Limit", timed, when(isTarget, true, func(c *row) *float64 { return new(target(c).Limit) }))
	s.metric("Best possible", timed, func(c *row) *float64 { return c.Best })
	s.styled("Reason", document.Prose, func(c *row) any { return c.Reason })
	if len(v.network.Links) > 0 {
		s.plain("Rests on", func(*row) any { return linkAssumption(true) })
	}
	return s.Sheet
}

func (v *report) targetSheet() document.Sheet {
	type row = result.Target
	names := map[int]string{}
	for _, t := range v.targets {
		names[t.index] = v.units.Target(t.Target)
	}
	timed := func(t *row) bool { return readable.Timed(t.Metric) }
	price := func(t *row) *float64 { return t.ShadowPrice }
	s := newSheet(v, "Targets", v.Targets)
	s.plain("Target", func(t *row) any { return t.Index })
	s.plain("Limits", func(t *row) any { return names[t.Index] })
	s.plain("Subject", func(t *row) any { return t.Subject })
	s.plain("Worst scenario", func(t *row) any { return t.Scenario })
	if v.plan != nil {
		s.plain("Worst period", func(t *row) any { return t.Period })
	}
	s.metric("Limit", timed, func(t *row) *float64 { return &t.Limit })
	s.metric("Value", timed, func(t *row) *float64 { return t.Value })
	s.plain("Met", func(t *row) any { return deref(t.Met) })
	s.plain("Binding", func(t *row) any { return t.Binding })
	s.plain("Accuracy", func(t *row) any { return readable.Accuracy(t.Accuracy) })
	s.scaled("Shadow price", "cost per "+s.timeUnit(), 1/v.network.Units.Seconds(), when(timed, true, price))
	s.scaled("Shadow price", "cost per 1.0 of the fraction", 1, when(timed, false, price))
	s.metric("95% low", timed, func(t *row) *float64 { return t.Low })
	s.metric("95% high", timed, func(t *row) *float64 { return t.High })
	s.metric("Predicted", timed, func(t *row) *float64 { return t.Predicted })
	bounded, decays := func(t *row) bool { return t.Bounds != nil }, func(t *row) bool { return t.Decay != nil }
	s.scaled("Crossing bound", "fraction", 1, when(bounded, true, func(t *row) *float64 { return &t.Bounds.Crossing }))
	s.scaled("Lee's bound", "fraction", 1, when(bounded, true, func(t *row) *float64 { return &t.Bounds.Lee }))
	s.scaled("Decay load", "fraction", 1, when(decays, true, func(t *row) *float64 { return &t.Decay.Load }))
	s.scaled("Decay", "nodes", 1, when(decays, true, func(t *row) *float64 { return new(float64(t.Decay.Nodes)) }))
	s.scaled("Within the limit", "fraction", 1, func(t *row) *float64 { return t.ShareWithin })
	return s.Sheet
}

func (v *report) queueSheet() document.Sheet {
	type row = result.Queue
	s := newSheet(v, "Queues", v.Queues)
	s.plain("Queue", func(q *row) any { return q.Name })
	s.plain("Resource", func(q *row) any { return q.Resource })
	s.plain("Busiest scenario", func(q *row) any { return q.Scenario })
	s.rate("Traffic", v.onLink, func(q *row) *float64 { return &q.ArrivalRate })
	s.rate("Leaving", v.onLink, func(q *row) *float64 { return &q.ExitRate })
	s.styled("Utilization", document.Share, func(q *row) any { return q.Utilization })
	s.plain("Mean present ("+v.units.Item()+"s)", func(q *row) any { return q.MeanJobs })
	s.time("Mean wait", func(q *row) *float64 { return q.MeanWait })
	s.time("Mean delay", func(q *row) *float64 { return q.MeanDelay })
	s.interval("Delay", func(q *row) *result.Interval { return q.DelayInterval })
	s.plain("Accuracy", func(q *row) any { return readable.Accuracy(q.Accuracy) })
	s.scaled("Loss", "fraction", 1, func(q *row) *float64 { return q.Loss })
	return s.Sheet
}

func (v *report) flowSheet() document.Sheet {
	type row = result.Flow
	ofJobs := v.jobFlows()
	s := newSheet(v, "Flows", v.Flows)
	s.plain("Flow", func(f *row) any { return f.Name })
	s.rate("Traffic", func(f *row) bool { return !ofJobs[f.Name] }, func(f *row) *float64 { return &f.Rate })
	s.journey(func(f *row) *result.Journey { return &f.Journey })
	return s.Sheet
}

func (v *report) pathSheet() document.Sheet {
	type row = result.Path
	s := newSheet(v, "Paths", v.Paths)
	s.plain("From", func(p *row) any { return p.From })
	s.plain("To", func(p *row) any { return p.To })
	s.plain("Flow", func(p *row) any { return p.Flow })
	s.styled("Probability", document.Share, func(p *row) any { return p.Probability })
	s.journey(func(p *row) *result.Journey { return &p.Journey })
	return s.Sheet
}

func (v *report) scenarioSheet() document.Sheet {
	type row = result.Scenario
	sized := v.sizedBy()
	s := newSheet(v, "Scenarios", v.Scenarios)
	s.plain("Scenario", func(c *row) any { return c.Name })
	s.styled("Peak utilization", document.Share, func(c *row) any { return c.PeakUtilization })
	if len(sized) > 0 {
		s.plain("Resources sized", func(c *row) any { return len(sized[c.Name]) })
	}
	if len(v.network.Links) > 0 {
		s.bandwidth("Traffic cut off", func(c *row) *float64 { return &c.LostTraffic })
		s.plain("Demands cut off", func(c *row) any { return c.LostDemands })
	}
	return s.Sheet
}
