package fields

import (
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/model"
)

var serversField = custom[model.Resource]("servers", anyOf(ref("count"), enum("auto", "infinite"), ref("servers")),
	"A count; infinite for a pure delay; auto or a range for the optimizer to choose. Default 1.").holding(serversPart.specs).
	reads(func(d *decoder, r *model.Resource, n *doc.Node) { r.Servers = d.pool(n, "auto", "infinite") }).
	writes(func(out *record, r *model.Resource) { out.pool("servers", r.Servers) }).
	compares(func(r *model.Resource) []Fact { return poolFacts("servers", r.Servers) }).
	clears(func(r *model.Resource) {
		least, most := r.Servers.Range()
		r.Servers.Min, r.Servers.Max = unless(least, 1), unless(most, least)
	})

var replicasField = custom[model.Resource]("replicas", anyOf(ref("count"), enum("auto"), ref("servers")),
	"Copies of a node, each with its own queue and servers: a count, or auto or a range for the optimizer to choose. Default 1.").holding(serversPart.specs).
	reads(func(d *decoder, r *model.Resource, n *doc.Node) {
		s := d.pool(n, "auto")
		r.Replicas = model.Replicas{Min: s.Min, Max: s.Max, MayBeIdle: s.MayBeIdle}
	}).
	writes(func(out *record, r *model.Resource) { out.pool("replicas", asPool(r.Replicas)) }).
	compares(func(r *model.Resource) []Fact { return poolFacts("replicas", asPool(r.Replicas)) }).
	clears(func(r *model.Resource) {
		least, most := r.Replicas.Range()
		r.Replicas.Min, r.Replicas.Max = unless(least, 1), unless(most, least)
	})

// asPool lets replicas be read, written and compared as servers are.
func asPool(r model.Replicas) model.Servers {
	return model.Servers{Min: r.Min, Max: r.Max, MayBeIdle: r.MayBeIdle}
}

// serversPart is a range as a model writes it, in which a Min of 0 is meant.
var serversPart = newPart(order{},
	count("min", func(s *model.Servers) *int { return &s.Min }, "0 lets a resource without traffic buy none. Default 1.").withSchema(ref("whole")).
		reads(func(d *decoder, s *model.Servers, n *doc.Node) { s.Min = d.whole(n) }).
		writes(func(r *record, s *model.Servers) { r.count("min", s.Min, 0) }),
	count("max", func(s *model.Servers) *int { return &s.Max }, ""),
)

// pool reads a count, a range or one of the words auto and infinite.
func (d *decoder) pool(n *doc.Node, words ...string) model.Servers {
	s := model.Servers{Min: 1, Max: model.MaxServers}
	switch {
	case n.Kind == doc.Map:
		serversPart.decode(d, &s, n)
		s.Min, s.MayBeIdle = max(s.Min, 1), s.Min == 0
	case n.Kind == doc.Scalar && strings.IndexAny(n.Text, "+-.0123456789") != 0:
		if word := d.word(n, words...); word != "auto" {
			return model.Servers{Infinite: word == "infinite"}
		}
	default:
		s.Min = d.count(n)
		s.Max = s.Min
	}
	if s.Min == 1 && s.Max == 1 {
		return model.Servers{MayBeIdle: s.MayBeIdle}
	}
	return s
}

// statedRange is Range with a least of 0 for a pool that may be idle.
func statedRange(s model.Servers) (least, most int) {
	if least, most = s.Range(); s.MayBeIdle {
		least = 0
	}
	return least, most
}

func (r *record) pool(key string, s model.Servers) {
	switch least, most := statedRange(s); {
	case s.Infinite:
		r.text(key, "infinite")
	case least == most:
		r.count(key, least, 2)
	case least == 1 && most == model.MaxServers:
		r.text(key, "auto")
	case least == 0 && most == model.MaxServers:
		*r = append(*r, serversPart.encodeAs(key, &model.Servers{}))
	default:
		*r = append(*r, serversPart.encodeAs(key, &model.Servers{Min: least, Max: most}))
	}
}

func poolFacts(key string, s model.Servers) []Fact {
	least, most := statedRange(s)
	switch {
	case s.Infinite:
		return fact(key, "infinite")
	case least == most:
		return fact(key, least)
	}
	return within(key, serversPart.facts(&model.Servers{Min: least, Max: most}))
}
