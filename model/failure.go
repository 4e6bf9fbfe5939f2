package model

import (
	"slices"
	"strings"
)

// failure is what goes down together in one case.
type failure struct {
	// suffix tells the case from the others of its scenario, as "/A--B" does.
	suffix       string
	links, sites []string
	// cut holds the links that each-link made the case for.
	cut []string
}

// Fails reports whether the scenario takes any link or site down.
func (s Scenario) Fails() bool { return len(s.Down) > 0 || s.EachLink || s.EachSite || s.EachRisk }

// failures returns one for each case that a scenario makes of one traffic matrix.
func (n *Network) failures(s Scenario) []failure {
	if !s.Fails() {
		return []failure{{}}
	}
	sites, linksAt := n.linksBy(func(l *Link) []string { return []string{l.From, l.To} })
	always := n.resolveDown(s.Down, sites, linksAt)
	if !s.EachLink && !s.EachSite && !s.EachRisk {
		return []failure{always}
	}
	var each []failure
	if s.EachLink {
		for _, cut := range n.singleCuts() {
			each = append(each, failure{suffix: "/" + cut[0], links: cut, cut: cut})
		}
	}
	if s.EachSite {
		for _, site := range sites {
			each = append(each, failure{suffix: "/" + site, links: linksAt[site], sites: []string{site}})
		}
	}
	if s.EachRisk {
		risks, linksIn := n.linksBy(func(l *Link) []string { return l.Risks })
		for _, risk := range risks {
			each = append(each, failure{suffix: "/" + risk, links: linksIn[risk]})
		}
	}
	for i := range each {
		each[i].links = distinct(slices.Concat(each[i].links, always.links))
		each[i].sites = distinct(slices.Concat(each[i].sites, always.sites))
	}
	return each
}

// resolveDown finds what the entries of a scenario's Down stand for. An entry is a
// link's name, else a site's, else a pattern over both. A site takes its links with it.
func (n *Network) resolveDown(entries, sites []string, linksAt map[string][]string) (f failure) {
	if len(entries) == 0 {
		return f
	}
	names, named := n.linksBy(func(l *Link) []string { return []string{l.Name} })
	for _, entry := range entries {
		switch {
		case named[entry] != nil:
			f.links = append(f.links, entry)
		case linksAt[entry] != nil:
			f.sites = append(f.sites, entry)
		case strings.Contains(entry, "*"):
			f.links, f.sites = append(f.links, matching(entry, names)...), append(f.sites, matching(entry, sites)...)
		}
	}
	for _, site := range f.sites {
		f.links = append(f.links, linksAt[site]...)
	}
	return failure{links: distinct(f.links), sites: distinct(f.sites)}
}

// linksBy groups the links' names under keys, which it returns in the order in which links first give them.
func (n *Network) linksBy(keysOf func(*Link) []string) (keys []string, links map[string][]string) {
	links = map[string][]string{}
	for i := range n.Links {
		for _, key := range keysOf(&n.Links[i]) {
			if links[key] == nil {
				keys = append(keys, key)
			}
			links[key] = append(links[key], n.Links[i].Name)
		}
	}
	return keys, links
}

// singleCuts pairs each one-way link with the first free twin after it.
func (n *Network) singleCuts() [][]string {
	var failures [][]string
	unpaired := map[[2]string][]int{}
	for _, l := range n.Links {
		reverse := [2]string{l.To, l.From}
		if waiting := unpaired[reverse]; l.OneWay && len(waiting) > 0 {
			failures[waiting[0]] = append(failures[waiting[0]], l.Name)
			unpaired[reverse] = waiting[1:]
			continue
		}
		if l.OneWay {
			ends := [2]string{l.From, l.To}
			unpaired[ends] = append(unpaired[ends], len(failures))
		}
		failures = append(failures, []string{l.Name})
	}
	return failures
}

func matching(pattern string, names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !Match(pattern, name) })
}

// distinct drops the repeats from names, in place.
func distinct(names []string) []string {
	if len(names) < 2 {
		return names
	}
	seen := make(map[string]bool, len(names))
	return slices.DeleteFunc(names, func(name string) bool {
		repeated := seen[name]
		seen[name] = true
		return repeated
	})
}
