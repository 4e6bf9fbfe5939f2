package routing

import (
	"slices"

	"github.com/headroom/headroom/internal/parallel"
)

// relaxation lets traffic take any paths over all the links, and other paths in each state. Every
// layout routes in one such way, and loses no traffic that all the links would carry. So whatever
// holds of all such flows holds for every choice of links and weights.
type relaxation struct {
	*costs
	// perBit is, for each state and link, the capacity that any design must have for each bit/s
	// that the link carries one way in that state.
	perBit [][]float64
	// certain marks the cases that every layout has.
	certain []bool
	finders []pathFinder
}

func newRelaxation(c *costs) *relaxation {
	x := &relaxation{costs: c, finders: make([]pathFinder, parallel.Workers())}
	stateNamed := map[string]int{}
	for i, s := range c.states {
		stateNamed[stateKey(s.matrix, s.down)], x.perBit = i, append(x.perBit, make([]float64, len(c.links)))
	}
	asked := func(i, link int) float64 {
		return c.proven(&c.profiles[c.profileOf[i]].needs[c.resourceOfLink(int32(link))], 1)
	}
	for i, one := range c.cases {
		mandatory := func(link int32) bool { return !c.links[link].optional }
		x.certain = append(x.certain, len(one.Cut) == 0 || slices.ContainsFunc(c.linksNamed(one.Cut), mandatory))
		for link := 0; link < len(c.links) && x.certain[i]; link++ {
			x.perBit[c.stateOf[i]][link] = max(x.perBit[c.stateOf[i]][link], asked(i, link))
		}
	}
	// The cut of an optional link is a case only if the link is built. If it is not, the loads
	// of that state are those without the cut. So the weaker of what the two ask holds either way.
	sure := make([][]float64, len(c.states))
	for s := range sure {
		sure[s] = slices.Clone(x.perBit[s])
	}
	for i, one := range c.cases {
		others := slices.DeleteFunc(slices.Clone(one.Down), func(name string) bool { return slices.Contains(one.Cut, name) })
		s := c.stateOf[i]
		uncut, known := stateNamed[stateKey(c.states[s].matrix, c.linksNamed(others))]
		for link := 0; link < len(c.links) && known && !x.certain[i]; link++ {
			x.perBit[s][link] = max(x.perBit[s][link], min(asked(i, link), sure[uncut][link]))
		}
	}
	return x
}
