package fields

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

// slips finds what is valid, but most likely not what its author meant. A slip is
// often made in every row, so each kind gets one warning, with a count of the rest.
type slips struct {
	count, price, twin, offer, catalog, unpriced, direction, distance, latency slip

	resources []stated                // the nodes, and then the links
	unnamed   map[[2]string]*doc.Node // duplex links, by their ends
	catalogs  map[*doc.Node]bool      // those checked, since defaults repeat them
	siteNames map[string]bool
	siteLooks map[string]string // the first name with each look
}

type slip struct {
	place, cause, remedy string
	times                int
}

// first counts a slip, and reports whether it is the one to describe.
func (s *slip) first() bool {
	s.times++
	return s.times == 1
}

func (s *slip) describe(n *doc.Node, cause, remedy string) {
	s.place, s.cause, s.remedy = n.Place(), cause, remedy
}

func newSlips() slips {
	return slips{unnamed: map[[2]string]*doc.Node{}, catalogs: map[*doc.Node]bool{}, siteNames: map[string]bool{}, siteLooks: map[string]string{}}
}

func (d *decoder) warnOfSlips() {
	d.checkUnpriced()
	d.checkDirections()
	d.checkDistances()
	d.checkLatencies()
	all := &d.slips
	for _, s := range []slip{all.count, all.price, all.twin, all.offer, all.catalog, all.unpriced, all.direction, all.distance, all.latency} {
		if s.times > 1 {
			s.cause += fmt.Sprintf(" (and %d more like it)", s.times-1)
		}
		if s.times > 0 {
			d.Warn(s.place, s.cause+"; "+s.remedy)
		}
	}
}

// counted returns the key that says how many of a resource there are, and whether
// that number is chosen.
func counted(r *model.Resource) (key string, chosen bool) {
	if least, most := r.Servers.Range(); least < most || !r.Replicated() {
		return "servers", least < most
	}
	least, most := r.Replicas.Range()
	return "replicas", least < most
}

// checkCurrent looks for a head count that would be read as a rate. Where the count
// is all there is to choose, it can be nothing else, and is refused.
func (d *decoder) checkCurrent(r *model.Resource, s settings, kind quantity.Kind) {
	n := s.get("current")
	if r.Rate == nil || n == nil || n.Kind != doc.Scalar || len(r.Options) > 0 && !r.Replicated() || r.Servers.Infinite {
		return
	}
	count, err := quantity.Parse(n.Text, quantity.Number, "")
	if err != nil || count < 1 || count != math.Trunc(count) || r.Current.Rate == *r.Rate {
		return
	}
	rate := quantity.Format(r.Current.Rate, kind)
	cause := fmt.Sprintf("a bare %s is the rate of each server, %s, and not their number", n.Text, rate)
	key, chosen := counted(r)
	remedy := fmt.Sprintf("write `current: {%s: %s}` (in a table, head the column current.%[1]s), or %[3]s if the rate is meant", key, n.Text, rate)
	if chosen {
		d.fail(n, cause, remedy)
	} else if s.get("service_time") != nil && d.slips.count.first() {
		d.slips.count.describe(n, n.Label()+cause, remedy)
	}
}

// checkPrice looks for the price of a server that would be read as that of a rate.
func (d *decoder) checkPrice(r *model.Resource, s settings, own *doc.Node) {
	cost := s.get("cost")
	key, chosen := counted(r)
	if r.Rate == nil || !chosen || !(r.Cost.PerRate > 0) || cost.Get("per_server") != nil || !d.slips.price.first() {
		return
	}
	name, price := suggest.Quote(r.Name), quantity.Format(r.Cost.PerRate, quantity.Number)
	each := r.Cost.PerRate * *r.Rate * d.network.Units.Seconds()
	if cost == nil {
		d.slips.price.describe(own, fmt.Sprintf("%s has no cost, so it is priced at 1 per unit of rate, or %.3g a server", name, each),
			"did you mean to give `cost: {per_server: ...}` (in a table, a column cost.per_server)?")
		return
	}
	d.slips.price.describe(cost, fmt.Sprintf("the cost of %s is %s per unit of rate, though only its number of %s is chosen", name, price, key),
		fmt.Sprintf("did you mean `cost: {per_server: %s}` (in a table, a column cost.per_server)? If not, add per_server: 0", price))
}

