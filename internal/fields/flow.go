package fields

import (
	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

var flowPart = newPart(order{write: "rate path", compare: "rate path"},
	custom[model.Flow]("arrivals", ref("arrivals"), "").
		reads(func(d *decoder, f *model.Flow, n *doc.Node) { f.Arrivals = d.arrivals(n) }).
		writes(func(r *record, f *model.Flow) { r.nested("arrivals", each(f.Arrivals, encodeArrival)) }),
	custom[model.Flow]("routing", ref("routing"), "").
		reads(func(d *decoder, f *model.Flow, n *doc.Node) {
			f.Routing = append([]model.Move{}, d.routing(n)...) // not nil, even if empty
		}).
		writes(func(r *record, f *model.Flow) {
			if f.Routing != nil {
				*r = append(*r, encodeRouting(f.Routing).node("routing"))
			}
		}).
		compares(func(f *model.Flow) []Fact {
			switch {
			case len(f.Path) > 0:
				return nil
			case f.Routing == nil:
				return fact("routing", "the model's")
			}
			return fact("routing", "its own")
		}),
	ofPath(names("path", func(f *model.Flow) *[]string { return &f.Path }, "A fixed route over nodes.")),
	ofPath(sourceAmount(requiredAmount("rate", quantity.Rate, flowRate, "The rate of a flow with a path."), flowRate)),
	optionalOr("scv", quantity.Number, 1, func(f *model.Flow) **float64 { return &f.SCV }, gapsHelp),
	logField(false, func(f *model.Flow) **model.Log { return &f.Log }),
	workField,
	priority(func(f *model.Flow) *int { return &f.Priority }),
)

func flowRate(f *model.Flow) *float64 { return &f.Rate }

// ofPath writes and compares a key only for flows that have a fixed path.
func ofPath(plain field[model.Flow]) field[model.Flow] {
	return plain.
		writes(func(r *record, f *model.Flow) {
			if len(f.Path) > 0 {
				plain.write(r, f)
			}
		}).
		compares(func(f *model.Flow) []Fact {
			if len(f.Path) > 0 {
				return plain.facts(f)
			}
			return nil
		})
}

// FlowFacts leaves out the arrivals and routes, which are parts of their own.
func FlowFacts(f *model.Flow) []Fact { return flowPart.facts(f) }

func (d *decoder) readFlows() {
	entries := d.entries(d.root.Get("flows"))
	for i := range entries {
		n, flow := &entries[i], model.Flow{Name: entries[i].Key}
		flowPart.decode(d, &flow, n)
		if needsRate := len(flow.Path) > 0 && flow.Arrivals == nil; needsRate && n.Get("rate") == nil {
			flow.Rate = d.rateOfLog(n)
		}
		d.network.Flows = append(d.network.Flows, flow)
	}
}
