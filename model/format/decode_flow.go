package format

import (
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/doc"
)

// A routing row that exceeds 1 by no more than rounding is scaled to 1. One that
// does so only in the last bits of a float is left as typed.
const (
	rounding = 1e-6 * (1 + 1e-6)
	lastBits = 1e-12
)

func (d *decoder) arrivals(n *doc.Node) []model.Arrival {
	entries := d.entries(n)
	if len(entries) == 0 {
		return nil
	}
	arrivals := make([]model.Arrival, len(entries))
	for i := range entries {
		arrivals[i] = model.Arrival{Node: entries[i].Key, Rate: d.amount(&entries[i], quantity.Rate)}
	}
	return arrivals
}

func (d *decoder) routing(n *doc.Node) []model.Move {
	rows, size := d.entries(n), 0
	for i := range rows {
		size += len(rows[i].Items)
	}
	var moves []model.Move
	if size > 0 {
		moves = make([]model.Move, 0, size)
	}
	for i := range rows {
		first, sum := len(moves), 0.0
		entries := d.entries(&rows[i])
		for j := range entries {
			p := d.amount(&entries[j], quantity.Fraction)
			moves, sum = append(moves, model.Move{From: rows[i].Key, To: entries[j].Key, Probability: p}), sum+p
		}
		if 1+lastBits < sum && sum <= 1+rounding {
			for j := first; j < len(moves); j++ {
				moves[j].Probability /= sum
			}
		}
		if len(entries) == 0 {
			d.emptyRows = append(d.emptyRows, &rows[i])
		}
	}
	return moves
}

// checkEmptyRows checks the names of routing rows that leave no trace in the network.
func (d *decoder) checkEmptyRows() {
	if len(d.emptyRows) == 0 || d.lostResources() {
		return
	}
	names, known := make([]string, len(d.network.Nodes)), map[string]bool{}
	for i := range names {
		names[i], known[d.network.Nodes[i].Name] = d.network.Nodes[i].Name, true
	}
	for _, row := range d.emptyRows {
		if !known[row.Key] && !d.Full() {
			d.Fail(row.KeyPlace(), "routing: unknown node "+suggest.Quote(row.Key), suggest.Remedy(row.Key, names))
		}
	}
}

func (d *decoder) readFlows() {
	entries := d.entries(d.root.Get("flows"))
	for i := range entries {
		n, flow := &entries[i], model.Flow{Name: entries[i].Key}
		if d.record(n, flowKeys) {
			d.flow(&flow, n)
		}
		d.network.Flows = append(d.network.Flows, flow)
	}
}

func (d *decoder) flow(flow *model.Flow, n *doc.Node) {
	flow.Arrivals = d.arrivals(n.Get("arrivals"))
	if routing := n.Get("routing"); routing != nil {
		flow.Routing = append([]model.Move{}, d.routing(routing)...) // not nil, even if empty
	}
	flow.Path = d.path(n.Get("path"))
	if len(flow.Path) > 0 && flow.Arrivals == nil {
		flow.Rate = d.amount(d.required(n, "rate"), quantity.Rate)
	} else {
		flow.Rate = d.amount(n.Get("rate"), quantity.Rate)
	}
	work := d.entries(n.Get("work"))
	for i := range work {
		flow.Work = append(flow.Work, model.Work{Node: work[i].Key, Factor: d.amount(&work[i], quantity.Fraction)})
	}
}

func (d *decoder) path(n *doc.Node) []string {
	path := d.names(n)
	if n != nil && n.Kind == doc.List && len(path) == 0 {
		d.fail(n, "the list is empty", "name each step, or remove the key")
	}
	return path
}

func (d *decoder) readTransit() {
	items := d.items(d.root.Get("transit"))
	for i := range items {
		var t model.Transit
		if n := &items[i]; d.record(n, transitKeys) {
			t.From, t.To = d.name(d.required(n, "from")), d.name(d.required(n, "to"))
			t.Latency, t.Adds = d.amount(n.Get("latency"), quantity.Time), d.adds(n.Get("adds"))
		}
		d.network.Transit = append(d.network.Transit, t)
	}
}
