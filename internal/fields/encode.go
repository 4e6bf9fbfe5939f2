package fields

import (
	"strconv"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

// Encode returns a network as a document that refers to no file. Every quantity has
// its unit and reads back bit for bit, and keys at their default are left out.
func Encode(n *model.Network) doc.Node { return networkPart.encode(withoutOwnRates(n)) }

// record builds a map, leaving out the keys that have nothing to say.
type record []doc.Node

func (r *record) text(key, text string) {
	if text != "" {
		*r = append(*r, scalar(key, text))
	}
}

func (r *record) flag(key, text string, set bool) {
	if set {
		r.text(key, text)
	}
}

func (r *record) amount(key string, value float64, kind quantity.Kind) {
	*r = append(*r, number(key, value, kind))
}

// unless adds a quantity that is neither zero nor the default for which zero stands.
func (r *record) unless(key string, value float64, kind quantity.Kind, byDefault float64) {
	if value != 0 && value != byDefault {
		r.amount(key, value, kind)
	}
}

func (r *record) optional(key string, value *float64, kind quantity.Kind) {
	if value != nil {
		r.amount(key, *value, kind)
	}
}

func (r *record) count(key string, count, least int) {
	if count >= least {
		r.text(key, strconv.Itoa(count))
	}
}

func (r *record) nested(key string, entries record) {
	if len(entries) > 0 {
		*r = append(*r, entries.node(key))
	}
}

// shortened adds a map, or only the value of its main key where it has no other.
func (r *record) shortened(n doc.Node, main string) {
	if len(n.Items) == 1 && n.Items[0].Key == main {
		n = scalar(n.Key, n.Items[0].Text)
	}
	*r = append(*r, n)
}

func (r *record) list(key string, items []doc.Node) {
	if len(items) > 0 {
		*r = append(*r, doc.Node{Kind: doc.List, Key: key, Items: items})
	}
}

func (r *record) names(key string, names []string) {
	r.list(key, each(names, func(name *string) doc.Node { return scalar("", *name) }))
}

func (r record) node(key string) doc.Node { return doc.Node{Kind: doc.Map, Key: key, Items: r} }

func scalar(key, text string) doc.Node { return doc.Node{Kind: doc.Scalar, Key: key, Text: text} }

func each[T any](items []T, encode func(*T) doc.Node) []doc.Node {
	nodes := make([]doc.Node, len(items))
	for i := range items {
		nodes[i] = encode(&items[i])
	}
	return nodes
}

func number(key string, value float64, kind quantity.Kind) doc.Node {
	return scalar(key, quantity.Format(value, kind))
}
