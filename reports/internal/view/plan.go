package view

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/periods"
	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// isPlan reports whether a result has the periods of its network's plan.
func isPlan(n *model.Network, r *result.Result) bool {
	if n.Plan == nil || len(r.Periods) == 0 || len(r.Periods) != len(n.Plan.Periods) {
		return false
	}
	resources, undesigned := len(n.Nodes)+len(n.Links), r.Status == result.Infeasible || r.Status == result.Unknown
	return (undesigned || len(r.Resources) == resources) && !slices.ContainsFunc(r.Periods, func(p result.Period) bool {
		whole := len(p.Resources) == resources || undesigned && len(p.Resources) == 0
		return !whole || n.Plan.Timed() && (p.Start == nil || p.End == nil)
	})
}

func everyPeriod(count int) string {
	if count == 1 {
		return "the one period"
	}
	return "each of " + readable.Count(count, "period")
}

func (v *report) designed() bool { return v.Status == result.Optimal || v.Status == result.Feasible }

// addPlanSections stands in for those about one design.
func (v *report) addPlanSections(d *document.Document) {
	switch {
	case v.designed() && v.plan.Keep:
		d.Add(v.overTime(), v.byPeriod(), v.whatToBuyWhen(), v.linksAndWeights(), v.targetTable())
	case v.designed():
		d.Add(v.overTime(), v.byPeriod(), v.linksAndWeights(), v.targetTable())
	case v.Status == result.Infeasible || v.Status == result.Unknown:
		d.Add(v.conflict())
		return
	default:
		d.Add(v.targetTable(), v.overTime(), v.byPeriod(), v.ofPeak(v.paths()))
	}
	if v.length > Screen {
		if len(v.Resources) > 1 {
			d.Add(v.ofPeak(v.picture()))
		}
		d.Add(v.ofPeak(v.scenarios()))
	}
}

// ofPeak says which period a section about the top-level figures is of.
func (v *report) ofPeak(s document.Section) document.Section {
	s.Title += " in " + readable.Name(v.PeakPeriod)
	return s
}

// planSummary gives the reasons for the headline of a plan that holds.
func (v *report) planSummary() []string {
	var first, stepwise, discount string
	if v.plan.Keep {
		first, stepwise = v.outlays(), v.againstStepwise()
	} else {
		first = v.staffing()
	}
	if v.plan.Discount > 0 {
		paid := 0.0
		for _, p := range v.Periods {
			paid += valueOr(p.Cost, 0)
		}
		discount = fmt.Sprintf("The total is discounted by %s a period; undiscounted it is %s.", readable.Stated.Percent(v.plan.Discount), v.units.Cost(paid))
	}
	return present(first, sentences(discount, stepwise), v.routingSummary(), v.driver(), v.losses(), sentences(v.proof(), v.weakBound()))
}

// staffing says how far the costliest resource ranges.
func (v *report) staffing() string {
	i := v.costliestOverTime(1)[0]
	bySize := func(a, b result.Period) int {
		return cmp.Compare(capacityOf(&a.Resources[i].Resource), capacityOf(&b.Resources[i].Resource))
	}
	least, most := slices.MinFunc(v.Periods, bySize), slices.MaxFunc(v.Periods, bySize)
	name, low, high := readable.Name(least.Resources[i].Name), v.held(i, &least.Resources[i]), v.held(i, &most.Resources[i])
	if low == high {
		return fmt.Sprintf("Every period has %s at %s.", high, name)
	}
	return fmt.Sprintf("Capacity at %s ranges from %s to %s, with its peak in %s.", name, low, high, readable.Name(most.Name))
}

// outlays says when the money is spent.
func (v *report) outlays() string {
	var buying []string
	largest := &v.Periods[0]
	for k := range v.Periods {
		if p := &v.Periods[k]; valueOr(p.Cost, 0) > 0 {
			if buying = append(buying, p.Name); *p.Cost > valueOr(largest.Cost, 0) {
				largest = p
			}
		}
	}
	switch len(buying) {
	case 0:
		return "Nothing needs to be bought."
	case 1:
		return "All of it is bought in " + readable.Name(largest.Name) + "."
	case len(v.Periods):
		return fmt.Sprintf("It buys in every period, and most in %s: %s.", readable.Name(largest.Name), v.units.Cost(*largest.Cost))
	}
	return fmt.Sprintf("It buys in %s of the periods, and most in %s: %s.", readable.Whole(len(buying)), readable.Name(largest.Name), v.units.Cost(*largest.Cost))
}

