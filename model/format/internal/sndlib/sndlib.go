// Package sndlib reads the networks and traffic matrices of SNDlib, in its native
// and XML formats.
package sndlib

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/suggest"
)

// File is what an SNDlib file holds.
type File struct {
	// Model has the keys sites, links and demands.
	Model doc.Node
	// Time is the time of a matrix as the file gives it. Its text may be empty.
	Time doc.Node
}

// A word is a name or a number with its place.
type word struct {
	text string
	at   doc.Pos
}

func (w word) isZero() bool {
	value, err := strconv.ParseFloat(w.text, 64)
	return w.text == "" || err == nil && value == 0
}

type link struct {
	id, from, to                             word
	installed, installedCost, routing, setup word
	modules                                  []word // capacity, cost, capacity, ...
}

type demand struct{ from, to, routingUnit, value, hopLimit word }

// builder turns what either format holds into model keys.
type builder struct {
	source *doc.Source
	report *doc.Report
	unit   string // of bandwidth; empty leaves it to the model
	time   word
	pixels bool

	names          []string
	known          map[string]bool
	sites, demands []doc.Node
	links          []link
	warned         map[string]bool
	failed         bool
}

func newBuilder(source *doc.Source, report *doc.Report) *builder {
	return &builder{source: source, report: report, known: map[string]bool{}, warned: map[string]bool{}}
}

func (b *builder) fail(at doc.Pos, cause, remedy string) {
	b.failed = true
	b.report.Fail(b.source.Place(at), cause, remedy)
}

// unused warns, once for each kind, of something that the model has no use for.
func (b *builder) unused(at doc.Pos, what string) {
	if !b.warned[what] {
		b.warned[what] = true
		b.report.Warn(b.source.Place(at), what+" are not used")
	}
}

var bandwidthUnits = map[string]string{"BIT": "bps", "KBIT": "kbps", "MBIT": "Mbps", "GBIT": "Gbps", "TBIT": "Tbps"}

func (b *builder) setUnit(unit word) {
	name := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(unit.text), "PERSEC"), "S")
	if b.unit = bandwidthUnits[name]; b.unit == "" && unit.text != "" {
		b.fail(unit.at, "unknown unit "+suggest.Quote(unit.text), "write BITSPERSEC, KBITPERSEC, MBITPERSEC or GBITPERSEC, or remove it and set units.bandwidth in the model")
	}
}

func (b *builder) text(key string, w word) doc.Node { return b.source.Text(w.at, key, w.text) }

func (b *builder) bandwidth(key string, w word) doc.Node {
	return b.source.Text(w.at, key, w.text+b.unit)
}

func (b *builder) addSite(id, x, y word) {
	b.names, b.known[id.text] = append(b.names, id.text), true
	site := b.source.Map(id.at, id.text)
	if b.pixels && x.text+y.text != "" {
		site.Add(b.text("x", x), b.text("y", y))
	} else if x.text+y.text != "" {
		site.Add(b.text("longitude", x), b.text("latitude", y))
	}
	b.sites = append(b.sites, site)
}

func (b *builder) site(key string, name word) doc.Node {
	if !b.known[name.text] && len(b.known) > 0 && !b.report.Full() {
		b.fail(name.at, "unknown node "+suggest.Quote(name.text), suggest.Remedy(name.text, b.names))
	}
	return b.text(key, name)
}

func (b *builder) addDemand(at doc.Pos, d demand) {
	if d.hopLimit.text != "" && d.hopLimit.text != "UNLIMITED" {
		b.unused(d.hopLimit.at, "hop limits")
	}
	if d.from.text == d.to.text && d.from.text != "" {
		b.unused(at, "demands from a site to itself")
		return
	}
	if d.routingUnit.text != "" && d.routingUnit.text != "1" { // the value counts routing units
		unit, unitErr := strconv.ParseFloat(d.routingUnit.text, 64)
		value, valueErr := strconv.ParseFloat(d.value.text, 64)
		if unitErr != nil {
			b.fail(d.routingUnit.at, fmt.Sprintf("the routing unit %s is not a number", suggest.Quote(d.routingUnit.text)), "write 1")
		} else if valueErr == nil {
			d.value.text = strconv.FormatFloat(unit*value, 'g', -1, 64)
		}
	}
	b.demands = append(b.demands, b.source.Map(at, "", b.site("from", d.from), b.site("to", d.to), b.bandwidth("rate", d.value)))
}

// oneWay reports whether every link has a twin in the other direction.
func (b *builder) oneWay() bool {
	ends := map[[2]string]bool{}
	for _, l := range b.links {
		ends[[2]string{l.from.text, l.to.text}] = true
	}
	for pair := range ends {
		if !ends[[2]string{pair[1], pair[0]}] {
			return false
		}
	}
	return true
}

func (b *builder) link(l link, oneWay bool) doc.Node {
	if !l.routing.isZero() {
		b.unused(l.routing.at, "routing costs")
	}
	if !l.installedCost.isZero() {
		b.unused(l.installedCost.at, "costs of pre-installed capacity")
	}
	at := l.id.at
	n := b.source.Map(at, "", b.text("name", l.id), b.site("from", l.from), b.site("to", l.to),
		b.source.Text(at, "duplex", strconv.FormatBool(!oneWay)),
		b.bandwidth("owned", l.installed), b.source.Map(l.setup.at, "cost", b.text("fixed", l.setup)))
	if len(l.modules) == 0 {
		n.Add(b.bandwidth("rate", l.installed))
		return n
	}
	modules := b.source.List(l.modules[0].at, "modules")
	for i := 0; i < len(l.modules); i += 2 {
		modules.Add(b.source.Map(l.modules[i].at, "", b.bandwidth("rate", l.modules[i]), b.text("cost", l.modules[i+1])))
	}
	n.Add(modules)
	return n
}

// finish returns the file, or nil if it could not be read.
func (b *builder) finish() *File {
	top := doc.Pos{Line: 1, Column: 1}
	links, oneWay := b.source.List(top, "links"), b.oneWay()
	for _, l := range b.links {
		links.Add(b.link(l, oneWay))
	}
	if b.failed {
		return nil
	}
	return &File{
		Model: b.source.Map(top, "", b.source.Map(top, "sites", b.sites...), links, b.source.List(top, "demands", b.demands...)),
		Time:  b.text("time", b.time),
	}
}
