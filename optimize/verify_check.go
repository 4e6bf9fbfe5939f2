package optimize

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/sim"
	"github.com/headroom/headroom/internal/sim/stats"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

const (
	// tight is the share of its limit from which a constraint is taken to press on the design.
	tight = 0.95
	// vaguest is the least precision at which a simulated figure says more than a formula.
	vaguest = 0.05
	// firstSeed keeps the checks' seeds apart from those that people give to `simulate`.
	firstSeed = 1 << 63
)

// check is a design with its approximate constraints simulated.
type check struct {
	solved
	*sim.Study
	// corrected says that the design is not the one that the formulas alone give.
	corrected bool
	// predicted is each constraint's figure by the formulas, and floors the part of it that
	// no rate can remove.
	predicted, floors []float64
	// telling marks the constraints whose simulated figure is good enough to act on.
	telling []bool
}

func (v *verifier) check(ctx context.Context, s solved, round int, precision float64) (*check, error) {
	label := s.design.Labels()
	approximate := func(id constraint.ID) bool {
		_, corrected := v.factors[id]
		return corrected || label(id) == result.Approximate
	}
	study, err := sim.NewStudy(ctx, s.design, s.result, s.readings, approximate)
	if err != nil {
		return nil, err
	}
	c := &check{solved: s, Study: study, corrected: !slices.Equal(s.design.Sizes, v.uncorrected)}
	if len(c.Rows) == 0 {
		return c, nil
	}
	if err := c.predict(ctx); err != nil {
		return nil, err
	}
	c.AskTables(sim.Incidental, func(a result.Accuracy) bool { return a == result.Approximate })
	settings := sim.Settings{
		Seed: firstSeed + uint64(round), Precision: precision,
		TimeLimit: v.TimeLimit / timeShares, Deadline: v.share(timeShares),
	}
	if v.Progress != nil {
		settings.Progress = func(sim.Progress) {
			v.report(Progress{Stage: fmt.Sprintf("simulating, round %d", round+1), Cost: c.cost()})
		}
	}
	if err := c.Measure(ctx, settings); err != nil {
		return nil, err
	}
	c.weigh(v.factors)
	for i, row := range c.Rows {
		if c.telling[i] && c.Questions[i].Misses(c.Answers[i].Estimate) {
			v.missed[row.ID] = true
		}
	}
	return c, nil
}

// predict evaluates the constraints by formula, and asks for precision where they press.
func (c *check) predict(ctx context.Context) error {
	c.predicted, c.floors = make([]float64, len(c.Rows)), make([]float64, len(c.Rows))
	boundless := boundlessSizes(c.design.Sizes)
	return parallel.For(ctx, len(c.Rows), func(_, i int) {
		con, q := c.design.Set.Constraint(c.Rows[i].ID), &c.Questions[i]
		c.predicted[i], q.Enough = con.Value(c.design.Sizes), 0
		if c.predicted[i] < tight*con.Limit {
			q.Enough = tight * q.Limit
		}
		if q.Coarser = coarseness(c.metric(i), q.Limit); c.metric(i) != model.Overflow {
			c.floors[i] = con.Value(boundless)
		}
	})
}

// coarseness is how many times less precisely than a time a figure must be known. A rate
// moves the logarithm of a probability, so that is what needs the precision.
func coarseness(m model.Metric, limit float64) float64 {
	if m == model.Overflow || m == model.Loss || m == model.WaitProbability {
		return max(1, -math.Log(limit))
	}
	return 1
}

func (c *check) cost() float64 { return *c.result.Cost }

func (c *check) metric(i int) model.Metric { return c.design.Set.Targets[c.Rows[i].Target].Metric }

// weigh marks the telling constraints. A figure that the time limit left vague must not
// overrule a formula by chance, so it counts only on clear evidence, or where the
// formula is known to be wrong.
func (c *check) weigh(factors map[constraint.ID]float64) {
	c.telling = make([]bool, len(c.Rows))
	widened := stats.Widened(len(c.Rows))
	for i, row := range c.Rows {
		a, q := c.Answers[i], &c.Questions[i]
		_, wrong := factors[row.ID]
		c.telling[i] = a.Shortfall == sim.None || q.Meets(a.Estimate) || a.LowAt(widened) > q.Limit ||
			wrong && !a.Scarce && q.Spread(a.Estimate) <= vaguest
	}
}

// passed reports whether every telling interval lies at or below its limit.
func (c *check) passed() bool {
	for i := range c.Rows {
		if c.telling[i] && !c.Questions[i].Meets(c.Answers[i].Estimate) {
			return false
		}
	}
	return true
}

// overlooks reports whether the check says nothing of a constraint that another found missed.
func (c *check) overlooks(missed map[constraint.ID]bool) bool {
	for i, row := range c.Rows {
		if !c.telling[i] && missed[row.ID] {
			return true
		}
	}
	return false
}

// conclude returns the result with the simulated figures beside the predicted ones.
func (c *check) conclude() *result.Result {
	r, shown := c.result, c.Shown()
	var doubtful, unchecked []int
	for line, i := range shown {
		if i < 0 {
			continue
		}
		t := &r.Targets[line]
		// A loosened limit makes the formulas' verdict wrong, so it cannot stand in.
		if !c.telling[i] && t.Met != nil && *t.Met {
			unchecked = append(unchecked, i)
			continue
		}
		c.FillTarget(i)
		if c.corrected = c.corrected || t.Binding; t.Met == nil || !*t.Met {
			doubtful = append(doubtful, i)
		}
	}
	c.FillTables()
	c.ExplainScenarios()
	status := r.Status
	evaluate.Judge(r)
	if r.Status = status; c.corrected || len(doubtful) > 0 {
		// The bound was proven for the approximate model alone.
		r.Status, r.LowerBound, r.Gap = result.Feasible, nil, nil
	}
	if len(unchecked) > 0 {
		r.Warnings = append(r.Warnings, "The simulation saw too little to check "+c.Names(unchecked)+
			", so the approximate figure stands. A longer --time-limit may help, unless the event is very rare.")
	}
	if c.Status() == result.Missed {
		r.Status = result.Unknown
		r.Warnings = append(r.Warnings, "In simulation this design misses "+c.Names(doubtful)+
			", and no design was found that meets it. Loosen the target, lift a cap or a pinned rate, or raise --time-limit.")
	} else if len(doubtful) > 0 {
		r.Warnings = append(r.Warnings, "The simulation cannot tell "+c.Names(doubtful)+" from the limit. A longer --time-limit may settle it.")
	}
	return r
}
