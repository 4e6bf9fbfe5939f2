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

// lesson is an inequality over the sizes of resources, learned from a row.
type lesson interface {
	// tabulate states it over the menus' columns.
	tabulate(menus []*domain.Menu) branch.Row
}

// knowledge is the lessons that every design obeys.
type knowledge struct {
	lessons []lesson
	// seen marks the rows that have been missed, and whole those that a lesson states in full.
	seen, whole map[constraint.ID]bool
	// letdowns counts, by row, the times that it had no cut of any use.
	letdowns map[constraint.ID]int
}

// maxLetdowns is how often a row is asked for a cut in vain before covers take over.
const maxLetdowns = 3

func newKnowledge() knowledge {
	return knowledge{seen: map[constraint.ID]bool{}, whole: map[constraint.ID]bool{}, letdowns: map[constraint.ID]int{}}
}

// learn returns the new inequalities that some rows give at a design.
func (o *oracle) learn(readings []constraint.Reading, sizes []station.Size, columns []int) []branch.Row {
	var rows []branch.Row
	for _, reading := range readings {
		if o.known.whole[reading.ID] || o.ctx.Err() != nil {
			continue
		}
		if l := o.lessonFrom(o.Set.Row(reading.ID), sizes, columns); l != nil {
			o.keep(l)
			rows = append(rows, l.tabulate(o.Menus))
		}
	}
	return rows
}

// lessonFrom returns the best that can be learned from a row at sizes, which are near
// the columns given, or nil.
func (o *oracle) lessonFrom(row *constraint.Row, sizes []station.Size, columns []int) lesson {
	if !o.known.seen[row.ID] {
		o.known.seen[row.ID], o.Rows = true, append(o.Rows, row)
	}
	if c, has := o.usefulCut(row, sizes); has {
		return cut{row.Cells, c}
	}
	if o.guessing {
		return o.estimate(row, sizes)
	}
	if !o.guessed && o.interrupt == nil {
		return nil // the time that covers take is better spent on a guess first
	}
	return o.coverFor(row, columns)
}

// usefulCut returns a row's cut if it holds for all that is on the menus, and is tight.
func (o *oracle) usefulCut(row *constraint.Row, sizes []station.Size) (_ constraint.Cut, has bool) {
	if o.known.letdowns[row.ID] == maxLetdowns {
		return constraint.Cut{}, false
	}
	c, has := row.Cut(sizes)
	switch {
	case has && c.Whole:
		o.known.whole[row.ID] = true
		return c, true
	case has && !(c.SameServers && o.serversVary(row, sizes)) && isTight(row, c, sizes):
		return c, true
	case row.Monotone():
		o.known.letdowns[row.ID]++
	}
	return c, false
}

// isTight reports whether a cut says a fair part of what its row says at sizes.
func isTight(row *constraint.Row, c constraint.Cut, sizes []station.Size) bool {
	said := -c.Limit
	for j, cell := range row.Cells {
		said += c.Terms[j].At(cell.At(sizes[cell.Resource])).Value
	}
	excess := row.Excess(sizes, nil)
	return said >= min(excess, 1)/10 || said >= excess-1e-3
}

func (o *oracle) serversVary(row *constraint.Row, sizes []station.Size) bool {
	return slices.ContainsFunc(row.Cells, func(cell constraint.Cell) bool {
		m := o.Menus[cell.Resource]
		for k := range m.Columns {
			if low, high := m.Span(k); low.Servers != sizes[cell.Resource].Servers || high.Servers != low.Servers {
				return true
			}
		}
		return false
	})
}

func (o *oracle) keep(l lesson) {
	if _, unsure := l.(estimate); !unsure {
		o.known.lessons = append(o.known.lessons, l)
	}
}

// tabulateKnown states all lessons over the menus, or some of them if ctx ends.
func (o *oracle) tabulateKnown() []branch.Row {
	rows := make([]branch.Row, len(o.known.lessons))
	_ = parallel.For(o.ctx, len(rows), func(_, j int) { rows[j] = o.known.lessons[j].tabulate(o.Menus) })
	return rows
}

// cut is a lesson that sums a term for each of some queues.
type cut struct {
	cells []constraint.Cell
	constraint.Cut
}

func (c cut) tabulate(menus []*domain.Menu) branch.Row {
	row := branch.Row{Limit: c.Limit, Entries: make([]branch.Entry, 0, len(c.cells))}
	entry := make(map[int32]int, len(c.cells))
	for j, cell := range c.cells {
		m := menus[cell.Resource]
		at, seen := entry[cell.Resource]
		if !seen {
			at, entry[cell.Resource] = len(row.Entries), len(row.Entries)
			row.Entries = append(row.Entries, branch.Entry{Item: int(cell.Resource), Terms: make([]float64, len(m.Columns))})
		}
		m.AddTerms(row.Entries[at].Terms, c.Terms[j], cell.At(station.Size{}))
	}
	if slices.ContainsFunc(row.Entries, func(e branch.Entry) bool { return slices.ContainsFunc(e.Terms, math.IsNaN) }) {
		return branch.Row{} // says nothing
	}
	return row
}

// resourcesOf lists the resources that a row depends on.
func resourcesOf(row *constraint.Row) []int {
	resources := make([]int, len(row.Cells))
	for j, cell := range row.Cells {
		resources[j] = int(cell.Resource)
	}
	slices.Sort(resources)
	return slices.Compact(resources)
}
