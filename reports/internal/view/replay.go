package view

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/logs"
	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/reports/internal/drawing"
)

// trafficAssumption says how jobs are taken to arrive.
func (v *report) trafficAssumption() string {
	var logged, bursty, poisson bool
	for s := range logs.Sources(v.network) {
		switch {
		case *s.Log != nil:
			logged = true
		case s.SCV != nil && *s.SCV != 1:
			bursty = true
		default:
			poisson = true
		}
	}
	switch {
	case logged && (bursty || poisson):
		return "Traffic comes as in the logs, and at random where a source has only a rate"
	case logged:
		return "Traffic comes as in the logs"
	case bursty:
		return "Traffic is steady, with independent gaps of the given scv"
	case v.length == Screen:
		return "Traffic is steady and arrives at random (Poisson)"
	}
	return "Traffic arrives at random, one " + v.units.Item() + " at a time (Poisson), and at a steady rate"
}

// burstsAdvice is for a design that was made for bare rates.
func (v *report) burstsAdvice() string {
	if isDesign := v.Status == result.Optimal || v.Status == result.Feasible; !isDesign || v.Replay != nil {
		return ""
	}
	if v.plan != nil {
		return "Real traffic is usually burstier: size a busy period on its own `log: FILE` to check."
	}
	return "Real traffic is usually burstier: give a source `log: FILE` to size for its own."
}

// logSection says what the logs hold, and how far a design that fits them can be trusted.
func (v *report) logSection() document.Section {
	replay := v.Replay
	if replay == nil {
		return document.Section{}
	}
	section := document.Section{Title: "The log", Table: v.costsBeside(), Points: present(v.halvesVerdict(), v.worstBurst(), v.drawing()),
		Intro: fmt.Sprintf("%s in %s, from %s.", readable.Count(replay.Jobs, v.units.Item()), v.time(replay.End.Sub(replay.Start).Seconds()), v.logTime(0, true))}
	if section.Table != nil {
		section.Title = "How far to trust the log"
	}
	if t := &replay.Timeline; v.hasTimeline() {
		arrivals := make([]float64, len(t.Arrivals))
		for i, count := range t.Arrivals {
			arrivals[i] = float64(count)
		}
		section.Sketch = []string{"arrivals     " + sparkline(arrivals), "worst delay  " + sparkline(t.MaxDelays)}
		if v.length == Illustrated {
			section.Picture = v.timelinePicture(arrivals)
		}
	}
	return section
}

func (v *report) hasTimeline() bool {
	t := &v.Replay.Timeline
	isWhole := len(t.Arrivals) > 0 && len(t.MeanDelays) == len(t.Arrivals) && len(t.MaxDelays) == len(t.Arrivals)
	return isWhole && t.Step > 0 && slices.Max(t.Arrivals) > 0 && slices.Min(t.Arrivals) >= 0 && slices.Min(t.MaxDelays) >= 0
}

// costsBeside sets a design's cost beside those for other traffic.
func (v *report) costsBeside() *document.Table {
	if v.Status != result.Optimal && v.Status != result.Feasible || v.Cost == nil {
		return nil
	}
	costs := append([]*float64{v.Cost, v.Replay.PoissonCost}, v.Replay.HalfCosts...)
	table := &document.Table{Columns: []document.Column{document.Left("A design for"), document.Right(v.units.CostTitle("Cost")), document.Right("Of this one")}}
	highest := 0.0
	for _, cost := range costs {
		highest = max(highest, valueOr(cost, 0))
	}
	for i, traffic := range []string{"the whole log: this one", "Poisson traffic of the same rate", "the log's first half", "the log's second half"}[:min(len(costs), 4)] {
		cells := document.Cells(traffic, "none found in time", "")
		if costs[i] != nil {
			cells[1].Text = readable.Money(*costs[i])
		}
		if costs[i] != nil && *v.Cost > 0 {
			cells[2] = document.Cell{Text: fmt.Sprintf("%.0f%%", 100**costs[i] / *v.Cost), Bar: &document.Bar{Value: *costs[i] / highest}}
		}
		table.Rows = append(table.Rows, document.Row{Cells: cells})
	}
	return table
}

func (v *report) halvesVerdict() string {
	halves := v.Replay.HalfCosts
	if len(halves) != 2 || halves[0] == nil || halves[1] == nil || min(*halves[0], *halves[1]) <= 0 {
		return ""
	}
	const alike = 0.1
	apart := max(*halves[0], *halves[1])/min(*halves[0], *halves[1]) - 1
	if apart <= alike {
		return "The halves need about the same, so the design should hold on more traffic of this kind."
	}
	return fmt.Sprintf("One half needs %.0f%% more than the other, so another stretch of traffic may need more than this design has. "+
		"Use a longer log, or leave room with a scenario's `scale`.", 100*apart)
}

