package format

import (
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/table"
)

// measuredSchemaOf asks only for the tables that suit a network, and shows a row of one.
func measuredSchemaOf(n *model.Network) *table.Schema {
	schema := *measuredSchema
	schema.Required = slices.DeleteFunc(slices.Clone(schema.Required), func(keys []string) bool {
		return slices.Contains(keys, "node") && len(n.Nodes) == 0 || slices.Contains(keys, "from") && len(n.Links) == 0 && len(n.Nodes) > 0
	})
	const intro = "measured traffic for this network needs the header "
	switch {
	case len(n.Links) > 0:
		schema.Advice = fmt.Sprintf(intro+"`time, from, to, rate (Mbps)` and rows such as `2026-03-02 09:00, %s, %s, 800`: "+
			"what one site sends to another, by any route. A link's counters cannot be used, since they do not say where its traffic starts and ends",
			doc.Printable(n.Links[0].From), doc.Printable(n.Links[0].To))
		if len(n.Arrivals)+len(n.Flows) > 0 {
			schema.Advice += ". For jobs that enter a node, the header is `time, node, rate (/s)`"
		}
	case len(n.Nodes) > 0:
		entry := n.Nodes[0].Name
		if len(n.Arrivals) > 0 {
			entry = n.Arrivals[0].Node
		}
		schema.Advice = fmt.Sprintf(intro+"`time, node, rate (/s)` and rows such as `2026-03-02 09:00, %s, 120`: "+
			"the jobs that enter a node from outside", doc.Printable(entry))
	}
	return &schema
}

// checkZeros warns of series that are all 0, which have no scale to check.
func (r *measuredReader) checkZeros() {
	carries := func(s Sample) bool { return s.Rate > 0 }
	if samples := r.result.Samples; r.dashboard && len(samples) > 0 && !slices.ContainsFunc(samples, carries) {
		r.Warn(r.source.Path, "every rate is 0, and is stored as no traffic; check that the query counts the right thing, and does not turn gaps into zeros")
	}
}

// checkScale warns of rates so far from the model's that their unit is likely wrong.
// It compares sums of peaks, since one small source may well vary that much. A source
// that the model lacks counts as its average one.
//
// A query's sum of counters has lost the name that would give it away. It is refused on
// two signs together, since true rates may show either: it is far too large, and it climbs.
func (r *measuredReader) checkScale(kind quantity.Kind) {
	isKind := func(s MeasuredSource) bool { return (s.Node == "") == (kind == quantity.Bandwidth) }
	var total, sources, measured, modelled float64
	for source, rate := range r.names.rates {
		if isKind(source) {
			total, sources = total+rate, sources+1
		}
	}
	if total == 0 {
		return
	}
	peaks := make([]float64, len(r.result.Sources))
	for _, s := range r.result.Samples {
		peaks[s.Source] = max(peaks[s.Source], s.Rate)
	}
	var line int32
	for i, source := range r.result.Sources {
		if !isKind(source) || peaks[i] == 0 {
			continue
		}
		rate := r.names.rates[source]
		if rate == 0 {
			rate = total / sources
		}
		if measured == 0 {
			line = r.first[i].Line
		}
		measured, modelled = measured+peaks[i], modelled+rate
	}
	size := "over 100 times"
	if measured < modelled/100 {
		size = "under a hundredth of"
	} else if measured <= 100*modelled {
		return
	}
	units, demands, example := readable.UnitsOf(r.names.network), kind == quantity.Bandwidth, "rate (/min)"
	if demands {
		example = "rate (bps)"
	}
	cause := fmt.Sprintf("the rates are %s the model's: their peaks add up to %s, against its %s",
		size, units.Rate(measured, demands, readable.Figure), units.Rate(modelled, demands, readable.Figure))
	remedy := "if the unit is wrong, give it in the heading, as in `" + example + "`, and add the file again to replace them"
	if isQueried := r.dashboard && line == 0; isQueried {
		if measured > modelled && r.climbs(kind) {
			r.Fail(r.source.Path, cause+", and they keep rising, as a counter does",
				"query its rate, as in sum by (node) (rate(requests_total[5m])); if these are true rates, bring the model's closer to them")
			return
		}
		remedy = "the query must give jobs a second, or bit/s, so a counter needs rate( ) around it; loading again replaces them"
	}
	r.Warn(r.source.Place(doc.Pos{Line: line}), cause+"; "+remedy)
}

// climbs reports whether the rates rise at least ten times for each fall, and at least
// ten times in all. A counter falls only when it is reset, and traffic half the time.
func (r *measuredReader) climbs(kind quantity.Kind) bool {
	var rises, falls int
	last := map[int]float64{}
	for _, s := range r.result.Samples { // Each source's are in order of time.
		switch before, known := last[s.Source]; {
		case !known || r.kindOf(s.Source) != kind:
		case s.Rate > before:
			rises++
		case s.Rate < before:
			falls++
		}
		last[s.Source] = s.Rate
	}
	return rises >= 10*max(falls, 1)
}
