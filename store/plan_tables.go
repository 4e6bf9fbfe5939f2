package store

import (
	"database/sql"
	"database/sql/driver"
	"time"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// single moves an optional struct, as one row or none. It reports whether there is one.
func single[T any](t *transfer, table string, item **T, describe func(*T) columns) bool {
	var rows []T
	if *item != nil {
		rows = append(rows, **item)
	}
	if list(t, table, &rows, describe); t.into == nil && len(rows) > 0 {
		*item = &rows[0]
	}
	return *item != nil
}

// transferPlan moves a model's plan.
func transferPlan(t *transfer, n *model.Network) {
	if !single(t, "plans", &n.Plan, planColumns) {
		return
	}
	list(t, "periods", &n.Plan.Periods, periodColumns)
	periods := n.Plan.Periods
	nested(t, "period_sources", periods, func(p *model.Period) *[]model.Source { return &p.Traffic.Sources }, sourceColumns)
	nested(t, "period_demands", periods, func(p *model.Period) *[]model.Demand { return &p.Traffic.Demands }, demandColumns)
	nested(t, "period_service_times", periods, func(p *model.Period) *[]model.ServiceTime { return &p.ServiceTimes }, serviceTimeColumns)
}

func planColumns(p *model.Plan) columns {
	return columns{{"keep", &p.Keep}, {"price_per", &p.PricePer}, {"discount", &p.Discount}}
}

func periodColumns(p *model.Period) columns {
	return columns{{"name", &p.Name}, {"start_at", instant{&p.Start}}, {"end_at", instant{&p.End}}, {"scale", &p.Scale}}
}

func serviceTimeColumns(s *model.ServiceTime) columns {
	return columns{{"node", &s.Node}, {"flow", &s.Flow}, {"service_time", &s.Time}}
}

// instant is a time that is read in UTC, and is NULL where it is zero.
type instant struct{ time *time.Time }

func (m instant) Value() (driver.Value, error) {
	return sql.NullTime{Time: *m.time, Valid: !m.time.IsZero()}.Value()
}

func (m instant) Scan(source any) error {
	var read sql.NullTime
	err := read.Scan(source)
	*m.time = read.Time.UTC()
	return err
}

// transferPeriods moves a design's periods, and its room to grow.
func transferPeriods(t *transfer, r *result.Result) {
	single(t, "design_growth", &r.Growth, growthColumns)
	list(t, "design_periods", &r.Periods, periodFigureColumns)
	nested(t, "design_period_targets", r.Periods, func(p *result.Period) *[]result.Target { return &p.Targets }, targetFigureColumns)
	nested(t, "design_holdings", r.Periods, func(p *result.Period) *[]result.Holding { return &p.Resources }, holdingColumns)
	var holdings []*result.Holding
	for k := range r.Periods {
		p := &r.Periods[k]
		for i := range p.Resources {
			holdings = append(holdings, &p.Resources[i])
		}
		if t.into == nil {
			completeRead(p)
		}
	}
	nested(t, "design_held_modules", holdings, func(h **result.Holding) *[]result.Module { return &(*h).Modules }, boughtModuleColumns)
	nested(t, "design_added_modules", holdings, func(h **result.Holding) *[]result.Module { return &(*h).Added }, boughtModuleColumns)
}

// completeRead gives a period its times in UTC, and the lists that JSON always shows.
func completeRead(p *result.Period) {
	for _, at := range []*time.Time{p.Start, p.End} {
		if at != nil {
			*at = at.UTC()
		}
	}
	if p.Resources == nil {
		p.Resources = []result.Holding{}
	}
	if p.Targets == nil {
		p.Targets = []result.Target{}
	}
}

func growthColumns(g *result.Growth) columns {
	return columns{{"factor", &g.Factor}, {"target", &g.Target}, {"subject", &g.Subject}, {"scenario", &g.Scenario}, {"period", &g.Period}, {"accuracy", &g.Accuracy}}
}

func periodFigureColumns(p *result.Period) columns {
	return columns{{"name", &p.Name}, {"start_at", &p.Start}, {"end_at", &p.End}, {"status", &p.Status}, {"cost", &p.Cost}}
}

func holdingColumns(h *result.Holding) columns {
	return append(boughtColumns(&h.Resource), column{"paid", &h.Paid}, column{"arrival_rate", &h.ArrivalRate}, column{"utilization", &h.Utilization})
}
