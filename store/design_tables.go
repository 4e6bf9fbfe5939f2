package store

import (
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// transferDesign moves every list of a design, parents before their children.
func transferDesign(t *transfer, r *result.Result, traffic *model.Traffic) error {
	list(t, "design_resources", &r.Resources, boughtColumns)
	nested(t, "design_modules", r.Resources, func(r *result.Resource) *[]result.Module { return &r.Modules }, boughtModuleColumns)
	list(t, "design_queues", &r.Queues, queueColumns)
	list(t, "design_flows", &r.Flows, flowFigureColumns)
	list(t, "design_paths", &r.Paths, pathColumns)
	list(t, "design_targets", &r.Targets, targetFigureColumns)
	list(t, "design_scenarios", &r.Scenarios, scenarioFigureColumns)
	list(t, "design_conflicts", &r.Conflict, conflictColumns)
	transferReplay(t, r)
	transferPeriods(t, r)
	list(t, "design_sources", &traffic.Sources, sourceColumns)
	list(t, "design_demands", &traffic.Demands, demandColumns)
	return t.err
}

// verdictColumns are the columns of a design's own row that come from its result.
func verdictColumns(r *result.Result) columns {
	return columns{
		{"status", &r.Status}, {"accuracy", &r.Accuracy},
		{"cost", &r.Cost}, {"lower_bound", &r.LowerBound}, {"gap", &r.Gap}, {"current_cost", &r.CurrentCost},
		{"state_probability", &r.StateProbability}, {"warnings", &r.Warnings},
		{"peak_period", &r.PeakPeriod}, {"carried_over", &r.CarriedOver}, {"stepwise_cost", &r.StepwiseCost}, {"budget", &r.Budget},
		{"routing_candidates", partOf(&r.Routing, func(r *result.Routing) *int64 { return &r.Candidates })},
		{"today_routing_cost", partOf(&r.Routing, func(r *result.Routing) **float64 { return &r.TodayCost })},
		{"all_links_cost", partOf(&r.Routing, func(r *result.Routing) **float64 { return &r.AllLinksCost })},
	}
}

func boughtColumns(r *result.Resource) columns {
	return columns{
		{"name", &r.Name}, {"kind", &r.Kind}, {"rate", &r.Rate}, {"servers", &r.Servers}, {"cost", &r.Cost},
		{"option", &r.Option}, {"sized_by", &r.SizedBy}, {"replicas", &r.Replicas},
		{"current_replicas", partOf(&r.Current, func(c *result.Current) **int { return &c.Replicas })},
		{"current_option", partOf(&r.Current, func(c *result.Current) *string { return &c.Option })},
		{"current_rate", partOf(&r.Current, func(c *result.Current) *float64 { return &c.Rate })},
		{"current_servers", partOf(&r.Current, func(c *result.Current) **int { return &c.Servers })},
		{"current_cost", partOf(&r.Current, func(c *result.Current) **float64 { return &c.Cost })},
		{"built", partOf(&r.LinkChoice, func(l *result.LinkChoice) *bool { return &l.Built })},
		{"weight", partOf(&r.LinkChoice, func(l *result.LinkChoice) **float64 { return &l.Weight })},
		{"built_today", partOf(&r.LinkChoice, func(l *result.LinkChoice) *bool { return &l.BuiltToday })},
		{"weight_today", partOf(&r.LinkChoice, func(l *result.LinkChoice) **float64 { return &l.WeightToday })},
	}
}

func boughtModuleColumns(m *result.Module) columns {
	return columns{{"name", &m.Name}, {"count", &m.Count}, {"rate", &m.Rate}, {"cost", &m.Cost}}
}

func queueColumns(q *result.Queue) columns {
	return columns{
		{"name", &q.Name}, {"resource", &q.Resource}, {"scenario", &q.Scenario},
		{"arrival_rate", &q.ArrivalRate}, {"exit_rate", &q.ExitRate}, {"utilization", &q.Utilization},
		{"mean_jobs", &q.MeanJobs}, {"mean_wait", &q.MeanWait}, {"mean_delay", &q.MeanDelay}, {"accuracy", &q.Accuracy},
		{"loss", &q.Loss},
		{"delay_low", partOf(&q.DelayInterval, low)}, {"delay_high", partOf(&q.DelayInterval, high)},
	}
}

func flowFigureColumns(f *result.Flow) columns {
	return append(journeyColumns(&f.Journey), column{"name", &f.Name}, column{"rate", &f.Rate})
}

func pathColumns(p *result.Path) columns {
	return append(journeyColumns(&p.Journey),
		column{"from_node", &p.From}, column{"to_node", &p.To}, column{"flow", &p.Flow}, column{"probability", &p.Probability})
}

func journeyColumns(j *result.Journey) columns {
	return columns{
		{"hops", &j.Hops}, {"delay", &j.Delay}, {"wait", &j.Wait}, {"jitter", &j.Jitter}, {"adds", &j.Adds},
		{"accuracy", &j.Accuracy}, {"mean_accuracy", &j.MeanAccuracy},
		{"delay_low", partOf(&j.DelayInterval, low)}, {"delay_high", partOf(&j.DelayInterval, high)},
		{"jitter_low", partOf(&j.JitterInterval, low)}, {"jitter_high", partOf(&j.JitterInterval, high)},
	}
}

func low(i *result.Interval) *float64  { return &i.Low }
func high(i *result.Interval) *float64 { return &i.High }

func targetFigureColumns(t *result.Target) columns {
	return columns{
		{"target", &t.Index}, {"metric", &t.Metric}, {"scope", &t.Scope}, {"subject", &t.Subject}, {"scenario", &t.Scenario}, {"period", &t.Period},
		{"upper_limit", &t.Limit}, {"value", &t.Value}, {"met", &t.Met}, {"binding", &t.Binding},
		{"shadow_price", &t.ShadowPrice}, {"accuracy", &t.Accuracy},
		{"low", &t.Low}, {"high", &t.High}, {"predicted", &t.Predicted}, {"share_within", &t.ShareWithin},
		{"crossing_bound", partOf(&t.Bounds, func(b *result.Bounds) *float64 { return &b.Crossing })},
		{"lee_bound", partOf(&t.Bounds, func(b *result.Bounds) *float64 { return &b.Lee })},
		{"decay_load", partOf(&t.Decay, func(d *result.Decay) *float64 { return &d.Load })},
		{"decay_nodes", partOf(&t.Decay, func(d *result.Decay) *int { return &d.Nodes })},
	}
}

func scenarioFigureColumns(s *result.Scenario) columns {
	return columns{
		{"name", &s.Name}, {"lost_traffic", &s.LostTraffic}, {"lost_demands", &s.LostDemands},
		{"peak_utilization", &s.PeakUtilization},
	}
}

func conflictColumns(c *result.Conflict) columns {
	return columns{{"target", &c.Target}, {"resource", &c.Resource}, {"reason", &c.Reason}, {"best", &c.Best}}
}
