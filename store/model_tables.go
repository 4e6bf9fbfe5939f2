package store

import (
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// resourceRow is a node or a link.
type resourceRow struct {
	model.Link
	kind result.Kind
}

// flowRow tells a flow with an empty routing from one that uses the network's.
type flowRow struct {
	model.Flow
	ownRouting bool
}

// modelRows is a network in the shape of its tables: nodes and links are one list,
// and the network's own arrivals and routing are the first flow.
type modelRows struct {
	model.Network
	resources []resourceRow
	flows     []flowRow
}

func toRows(n *model.Network) *modelRows {
	m := &modelRows{Network: *n, resources: make([]resourceRow, 0, len(n.Nodes)+len(n.Links))}
	for _, node := range n.Nodes {
		m.resources = append(m.resources, resourceRow{model.Link{Resource: node}, result.Node})
	}
	for _, link := range n.Links {
		m.resources = append(m.resources, resourceRow{link, result.Link})
	}
	m.flows = []flowRow{{model.Flow{Name: model.DefaultFlow, Arrivals: n.Arrivals, Routing: n.Routing}, true}}
	for _, flow := range n.Flows {
		m.flows = append(m.flows, flowRow{flow, flow.Routing != nil})
	}
	return m
}

// toNetwork undoes toRows for rows that were read.
func (m *modelRows) toNetwork() *model.Network {
	n := m.Network
	for _, r := range m.resources {
		if r.kind == result.Node {
			n.Nodes = append(n.Nodes, r.Resource)
		} else {
			n.Links = append(n.Links, r.Link)
		}
	}
	for i, f := range m.flows {
		if i == 0 {
			n.Arrivals, n.Routing = f.Arrivals, f.Routing
			continue
		}
		if f.ownRouting && f.Routing == nil {
			f.Routing = []model.Move{}
		}
		n.Flows = append(n.Flows, f.Flow)
	}
	return &n
}

// transfer moves every list of the model, parents before their children.
func (m *modelRows) transfer(t *transfer) error {
	list(t, "resources", &m.resources, resourceColumns)
	nested(t, "resource_options", m.resources, func(r *resourceRow) *[]model.Option { return &r.Options }, optionColumns)
	nested(t, "resource_modules", m.resources, func(r *resourceRow) *[]model.Module { return &r.Modules }, moduleColumns)
	nested(t, "resource_amounts", m.resources, func(r *resourceRow) *[]model.Amount { return &r.Adds }, amountColumns)

	list(t, "flows", &m.flows, flowColumns)
	nested(t, "arrivals", m.flows, func(f *flowRow) *[]model.Arrival { return &f.Arrivals }, arrivalColumns)
	nested(t, "routes", m.flows, func(f *flowRow) *[]model.Move { return &f.Routing }, moveColumns)
	nested(t, "flow_work", m.flows, func(f *flowRow) *[]model.Work { return &f.Work }, workColumns)
	list(t, "transits", &m.Transit, transitColumns)
	nested(t, "transit_amounts", m.Transit, func(t *model.Transit) *[]model.Amount { return &t.Adds }, amountColumns)

	list(t, "sites", &m.Sites, siteColumns)
	list(t, "demands", &m.Demands, demandColumns)
	list(t, "targets", &m.Targets, targetColumns)

	list(t, "scenarios", &m.Scenarios, scenarioColumns)
	nested(t, "scenario_sources", m.Scenarios, func(s *model.Scenario) *[]model.Source { return &s.Traffic.Sources }, sourceColumns)
	nested(t, "scenario_demands", m.Scenarios, func(s *model.Scenario) *[]model.Demand { return &s.Traffic.Demands }, demandColumns)
	nested(t, "scenario_outages", m.Scenarios, func(s *model.Scenario) *[]model.Outage { return &s.Lose }, outageColumns)
	nested(t, "matrices", m.Scenarios, func(s *model.Scenario) *[]model.Matrix { return &s.Matrices }, matrixColumns)
	var matrices []*model.Matrix
	for _, s := range m.Scenarios {
		for i := range s.Matrices {
			matrices = append(matrices, &s.Matrices[i])
		}
	}
	nested(t, "matrix_demands", matrices, func(m **model.Matrix) *[]model.Demand { return &(*m).Demands }, demandColumns)
	transferPlan(t, &m.Network)
	return t.err
}

// settingColumns are the columns of a version's own row that come from its model.
func settingColumns(n *model.Network) columns {
	return columns{
		{"description", &n.Description},
		{"time_unit", &n.Units.Time}, {"bandwidth_unit", &n.Units.Bandwidth}, {"cost_unit", &n.Units.Cost},
		{"packet_size", &n.PacketSize}, {"keep_packet_size", &n.KeepPacketSize}, {"route_by_latency", &n.RouteByLatency},
		{"optimize_weights", &n.OptimizeWeights},
		{"max_utilization", &n.MaxUtilization}, {"continuous", &n.Continuous},
	}
}

func resourceColumns(r *resourceRow) columns {
	return columns{
		{"name", &r.Name}, {"kind", &r.kind},
		{"cost_per_rate", &r.Cost.PerRate}, {"cost_exponent", &r.Cost.Exponent},
		{"cost_fixed", &r.Cost.Fixed}, {"cost_per_server", &r.Cost.PerServer},
		{"min_servers", &r.Servers.Min}, {"max_servers", &r.Servers.Max}, {"infinite_servers", &r.Servers.Infinite},
		{"scv", &r.SCV}, {"rate", &r.Rate}, {"min_rate", &r.MinRate}, {"max_rate", &r.MaxRate}, {"owned", &r.Owned},
		{"current_rate", partOf(&r.Current, func(c *model.Capacity) *float64 { return &c.Rate })},
		{"current_servers", partOf(&r.Current, func(c *model.Capacity) *int { return &c.Servers })},
		{"current_replicas", partOf(&r.Current, func(c *model.Capacity) *int { return &c.Replicas })},
		{"current_option", partOf(&r.Current, func(c *model.Capacity) *string { return &c.Option })},
		{"servers_may_be_idle", &r.Servers.MayBeIdle}, {"shrinkage", &r.Shrinkage},
		{"min_replicas", &r.Replicas.Min}, {"max_replicas", &r.Replicas.Max}, {"replicas_may_be_idle", &r.Replicas.MayBeIdle},
		{"discipline", &r.Discipline}, {"waiting_room", &r.WaitingRoom}, {"patience", &r.Patience},
		{"latency", &r.Latency},
		{"from_site", &r.From}, {"to_site", &r.To}, {"one_way", &r.OneWay}, {"weight", &r.Weight},
		{"optional", &r.Optional}, {"risks", &r.Risks}, {"one_module_kind", &r.OneModuleKind},
	}
}

func optionColumns(o *model.Option) columns {
	return columns{{"name", &o.Name}, {"rate", &o.Rate}, {"servers", &o.Servers}, {"cost", &o.Cost}}
}

func moduleColumns(m *model.Module) columns {
	return columns{{"name", &m.Name}, {"rate", &m.Rate}, {"cost", &m.Cost}}
}

func amountColumns(a *model.Amount) columns {
	return columns{{"name", &a.Name}, {"value", &a.Value}}
}

func flowColumns(f *flowRow) columns {
	return columns{{"name", &f.Name}, {"own_routing", &f.ownRouting}, {"path", &f.Path}, {"rate", &f.Rate}, {"priority", &f.Priority}, {"scv", &f.SCV}}
}

func arrivalColumns(a *model.Arrival) columns {
	return columns{{"node", &a.Node}, {"rate", &a.Rate}, {"scv", &a.SCV}}
}

func moveColumns(m *model.Move) columns {
	return columns{{"from_node", &m.From}, {"to_node", &m.To}, {"probability", &m.Probability}}
}

func workColumns(w *model.Work) columns {
	return columns{{"node", &w.Node}, {"factor", &w.Factor}, {"visit", &w.Visit}}
}

func transitColumns(t *model.Transit) columns {
	return columns{{"from_node", &t.From}, {"to_node", &t.To}, {"latency", &t.Latency}}
}

func siteColumns(s *model.Site) columns {
	return columns{
		{"name", &s.Name},
		{"longitude", partOf(&s.Position, func(p *model.Position) *float64 { return &p.Longitude })},
		{"latitude", partOf(&s.Position, func(p *model.Position) *float64 { return &p.Latitude })},
	}
}

func demandColumns(d *model.Demand) columns {
	return columns{{"name", &d.Name}, {"from_site", &d.From}, {"to_site", &d.To}, {"rate", &d.Rate}, {"path", &d.Path}, {"priority", &d.Priority}, {"scv", &d.SCV}}
}

func targetColumns(t *model.Target) columns {
	return columns{
		{"metric", &t.Metric}, {"upper_limit", &t.Limit}, {"percentile", &t.Percentile},
		{"buffer", &t.Buffer}, {"per_busy_cycle", &t.PerBusyCycle},
		{"flow", &t.Flow}, {"node", &t.Node}, {"link", &t.Link},
		{"from_node", &t.From}, {"to_node", &t.To}, {"loop_free", &t.LoopFree}, {"scenarios", &t.Scenarios},
	}
}

func scenarioColumns(s *model.Scenario) columns {
	return columns{
		{"name", &s.Name}, {"scale", &s.Scale}, {"down", &s.Down},
		{"each_link", &s.EachLink}, {"each_site", &s.EachSite}, {"each_risk", &s.EachRisk},
	}
}

func outageColumns(o *model.Outage) columns {
	return columns{{"pattern", &o.Pattern}, {"count", &o.Count}, {"share", &o.Share}}
}

func sourceColumns(s *model.Source) columns {
	return columns{{"flow", &s.Flow}, {"node", &s.Node}, {"rate", &s.Rate}, {"scv", &s.SCV}}
}

func matrixColumns(m *model.Matrix) columns {
	return columns{{"name", &m.Name}}
}
