package model

import (
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/suggest"
)

var meansEachLink = lazy.Regexp(`(?i)^(\*|n-1|(any|all|each|every|one|single)[-_ ]?(links?)?)$`)

// checkDown checks what a scenario takes down.
func (v *validator) checkDown(p place, s Scenario) {
	p, before := p.at("down"), len(v.problems)+v.unlisted
	switch {
	case (s.EachLink || s.EachSite || s.EachRisk) && len(v.Links) == 0:
		v.fail(p, "the model has no links to cut", "remove the scenario")
	case s.EachRisk && !slices.ContainsFunc(v.Links, func(l Link) bool { return len(l.Risks) > 0 }):
		v.fail(p, "no link has risks", "name the ducts or cards that links share, as in `risks: [bridge]`")
	case s.EachSite && v.links.has("each-site"), s.EachRisk && v.links.has("each-risk"):
		v.fail(p, "a link has the name of the word that fails each site or risk in turn", "rename the link")
	}
	for i, entry := range s.Down {
		v.checkDownEntry(place{p.within, p.section, p.name, item("down", i)}, entry)
	}
	if len(v.Nodes) > 0 && len(v.problems)+v.unlisted == before {
		v.checkFailedRouters(p, s)
	}
}

func (v *validator) checkDownEntry(p place, entry string) {
	fits := func(name string) bool { return Match(entry, name) }
	linked := func(l Link) bool { return fits(l.From) || fits(l.To) }
	switch {
	case v.links.has(entry):
	case v.sites.has(entry) && slices.ContainsFunc(v.Links, linked):
	case v.sites.has(entry):
		v.fail(p, "no link reaches the site "+suggest.Quote(entry), "remove it")
	case v.nodes.has(entry):
		v.fail(p, suggest.Quote(entry)+" is a node, and only links and sites can be down", "to take its servers or replicas away, use `lose`")
	case meansEachLink().MatchString(entry):
		v.fail(p, "unknown link "+suggest.Quote(entry), `did you mean "each-link", which cuts every link in turn?`)
	case strings.Contains(entry, "*"):
		if !slices.ContainsFunc(v.links.list, fits) && !slices.ContainsFunc(v.Links, linked) {
			v.fail(p, suggest.Quote(entry)+" matches no link or site", "check the pattern, in which * stands for any text")
		}
	case slices.ContainsFunc(v.Links, func(l Link) bool { return slices.Contains(l.Risks, entry) }):
		v.fail(p, suggest.Quote(entry)+" is a risk, and no link or site", "list its links, or fail every risk in turn with each-risk")
	default:
		known := slices.Concat(v.links.list, v.sites.list, []string{"each-link", "each-site", "each-risk"})
		v.fail(p, "unknown link or site "+suggest.Quote(entry), v.nearest(entry, "link", known))
	}
}

// checkFailedRouters refuses to fail a site whose node also serves flows of jobs. Those follow no
// links, so there is no saying where they would go instead.
func (v *validator) checkFailedRouters(p place, s Scenario) {
	for _, f := range v.failures(s) {
		for _, site := range f.sites {
			if v.nodes.has(site) && v.servesJobs(site) {
				v.fail(p, "the site "+suggest.Quote(site)+" is also a node that flows of jobs visit, which cannot be routed around it",
					"take its links down instead, or give the jobs a node of another name")
				return
			}
		}
	}
}

func (n *Network) servesJobs(node string) bool {
	visits := func(f Flow) bool {
		return slices.Contains(f.Path, node) || slices.ContainsFunc(f.Arrivals, func(a Arrival) bool { return a.Node == node }) ||
			slices.ContainsFunc(f.Routing, func(m Move) bool { return m.To == node })
	}
	return visits(Flow{Arrivals: n.Arrivals, Routing: n.Routing}) || slices.ContainsFunc(n.Flows, visits)
}

// checkChoices checks that links and weights can be chosen where the model asks for that.
func (v *validator) checkChoices() {
	p := place{key: "route_by"}
	switch {
	case v.OptimizeWeights && v.RouteByLatency:
		v.fail(p, "is both latency and optimized", "keep one of the two")
	case v.OptimizeWeights && len(v.Links) == 0:
		v.fail(p, "is optimized, but the model has no links", "remove it")
	}
	if !v.ChoosesRouting() {
		return
	}
	if _, _, logged := v.LogSpan(); logged && v.OptimizeWeights {
		v.fail(p, "`route_by: optimized` cannot stand beside a `log`", "choose the weights for the log's rates first, and then size for the log at those weights")
	} else if logged {
		link := v.Links[slices.IndexFunc(v.Links, func(l Link) bool { return l.Optional })]
		v.fail(place{section: "links", name: link.Name, key: "optional"}, "an `optional` link cannot stand beside a `log`",
			"choose the links for the log's rates first, and then size those links for the log")
	}
}
