package branch

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/optimize/internal/discrete/simplex"
)

// Items that share no row can be chosen apart, and the trees of the parts then add up
// where they would multiply. Rows that are not known yet may join the parts, but the
// sum of their bounds is a bound all the same. So each part is solved under the known
// rows alone, and only the whole goes to the oracle.

// component is a connected set of items with its rows. It is the oracle of its own search.
type component struct {
	members []int
	rows    []*row

	items   []Item // the members within the root's domain
	limits  []Row  // the rows within it
	columns []int  // the best choice, or nil
	cost    float64
	bound   float64
	nodes   int // the size of tree to allow next
	done    bool
}

// components returns the parts of the root, or nil unless they share the work well.
func (s *solver) components() []*component {
	if s.quick || s.maxNodes > 0 || s.mixes() {
		return nil
	}
	rows := slices.DeleteFunc(slices.Clone(s.pool.rows), s.redundant)
	leader := s.leaders(rows)
	var parts []*component
	partOf, hard := map[int]*component{}, map[*component]int{}
	most, all := 0, 0
	for i, d := range s.root {
		if d.Len() == 1 {
			continue
		}
		c := partOf[leader(i)]
		if c == nil {
			c = &component{cost: math.Inf(1), nodes: 200}
			partOf[leader(i)], parts = c, append(parts, c)
		}
		if c.members = append(c.members, i); s.fractional(i) {
			hard[c]++
			most, all = max(most, hard[c]), all+1
		}
	}
	for _, r := range rows {
		first := slices.IndexFunc(r.Entries, func(e Entry) bool { return s.root[e.Item].Len() > 1 })
		if first < 0 {
			return nil
		}
		c := partOf[leader(r.Entries[first].Item)]
		c.rows = append(c.rows, r)
	}
	if 4*most >= 3*all {
		return nil
	}
	return parts
}

// redundant reports whether every choice within the root's domain meets a row.
func (s *solver) redundant(r *row) bool {
	most := 0.0
	for _, e := range r.Entries {
		most += mostIn(e.Terms, s.root[e.Item])
	}
	return most <= r.Limit+simplex.Tolerance
}

// leaders returns a function that gives one item for each set that rows connect.
func (s *solver) leaders(rows []*row) func(item int) int {
	parent := make([]int, len(s.items))
	for i := range parent {
		parent[i] = i
	}
	leader := func(i int) int {
		for parent[i] != i {
			parent[i], i = parent[parent[i]], parent[i]
		}
		return i
	}
	for _, r := range rows {
		last := -1
		for _, e := range r.Entries {
			if s.root[e.Item].Len() > 1 {
				if last >= 0 {
					parent[leader(last)] = leader(e.Item)
				}
				last = e.Item
			}
		}
	}
	return leader
}

// solveApart searches the parts in turns, with ever larger trees, for as long as the
// root falls into parts. It returns the bound so far, and whether the search must go
// on in one piece.
func (s *solver) solveApart(bound float64) (_ float64, open bool) {
	var earlier []*component
	for parts := s.components(); parts != nil && !s.stopped(); parts = s.components() {
		s.resume(parts, earlier)
		earlier = parts
		_ = parallel.For(s.ctx, len(parts), func(_, j int) { s.solvePart(parts[j]) })
		columns, sum, done := s.assemble(parts)
		if bound = max(bound, sum); s.discards(bound) {
			return bound, false
		}
		s.report(bound)
		if (columns == nil || len(s.check(columns).Rows) == 0) && done || s.pool.empty {
			return bound, !s.discards(bound)
		}
	}
	return bound, true
}

// resume states each part as a program, unless it is an earlier one that has not changed.
func (s *solver) resume(parts, earlier []*component) {
	byFirst := map[int]*component{}
	for _, c := range earlier {
		byFirst[c.members[0]] = c
	}
	p := &part{domain: s.root, index: slices.Repeat([]int{-1}, len(s.root))}
	for j, c := range parts {
		if old := byFirst[c.members[0]]; old != nil && slices.Equal(old.members, c.members) && slices.Equal(old.rows, c.rows) {
			parts[j] = old
			continue
		}
		for at, i := range c.members {
			p.index[i] = at
			c.items = append(c.items, s.items[i].within(s.root[i]))
			c.bound += leastIn(s.items[i].Cost, s.root[i])
		}
		for _, r := range c.rows {
			c.limits = append(c.limits, p.restrictRow(Row{r.Entries, r.Limit}, nil))
		}
	}
}

func (s *solver) solvePart(c *component) {
	if c.done {
		return
	}
	inner := newSolver(s.ctx, Program{Items: c.items, Oracle: c, Best: c.cost, Guide: c.columns, Gap: s.gap / 2, MaxNodes: c.nodes})
	for j, r := range c.rows {
		inner.inherit(c.limits[j], r)
	}
	c.bound = max(c.bound, inner.solve())
	c.done, c.nodes = !inner.stopped(), 4*c.nodes
}

// assemble returns the parts' best choices as one, or nil if some part has none, and
// the sum of their bounds.
func (s *solver) assemble(parts []*component) (columns []int, bound float64, done bool) {
	columns, bound, done = make([]int, len(s.root)), s.base, true
	for i, d := range s.root {
		if columns[i] = d.Lo; d.Len() == 1 {
			bound += s.items[i].Cost[d.Lo]
		}
	}
	for _, c := range parts {
		bound, done = bound+c.bound, done && c.done
		for at, k := range c.columns {
			columns[c.members[at]] += k
		}
	}
	if slices.ContainsFunc(parts, func(c *component) bool { return c.columns == nil }) {
		return nil, bound, done
	}
	return columns, bound, done
}

func (c *component) Probe([][]Share) []Row { return nil }

// Check takes any choice for a solution: the search offers hardly any that breaks its
// rows, and one that does can only lower the bound.
func (c *component) Check(columns []int) Verdict {
	cost := 0.0
	for i, k := range columns {
		cost += c.items[i].Cost[k]
	}
	if cost < c.cost {
		c.cost, c.columns = cost, slices.Clone(columns)
	}
	return Verdict{Cost: cost, Bound: cost}
}
