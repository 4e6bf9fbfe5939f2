package diff

import (
	"cmp"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
)

// fact is one key of a part, with its default applied. The first fact of a part
// is the one that says most about it.
type fact struct {
	key   string
	value any
	kind  kind
}

// kind says in what unit a number is written.
type kind int

const (
	plain kind = iota
	time
	jobRate
	bandwidth
	share
)

func optional(p *float64) any {
	if p == nil {
		return nil
	}
	return *p
}

// either returns one of two words for a key that chooses between them.
func either(chosen bool, yes, no string) string {
	if chosen {
		return yes
	}
	return no
}

func settingFacts(n *model.Network) []fact {
	return []fact{
		{"name", n.Name, plain},
		{"description", n.Description, plain},
		{"units.time", cmp.Or(n.Units.Time, "s"), plain},
		{"units.bandwidth", cmp.Or(n.Units.Bandwidth, "Mbps"), plain},
		{"units.cost", n.Units.Cost, plain},
		{"packet_size", n.PacketSize, plain},
		{"keep_packet_size", n.KeepPacketSize, plain},
		{"route_by", either(n.RouteByLatency, "latency", "weight"), plain},
		{"max_utilization", n.UtilizationCap(), share},
		{"sizing", either(n.Continuous, "continuous", "catalog"), plain},
	}
}

// targetFacts repeats what a target's name says, since long names are clipped there.
func targetFacts(t *model.Target) []fact {
	unit := plain
	if readable.Timed(t.Metric) {
		unit = time
	} else if t.Metric == model.Utilization {
		unit = share
	}
	return []fact{
		{"limit", t.Limit, unit}, {"percentile", t.Percentile, plain}, {"buffer", t.Buffer, plain},
		{"per", either(t.PerBusyCycle, "busy-cycle", ""), plain}, {"paths", either(t.LoopFree, "loop-free", ""), plain},
		{"flow", t.Flow, plain}, {"node", t.Node, plain}, {"link", t.Link, plain}, {"from", t.From, plain}, {"to", t.To, plain},
		{"scenarios", names(t.Scenarios), plain},
	}
}

func scenarioFacts(s *model.Scenario) []fact {
	down := s.Down
	if s.EachLink {
		down = append([]string{"each-link"}, down...)
	}
	facts := []fact{{"scale", cmp.Or(s.Scale, 1), plain}, {"down", names(down), plain}}
	if len(down) > 0 {
		facts[0], facts[1] = facts[1], facts[0]
	}
	return facts
}

func nodeFacts(r *model.Resource) []fact { return resourceFacts(r, jobRate) }

func linkFacts(l *model.Link) []fact {
	return append([]fact{{"ends", []string{l.From, l.To}, plain}, {"duplex", !l.OneWay, plain}, {"weight", cmp.Or(l.Weight, 1), plain}},
		resourceFacts(&l.Resource, bandwidth)...)
}

func resourceFacts(r *model.Resource, rate kind) []fact {
	least, most := r.Servers.Range()
	facts := []fact{
		{"cost.per_rate", r.Cost.PerRate, plain}, {"cost.exponent", cmp.Or(r.Cost.Exponent, 1), plain},
		{"cost.fixed", r.Cost.Fixed, plain}, {"cost.per_server", r.Cost.PerServer, plain},
		{"scv", *cmp.Or(r.SCV, new(1.0)), plain}, {"latency", r.Latency, time},
		{"rate", optional(r.Rate), rate}, {"min_rate", r.MinRate, rate}, {"max_rate", optional(r.MaxRate), rate}, {"owned", r.Owned, rate},
	}
	switch {
	case r.Servers.Infinite:
		facts = append(facts, fact{"servers", "infinite", plain})
	case least == most:
		facts = append(facts, fact{"servers", least, plain})
	default:
		facts = append(facts, fact{"servers.min", least, plain}, fact{"servers.max", most, plain})
	}
	if r.Current != nil {
		facts = append(facts, fact{"current.rate", r.Current.Rate, rate}, fact{"current.servers", cmp.Or(r.Current.Servers, least), plain})
	}
	for _, o := range r.Options {
		key := "options." + o.Name
		facts = append(facts, fact{key + ".rate", o.Rate, rate}, fact{key + ".servers", max(o.Servers, 1), plain}, fact{key + ".cost", o.Cost, plain})
	}
	for _, m := range r.Modules {
		facts = append(facts, fact{"modules." + m.Name + ".rate", m.Rate, rate}, fact{"modules." + m.Name + ".cost", m.Cost, plain})
	}
	return append(facts, amountFacts(r.Adds)...)
}

func amountFacts(adds []model.Amount) []fact {
	var facts []fact
	for _, amount := range adds {
		facts = append(facts, fact{"adds." + amount.Name, amount.Value, plain})
	}
	return facts
}

func siteFacts(s *model.Site) []fact {
	if s.Position == nil {
		return []fact{{"longitude", nil, plain}}
	}
	return []fact{{"longitude", s.Position.Longitude, plain}, {"latitude", s.Position.Latitude, plain}}
}

// flowFacts leaves out the arrivals and routes, which are parts of their own.
func flowFacts(f *model.Flow) []fact {
	facts := []fact{{"rate", f.Rate, jobRate}, {"path", names(f.Path), plain}}
	if len(f.Path) == 0 {
		facts = []fact{{"routing", either(f.Routing == nil, "the model's", "its own"), plain}}
	}
	for _, work := range f.Work {
		facts = append(facts, fact{"work." + work.Node, work.Factor, plain})
	}
	return facts
}

func transitFacts(t *model.Transit) []fact {
	return append([]fact{{"latency", t.Latency, time}}, amountFacts(t.Adds)...)
}
