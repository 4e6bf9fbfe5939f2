package fields

import (
	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

// A routing row that exceeds 1 by no more than rounding is scaled to 1. One that
// does so only in the last bits of a float is left as typed.
const (
	rounding = 1e-6 * (1 + 1e-6)
	lastBits = 1e-12
)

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

func encodeRouting(moves []model.Move) record {
	var rows doc.Groups
	for _, m := range moves {
		rows.Of(m.From).Add(number(m.To, m.Probability, quantity.Fraction))
	}
	return rows.Entries
}

// MoveFacts returns the probability of a move.
func MoveFacts(m *model.Move) []Fact {
	return []Fact{{"probability", m.Probability, quantity.Fraction}}
}

var transitPart = newPart(order{},
	name("from", func(t *model.Transit) *string { return &t.From }, "A node.").require().compares(nil),
	name("to", func(t *model.Transit) *string { return &t.To }, "A node.").require().compares(nil),
	amount("latency", quantity.Time, func(t *model.Transit) *float64 { return &t.Latency }, "A fixed delay on the move."),
	adds(func(t *model.Transit) *[]model.Amount { return &t.Adds }),
)

// TransitFacts leaves out the ends, which are its name.
func TransitFacts(t *model.Transit) []Fact { return transitPart.facts(t) }

func (d *decoder) readTransit() {
	items := d.items(d.root.Get("transit"))
	for i := range items {
		var t model.Transit
		transitPart.decode(d, &t, &items[i])
		d.network.Transit = append(d.network.Transit, t)
	}
}
