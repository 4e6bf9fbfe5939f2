package model

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// siteMap says which sites the links join.
type siteMap struct {
	hops  map[edge]bool
	graph *graph
	// Most pairs have a route by way of one hub, which spares a search for each.
	toHub, fromHub *graph
}

func (v *validator) checkLinks() {
	v.links, v.sites = newNames("link", len(v.Links)), newNames("site", len(v.Sites))
	v.checkSites()
	var edges []edge
	for i := range v.Links {
		l := &v.Links[i]
		p := place{section: "links", name: l.Name}
		v.checkLink(p, l)
		from, _ := v.sites.add(l.From)
		to, _ := v.sites.add(l.To)
		if edges = append(edges, edge{from, to}); !l.OneWay {
			edges = append(edges, edge{to, from})
		}
	}
	size := len(v.sites.list)
	m := &siteMap{make(map[edge]bool, len(edges)), newGraph(size, edges, false), newGraph(size, edges, true), newGraph(size, edges, false)}
	for _, e := range edges {
		m.hops[e] = true
	}
	var hub []int32
	if len(edges) > 0 {
		hub = append(hub, edges[0].from)
	}
	m.toHub.search(hub...)
	m.fromHub.search(hub...)
	v.topology = m
}

func (v *validator) checkSites() {
	for _, s := range v.Sites {
		p := place{section: "sites", name: s.Name}
		v.checkName(p, s.Name)
		if _, fresh := v.sites.add(s.Name); !fresh {
			v.fail(p, "two sites are named "+suggest.Quote(s.Name), "rename one")
		}
		if at := s.Position; at != nil && !(math.Abs(at.Longitude)+math.Abs(at.Latitude) <= largestAmount) {
			v.fail(p, fmt.Sprintf("lies at %g, %g", at.Longitude, at.Latitude), "give its longitude and latitude in degrees")
		}
	}
}

func (v *validator) checkLink(p place, l *Link) {
	switch _, fresh := v.links.add(l.Name); {
	case !fresh:
		v.fail(p, "two links are named "+suggest.Quote(l.Name), "give parallel links a name each")
	case v.nodes.has(l.Name):
		v.fail(p, "a node and a link are both named "+suggest.Quote(l.Name), "rename one")
	case l.Name == "each-link":
		v.fail(p, "each-link is the word for cutting every link in turn", "rename the link")
	}
	v.checkResource(p, &l.Resource, quantity.Bandwidth)
	v.checkName(p.at("from"), l.From)
	v.checkName(p.at("to"), l.To)
	if l.From == l.To {
		v.fail(p.at("to"), "the link joins "+suggest.Quote(l.From)+" to itself", "name two different sites")
	}
	for i, risk := range l.Risks {
		if v.checkName(p.at(item("risks", i)), risk); slices.Index(l.Risks, risk) < i {
			v.fail(p.at(item("risks", i)), suggest.Quote(risk)+" is given twice", "remove one")
		}
	}
	if l.Weight != 0 {
		v.positive(p.at("weight"), l.Weight, quantity.Number)
	}
	if first := &v.Links[0]; v.KeepPacketSize && scv(l) != scv(first) {
		v.fail(p.at("scv"), fmt.Sprintf("is %g, but that of link %s is %g", scv(l), suggest.Quote(first.Name), scv(first)),
			"with keep_packet_size, give all links one scv")
	}
}

func scv(l *Link) float64 {
	if l.SCV == nil {
		return 1
	}
	return *l.SCV
}

// checkDemands checks one list of demands: the network's, a matrix, or the
// changes that a scenario makes.
func (v *validator) checkDemands(p place, demands []Demand) {
	// Indexing the names takes as long as all the other checks, so it runs beside them.
	seen := newNames("flow", len(demands))
	var repeated []string
	var indexing sync.WaitGroup
	if len(demands) > 0 {
		indexing.Go(func() {
			for i := range demands {
				if _, fresh := seen.add(demands[i].Name); !fresh || v.flows.has(demands[i].Name) {
					repeated = append(repeated, demands[i].Name)
				}
			}
		})
	}
	doubtful := map[int32][]int{} // by origin, the demands with no route by the hub
	from := int32(-1)
	for i := range demands {
		d := &demands[i]
		p.name = d.Name
		v.checkName(p, d.Name)
		v.checkPriority(p, d.Priority)
		v.nonNegative(p.at("rate"), d.Rate, quantity.Bandwidth)
		v.checkGaps(p, d.SCV)
		if from < 0 || d.From != demands[i-1].From { // demands mostly come by origin
			from = v.find(p.at("from"), d.From, &v.sites)
		}
		switch to := v.find(p.at("to"), d.To, &v.sites); {
		case from < 0 || to < 0:
		case from == to:
			v.fail(p.at("to"), "the demand goes from "+suggest.Quote(d.From)+" to itself", "name two different sites, or remove it")
		case len(d.Path) > 0:
			v.checkPath(p, d)
		case !v.topology.toHub.reached(from) || !v.topology.fromHub.reached(to):
			doubtful[from] = append(doubtful[from], i)
		}
	}
	for _, from := range slices.Sorted(maps.Keys(doubtful)) {
		v.topology.graph.search(from)
		for _, i := range doubtful[from] {
			if d := &demands[i]; !v.topology.graph.reached(v.sites.index[d.To]) {
				p.name = d.Name
				v.fail(p, "there is no route "+between(d.From, d.To), "add a link, or check the direction of one-way links")
			}
		}
	}
	indexing.Wait()
	for _, p.name = range repeated {
		v.fail(p, "two flows or demands are named "+suggest.Quote(p.name), "give each a name of its own")
	}
	v.demands = append(v.demands, seen)
}

func (v *validator) checkPath(p place, d *Demand) {
	if first, last := d.Path[0], d.Path[len(d.Path)-1]; first != d.From || last != d.To {
		v.fail(p.at("path"), "runs "+between(first, last)+", but the demand goes "+between(d.From, d.To), "list every site, both ends included")
	}
	previous := int32(-1)
	for i, name := range d.Path {
		site, known := v.sites.index[name]
		if !known {
			site = v.find(p.at(item("path", i)), name, &v.sites)
		} else if previous >= 0 && !v.topology.hops[edge{previous, site}] {
			v.fail(p.at(item("path", i)), "no link leads "+between(d.Path[i-1], name), "add the link, or the sites between")
		}
		previous = site
	}
}
