package fields

import (
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

// The slips here are things that a model leaves unsaid, and whose default changes the answer.

// stated records what a resource's settings gave, which its values no longer show.
type stated struct {
	own, latency *doc.Node
	hasCost      bool
}

// checkDroppedCatalog looks for the price of today's circuit, which would be read as a price per rate.
func (d *decoder) checkDroppedCatalog(name string, cost, defaults *doc.Node, s settings) {
	for _, key := range []string{"options", "modules"} {
		if defaults.Get(key) != nil && s.get(key) == nil && cost.Kind == doc.Scalar && d.slips.catalog.first() {
			d.slips.catalog.describe(cost, fmt.Sprintf("the cost of %s is a price per unit of rate, and takes the place of the default %s", suggest.Quote(name), key),
				fmt.Sprintf("to buy %s, remove it or write `cost: {fixed: %s}`; if a price per rate is meant, write `cost: {per_rate: %[2]s}`", key, cost.Text))
		}
	}
}

// checkUnpriced looks for a resource whose price was forgotten.
func (d *decoder) checkUnpriced() {
	resources, all := d.network.Resources(), d.slips.resources
	if !slices.ContainsFunc(resources, hasCatalog) && !slices.ContainsFunc(all, func(s stated) bool { return s.hasCost }) {
		return
	}
	for i, r := range resources {
		_, chosen := counted(r)
		toldAlready := r.Rate != nil && chosen && i < len(d.network.Nodes) // by checkPrice
		if !all[i].hasCost && !hasCatalog(r) && !r.Servers.Infinite && !toldAlready && d.slips.unpriced.first() {
			d.slips.unpriced.describe(all[i].own, suggest.Quote(r.Name)+" has no cost, though others have, so it is priced at 1 per unit of rate",
				"give it one, or write `cost: 1` if that is meant")
		}
	}
}

// checkDirections looks for a table of interfaces, which has a named row for each
// direction. A few rows may be missing from one.
func (d *decoder) checkDirections() {
	links, all := d.network.Links, d.slips.resources[len(d.network.Nodes):]
	if d.slips.twin.times > 0 {
		return
	}
	named := map[[2]string]int{}
	for i := range links {
		if own := all[i].own; !links[i].OneWay && own.Get("name") != nil && own.Get("duplex") == nil {
			named[[2]string{links[i].From, links[i].To}]++
		}
	}
	twinned := 0
	for ends, count := range named {
		twinned += min(count, named[[2]string{ends[1], ends[0]}])
	}
	if twinned > 0 && 5*twinned >= 4*len(links) && d.slips.direction.first() {
		d.slips.direction.describe(all[0].own, fmt.Sprintf("%d of %s have a twin the other way, and each is read as a duplex link, which halves their load", twinned, readable.Count(len(links), "link")),
			"if each is one direction, write `defaults: {link: {duplex: false}}`; if they are two, give each duplex: true")
	}
}

// checkDistances looks for a limit on delay that leaves out the time that light takes.
func (d *decoder) checkDistances() {
	limitsDelay := func(t model.Target) bool { return t.Metric == model.Delay && t.Node == "" }
	if d.root.Get("latency_per_km") != nil || !slices.ContainsFunc(d.network.Targets, limitsDelay) {
		return
	}
	isOnGlobe := func(s site) bool { return s.position != nil && !s.plane && inDegrees(s.position) }
	for i, s := range d.slips.resources[len(d.network.Nodes):] {
		l := &d.network.Links[i]
		if from, to := d.sites[l.From], d.sites[l.To]; s.latency != nil || !isOnGlobe(from) || !isOnGlobe(to) {
			continue
		}
		if km := d.length(l, nil); km >= 1 && d.slips.distance.first() {
			d.slips.distance.describe(s.own, fmt.Sprintf("%s spans %.0f km and has no latency, so the delay target leaves out the time in the fibre", suggest.Quote(l.Name), km),
				"write `latency_per_km: 5us`, or limit wait if only queueing is meant")
		}
	}
}

// checkLatencies looks for milliseconds that were typed bare. No link takes a second.
func (d *decoder) checkLatencies() {
	for i, s := range d.slips.resources[len(d.network.Nodes):] {
		if l := &d.network.Links[i]; l.Latency >= 1 && s.latency != nil && quantity.SplitNumber(s.latency.Text).Rest == "" && d.slips.latency.first() {
			d.slips.latency.describe(s.latency, fmt.Sprintf("the latency of %s is %s", suggest.Quote(l.Name), quantity.Format(l.Latency, quantity.Time)),
				fmt.Sprintf("did you mean %sms (in a table, the heading `latency (ms)`)? If not, add its unit", s.latency.Text))
		}
	}
}
