package format

import (
	"fmt"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/doc"
)

const earthRadius = 6371 // km

type site struct {
	position *model.Position
	plane    bool // the position is x and y, not degrees
	reported bool // latency_per_km has been found to lack its position
}

func (d *decoder) readSites() {
	d.sites = map[string]site{}
	entries := d.entries(d.root.Get("sites"))
	for i := range entries {
		n, s := &entries[i], site{}
		if n.Kind != doc.Null && d.record(n, siteKeys) && len(n.Items) > 0 {
			across, up := "longitude", "latitude"
			if s.plane = n.Get("x") != nil || n.Get("y") != nil; s.plane {
				across, up = "x", "y"
			}
			if s.plane && (n.Get("longitude") != nil || n.Get("latitude") != nil) {
				d.fail(n, "has two kinds of coordinates", "give longitude and latitude, or x and y")
			}
			s.position = &model.Position{
				Longitude: d.amount(d.required(n, across), quantity.Number),
				Latitude:  d.amount(d.required(n, up), quantity.Number),
			}
		}
		d.sites[n.Key] = s
		d.checkSpelling(n.Key, n)
		d.network.Sites = append(d.network.Sites, model.Site{Name: n.Key, Position: s.position})
	}
}

func (d *decoder) readLinks() {
	defaults := d.defaults("link", linkSettingKeys, quantity.Bandwidth)
	perKm := d.root.Get("latency_per_km")
	latencyPerKm := d.amount(perKm, quantity.Time)
	if latencyPerKm < 0 {
		d.fail(perKm, "cannot be "+perKm.Text, "give a time such as 5us")
	}
	var s settings
	items := d.items(d.root.Get("links"))
	for i := range items {
		own := &items[i]
		if !d.record(own, linkKeys) {
			continue
		}
		l := model.Link{From: d.name(d.required(own, "from")), To: d.name(d.required(own, "to"))}
		l.Name = d.linkName(&l, own, defaults)
		s = d.settle(s, l.Name, defaults, own, true)
		d.markResource("links", l.Name, own, s)
		d.resource(&l.Resource, s, defaults, quantity.Bandwidth)
		l.OneWay = !d.boolean(s.get("duplex"), true)
		l.Weight = d.nonZero(s.get("weight"), quantity.Number, 1)
		if latencyPerKm > 0 && s.get("latency") == nil {
			l.Latency = latencyPerKm * d.length(&l, perKm)
		}
		d.checkSpelling(l.From, own.Get("from"))
		d.checkSpelling(l.To, own.Get("to"))
		d.checkTwin(&l, own)
		d.checkCurrent(&l.Resource, s, quantity.Bandwidth)
		d.checkOffers(s.get("options"))
		d.checkOffers(s.get("modules"))
		d.network.Links = append(d.network.Links, l)
	}
	d.dropImpliedSites()
}

func (d *decoder) linkName(l *model.Link, own, defaults *doc.Node) string {
	if name := d.name(own.Get("name")); name != "" {
		return name
	}
	return linkName(l.From, l.To, !d.boolean(own.Get("duplex"), d.boolean(defaults.Get("duplex"), true)))
}

// linkName is the name of a link that was given none.
func linkName(from, to string, oneWay bool) string {
	if oneWay {
		return from + "->" + to
	}
	return from + "--" + to
}

// dropImpliedSites removes the sites of which the links say all that is known.
func (d *decoder) dropImpliedSites() {
	n, linked := d.network, map[string]bool{}
	for i := range n.Links {
		linked[n.Links[i].From], linked[n.Links[i].To] = true, true
	}
	if n.Sites = slices.DeleteFunc(n.Sites, func(s model.Site) bool { return s.Position == nil && linked[s.Name] }); len(n.Sites) == 0 {
		n.Sites = nil
	}
}

// length returns the great-circle distance between a link's ends, in km.
func (d *decoder) length(l *model.Link, perKm *doc.Node) float64 {
	a, b := d.onGlobe(l.From, perKm), d.onGlobe(l.To, perKm)
	if a == nil || b == nil {
		return 0
	}
	const radians = math.Pi / 180
	north, east := math.Sin((b.Latitude-a.Latitude)*radians/2), math.Sin((b.Longitude-a.Longitude)*radians/2)
	haversine := north*north + math.Cos(a.Latitude*radians)*math.Cos(b.Latitude*radians)*east*east
	return 2 * earthRadius * math.Asin(math.Sqrt(min(haversine, 1)))
}

// onGlobe returns a site's longitude and latitude, or nil if it has none.
func (d *decoder) onGlobe(name string, perKm *doc.Node) *model.Position {
	s := d.sites[name]
	if s.position != nil && !s.plane && inDegrees(s.position) {
		return s.position
	}
	if name != "" && !s.reported {
		cause := "site " + suggest.Quote(name) + " has no coordinates"
		if s.position != nil {
			cause = fmt.Sprintf("site %s lies at %g, %g, which is no longitude and latitude", suggest.Quote(name), s.position.Longitude, s.position.Latitude)
		}
		d.fail(perKm, cause, "add `sites: {"+doc.Inline(&doc.Node{Text: name})+": {longitude: ..., latitude: ...}}`, or give its links a latency")
		s.reported = true
		d.sites[name] = s
	}
	return nil
}

func inDegrees(p *model.Position) bool {
	return math.Abs(p.Longitude) <= 180 && math.Abs(p.Latitude) <= 90
}

// demands reads a list of demands, adding up the unnamed ones of each pair. One
// that names a demand among known may leave out its ends.
func (d *decoder) demands(list *doc.Node, path string, known map[string]*model.Demand) []model.Demand {
	items := d.items(list)
	if len(items) == 0 {
		return nil
	}
	demands := make([]model.Demand, 0, len(items))
	unnamed := make(map[string]int32, len(items))
	for i := range items {
		n := &items[i]
		if !d.record(n, demandKeys) {
			continue
		}
		demand := d.demand(n, known)
		if demand.Name == "" {
			demand.Name = model.DemandName(demand.From, demand.To)
			if first, repeated := unnamed[demand.Name]; repeated && sameRoute(&demands[first], &demand) {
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

func sameRoute(a, b *model.Demand) bool { return a.From == b.From && slices.Equal(a.Path, b.Path) }

func (d *decoder) demand(n *doc.Node, known map[string]*model.Demand) model.Demand {
	demand := model.Demand{Name: d.name(n.Get("name")), Path: d.path(n.Get("path"))}
	demand.Rate = d.amount(d.required(n, "rate"), quantity.Bandwidth)
	implied := n.Get("from") == nil && n.Get("to") == nil
	switch {
	case implied && len(demand.Path) > 0:
		demand.From, demand.To = demand.Path[0], demand.Path[len(demand.Path)-1]
	case implied && known[demand.Name] != nil:
		demand.From, demand.To = known[demand.Name].From, known[demand.Name].To
	default:
		demand.From, demand.To = d.name(d.required(n, "from")), d.name(d.required(n, "to"))
	}
	return demand
}
