package store

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/model"
)

// Policy says what traffic a schedule's runs size a design for, and when that
// design replaces the chosen one.
type Policy struct {
	// Window is how far back from now measurements count. Zero takes them all.
	Window time.Duration
	// Statistic is what a run takes of each source's measurements: mean, max or a
	// percentile such as p95, which interpolates between the two nearest.
	Statistic string
	// Growth is the fraction added to that traffic.
	Growth float64
	// MinSaving is the fraction of the cost that a new design must save to replace
	// one that still holds.
	MinSaving float64
	// ProposeOnly leaves every choice to a person.
	ProposeOnly bool
	// Verify checks approximate targets by simulation.
	Verify bool
	// TimeLimit bounds the search for a design.
	TimeLimit time.Duration
	// MinSamples is how many measurements each measured source needs in the window
	// before a design that only saves money is chosen, and not just proposed.
	MinSamples int
	// Query, unless it is zero, loads what is new at the start of each run.
	Query Query
}

func (p Policy) problems() model.Problems {
	var ofQuery model.Problems
	if p.Query != (Query{}) {
		ofQuery = p.Query.problems(p.Window)
	}
	return slices.Concat(p.trafficProblems(), ofQuery,
		require(p.Growth >= 0 && !math.IsInf(p.Growth, 0),
			fmt.Sprintf("growth is %.6g%%", 100*p.Growth), "use 0% or more"),
		require(p.MinSaving >= 0 && p.MinSaving <= 1,
			fmt.Sprintf("the least saving is %.6g%%", 100*p.MinSaving), "use 0% to 100%, such as 5%"),
		require(p.MinSamples >= 0 && p.MinSamples <= math.MaxInt32,
			fmt.Sprintf("the least number of samples is %d", p.MinSamples), "use a count such as 12"),
		require(p.TimeLimit >= time.Millisecond,
			fmt.Sprintf("the time limit is %v", p.TimeLimit), "use a millisecond or more, such as 60s"))
}

func (p Policy) trafficProblems() model.Problems {
	_, isPercentile := p.quantile()
	return slices.Concat(
		require(isPercentile || p.Statistic == "mean" || p.Statistic == "max",
			fmt.Sprintf("unknown statistic %q", p.Statistic), "use mean, max or a percentile from p1 to p100, such as p95 or p99.9"),
		require(p.Window == 0 || p.Window >= time.Second,
			fmt.Sprintf("the window is %v", p.Window), "use a second or more, such as 7d, or all"))
}

func require(ok bool, cause, remedy string) model.Problems {
	if ok {
		return nil
	}
	return model.Problems{{Cause: cause, Remedy: remedy}}
}

var percentileName = lazy.Regexp(`^p[0-9]+(\.[0-9]+)?$`)

// quantile returns 0.95 for p95, and false where the statistic is no percentile.
// Those below 1 are refused, since p0.95 is surely meant to be p95.
func (p Policy) quantile() (float64, bool) {
	if !percentileName().MatchString(p.Statistic) {
		return 0, false
	}
	percent, err := strconv.ParseFloat(p.Statistic[1:], 64)
	return percent / 100, err == nil && percent >= 1 && percent <= 100
}

// policyColumns are those of headroom.policies p that fields scans.
const policyColumns = `coalesce(p.time_window, '0'), p.statistic, p.growth, p.min_saving, p.propose_only, p.verify, p.time_limit,
	p.min_samples, p.query, p.step, p.node_label, p.flow_label, p.from_label, p.to_label`

func (p *Policy) fields() []any {
	q := &p.Query
	return []any{&p.Window, &p.Statistic, &p.Growth, &p.MinSaving, &p.ProposeOnly, &p.Verify, &p.TimeLimit,
		&p.MinSamples, &q.PromQL, &q.Step, &q.Labels.Node, &q.Labels.Flow, &q.Labels.From, &q.Labels.To}
}
