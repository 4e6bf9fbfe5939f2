// Package sweep reports how cost moves with one target's limit, or with traffic.
package sweep

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/jsonrows"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/reports"
)

// Sweep is a series of solves of one network.
type Sweep struct {
	// Network is the model as written.
	Network *model.Network
	// Target is the index of the target whose limit moves. Nil means that all
	// traffic is scaled.
	Target *int

	// points are in order of value.
	points []Point
}

// Report is the JSON form of a sweep.
type Report struct {
	Network string `json:"network"`
	// Target and Metric are nil where traffic is scaled.
	Target *int          `json:"target"`
	Metric *model.Metric `json:"metric"`
	Points []Point       `json:"points"`
	// Boundary is nil unless some points are possible and others are not.
	Boundary *Boundary `json:"boundary"`
}

// Point is the outcome of one solve.
type Point struct {
	// Value is the limit, in SI units, or the scale of traffic.
	Value      float64         `json:"value"`
	Status     result.Status   `json:"status"`
	Accuracy   result.Accuracy `json:"accuracy"`
	Cost       *float64        `json:"cost"`
	LowerBound *float64        `json:"lower_bound"`
	Gap        *float64        `json:"gap"`
	// Binding lists the targets that decide the cost, by index.
	Binding  []int             `json:"binding"`
	Conflict []result.Conflict `json:"conflict"`
}

// Boundary holds the two values between which the targets become impossible.
type Boundary struct {
	Possible   float64 `json:"possible"`
	Impossible float64 `json:"impossible"`
}

// Add records the solve at one limit, in SI units, or at one scale of traffic.
// It keeps only a few figures of r.
func (s *Sweep) Add(value float64, r *result.Result) {
	p := Point{Value: value, Status: r.Status, Accuracy: r.Accuracy, LowerBound: r.LowerBound, Gap: r.Gap, Conflict: r.Conflict}
	if r.Status.Holds() {
		p.Cost = r.Cost
	}
	for i := range r.Targets {
		if r.Targets[i].Binding {
			p.Binding = append(p.Binding, r.Targets[i].Index)
		}
	}
	slices.Sort(p.Binding)
	p.Binding = slices.Clone(slices.Compact(p.Binding))
	at, _ := slices.BinarySearchFunc(s.points, value, func(p Point, value float64) int { return cmp.Compare(p.Value, value) })
	s.points = slices.Insert(s.points, at, p)
}

// Write writes the sweep as text, JSON, CSV or HTML.
func (s *Sweep) Write(w io.Writer, f reports.Format) error {
	switch f {
	case reports.Text:
		return s.document().WriteText(w)
	case reports.HTML:
		return s.document().WriteHTML(w)
	case reports.CSV:
		return s.sheet().WriteCSV(w)
	case reports.JSON:
		report := Report{Network: s.Network.Name, Target: s.Target, Points: s.points, Boundary: s.boundary()}
		if s.Target != nil {
			report.Metric = &s.Network.Targets[*s.Target].Metric
		}
		return jsonrows.Write(w, &report)
	}
	return model.Problems{{Cause: fmt.Sprintf("a sweep cannot be written as %q", f), Remedy: "use text, json, csv or html"}}
}

// easiestFirst returns the points from the loosest limit, or the least traffic, on.
func (s *Sweep) easiestFirst() []Point {
	points := slices.Clone(s.points)
	if s.Target != nil {
		slices.Reverse(points)
	}
	return points
}

// boundary finds the hardest point with a design, and the next one proven to have none.
func (s *Sweep) boundary() *Boundary {
	var found *Boundary
	var possible *float64
	for _, p := range s.easiestFirst() {
		if p.Cost != nil {
			found, possible = nil, &p.Value
		} else if p.Status == result.Infeasible && possible != nil && found == nil {
			found = &Boundary{Possible: *possible, Impossible: p.Value}
		}
	}
	return found
}

func (s *Sweep) sheet() document.Sheet {
	header, unit := "Traffic (times the model's)", 1.0
	if s.Target != nil {
		header = "Limit (fraction)"
		if readable.Timed(s.Network.Targets[*s.Target].Metric) {
			header, unit = "Limit ("+cmp.Or(s.Network.Units.Time, "s")+")", s.Network.Units.Seconds()
		}
	}
	units := readable.UnitsOf(s.Network)
	fields := []document.Field{
		{Header: header, Value: func(i int) any { return s.points[i].Value / unit }},
		{Header: "Status", Value: func(i int) any { return string(s.points[i].Status) }},
		{Header: units.CostTitle("Cost"), Value: func(i int) any { return s.points[i].Cost }},
		{Header: units.CostTitle("Lower bound"), Value: func(i int) any { return s.points[i].LowerBound }},
		{Header: "Gap (fraction)", Value: func(i int) any { return s.points[i].Gap }},
		{Header: "Accuracy", Value: func(i int) any { return string(s.points[i].Accuracy) }},
		{Header: "Decided by", Value: func(i int) any { return s.points[i].cause() }},
	}
	if len(s.Network.Links) > 0 {
		fields = append(fields, document.Field{Header: "Rests on", Value: func(int) any { return readable.Independence }})
	}
	return document.Sheet{Rows: len(s.points), Fields: fields}
}
