package model

import (
	"fmt"
	"time"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

const (
	maxPeriods = 1_000_000
	// maxHoldings bounds periods times resources, each of which is a row of the result.
	maxHoldings = 5_000_000
)

// checkPlan must follow the checks of flows and demands, and precede those of traps and
// targets, which cover the traffic that periods add.
func (v *validator) checkPlan() {
	plan, p := v.Plan, place{section: "plan"}
	if plan == nil {
		return
	}
	if _, _, logged := v.LogSpan(); logged {
		v.fail(p, "cannot stand beside a log, which has its own course over time", "remove the plan, or give the sources a rate")
	}
	if !(plan.Discount >= 0 && plan.Discount <= 100) {
		v.fail(p.at("discount"), fmt.Sprintf("cannot be %g", plan.Discount), "give a share from 0, such as 8%")
	}
	switch {
	case plan.PricePer == 0 || !v.positive(p.at("price_per"), plan.PricePer, quantity.Time):
	case plan.Keep:
		v.fail(p.at("price_per"), "cannot stand beside keep, under which a price is paid once", "remove one of the two")
	case len(plan.Periods) > 0 && !plan.Timed():
		v.fail(p.at("price_per"), "needs periods that have a length", "name a table with times under periods, or remove price_per")
	}
	for i := range v.Links {
		if l := &v.Links[i]; plan.Keep && l.OneModuleKind && len(l.Modules) > 1 {
			v.fail(p.at("keep"), "cannot stand beside the `mix_modules: false` of "+suggest.Quote(l.Name), "give that link one kind of module, or let it mix them")
			break
		}
	}
	switch periods, resources := len(plan.Periods), len(v.Nodes)+len(v.Links); {
	case periods == 0:
		v.fail(p.at("periods"), "the plan has no periods", "give a map such as {2027: {}, 2028: {scale: 1.35}}, or the name of a table")
	case periods > maxPeriods || periods*resources > maxHoldings:
		v.fail(p.at("periods"), fmt.Sprintf("the plan has %d periods of %d nodes and links, and the limits are %d periods and %d of the two multiplied",
			periods, resources, maxPeriods, maxHoldings), "split the plan, or make the periods longer")
	default:
		v.checkPeriods()
	}
}

func (v *validator) checkPeriods() {
	declared := newNames("period", len(v.Plan.Periods))
	var busyUntil time.Time
	for i := range v.Plan.Periods {
		period := &v.Plan.Periods[i]
		p := place{section: "plan.periods", name: period.Name}
		v.checkName(p, period.Name)
		if _, fresh := declared.add(period.Name); !fresh {
			v.fail(p, "two periods are named "+suggest.Quote(period.Name), "rename one")
		}
		switch timed := !period.End.IsZero(); {
		case timed == period.Start.IsZero():
			v.fail(p, "has only one of start and end", "give both, or neither")
		case timed != v.Plan.Timed():
			v.fail(p, "some periods have a start and an end, and others do not", "give them to all, or to none")
		case timed && !period.End.After(period.Start):
			v.fail(p.at("end"), "is not after the start", "give a later time")
		case timed && period.Start.Before(busyUntil):
			v.fail(p.at("start"), "lies before the end of the period above", "list periods in the order of time, without overlap")
		}
		busyUntil = period.End
		if period.Scale != 0 {
			v.positive(p.at("scale"), period.Scale, quantity.Number)
		}
		v.checkSources(p, period.Traffic.Sources)
		if len(period.Traffic.Demands) > 0 {
			v.checkDemands(p.inside("demands", ""), period.Traffic.Demands)
		}
		v.checkServiceTimes(p.at("service_time"), period.ServiceTimes)
	}
}

func (v *validator) checkServiceTimes(owner place, times []ServiceTime) {
	seen := make(map[[2]string]bool, len(times))
	for _, t := range times {
		p := owner.at(t.Node)
		if t.Flow != "" {
			p = p.at(t.Flow)
			v.find(p, t.Flow, &v.flows)
		}
		if node := v.find(p, t.Node, &v.nodes); node >= 0 && v.Nodes[node].Rate == nil {
			v.fail(p, "the rate of "+suggest.Quote(t.Node)+" is not pinned, so its service time is the optimizer's to choose",
				"give the node a service_time of its own, which holds where a period states none")
		}
		if seen[[2]string{t.Node, t.Flow}] {
			v.fail(p, "is given twice", "remove one")
		}
		seen[[2]string{t.Node, t.Flow}] = true
		v.positive(p, t.Time, quantity.Time)
	}
}