func (v *report) againstStepwise() string {
	if v.StepwiseCost == nil || v.Cost == nil || *v.StepwiseCost <= *v.Cost*(1+1e-6) {
		return ""
	}
	return fmt.Sprintf("Buying for one period at a time would cost %s, so the plan saves %s.", v.units.Cost(*v.StepwiseCost), readable.Percent(1 - *v.Cost / *v.StepwiseCost))
}

// periodsMissed says in which periods an evaluated plan falls short.
func (v *report) periodsMissed() string {
	if v.plan == nil {
		return ""
	}
	var names []string
	kind := 0
	for _, p := range v.Periods {
		if !isBad(p.Status) {
			continue
		}
		if names = append(names, readable.Name(p.Name)); slices.ContainsFunc(p.Targets, wasTooKind) {
			kind++
		}
	}
	if len(names) == 0 {
		return ""
	}
	text := fmt.Sprintf("It falls short in %s of %s: %s.", readable.Whole(len(names)), readable.Count(len(v.Periods), "period"), readable.List(names, 4))
	if v.Status == result.Infeasible {
		text = "There is no design for " + periods.Some(names) + "."
	}
	switch {
	case kind == 0 || !v.CarriedOver:
	case kind == len(names):
		text += " There, the figures for the period alone were too kind."
	default:
		text += " In " + readable.Whole(kind) + " of them, the figures for the period alone were too kind."
	}
	return text
}

func isBad(s result.Status) bool {
	return s == result.Missed || s == result.Unstable || s == result.Infeasible
}

// wasTooKind reports whether the formulas meet a limit that the simulation misses.
func wasTooKind(t result.Target) bool {
	return verdictOf(&t) == missed && t.Predicted != nil && *t.Predicted <= t.Limit*(1+1e-9)
}

// costliestOverTime returns the places of the resources that a plan pays most for.
func (v *report) costliestOverTime(most int) []int {
	paid := make([]float64, len(v.Resources))
	for k := range v.Periods {
		for i := range v.Periods[k].Resources {
			paid[i] += v.Periods[k].Resources[i].Paid
		}
	}
	return choose(len(paid), most, func(i int) float64 {
		if v.Resources[i].Servers == nil { // a pure delay has no capacity to show
			return -1
		}
		return paid[i]
	})
}

// inServers reports whether a resource's size is a head count, since its rate is pinned.
func (v *report) inServers(i int) bool {
	return i < len(v.network.Nodes) && v.network.Nodes[i].Rate != nil && !v.network.Nodes[i].Servers.Infinite
}

// headCount is the number of servers of all replicas.
func headCount(r *result.Resource) int {
	if isNone(r.Rate, r.Servers, r.Replicas) {
		return 0
	}
	return servers(r.Servers) * replicas(r.Replicas)
}

func capacityOf(r *result.Resource) float64 { return r.Rate * float64(headCount(r)) }

// held writes what a period has of resource i. A head count leaves out the service time,
// which a period may change.
func (v *report) held(i int, h *result.Holding) string {
	if count := headCount(&h.Resource); v.inServers(i) && count > 0 && h.Replicas == nil {
		return readable.Count(count, "server")
	}
	return v.size(&h.Resource)
}

// busiestOverTime is busiestQueue for a plan: the resource, and its period, with the highest utilization.
func (v *report) busiestOverTime() (busiest *result.Queue) {
	for _, p := range v.Periods {
		for _, held := range p.Resources {
			q := result.Queue{Name: held.Name + " in " + p.Name, Utilization: held.Utilization}
			if q.Resource = q.Name; busiest == nil || load(&q) > load(busiest) {
				busiest = new(q)
			}
		}
	}
	return busiest
}

// tightest returns a period's row that is nearest to its limit, or furthest above it.
func tightest(p *result.Period) (worst *result.Target) {
	for i := range p.Targets {
		row := &p.Targets[i]
		if worst == nil || cmp.Or(cmp.Compare(verdictOf(row), verdictOf(worst)), cmp.Compare(pressure(row), pressure(worst)),
			cmp.Compare(periods.ShareLate(row), periods.ShareLate(worst))) > 0 {
			worst = row
		}
	}
	return worst
}

// planAssumption says what the figures of a period rest on.
func (v *report) planAssumption() string {
	switch {
	case v.plan == nil:
		return ""
	case v.CarriedOver:
		return "Periods run in order from an empty start, with queues carried across. A job counts in the period in which it arrives, and a server who goes off duty finishes the job in hand."
	case v.plan.Keep:
		return "What is bought stays, and a period pays only for what it adds. Each period is judged in its steady state."
	}
	return "Each period is sized and judged alone, in its steady state: no queue carries over into the next."
}
