// Package prometheus reads measured traffic from a Prometheus server, or from one
// that has its API. It gives a whole range or an error, never a part.
package prometheus

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	v1 "github.com/prometheus/client_golang/api/prometheus/v1"
	prom "github.com/prometheus/common/model"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/store"
)

const (
	// DefaultRange is how far back a load goes where nothing says.
	DefaultRange = 7 * 24 * time.Hour
	// pagePoints is well below the 11,000 points a series that Prometheus allows a
	// query, since it also limits a query's time and the samples that it reads.
	pagePoints = 2500
	// maxPoints a series is two years at one minute. More is surely a slip.
	maxPoints = 1_100_000
	// place is where faults of the query or its series are said to lie.
	place = "--query"
)

// Measure returns a network's traffic by the query, at each of its steps that is
// later than after and no later than until. Steps count from the start of 1970, so
// that two loads which overlap give the same times. The result may be empty.
//
// Faults of the query or its series are [model.Problems]. Others may pass.
func (s *Server) Measure(ctx context.Context, n *model.Network, q store.Query, after, until time.Time) (*format.Measured, error) {
	step := q.Step.Milliseconds()
	first, last := after.UnixMilli()/step+1, until.UnixMilli()/step
	if last-first >= maxPoints {
		return nil, model.Problems{{
			Cause:  fmt.Sprintf("a step of %v makes %d measurements of each source", q.Step, last-first+1),
			Remedy: "use a longer --step or a shorter range",
		}}
	}
	var all reply
	for page := first; page <= last; page += pagePoints {
		span := v1.Range{Start: time.UnixMilli(page * step), End: time.UnixMilli(min(page+pagePoints-1, last) * step), Step: q.Step}
		matrix, notes, err := s.queryRange(ctx, q.PromQL, span)
		if err == nil {
			err = all.add(matrix, notes)
		}
		if err != nil {
			return nil, s.redact(err)
		}
	}
	labelOf := map[string]string{"node": q.Labels.Node, "flow": q.Labels.Flow, "from": q.Labels.From, "to": q.Labels.To}
	measured, err := format.MeasureSeries(place, all.series, labelOf, n)
	if err != nil {
		return nil, s.redact(err)
	}
	measured.Warnings = append(measured.Warnings, all.notes...)
	for i, warning := range measured.Warnings {
		measured.Warnings[i] = s.secrets.Replace(strings.TrimPrefix(warning, place+": "))
	}
	return measured, nil
}

// reply joins the pages of a range.
type reply struct {
	series []format.Series
	// index finds a series by its labels.
	index map[string]int
	notes []string
}

func (r *reply) add(page prom.Matrix, notes []string) error {
	if r.index == nil {
		r.index = map[string]int{}
	}
	for _, stream := range page {
		if len(stream.Histograms) > 0 {
			return model.Problems{{Place: place, Cause: stream.Metric.String() + " is a histogram, not a rate", Remedy: "put histogram_count( ) around its rate"}}
		}
		i, known := r.index[stream.Metric.String()]
		if !known {
			labels := map[string]string{}
			for name, value := range stream.Metric {
				labels[string(name)] = string(value)
			}
			i = len(r.series)
			r.index[stream.Metric.String()], r.series = i, append(r.series, format.Series{Labels: labels})
		}
		series := &r.series[i]
		for _, point := range stream.Values {
			series.Times, series.Values = append(series.Times, point.Timestamp.Time().UTC()), append(series.Values, float64(point.Value))
		}
	}
	for _, note := range notes {
		if note = "Prometheus notes: " + note; !slices.Contains(r.notes, note) {
			r.notes = append(r.notes, note)
		}
	}
	return nil
}
