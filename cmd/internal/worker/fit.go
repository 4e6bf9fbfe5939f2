package worker

import (
	"cmp"
	"fmt"
	"math"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// tolerance is the relative difference below which two figures are the same. It is
// the precision to which a design meets its targets.
const tolerance = 1e-9

func same(a, b float64) bool { return math.Abs(a-b) <= tolerance*max(math.Abs(a), math.Abs(b)) }

func above(a, b float64) bool { return a > b && !same(a, b) }

// misfit says why a design that was made for the network old is not a design for
// n. It returns "" where every resource is still there and can be bought that way.
func misfit(n, old *model.Network, design *result.Result) string {
	bought := make(map[string]result.Resource, len(design.Resources))
	for _, b := range design.Resources {
		bought[b.Name] = b
	}
	tariffs := catalog.All(n)
	for i, r := range n.Resources() {
		b, known := bought[r.Name]
		if isLink := i >= len(n.Nodes); !known || isLink != (b.Kind == result.Link) {
			return r.Name + " is new"
		}
		delete(bought, r.Name)
		if b.LinkChoice != nil && !b.Built {
			continue // it has no size
		}
		if n.Continuous && len(r.Options) > 0 {
			b.Servers = new(1) // the options are only a price here, so their servers do not count
		}
		if why := sizeMisfit(&tariffs[i], b); why != "" {
			return r.Name + " " + why
		}
	}
	for _, b := range design.Resources {
		if _, left := bought[b.Name]; left {
			return b.Name + " was removed"
		}
	}
	return cmp.Or(movedLink(n, old), layoutMisfit(n, design))
}

func sizeMisfit(t *catalog.Tariff, b result.Resource) string {
	size := station.Size{Rate: b.Rate, Servers: station.Infinite}
	if b.Servers != nil {
		size.Servers = *b.Servers
	}
	if b.Replicas != nil {
		size.Replicas = *b.Replicas
	}
	if name, gone := t.Discontinued(b.Modules); gone {
		return fmt.Sprintf("uses the module %s, whose size is no longer offered", name)
	}
	return t.Misfit(size)
}

// movedLink finds a link that kept its name but joins other sites.
func movedLink(n, old *model.Network) string {
	type ends struct {
		from, to string
		oneWay   bool
	}
	endsOf := func(l model.Link) ends {
		if !l.OneWay && l.To < l.From {
			return ends{l.To, l.From, false}
		}
		return ends{l.From, l.To, l.OneWay}
	}
	before := make(map[string]ends, len(old.Links))
	for _, l := range old.Links {
		before[l.Name] = endsOf(l)
	}
	for _, l := range n.Links {
		if before[l.Name] != endsOf(l) {
			return l.Name + " has other ends or another direction"
		}
	}
	return ""
}
