package fields

import (
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

// demandPart leaves from and to to readEnds, since other keys can imply them.
var demandPart = newPart(order{read: "name path", compare: "rate"},
	name("name", func(d *model.Demand) *string { return &d.Name }, "Default FROM->TO.").compares(nil).
		writes(func(r *record, d *model.Demand) { r.flag("name", d.Name, d.Name != model.DemandName(d.From, d.To)) }),
	name("from", func(d *model.Demand) *string { return &d.From }, "A site.").reads(nil),
	name("to", func(d *model.Demand) *string { return &d.To }, "A site.").reads(nil),
	sourceAmount(requiredAmount("rate", quantity.Bandwidth, demandRate, "A bandwidth."), demandRate),
	names("path", func(d *model.Demand) *[]string { return &d.Path }, "The sites of a fixed route, both ends included.").inCell(pathCell),
	priority(func(d *model.Demand) *int { return &d.Priority }),
	optional("scv", quantity.Number, func(d *model.Demand) **float64 { return &d.SCV }, gapsHelp),
	logField(true, func(d *model.Demand) **model.Log { return &d.Log }),
)

func demandRate(d *model.Demand) *float64 { return &d.Rate }

// DemandFacts returns a demand's keys.
func DemandFacts(d *model.Demand) []Fact { return demandPart.facts(d) }

// EncodeDemand returns a demand as a model file lists it.
func EncodeDemand(d *model.Demand) doc.Node { return demandPart.encode(d) }

// demands reads a list of demands, adding up the unnamed ones of each pair. One
// that names a demand among known may leave out its ends.
func (d *decoder) demands(list *doc.Node, path string, known map[string]*model.Demand) []model.Demand {
	items := d.items(list)
	if len(items) == 0 {
		return nil
	}
	demands := make([]model.Demand, 0, len(items))
	unnamed := make(map[string]int32, len(items))
	var demand model.Demand // outside the loop, since it escapes
	for i := range items {
		n := &items[i]
		isOwn := path == "demands"
		if demand = (model.Demand{}); !isOwn && d.refuseLog(n) || !demandPart.decode(d, &demand, n) {
			continue
		}
		if n.Get("rate") == nil {
			demand.Rate = d.rateOfLog(n)
		}
		d.readEnds(&demand, n, known)
		if isOwn && demand.SCV != nil && *demand.SCV == 1 {
			demand.SCV = nil // elsewhere a 1 overrides the network's own
		}
		if demand.Name == "" {
			demand.Name = model.DemandName(demand.From, demand.To)
			if first, repeated := unnamed[demand.Name]; repeated && canAdd(&demands[first], &demand) {
				if sum := &demands[first].Rate; *sum >= 0 && demand.Rate >= 0 {
					*sum += demand.Rate
				} else if *sum >= 0 { // a sum would hide the fault
					*sum = demand.Rate
					d.mark(n, path, demand.Name)
				}
				continue
			}
			unnamed[demand.Name] = int32(len(demands))
		}
		d.mark(n, path, demand.Name)
		demands = append(demands, demand)
	}
	return demands
}

// canAdd reports whether two demands make one stream, as only Poisson streams do.
func canAdd(a, b *model.Demand) bool {
	alike := a.From == b.From && slices.Equal(a.Path, b.Path) && a.Priority == b.Priority
	return alike && a.SCV == nil && b.SCV == nil && a.Log == nil && b.Log == nil
}

func (d *decoder) readEnds(demand *model.Demand, n *doc.Node, known map[string]*model.Demand) {
	implied := n.Get("from") == nil && n.Get("to") == nil
	switch {
	case implied && len(demand.Path) > 0:
		demand.From, demand.To = demand.Path[0], demand.Path[len(demand.Path)-1]
	case implied && known[demand.Name] != nil:
		demand.From, demand.To = known[demand.Name].From, known[demand.Name].To
	default:
		demand.From, demand.To = d.name(d.required(n, "from")), d.name(d.required(n, "to"))
	}
}
