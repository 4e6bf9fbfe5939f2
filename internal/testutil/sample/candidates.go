package sample

import (
	"slices"
	"strconv"

	"github.com/headroom/headroom/model"
)

// Candidates returns sites on a ring with further links, of which the given share are optional.
// It mixes all that a choice of links and weights must cope with: parallel and one-way links,
// routers, fixed paths, every kind of price, and every kind of failure. Its targets limit utilization.
func (r Rand) Candidates(sites, links int, optional float64) *model.Network {
	n := &model.Network{Name: "candidates", PacketSize: 1000}
	for i := range links {
		from, to := i%sites, (i+1)%sites
		if i >= sites {
			from = r.IntN(sites)
			to = (from + 1 + r.IntN(sites-1)) % sites
		}
		n.Links = append(n.Links, model.Link{
			Resource: r.pricedLink("l" + strconv.Itoa(i)), From: site(from), To: site(to),
			OneWay: i >= sites && r.Chance(0.2), Weight: float64(1 + r.IntN(3)), Optional: r.Chance(optional),
			Risks: []string{"duct" + strconv.Itoa(r.IntN(links))}, OneModuleKind: r.Chance(0.3),
		})
	}
	if r.Chance(0.3) {
		n.Nodes = []model.Resource{{Name: site(r.IntN(sites)), Cost: model.Cost{PerRate: r.Between(1e-3, 1e-2)}}}
	}
	n.Demands = r.demands(sites)
	if r.Chance(0.2) {
		n.Demands = append(n.Demands, model.Demand{Name: "pinned", From: site(0), To: site(2), Path: []string{site(0), site(1), site(2)}, Rate: 2e7})
	}
	n.Scenarios = slices.DeleteFunc([]model.Scenario{
		{Name: "cut", EachLink: true}, {Name: "site", EachSite: true}, {Name: "duct", EachRisk: true},
		{Name: "peak", Scale: 1.3}, {Name: "day", Matrices: []model.Matrix{{Name: "noon", Demands: r.demands(sites)}}},
	}, func(model.Scenario) bool { return r.Chance(0.7) })
	n.Targets = []model.Target{
		{Metric: model.Utilization, Link: "*", Limit: 0.6, Scenarios: []string{model.BaseScenario}},
		{Metric: model.Utilization, Link: "*", Limit: 0.9},
	}
	return n
}

func (r Rand) demands(sites int) (demands []model.Demand) {
	for i := range sites * sites {
		if from, to := site(i/sites), site(i%sites); from != to && (r.Chance(min(0.5, 4/float64(sites))) || i == 1) {
			demands = append(demands, model.Demand{Name: model.DemandName(from, to), From: from, To: to, Rate: r.Between(5e6, 1e8)})
		}
	}
	return demands
}

func (r Rand) pricedLink(name string) model.Resource {
	link := model.Resource{Name: name, Latency: r.Between(1e-4, 2e-3), Cost: model.Cost{Fixed: pick(r, 0, r.Between(20, 400))}}
	price := r.Between(0.5, 3)
	switch r.IntN(7) {
	case 0, 1, 2:
		link.Modules = []model.Module{{Name: "small", Rate: 1e8, Cost: 100 * price}, {Name: "large", Rate: 4e8, Cost: r.Between(90, 380) * price}}
		link.Owned = pick(r, 0, 0, 1e8)
	case 3:
		link.Options = []model.Option{{Name: "small", Rate: 1.5e8, Cost: 100 * price}, {Name: "large", Rate: 6e8, Cost: 300 * price}}
	case 4:
		link.Cost.PerRate, link.Cost.Exponent, link.MinRate = price, pick(r, 0.7, 1.2), pick(r, 0, 5e7)
	case 5:
		link.Cost.PerRate, link.MaxRate = price, new(r.Between(1e8, 6e8))
	default:
		link.Cost.PerRate, link.Owned = price, pick(r, 0, 8e7)
	}
	return link
}
