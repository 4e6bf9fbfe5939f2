package fields

import (
	"fmt"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

// sitePart has two spellings of one position, so readSites and encodeSites choose
// between its keys.
var sitePart = newPart(order{},
	quantityKey[model.Site]("longitude", quantity.Number, "Degrees east."),
	quantityKey[model.Site]("latitude", quantity.Number, "Degrees north."),
	quantityKey[model.Site]("x", quantity.Number, "A coordinate on a plane, for drawing."),
	quantityKey[model.Site]("y", quantity.Number, "A coordinate on a plane, for drawing."),
)

// SiteFacts returns a site's position.
func SiteFacts(s *model.Site) []Fact {
	if s.Position == nil {
		return fact("longitude", nil)
	}
	return append(fact("longitude", s.Position.Longitude), fact("latitude", s.Position.Latitude)...)
}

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
		if n.Kind != doc.Null && d.record(n, sitePart.keys) && len(n.Items) > 0 {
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

func encodeSites(sites []model.Site) record {
	across, up := "longitude", "latitude"
	if slices.ContainsFunc(sites, func(s model.Site) bool { return s.Position != nil && !inDegrees(s.Position) }) {
		across, up = "x", "y"
	}
	return each(sites, func(s *model.Site) doc.Node {
		var r record
		if s.Position != nil {
			r.amount(across, s.Position.Longitude, quantity.Number)
			r.amount(up, s.Position.Latitude, quantity.Number)
		}
		return r.node(s.Name)
	})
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
