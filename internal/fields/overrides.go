package fields

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

var defaultsPart = newPart(order{}, custom[struct{}]("node", ref("node"), ""), custom[struct{}]("link", ref("linkSettings"), ""))

// maxPatterns limits overrides with a *, each of which is tried on every resource.
const maxPatterns = 1000

// overrides holds the entries of the overrides key, and what each has matched.
type overrides struct {
	entries           []doc.Node
	exact             map[string]int
	patterns          []int
	matched, someLink []bool
}

func (d *decoder) readOverrides() {
	d.record(d.root.Get("defaults"), defaultsPart.keys)
	o := &d.overrides
	o.entries = d.entries(d.root.Get("overrides"))
	o.exact, o.matched, o.someLink = map[string]int{}, make([]bool, len(o.entries)), make([]bool, len(o.entries))
	for i := range o.entries {
		switch entry := &o.entries[i]; {
		case !d.record(entry, linkSettingKeys):
			o.matched[i] = true
		case !strings.Contains(entry.Key, "*"):
			o.exact[entry.Key] = i
		case len(o.patterns) == maxPatterns:
			d.fail(entry, fmt.Sprintf("overrides has more than %d patterns, which is the limit", maxPatterns), "name the resources, or use wider patterns")
			o.entries = o.entries[:i]
			return
		default:
			o.patterns = append(o.patterns, i)
		}
	}
}

// matching returns the numbers of the overrides that apply to a name, in order.
func (o *overrides) matching(name string) (found []int) {
	for _, i := range o.patterns {
		if model.Match(o.entries[i].Key, name) {
			found = append(found, i)
		}
	}
	if i, named := o.exact[name]; named {
		found = append(found, i)
		slices.Sort(found)
	}
	return found
}

func (d *decoder) checkOverridesUsed() {
	o := &d.overrides
	var names []string
	for i := range o.entries {
		entry := &o.entries[i]
		if !o.matched[i] && !d.Full() && !d.lostResources() {
			if names == nil {
				for _, r := range d.network.Resources() {
					names = append(names, r.Name)
				}
			}
			d.Fail(entry.KeyPlace(), "overrides: "+suggest.Quote(entry.Key)+" matches no node or link", suggest.Remedy(entry.Key, names))
		}
		for _, key := range linkOnlyPart.keys {
			if n := entry.Get(key); n != nil && o.matched[i] && !o.someLink[i] {
				d.fail(n, "applies to links, and "+suggest.Quote(entry.Key)+" matches only nodes", "remove it")
			}
		}
	}
}

// settings are the keys of one resource, from wherever each was set.
type settings []*doc.Node

func (s settings) get(key string) *doc.Node {
	for _, n := range s {
		if n.Key == key {
			return n
		}
	}
	return nil
}

// rivals lists, for each key, those set earlier that it displaces.
var (
	ownRivals = map[string][]string{
		"rate": {"service_time"}, "service_time": {"rate"}, "cv": {"scv"}, "scv": {"cv"},
		"options": {"modules", "servers"}, "modules": {"options", "servers"},
	}
	overrideRivals = map[string][]string{
		"rate": {"service_time"}, "service_time": {"rate"}, "cv": {"scv"}, "scv": {"cv"},
		"cost": {"options", "modules"}, "options": {"cost", "modules"}, "modules": {"cost", "options"},
	}
)

// with lays a map's keys over the settings.
func (s settings) with(layer *doc.Node, rivals map[string][]string) settings {
	if layer == nil || layer.Kind != doc.Map {
		return s
	}
	for i := 0; i < len(layer.Items) && len(s) > 0; i++ {
		key := layer.Items[i].Key
		s = slices.DeleteFunc(s, func(n *doc.Node) bool { return n.Key == key || slices.Contains(rivals[key], n.Key) })
	}
	for i := range layer.Items[:min(len(layer.Items), 2*len(linkKeys))] { // more can only be faults
		s = append(s, &layer.Items[i])
	}
	return s
}

// settle finds a resource's settings: the defaults, then its own keys, then each override.
func (d *decoder) settle(name string, defaults, own *doc.Node, link bool) settings {
	s := d.settings[:0].with(defaults, nil).with(own, ownRivals)
	if cost := own.Get("cost"); cost != nil && pricesRate(cost) { // its own price displaces a default catalog
		s = slices.DeleteFunc(s, func(n *doc.Node) bool { return (n.Key == "options" || n.Key == "modules") && n != own.Get(n.Key) })
		d.checkDroppedCatalog(name, cost, defaults, s)
	}
	for _, i := range d.overrides.matching(name) {
		d.overrides.matched[i] = true
		d.overrides.someLink[i] = d.overrides.someLink[i] || link
		s = s.with(&d.overrides.entries[i], overrideRivals)
	}
	if servers := s.get("servers"); servers != nil && isWord(servers, "infinite") { // a default kind of queue is for those that have one
		s = slices.DeleteFunc(s, func(n *doc.Node) bool { return slices.Contains(queueKeys, n.Key) && n == defaults.Get(n.Key) })
	}
	d.settings = s
	d.slips.resources = append(d.slips.resources, stated{own, s.get("latency"), s.get("cost") != nil})
	return s
}

func pricesRate(cost *doc.Node) bool {
	return cost.Kind == doc.Scalar || cost.Get("per_rate") != nil || cost.Get("per_server") != nil
}

// defaults returns the defaults of "node" or "link", checked even if nothing uses them.
func (d *decoder) defaults(kind string, keys []string, p *part[model.Resource]) *doc.Node {
	defaults := d.root.Get("defaults").Get(kind)
	if !d.record(defaults, keys) {
		return nil
	}
	d.settings = d.settings[:0].with(defaults, nil)
	d.resource(&model.Resource{}, p, nil)
	return defaults
}
