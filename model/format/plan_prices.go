package format

import (
	"slices"

	"github.com/headroom/headroom/internal/text/money"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

// warnOfPlanPrices looks for prices whose unit is at odds with how the plan pays them.
func (l *loader) warnOfPlanPrices(n *model.Network) {
	plan, written := n.Plan, l.root.Get("plan")
	unit, _ := money.ParseUnit(n.Units.Cost)
	if plan == nil || written == nil || unit.Period == "" {
		return
	}
	prices := "prices are in " + suggest.Quote(n.Units.Cost)
	seconds, err := quantity.Parse("1 "+unit.Period, quantity.Time, "")
	switch {
	case plan.Keep:
		l.Warn(written.Get("keep").Place(), prices+", but with keep each is paid once; for a lease remove keep, and for equipment give its price")
	case plan.PricePer != 0:
		if err == nil && seconds != plan.PricePer {
			l.Warn(written.Get("price_per").Place(), prices+", but price_per gives another time, and is what counts")
		}
	case plan.Timed():
		l.Warn(written.Place(), prices+", but each period pays a whole one, whatever its length; say what time they are for with price_per")
	case unit.Period != "year" && areYears(plan.Periods):
		l.Warn(written.Place(), prices+", but each year pays them only once; give prices for a year")
	}
}

func areYears(periods []model.Period) bool {
	isOther := func(p model.Period) bool { return len(p.Name) != len("2027") || !yearInName().MatchString(p.Name) }
	return len(periods) > 0 && !slices.ContainsFunc(periods, isOther)
}
