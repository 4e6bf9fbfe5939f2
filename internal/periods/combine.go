package periods

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// severity ranks the verdicts of the optimizer among themselves, and those of analysis.
var severity = map[result.Status]int{
	result.Feasible: 1, result.Unknown: 2, result.Infeasible: 3,
	result.Inconclusive: 1, result.Missed: 2, result.Unstable: 3,
}

// Combine makes the result of a plan from that of each of its periods, which it does not
// change. Where the plan keeps what it buys, the bound is the caller's to add.
func Combine(n *model.Network, each []*result.Result) *result.Result {
	periods := describe(n.Plan, each)
	if n.Plan.Keep {
		payForAdditions(n, periods)
	}
	worst := 0
	for k, own := range each {
		if severity[own.Status] > severity[each[worst].Status] {
			worst = k
		}
	}
	shown := peak(periods)
	undesigned := each[worst].Status == result.Infeasible || each[worst].Status == result.Unknown
	if undesigned {
		shown = worst
	}
	r := *each[shown]
	r.Status, r.Periods, r.Warnings = each[worst].Status, periods, warnings(n, each)
	r.Cost, r.LowerBound, r.Gap, r.CurrentCost = nil, nil, nil, nil
	if undesigned {
		r.Conflict = slices.Clone(r.Conflict)
		for i := range r.Conflict {
			r.Conflict[i].Reason = "in period " + periods[worst].Name + ", " + r.Conflict[i].Reason
		}
		return &r
	}
	r.PeakPeriod, r.Resources = periods[shown].Name, make([]result.Resource, len(periods[shown].Resources))
	for i, held := range periods[shown].Resources {
		r.Resources[i] = held.Resource
	}
	r.Targets, r.Growth = worstTargets(n.Plan, periods), leastGrowth(periods, each)
	for _, own := range each {
		r.Accuracy = r.Accuracy.Weaker(own.Accuracy)
	}
	r.Cost = discounted(n.Plan, func(k int) *float64 { return periods[k].Cost })
	if !n.Plan.Keep {
		r.CurrentCost = discounted(n.Plan, func(k int) *float64 { return times(each[k].CurrentCost, n.Plan.PriceShare(k)) })
		if bound := discounted(n.Plan, func(k int) *float64 { return times(each[k].LowerBound, n.Plan.PriceShare(k)) }); bound != nil && r.Cost != nil {
			SetBound(&r, *bound)
		}
	}
	return &r
}

// SetBound gives a result that has a cost its lower bound and gap.
func SetBound(r *result.Result, bound float64) {
	r.LowerBound, r.Gap = new(max(0, min(bound, *r.Cost))), new(0.0)
	if *r.Cost > 0 {
		*r.Gap = 1 - *r.LowerBound / *r.Cost
	}
}

func times(value *float64, factor float64) *float64 {
	if value == nil {
		return nil
	}
	return new(*value * factor)
}

// discounted returns the sum of what each period pays, or nil if one has no figure.
func discounted(plan *model.Plan, paid func(k int) *float64) *float64 {
	sum := 0.0
	for k := range plan.Periods {
		amount := paid(k)
		if amount == nil {
			return nil
		}
		sum += plan.Worth(k) * *amount
	}
	return &sum
}

// describe returns the periods as they are if each pays for all that it holds.
func describe(plan *model.Plan, each []*result.Result) []result.Period {
	periods := make([]result.Period, len(each))
	for k, own := range each {
		written, share := &plan.Periods[k], plan.PriceShare(k)
		p := &periods[k]
		*p = result.Period{Name: written.Name, Status: own.Status, Cost: times(own.Cost, share), Targets: own.Targets}
		if plan.Timed() {
			p.Start, p.End = new(written.Start.UTC()), new(written.End.UTC())
		}
		p.Resources = make([]result.Holding, len(own.Resources))
		queues := own.Queues // in the order of their resources
		for i, bought := range own.Resources {
			held := &p.Resources[i]
			*held = result.Holding{Resource: bought, Paid: share * bought.Cost}
			held.Current = nil // it is the same in every period, and stands at the top
			for first := true; len(queues) > 0 && queues[0].Resource == bought.Name; first, queues = false, queues[1:] {
				if first || queues[0].ArrivalRate > held.ArrivalRate {
					held.ArrivalRate, held.Utilization = queues[0].ArrivalRate, queues[0].Utilization
				}
			}
		}
	}
	return periods
}

