// Package view decides what a report says about a result. Text, Markdown and
// HTML all show its one document, at different lengths.
package view

import (
	"fmt"
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Length says how much a report shows.
type Length int

const (
	// Screen fits a terminal.
	Screen Length = iota
	// Full adds the flows, the costs, longer tables and all assumptions.
	Full
	// Illustrated adds a picture of the network.
	Illustrated
)

// report is a result with the lookups that its sections share.
type report struct {
	network *model.Network
	*result.Result
	length Length
	units  readable.Units
	// byName gives a resource's place in Resources.
	byName map[string]int
	// busiest has each resource's busiest queue, or nil.
	busiest []*result.Queue
	targets []target
	// today is the analysis of what runs today, in reports that compare a design with it.
	today *report
	// plan is nil unless the result has its periods.
	plan *model.Plan
}

func newReport(n *model.Network, r *result.Result, length Length) *report {
	v := &report{network: n, Result: r, length: length, units: readable.UnitsOf(n)}
	if isPlan(n, r) {
		v.plan = n.Plan
	}
	v.byName = make(map[string]int, len(r.Resources))
	for i := range r.Resources {
		v.byName[r.Resources[i].Name] = i
	}
	v.busiest = make([]*result.Queue, len(r.Resources))
	for i := range r.Queues {
		q := &r.Queues[i]
		if at, known := v.byName[q.Resource]; known && (v.busiest[at] == nil || load(q) > load(v.busiest[at])) {
			v.busiest[at] = q
		}
	}
	v.targets = summarizeTargets(n, r)
	return v
}

// Document returns the report on r, a result for n.
func Document(n *model.Network, r *result.Result, length Length) *document.Document {
	v := newReport(n, r, length)
	if length > Screen {
		v.today = v.todaysReport()
	}
	return v.document()
}

func (v *report) document() *document.Document {
	d := &document.Document{
		Title:       readable.Name(v.Network),
		Byline:      v.byline(),
		Description: v.description(),
		Verdict:     string(v.Status),
		Tone:        v.tone(),
		Headline:    v.headline(),
		Summary:     v.summary(),
		Figures:     v.figures(),
	}
	d.Add(v.warnings()) // first, since they may put the headline in doubt
	long := v.length > Screen
	switch {
	case v.plan != nil:
		v.addPlanSections(d)
	case v.Status == result.Optimal || v.Status == result.Feasible:
		d.Add(v.todaysMisses(), v.purchases(), v.linksAndWeights(), v.order(), v.picture())
		if long {
			d.Add(v.spending())
		}
		d.Add(v.targetTable(), v.logSection(), v.scenarios())
		if long {
			d.Add(v.flows())
		}
	case v.Status == result.Infeasible || v.Status == result.Unknown:
		d.Add(v.conflict(), v.targetTable(), v.picture(), v.scenarios())
	default:
		d.Add(v.targetTable(), v.logSection(), v.paths(), v.linksAndWeights(), v.picture(), v.queues(), v.flows(), v.scenarios())
		if long {
			d.Add(v.spending())
		}
	}
	d.Add(v.assumptions())
	if long && v.plan == nil {
		d.Add(v.inventory())
	}
	return d
}

func (v *report) description() string {
	return readable.Clip(strings.Join(strings.Fields(v.network.Description), " "), 600)
}

func (v *report) byline() string {
	var parts []string
	if v.Version != nil {
		parts = append(parts, fmt.Sprint("version ", *v.Version))
	}
	if v.DesignID != nil {
		parts = append(parts, fmt.Sprint("design ", *v.DesignID))
	}
	if v.length > Screen {
		parts = present(append(parts, v.date())...)
		return strings.Join(present(strings.Join(parts, ", "), v.message()), ": ")
	}
	return strings.Join(parts, ", ")
}

func (v *report) date() string {
	if v.Date.IsZero() {
		return ""
	}
	return v.Date.Local().Format(time.DateOnly)
}

func (v *report) message() string {
	return readable.Opening(strings.Join(strings.Fields(v.Message), " "), 200)
}

func (v *report) tone() document.Tone {
	worst, _ := v.worstLoss()
	switch s := v.Status; {
	case s.Holds() && worst == nil:
		return document.Good
	case s.Holds() || s == result.Unknown || s == result.Inconclusive:
		return document.Caution
	}
	return document.Bad
}

// rows returns how many rows a table may have.
func (v *report) rows(onScreen, inFull int) int {
	if v.length == Screen {
		return onScreen
	}
	return inFull
}

// choose returns the places of all of n items, in order, where they fit in most
// rows. Otherwise it returns the heaviest.
func choose(n, most int, weight func(int) float64) []int {
	chosen := heaviest(n, most, weight)
	if n <= most {
		slices.Sort(chosen)
	}
	return chosen
}

// heaviest returns the places of the most heaviest of n items, heaviest first.
func heaviest(n, most int, weight func(int) float64) []int {
	var places []int
	var weights []float64
	for i := range n {
		w := weight(i)
		if len(places) == most && w <= weights[most-1] {
			continue
		}
		at := sort.Search(len(weights), func(k int) bool { return weights[k] < w })
		places, weights = slices.Insert(places, at, i), slices.Insert(weights, at, w)
		places, weights = places[:min(most, len(places))], weights[:min(most, len(weights))]
	}
	return places
}

// more is the footer of a table that shows only some of its rows.
func more(shown, all int, which string) string {
	if shown >= all {
		return ""
	}
	return fmt.Sprintf("The %d %s of %s. The JSON and XLSX reports have all.", shown, which, readable.Whole(all))
}

// sentences joins those that are not empty.
func sentences(all ...string) string { return strings.Join(present(all...), " ") }

func present(texts ...string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return text == "" })
}

func valueOr(p *float64, otherwise float64) float64 {
	if p == nil {
		return otherwise
	}
	return *p
}

// optional writes a figure that may not exist.
func optional(p *float64, write func(float64) string) string {
	if p == nil {
		return readable.None
	}
	return write(*p)
}

func (v *report) time(seconds float64) string { return v.units.Time(seconds, readable.Figure) }

// scenario names a scenario, unless the model has only its base.
func (v *report) scenario(name string) string {
	if len(v.network.Scenarios) == 0 {
		return ""
	}
	return readable.Name(name)
}
