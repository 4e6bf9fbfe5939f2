package discrete

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/discrete/branch"
	"github.com/headroom/headroom/optimize/internal/discrete/domain"
)

// inequality follows from a constraint, and is a sum with a term for the size of each resource.
type inequality interface {
	// tabulate states it over the domains' columns.
	tabulate(domains []*domain.Domain) branch.Row
}

// cutPool is the inequalities that every design obeys.
type cutPool struct {
	inequalities []inequality
	// seen marks the constraints that have been missed, and exact those that an inequality states in full.
	seen, exact map[constraint.ID]bool
	// uselessCuts counts, by constraint, the times that it had no cut of any use.
	uselessCuts map[constraint.ID]int
}

// maxUselessCuts is how often a constraint is asked for a cut in vain before covers take over.
const maxUselessCuts = 3

func newCutPool() cutPool {
	return cutPool{seen: map[constraint.ID]bool{}, exact: map[constraint.ID]bool{}, uselessCuts: map[constraint.ID]int{}}
}

// separate returns the new inequalities that some constraints give at a design.
func (o *oracle) separate(readings []constraint.Reading, sizes []station.Size, columns []int) []branch.Row {
	var rows []branch.Row
	for _, reading := range readings {
		if o.pool.exact[reading.ID] || o.ctx.Err() != nil {
			continue
		}
		con := o.Set.Constraint(reading.ID)
		for _, l := range o.inequalitiesFrom(con, sizes, columns, unmixed(sizes), false) {
			o.keep(l)
			rows = append(rows, l.tabulate(o.Domains))
		}
	}
	return rows
}

// inequalitiesFrom returns the best that can be learned from a constraint at sizes, which are
// near the columns given and stand for the mixes.
func (o *oracle) inequalitiesFrom(con *constraint.Constraint, sizes []station.Size, columns []int, mixes func(int32) constraint.Mix, probing bool) (found []inequality) {
	if !o.pool.seen[con.ID] {
		o.pool.seen[con.ID], o.Missed = true, append(o.Missed, con)
	}
	if c, has := o.usefulCut(con, sizes); has {
		return []inequality{cut{con.Queues, c}}
	}
	if o.mode == guessing {
		if c, has := con.Estimate(sizes); has {
			return []inequality{estimate{cut{con.Queues, c}}}
		}
		return nil
	}
	if !o.guessed && o.mode == relaxing {
		return nil // the time that the others take is better spent on a guess first
	}
	if probing && o.probes > mostTangentProbes && o.Set.Targets[con.Target].Percentile > 0 {
		return nil
	}
	for _, towards := range o.pulls(probing) {
		t := o.tangentAt(con, o.blended(mixes, towards))
		if t == nil {
			break
		}
		if t.cutsOff(mixes) {
			return []inequality{t}
		}
		if !probing {
			found = []inequality{t}
		}
	}
	if c := o.coverFor(con, columns); c != nil {
		found = append(found, c)
	}
	return found
}

// usefulCut returns a constraint's cut if it holds for all that is in the domains, and is tight.
func (o *oracle) usefulCut(con *constraint.Constraint, sizes []station.Size) (_ constraint.Cut, has bool) {
	if o.pool.uselessCuts[con.ID] == maxUselessCuts {
		return constraint.Cut{}, false
	}
	// A design counts as meeting a limit that it misses by rounding, so no cut may rule it out.
	lenient := *con
	lenient.Limit *= 1 + constraint.Tolerance
	c, has := lenient.Cut(sizes)
	switch {
	case has && c.Exact:
		o.pool.exact[con.ID] = true
		return c, true
	case has && !(c.SameCounts && o.countsVary(con, sizes)) && isTight(con, c, sizes):
		return c, true
	case !has || con.FallsWithRates(sizes):
		o.pool.uselessCuts[con.ID]++
	}
	return c, false
}

// isTight reports whether a cut says a fair part of what its constraint says at sizes.
func isTight(con *constraint.Constraint, c constraint.Cut, sizes []station.Size) bool {
	said := -c.Limit
	for j, queue := range con.Queues {
		said += c.Terms[j].At(queue.At(sizes[queue.Resource])).Value
	}
	excess := con.Excess(sizes, nil)
	return said >= min(excess, 1)/10 || said >= excess-1e-3
}

func (o *oracle) countsVary(con *constraint.Constraint, sizes []station.Size) bool {
	return slices.ContainsFunc(con.Queues, func(queue constraint.Queue) bool {
		d := o.Domains[queue.Resource]
		for k := range d.Columns {
			if low, high := d.Span(k); !low.SameCounts(sizes[queue.Resource]) || !low.SameCounts(high) {
				return true
			}
		}
		return false
	})
}

func (o *oracle) keep(l inequality) {
	if _, unsure := l.(estimate); !unsure {
		o.pool.inequalities = append(o.pool.inequalities, l)
	}
}

// tabulatePool states all inequalities over the domains, or some of them if ctx ends.
func (o *oracle) tabulatePool() []branch.Row {
	rows := make([]branch.Row, len(o.pool.inequalities))
	_ = parallel.For(o.ctx, len(rows), func(_, j int) { rows[j] = o.pool.inequalities[j].tabulate(o.Domains) })
	return rows
}

// cut is an inequality that sums a term for each of some queues.
type cut struct {
	queues []constraint.Queue
	constraint.Cut
}

func (c cut) tabulate(domains []*domain.Domain) branch.Row {
	return tabulate(c.queues, c.Limit, domains, func(k int, d *domain.Domain, terms []float64) {
		d.AddTerms(terms, c.Terms[k], &c.queues[k].Unsized)
	})
}

// tabulate states a sum over queues by their resources' columns, to which add adds the term of each.
func tabulate(queues []constraint.Queue, limit float64, domains []*domain.Domain, add func(k int, d *domain.Domain, terms []float64)) branch.Row {
	row := branch.Row{Limit: limit, Entries: make([]branch.Entry, 0, len(queues))}
	entry := make(map[int32]int, len(queues))
	for k, queue := range queues {
		d := domains[queue.Resource]
		at, seen := entry[queue.Resource]
		if !seen {
			at, entry[queue.Resource] = len(row.Entries), len(row.Entries)
			row.Entries = append(row.Entries, branch.Entry{Item: int(queue.Resource), Terms: make([]float64, len(d.Columns))})
		}
		add(k, d, row.Entries[at].Terms)
	}
	unbounded := func(term float64) bool { return !(term > math.Inf(-1)) }
	if slices.ContainsFunc(row.Entries, func(e branch.Entry) bool { return slices.ContainsFunc(e.Terms, unbounded) }) {
		return branch.Row{} // says nothing
	}
	return row
}