// payForAdditions makes each period pay for what it adds to the one before. The modules that
// it holds are then those bought so far, though others might give their rate for less.
func payForAdditions(n *model.Network, periods []result.Period) {
	tariffs := catalog.All(n)
	before := make([]result.Holding, len(tariffs))
	sizes := make([]station.Size, len(tariffs))
	for k := range periods {
		p := &periods[k]
		if p.Cost == nil {
			continue
		}
		capacities := p.Capacities()
		*p.Cost = 0
		for i := range p.Resources {
			t, held := &tariffs[i], &p.Resources[i]
			size := t.Size(capacities[held.Name])
			if held.Paid, held.Added = t.Addition(sizes[i], size); t.Stacks() && size.Rate >= sizes[i].Rate {
				held.Cost, held.Modules = before[i].Cost+held.Paid, together(before[i].Modules, held.Added)
			}
			*p.Cost += held.Paid
			before[i], sizes[i] = *held, size
		}
	}
}

// together returns the modules of two lists, with the counts of each kind added up.
func together(held, added []result.Module) []result.Module {
	all := slices.Clone(held)
	for _, m := range added {
		if i := slices.IndexFunc(all, func(h result.Module) bool { return h.Name == m.Name && h.Rate == m.Rate && h.Cost == m.Cost }); i >= 0 {
			all[i].Count += m.Count
		} else {
			all = append(all, m)
		}
	}
	return all
}

// peak returns the period that has the most capacity by price, and of several the busiest.
func peak(periods []result.Period) int {
	best, mostPrice, mostUse := 0, -1.0, 0.0
	for k, p := range periods {
		price, use := 0.0, 0.0
		for _, held := range p.Resources {
			if price += held.Cost; held.Utilization == nil {
				use = math.Inf(1)
			} else {
				use = max(use, *held.Utilization)
			}
		}
		if price > mostPrice*(1+1e-12) || price >= mostPrice*(1-1e-12) && use > mostUse {
			best, mostPrice, mostUse = k, price, use
		}
	}
	return best
}

// worstTargets returns each target and subject in its worst period. Loosening a limit
// loosens it in all, so where they are sized alone its price is the sum of theirs.
func worstTargets(plan *model.Plan, periods []result.Period) []result.Target {
	type subject struct {
		index int
		name  string
	}
	type tally struct {
		result.Target
		binding  bool
		price    *float64
		accuracy result.Accuracy
	}
	var all []*tally
	bySubject := map[subject]*tally{}
	for k, p := range periods {
		for _, row := range p.Targets {
			row.Period = p.Name
			t := bySubject[subject{row.Index, row.Subject}]
			if t == nil {
				t = &tally{Target: row, price: new(0.0)}
				bySubject[subject{row.Index, row.Subject}], all = t, append(all, t)
			} else if worse(&row, &t.Target) {
				t.Target = row
			}
			t.binding, t.accuracy = t.binding || row.Binding, t.accuracy.Weaker(row.Accuracy)
			if row.ShadowPrice == nil {
				t.price = nil
			} else if t.price != nil {
				*t.price += plan.Worth(k) * plan.PriceShare(k) * *row.ShadowPrice
			}
		}
	}
	slices.SortStableFunc(all, func(a, b *tally) int { return cmp.Compare(a.Index, b.Index) })
	rows := make([]result.Target, len(all))
	for i, t := range all {
		rows[i] = t.Target
		rows[i].Binding, rows[i].ShadowPrice, rows[i].Accuracy = t.binding, t.price, t.accuracy
	}
	return rows
}

// worse orders two rows of one target by their verdict, their value, and then the share within
// the limit, which tells percentiles of 0 apart.
func worse(a, b *result.Target) bool {
	rank := func(t *result.Target) (verdict int, value float64) {
		if t.Met == nil {
			verdict = 1
		} else if !*t.Met {
			verdict = 2
		}
		if t.Value == nil {
			return verdict, math.Inf(1)
		}
		return verdict, *t.Value
	}
	verdictA, valueA := rank(a)
	verdictB, valueB := rank(b)
	return cmp.Or(cmp.Compare(verdictA, verdictB), cmp.Compare(valueA, valueB), cmp.Compare(ShareLate(a), ShareLate(b))) > 0
}

// ShareLate is the share of a percentile's jobs that are not within its limit, and 0 for other rows.
func ShareLate(row *result.Target) float64 {
	if row.ShareWithin == nil {
		return 0
	}
	return 1 - *row.ShareWithin
}

// leastGrowth returns that of the period which has the least room, or nil if they have none stated.
func leastGrowth(periods []result.Period, each []*result.Result) (least *result.Growth) {
	for k, own := range each {
		g := own.Growth
		if g == nil || least != nil && (g.Factor == nil || least.Factor != nil && *least.Factor <= *g.Factor) {
			continue
		}
		if least = new(*g); g.Factor != nil {
			least.Period = periods[k].Name
		}
	}
	return least
}
