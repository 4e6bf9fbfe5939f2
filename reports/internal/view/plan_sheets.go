package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

// sideBySide is how many resources, and how many targets' subjects, have columns in the sheet of periods.
const sideBySide = 50

// planSheet is the one that matters most: what to buy when, or else a roster's periods.
func (v *report) planSheet() document.Sheet {
	switch {
	case v.plan.Keep && v.designed():
		return v.purchaseSheet()
	case len(v.network.Nodes)+len(v.network.Links) > sideBySide:
		return v.holdingSheet()
	}
	return v.periodSheet()
}

func (v *report) planSheets() (sheets []document.Sheet) {
	if v.plan == nil {
		return nil
	}
	if sheets = append(sheets, v.periodSheet()); v.plan.Keep && v.designed() {
		sheets = append(sheets, v.purchaseSheet())
	}
	if len(v.network.Nodes)+len(v.network.Links) > sideBySide {
		sheets = append(sheets, v.holdingSheet())
	}
	return sheets
}

// periodSheet has a row for each period, with its resources and targets side by side.
func (v *report) periodSheet() document.Sheet {
	type row = result.Period
	s := newSheet(v, "Periods", v.Periods)
	s.plain("Period", func(p *row) any { return p.Name })
	if v.plan.Timed() {
		if dated := v.Periods[0].Start.Year() > 1970; dated {
			s.plain("Start (UTC)", func(p *row) any { return p.Start.Format(time.DateTime) })
			s.plain("End (UTC)", func(p *row) any { return p.End.Format(time.DateTime) })
		}
		s.plain("Length (min)", func(p *row) any { return p.End.Sub(*p.Start).Minutes() })
	}
	s.plain("Status", func(p *row) any { return string(p.Status) })
	s.styled(v.units.CostTitle("Cost"), document.Money, func(p *row) any { return p.Cost })
	if resources := v.network.Resources(); len(resources) <= sideBySide {
		for i, r := range resources {
			v.addHoldingColumns(s, i, r.Name)
		}
	}
	for _, of := range v.Targets[:min(len(v.Targets), sideBySide)] {
		v.addTargetColumns(s, of)
	}
	return s.Sheet
}

func (v *report) addHoldingColumns(s *sheet[result.Period], i int, name string) {
	held := func(value func(*result.Holding) any) func(*result.Period) any {
		return func(p *result.Period) any {
			if i >= len(p.Resources) {
				return nil
			}
			return value(&p.Resources[i])
		}
	}
	unit, size, written := "jobs/"+s.timeUnit(), 1/v.network.Units.Seconds(), v.network.Resources()[i]
	if i >= len(v.network.Nodes) {
		unit, size = cmp.Or(v.network.Units.Bandwidth, "Mbps"), v.network.Units.BitsPerSecond()
	}
	if i < len(v.network.Nodes) {
		s.plain(name+": servers", held(func(h *result.Holding) any { return deref(h.Servers) }))
	}
	if written.Replicated() {
		s.plain(name+": replicas", held(func(h *result.Holding) any { return deref(h.Replicas) }))
	}
	if written.Rate == nil {
		s.plain(name+": rate per server ("+unit+")", held(func(h *result.Holding) any { return h.Rate / size }))
	}
	if len(written.Options)+len(written.Modules) > 0 {
		s.plain(name+": bought as", held(func(h *result.Holding) any { return plainly(readable.Purchase(&h.Resource)) }))
	}
	if v.plan.Timed() && i < len(v.network.Nodes) {
		s.plain(name+": arrivals", func(p *result.Period) any {
			// Rounding gives back the whole counts of a forecast.
			return held(func(h *result.Holding) any {
				return readable.Rounding{Digits: 12}.Round(h.ArrivalRate * p.End.Sub(*p.Start).Seconds())
			})(p)
		})
	} else {
		s.plain(name+": traffic ("+unit+")", held(func(h *result.Holding) any { return h.ArrivalRate / size }))
	}
	s.styled(name+": utilization", document.Share, held(func(h *result.Holding) any { return h.Utilization }))
}

func (v *report) addTargetColumns(s *sheet[result.Period], of result.Target) {
	figure := func(value func(*result.Target) *float64) func(*result.Period) *float64 {
		return func(p *result.Period) *float64 {
			if at := slices.IndexFunc(p.Targets, func(t result.Target) bool { return t.Index == of.Index && t.Subject == of.Subject }); at >= 0 {
				return value(&p.Targets[at])
			}
			return nil
		}
	}
	title, unit, size := fmt.Sprintf("#%d %s of %s", of.Index, of.Metric, of.Subject), "fraction", 1.0
	if readable.Timed(of.Metric) {
		unit, size = s.timeUnit(), v.network.Units.Seconds()
	}
	s.scaled(title, unit, size, figure(func(t *result.Target) *float64 { return t.Value }))
	if of.Predicted != nil {
		s.scaled(title+", predicted", unit, size, figure(func(t *result.Target) *float64 { return t.Predicted }))
	}
	if of.ShareWithin != nil {
		within := figure(func(t *result.Target) *float64 { return t.ShareWithin })
		s.styled(title+", within the limit", document.Share, func(p *result.Period) any { return within(p) })
	}
}

func plainly(text string) string { return strings.ReplaceAll(text, " × ", " x ") }

// purchaseSheet has a row for each period and resource that it adds to.
func (v *report) purchaseSheet() document.Sheet {
	s := v.newHoldingSheet("Purchases", v.purchasesOverTime())
	s.plain("Buy", func(p *purchase) any { return plainly(v.addition(*p)) })
	return s.Sheet
}

// holdingSheet has a row for each period and resource.
func (v *report) holdingSheet() document.Sheet {
	var rows []purchase
	for k := range v.Periods {
		for i := range v.Periods[k].Resources {
			rows = append(rows, purchase{period: k, resource: i, after: &v.Periods[k].Resources[i]})
		}
	}
	return v.newHoldingSheet("Capacity", rows).Sheet
}

func (v *report) newHoldingSheet(name string, rows []purchase) *sheet[purchase] {
	type row = purchase
	isLink := func(p *row) bool { return p.after.Kind == result.Link }
	s := newSheet(v, name, rows)
	s.plain("Period", func(p *row) any { return v.Periods[p.period].Name })
	s.plain("Resource", func(p *row) any { return p.after.Name })
	s.rate("Rate per server", isLink, func(p *row) *float64 { return &p.after.Rate })
	s.plain("Servers", func(p *row) any { return deref(p.after.Servers) })
	if slices.ContainsFunc(rows, func(p row) bool { return p.after.Replicas != nil }) {
		s.plain("Replicas", func(p *row) any { return deref(p.after.Replicas) })
	}
	s.plain("Held as", func(p *row) any { return plainly(readable.Purchase(&p.after.Resource)) })
	s.rate("Traffic", isLink, func(p *row) *float64 { return &p.after.ArrivalRate })
	s.styled("Utilization", document.Share, func(p *row) any { return p.after.Utilization })
	s.styled(v.units.CostTitle("Cost"), document.Money, func(p *row) any { return p.after.Paid })
	s.styled(v.units.CostTitle("Discounted"), document.Money, func(p *row) any { return v.plan.Worth(p.period) * p.after.Paid })
	return s
}