// checkTwin looks for one duplex link that is listed once for each direction.
func (d *decoder) checkTwin(l *model.Link, own *doc.Node) {
	if l.OneWay || own.Get("name") != nil {
		return
	}
	if twin := d.slips.unnamed[[2]string{l.To, l.From}]; twin != nil && d.slips.twin.first() {
		d.slips.twin.describe(own, fmt.Sprintf("the link %s at %s already runs both ways, so %s is a second link, which is bought apart and survives a cut of the first",
			suggest.Quote(linkName(l.To, l.From, false)), twin.Place(), suggest.Quote(l.Name)),
			"remove one, set duplex: false on both, or name them if they are two")
	}
	d.slips.unnamed[[2]string{l.From, l.To}] = own
}

// namedBandwidth matches the bandwidth in a name such as 400G, 4x10GbE or 2.5 Gbps.
var namedBandwidth = lazy.Regexp(`(?i)(?:(\d+) ?[x×] ?)?(\d+(?:\.\d+)?) ?([mgt])(?:b|be|e|ige|bps|bit|bits)?(?:$|[^a-z0-9])`)

// checkOffers looks for a link's option or module whose rate is in the wrong unit.
func (d *decoder) checkOffers(list *doc.Node) {
	if list == nil || d.slips.catalogs[list] {
		return
	}
	d.slips.catalogs[list] = true
	for i := range list.Items {
		name, rate := list.Items[i].Get("name"), list.Items[i].Get("rate")
		if name == nil || rate == nil || !strings.ContainsAny(name.Text, "MGTmgt") {
			continue
		}
		parts := namedBandwidth().FindStringSubmatch(name.Text)
		if parts == nil {
			continue
		}
		lanes, _ := strconv.Atoi(parts[1])
		named, _ := quantity.Parse(parts[2], quantity.Bandwidth, strings.ToUpper(parts[3])+"bps")
		named *= float64(max(lanes, 1))
		given, _ := quantity.Parse(rate.Text, quantity.Bandwidth, d.bare[quantity.Bandwidth])
		const off = 900 // 1000, less the few percent by which a line's rate differs from its name
		if least := min(named, given); least > 0 && max(named, given) >= off*least && d.slips.offer.first() {
			d.slips.offer.describe(rate, fmt.Sprintf("%s has a rate of %s, far from what its name says", suggest.Quote(name.Text), quantity.Format(given, quantity.Bandwidth)),
				fmt.Sprintf("write %s, or set units.bandwidth: bare numbers are in %s", quantity.Format(named, quantity.Bandwidth), d.bare[quantity.Bandwidth]))
		}
	}
}

// checkSpelling warns of a site that only looks like another. A link makes a site of
// any name, so such a slip would split the network in silence.
func (d *decoder) checkSpelling(name string, at *doc.Node) {
	if name == "" || d.slips.siteNames[name] {
		return
	}
	d.slips.siteNames[name] = true
	look := lookOf(name)
	first, seen := d.slips.siteLooks[look]
	if !seen {
		d.slips.siteLooks[look] = name
		return
	}
	quote := suggest.Quote
	if norm.NFKC.String(first) == norm.NFKC.String(name) { // they would print alike
		quote = strconv.QuoteToASCII
	}
	d.Warn(at.Place(), fmt.Sprintf("%s and %s are two sites, though they differ only in case, accents or spacing; spell them alike if they are one", quote(first), quote(name)))
}

// plainLetters are for the accented letters that Unicode does not take apart.
var plainLetters = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ı", "i", "ß", "ss", "æ", "ae")

// lookOf drops a name's case, accents and spacing.
func lookOf(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' || r == '\u200b' || '\u0300' <= r && r <= '\u036f' {
			return -1
		}
		return r
	}, plainLetters.Replace(strings.ToLower(norm.NFKD.String(name))))
}
