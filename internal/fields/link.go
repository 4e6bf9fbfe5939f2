package fields

import (
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

// A link has the keys of linkEndsPart, of linkOnlyPart and of any resource.
var (
	// linkSettingKeys are those that defaults and overrides may give a link.
	linkSettingKeys = slices.Concat(linkOnlyPart.keys, linkResourcePart.keys)
	linkKeys        = slices.Concat(linkEndsPart.keys, linkSettingKeys)
)

// linkOnlyPart holds the settings that a link has and a node has not.
var linkOnlyPart = newPart(order{},
	flag("duplex", true, func(l *model.Link) *bool { return &l.OneWay }, "False makes the link one-way."),
	nonZero("weight", quantity.Number, 1, func(l *model.Link) *float64 { return &l.Weight }, "The link's length for routing. Default 1."),
	flag("optional", false, func(l *model.Link) *bool { return &l.Optional }, "The optimizer may leave the link out, and then pays nothing for it."),
	names("risks", func(l *model.Link) *[]string { return &l.Risks }, "The ducts or cards that the link shares with others.").
		withSchema(anyOf(ref("names"), `"type": "array", "maxItems": 0`)).reads((*decoder).readRisks),
	flag("mix_modules", true, func(l *model.Link) *bool { return &l.OneModuleKind }, "False makes all the link's modules of one kind."),
)

// readRisks takes an empty list too, by which a link drops those of the defaults.
func (d *decoder) readRisks(l *model.Link, n *doc.Node) {
	if n.Kind != doc.List || len(n.Items) > 0 {
		l.Risks = d.path(n)
	}
}

// linkEndsPart says which link it is, so defaults and overrides cannot.
var linkEndsPart = newPart(order{read: "from to"},
	name("name", func(l *model.Link) *string { return &l.Name }, "Default FROM--TO, or FROM->TO for a one-way link.").compares(nil).
		writes(func(r *record, l *model.Link) { r.flag("name", l.Name, l.Name != linkName(l.From, l.To, l.OneWay)) }),
	name("from", func(l *model.Link) *string { return &l.From }, "A site.").require().
		compares(func(l *model.Link) []Fact { return fact("ends", []string{l.From, l.To}) }),
	name("to", func(l *model.Link) *string { return &l.To }, "A site.").require().compares(nil),
)

// LinkFacts returns a link's keys.
func LinkFacts(l *model.Link) []Fact {
	return slices.Concat(linkEndsPart.facts(l), linkOnlyPart.facts(l), linkResourcePart.facts(&l.Resource))
}

func encodeLink(l *model.Link) doc.Node {
	var r record
	linkEndsPart.write(&r, l)
	linkOnlyPart.write(&r, l)
	linkResourcePart.write(&r, &l.Resource)
	return r.node("")
}

func (d *decoder) readLinks() {
	defaults := d.defaults("link", linkSettingKeys, linkResourcePart)
	perKm := d.root.Get("latency_per_km")
	latencyPerKm := d.amount(perKm, quantity.Time)
	if latencyPerKm < 0 {
		d.fail(perKm, "cannot be "+perKm.Text, "give a time such as 5us")
	}
	items := d.items(d.root.Get("links"))
	d.network.Links = slices.Grow(d.network.Links, len(items))
	for i := range items {
		own := &items[i]
		if !d.record(own, linkKeys) {
			continue
		}
		d.network.Links = append(d.network.Links, model.Link{})
		l := &d.network.Links[len(d.network.Links)-1]
		if linkEndsPart.read(d, l, own); l.Name == "" {
			l.Name = linkName(l.From, l.To, !d.boolean(own.Get("duplex"), d.boolean(defaults.Get("duplex"), true)))
		}
		s := d.settle(l.Name, defaults, own, true)
		d.markResource("links", l.Name, own, s)
		d.resource(&l.Resource, linkResourcePart, defaults)
		linkOnlyPart.readSettings(d, l)
		if latencyPerKm > 0 && s.get("latency") == nil {
			l.Latency = latencyPerKm * d.length(l, perKm)
		}
		d.checkSpelling(l.From, own.Get("from"))
		d.checkSpelling(l.To, own.Get("to"))
		d.checkTwin(l, own)
		d.checkCurrent(&l.Resource, s, quantity.Bandwidth)
		d.checkOffers(s.get("options"))
		d.checkOffers(s.get("modules"))
	}
	d.dropImpliedSites()
}

// linkName is the name of a link that was given none.
func linkName(from, to string, oneWay bool) string {
	if oneWay {
		return from + "->" + to
	}
	return from + "--" + to
}
