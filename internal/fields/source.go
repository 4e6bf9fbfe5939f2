package fields

import (
	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

const gapsHelp = "Squared coefficient of variation of the gaps between arrivals: 0 is evenly spaced, 1 (the default) Poisson."

var arrivalPart = newPart(order{},
	sourceAmount(requiredAmount("rate", quantity.Rate, arrivalRate, "Jobs a unit of time. Beside a log, it speeds that up or slows it down."), arrivalRate),
	optionalOr("scv", quantity.Number, 1, func(a *model.Arrival) **float64 { return &a.SCV }, gapsHelp),
	logField(false, func(a *model.Arrival) **model.Log { return &a.Log }),
)

func arrivalRate(a *model.Arrival) *float64 { return &a.Rate }

// sourcePart is a scenario's change to an arrival or to a flow with a path. There
// an scv of 1 is no default: it makes a bursty source Poisson.
var sourcePart = newPart(order{},
	requiredAmount("rate", quantity.Rate, func(s *model.Source) *float64 { return &s.Rate }, "The rate of a flow with a path."),
	optional("scv", quantity.Number, func(s *model.Source) **float64 { return &s.SCV }, gapsHelp),
)

// ArrivalColumns are the columns of a table of arrivals, after its flow and node.
var ArrivalColumns = columnsOf("", arrivalPart.specs)

// ArrivalFacts returns an arrival's keys.
func ArrivalFacts(a *model.Arrival) []Fact { return arrivalPart.facts(a) }

// SourceFacts returns what a scenario gives a source.
func SourceFacts(s *model.Source) []Fact { return sourcePart.facts(s) }

func (d *decoder) arrivals(n *doc.Node) []model.Arrival {
	entries := d.entries(n)
	if len(entries) == 0 {
		return nil
	}
	arrivals := make([]model.Arrival, len(entries))
	for i := range entries {
		arrivals[i].Node = entries[i].Key
		n := &entries[i]
		if n.Kind != doc.Map {
			arrivals[i].Rate = d.amount(n, quantity.Rate)
		} else if arrivalPart.decode(d, &arrivals[i], n); n.Get("rate") == nil {
			arrivals[i].Rate = d.rateOfLog(n)
		}
	}
	return arrivals
}

func encodeArrival(a *model.Arrival) doc.Node { return bareRate(arrivalPart.encodeAs(a.Node, a)) }

// bareRate writes a source that has nothing but a rate as that rate.
func bareRate(source doc.Node) doc.Node {
	var r record
	r.shortened(source, "rate")
	return r[0]
}
