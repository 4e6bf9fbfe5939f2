package branch

import "slices"

// part is a program within a solver's: its items that have a choice left in some
// domain. It is the oracle of that program.
type part struct {
	whole  *solver
	domain []Range
	items  []int // of the whole
	index  []int // by item of the whole: its index in items, or -1
}

// restrict returns a solver for the choices within a domain. What it finds
// reaches s through the oracle.
func (s *solver) restrict(domain []Range) *solver {
	p := &part{whole: s, domain: slices.Clone(domain), index: make([]int, len(domain))}
	program := Program{Base: s.base, Oracle: p, Best: s.best, Gap: s.gap}
	for i, d := range domain {
		it := s.items[i]
		if d.Len() == 1 {
			p.index[i] = -1
			program.Base += it.Cost[d.Lo]
			continue
		}
		p.index[i] = len(p.items)
		p.items = append(p.items, i)
		program.Items = append(program.Items, it.within(d))
		if s.guide != nil {
			program.Guide = append(program.Guide, clamp(s.guide[i], d)-d.Lo)
		}
	}
	inner := newSolver(s.ctx, program)
	var entries []Entry
	for _, r := range s.pool.rows {
		restricted := p.restrictRow(Row{r.Entries, r.Limit}, entries[:0])
		entries = restricted.Entries
		inner.inherit(restricted, r)
	}
	return inner
}

// inherit adds a row that stands for one of a larger program.
func (s *solver) inherit(r Row, from *row) {
	if added := s.addRow(r); added != nil {
		if added.derived = from.derived; from.Active() {
			s.lp.Add(&added.Row)
		}
	}
	s.lp.Work += int64(2 * len(from.Entries))
}

func clamp(k int, d Range) int { return max(d.Lo, min(k, d.Hi-1)) }

func (p *part) restrictRow(r Row, entries []Entry) Row {
	limit, size := r.Limit, max(r.Limit, -r.Limit)
	for _, e := range r.Entries {
		d := p.domain[e.Item]
		if i := p.index[e.Item]; i >= 0 {
			entries = append(entries, Entry{Item: i, Terms: e.Terms[d.Lo:d.Hi]})
		} else {
			limit -= e.Terms[d.Lo]
		}
	}
	return Row{entries, limit + leeway*size}
}

func (p *part) restrictRows(rows []Row) []Row {
	restricted := make([]Row, len(rows))
	for j, r := range rows {
		restricted[j] = p.restrictRow(r, nil)
	}
	return restricted
}

func (p *part) Probe(mix [][]Share) []Row {
	whole := make([][]Share, len(p.domain))
	for i, d := range p.domain {
		whole[i] = []Share{{Weight: 1}}
		if j := p.index[i]; j >= 0 {
			whole[i] = slices.Clone(mix[j])
		}
		for j := range whole[i] {
			whole[i][j].Column += d.Lo
		}
	}
	rows := p.whole.oracle.Probe(whole)
	p.whole.addRows(rows)
	return p.restrictRows(rows)
}

func (p *part) Check(columns []int) Verdict {
	whole := make([]int, len(p.domain))
	for i, d := range p.domain {
		whole[i] = d.Lo
		if j := p.index[i]; j >= 0 {
			whole[i] += columns[j]
		}
	}
	v := p.whole.check(whole)
	v.Rows = p.restrictRows(v.Rows)
	return v
}