// worstBurst says when the longest delay was, and how busy it was then.
func (v *report) worstBurst() string {
	t := &v.Replay.Timeline
	if !v.hasTimeline() || slices.Max(t.MaxDelays) == 0 {
		return ""
	}
	step, jobs := slices.Index(t.MaxDelays, slices.Max(t.MaxDelays)), 0
	for _, count := range t.Arrivals {
		jobs += count
	}
	return fmt.Sprintf("The longest delay, %s, comes at %s, when arrivals run at %.1f times their mean rate.",
		v.time(t.MaxDelays[step]), v.logTime(float64(step)*t.Step, false), float64(t.Arrivals[step]*len(t.Arrivals))/float64(jobs))
}

// drawing says what chance has to do with the figures.
func (v *report) drawing() (text string) {
	if spread := v.Replay.SpreadSeconds; spread > 0 {
		unit := "second"
		if spread > 1 {
			unit = "minute"
		}
		text = "The log's times are whole " + unit + "s, so each was moved to a random point of its " + unit + "."
	}
	if v.Replay.Replays > 1 {
		text = sentences(text, "What the log does not say is drawn at random, and figures are means over "+readable.Count(v.Replay.Replays, "replay")+".")
	}
	return text
}

// logTime writes the moment so many seconds into the timeline: by the clock, unless the
// log has offsets or is sped up.
func (v *report) logTime(seconds float64, isStart bool) string {
	start, t := v.Replay.Start, &v.Replay.Timeline
	span := v.Replay.End.Sub(start)
	hasOffsets, isSpedUp := start.Year() <= 1971, math.Abs(t.Step*float64(len(t.Arrivals))/span.Seconds()-1) > 1e-6
	moment := start.Add(time.Duration(seconds * float64(time.Second))).UTC()
	switch {
	case hasOffsets && (isStart || !isSpedUp):
		return v.time(moment.Sub(time.Unix(0, 0)).Seconds())
	case isStart:
		return moment.Format("2006-01-02 15:04:05 UTC")
	case isSpedUp:
		return "+" + v.time(seconds)
	case span < 2*time.Hour:
		return moment.Format(time.TimeOnly)
	case span < 24*time.Hour:
		return moment.Format("15:04")
	}
	return moment.Format("Jan 2 15:04")
}

// sparkline draws the higher of each two values as a bar, from none to the highest.
func sparkline(values []float64) string {
	bars, highest := []rune("_▁▂▃▄▅▆▇█"), slices.Max(values)
	var line []rune
	for pair := range slices.Chunk(values, 2) {
		bar := 0
		if highest > 0 {
			bar = int(math.Ceil(slices.Max(pair) / highest * float64(len(bars)-1)))
		}
		line = append(line, bars[bar])
	}
	return string(line)
}

func (v *report) timelinePicture(arrivals []float64) *document.Picture {
	t := &v.Replay.Timeline
	scaled := func(values []float64, by float64) []float64 {
		values = slices.Clone(values)
		for i := range values {
			values[i] *= by
		}
		return values
	}
	jobs := 0.0
	for _, count := range arrivals {
		jobs += count
	}
	per, seconds := "second", 1.0
	if jobs < 0.1*t.Step*float64(len(arrivals)) {
		per, seconds = "hour", 3600
	}
	panels := drawing.Periods{Label: "Arrivals and delay over the span of the log", Courses: []drawing.Course{{
		Title: "Arrivals per " + per + ", and their mean", Traffic: scaled(arrivals, seconds/t.Step),
		Capacity: slices.Repeat([]float64{jobs / float64(len(arrivals)) * seconds / t.Step}, len(arrivals)),
	}}}
	if longest := slices.Max(t.MaxDelays); longest > 0 {
		unit, factor := "s", 1.0
		if longest < 1 {
			unit, factor = "ms", 1e3
		} else if longest > 1000 {
			unit, factor = "min", 1.0/60
		}
		panels.Courses = append(panels.Courses, drawing.Course{Title: "Mean and longest delay, in " + unit,
			Traffic: scaled(t.MeanDelays, factor), Capacity: scaled(t.MaxDelays, factor)})
	}
	for step := range arrivals {
		panels.Names = append(panels.Names, v.logTime(float64(step)*t.Step, false))
	}
	picture := panels.Picture(110)
	picture.Caption = "One replay of the model as written, in steps of " + v.time(t.Step) + ". Above, the shade is the arrivals and the line their mean. " +
		"Below, the shade is the mean delay of the " + v.units.Item() + "s that arrive in a step, and the line the longest."
	return picture
}
