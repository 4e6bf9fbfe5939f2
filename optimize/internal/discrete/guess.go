package discrete

import (
	"context"

	"github.com/headroom/headroom/optimize/internal/discrete/branch"
)

// Covers say so little of a constraint over many resources that they lead to no good design.
// So the search first runs on estimates of the constraints that have no cut. That proves
// nothing, but each design that it finds is checked like any other.

// Each round is a short search, since an estimate is not worth an exact one.
const guessRounds, guessNodes, guessGap = 40, 2000, 1e-4

// guess looks for designs, and ignores the bounds that it comes by.
func (s *search) guess() {
	for again := true; again && !s.exhausted(); {
		s.followEstimates()
		before := s.Cost
		s.economize()
		again = s.Cost < before*(1-worthAnotherGuess)
	}
}

// worthAnotherGuess is the saving that shows the estimates to have been made far from the best design.
const worthAnotherGuess = 0.005

// followEstimates searches in rounds. Estimates are good only near where they were made, so
// each round stays near the best design so far.
func (s *search) followEstimates() {
	for range guessRounds {
		ctx, interrupt := context.WithCancel(s.ctx)
		o, before := s.newOracle(ctx, guessing, interrupt), s.Cost
		p := o.program()
		p.Gap, p.MaxNodes = max(p.Gap, guessGap), guessNodes
		if s.Sizes != nil {
			near, _ := s.Set.Violated(ctx, s.Sizes, 0.3)
			p.Rows = append(append(p.Rows, o.separate(near, s.Sizes, p.Guide)...), o.stayNear(p.Guide))
		}
		branch.Solve(ctx, p)
		interrupt()
		if o.refineDomains(); s.exhausted() || s.Cost >= before*(1-guessGap) && !o.choseRelaxed {
			return
		}
	}
}

// stayNear returns a row that allows the columns next to those given, and others with
// much the same spare capacity.
func (o *oracle) stayNear(columns []int) (row branch.Row) {
	for i, d := range o.Domains {
		spare := func(k int) float64 { return d.Columns[k].Size.Capacity() - d.Saturation }
		terms := make([]float64, len(d.Columns))
		for k := range terms {
			if ratio := spare(k) / spare(columns[i]); (ratio < 1/1.5 || ratio > 1.5) && (k < columns[i]-1 || k > columns[i]+1) {
				terms[k] = 1
			}
		}
		row.Entries = append(row.Entries, branch.Entry{Item: i, Terms: terms})
	}
	return row
}

// estimate is a cut that some designs which meet its constraint may break.
type estimate struct{ cut }
