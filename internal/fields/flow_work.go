package fields

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

var workField = custom[model.Flow]("work", mapOf(anyOf(ref("quantity"), listOf(ref("quantity")))),
	"How many times the service each visit to a node needs, or its mean time where the node's rate is pinned. On a path, a list gives each visit its own.").
	reads((*decoder).readWork).
	writes(func(r *record, f *model.Flow) { r.nested("work", encodeWork(f)) }).
	compares(func(f *model.Flow) (facts []Fact) {
		for _, w := range f.Work {
			key := "work." + w.Node
			if w.Visit > 0 {
				key += " (visit " + strconv.Itoa(w.Visit) + ")"
			}
			facts = append(facts, Fact{Key: key, Value: w.Factor})
		}
		return facts
	})

// readWork needs the flow's path to have been read.
func (d *decoder) readWork(f *model.Flow, n *doc.Node) {
	entries := d.entries(n)
	for i := range entries {
		entry := &entries[i]
		if entry.Kind != doc.List {
			f.Work = append(f.Work, model.Work{Node: entry.Key, Factor: d.workFactor(entry, entry.Key)})
			continue
		}
		switch visits := visitsTo(f, entry.Key); {
		case len(f.Path) == 0:
			d.fail(entry, "a list gives each visit of a path its own work, and the flow has no path", "give one value for all visits")
		case visits == 0:
			d.fail(entry, "the flow's path does not visit "+suggest.Quote(entry.Key), suggest.Remedy(entry.Key, f.Path))
		case visits != len(entry.Items):
			d.fail(entry, fmt.Sprintf("the list has a length of %d, and the path has %d of these visits", len(entry.Items), visits), "give a value for each visit, or one for all")
		}
		for j := range entry.Items {
			if factor := d.workFactor(&entry.Items[j], entry.Key); factor != 1 {
				f.Work = append(f.Work, model.Work{Node: entry.Key, Factor: factor, Visit: j + 1})
			}
		}
	}
}

func visitsTo(f *model.Flow, node string) (visits int) {
	for _, step := range f.Path {
		if step == node {
			visits++
		}
	}
	return visits
}

// workFactor reads a factor, or a time as a multiple of the node's service time.
func (d *decoder) workFactor(n *doc.Node, node string) float64 {
	_, notFactor := quantity.Factor(n.Text)
	seconds, notTime := quantity.Parse(n.Text, quantity.Time, "")
	if n.Kind != doc.Scalar || notFactor == nil || notTime != nil {
		return d.factor(n)
	}
	switch r := d.nodeNamed(node); {
	case r == nil: // Validate names it
		return math.NaN()
	case r.Rate == nil:
		d.fail(n, fmt.Sprintf("%s is a time, but the rate of %s is not pinned, so its service time is not known", suggest.Quote(n.Text), suggest.Quote(node)),
			"give the node a service_time, or write how many times its service a visit needs")
		return math.NaN()
	default:
		// Rounding to 15 digits makes 2d at a service time of 2d exactly 1.
		factor, _ := strconv.ParseFloat(strconv.FormatFloat(seconds**r.Rate, 'e', 14, 64), 64)
		return factor
	}
}

func (d *decoder) nodeNamed(name string) *model.Resource {
	if d.nodes == nil {
		d.nodes = make(map[string]*model.Resource, len(d.network.Nodes))
		for i := range d.network.Nodes {
			d.nodes[d.network.Nodes[i].Name] = &d.network.Nodes[i]
		}
	}
	return d.nodes[name]
}

// encodeWork writes a list for each node whose visits differ.
func encodeWork(f *model.Flow) (entries record) {
	lists := map[string]int{}
	for _, w := range f.Work {
		if w.Visit <= 0 {
			entries.amount(w.Node, w.Factor, quantity.Number)
			continue
		}
		if _, begun := lists[w.Node]; !begun {
			lists[w.Node] = len(entries)
			entries = append(entries, doc.Node{Kind: doc.List, Key: w.Node})
		}
		list := &entries[lists[w.Node]]
		if missing := max(visitsTo(f, w.Node), w.Visit) - len(list.Items); missing > 0 {
			list.Items = append(list.Items, slices.Repeat([]doc.Node{scalar("", "1")}, missing)...)
		}
		list.Items[w.Visit-1] = number("", w.Factor, quantity.Number)
	}
	return entries
}
