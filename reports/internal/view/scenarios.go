package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// sizingScenario names the scenario that sizes a resource, unless it has no size to choose.
func (v *report) sizingScenario(resource int) string {
	if r := &v.Resources[resource]; r.Servers != nil && !isNone(r.Rate, r.Servers, r.Replicas) {
		return r.SizedBy
	}
	return ""
}

// sizedBy returns the names of the resources that each scenario sizes.
func (v *report) sizedBy() map[string][]string {
	sized := map[string][]string{}
	for i := range v.Resources {
		if name := v.sizingScenario(i); name != "" {
			sized[name] = append(sized[name], v.Resources[i].Name)
		}
	}
	return sized
}

func (v *report) scenarios() document.Section {
	if len(v.Scenarios) < 2 {
		return document.Section{}
	}
	sized := v.sizedBy()
	// Scenarios that lose traffic come first, then overloaded ones, then those that size most.
	shown := choose(len(v.Scenarios), v.rows(4, 30), func(i int) float64 {
		s := &v.Scenarios[i]
		peak := valueOr(s.PeakUtilization, 1)
		switch {
		case s.LostTraffic > 0:
			return 1e9 + math.Log(s.LostTraffic)
		case peak >= 1:
			return 1e8 + min(peak, 1e6)
		}
		return float64(len(sized[s.Name])) + peak
	})
	table := &document.Table{
		Columns: []document.Column{document.Left("Scenario"), document.Right("Peak utilization"), document.Left("Cuts off"), document.Left("Decides the size of")},
		Footer:  more(len(shown), len(v.Scenarios), "hardest"),
	}
	for _, i := range shown {
		s := &v.Scenarios[i]
		cells := document.Cells(readable.Name(s.Name), "", "", readable.List(sized[s.Name], v.rows(2, 3)))
		if s.PeakUtilization != nil {
			cells[1] = loadCell(*s.PeakUtilization)
		}
		if s.LostTraffic > 0 {
			cells[2] = document.Cell{Text: v.lost(s), Tone: document.Caution}
		}
		table.Rows = append(table.Rows, document.Row{Cells: cells})
	}
	return document.Section{Title: "Scenarios", Intro: v.scenarioMeanings(), Table: table}
}

// scenarioMeanings says how each of the model's scenarios differs from its base.
func (v *report) scenarioMeanings() string {
	all, most := v.network.Scenarios, v.rows(6, 30)
	var meanings []string
	for i := range all[:min(most, len(all))] {
		meanings = append(meanings, readable.Name(all[i].Name)+": "+v.meaning(&all[i])+".")
	}
	if len(all) > most {
		meanings = append(meanings, "And "+readable.Whole(len(all)-most)+" more.")
	}
	return sentences(meanings...)
}

func (v *report) meaning(s *model.Scenario) string {
	var parts []string
	if len(s.Matrices) > 0 {
		parts = append(parts, "the demands of "+readable.Count(len(s.Matrices), "traffic file"))
	}
	switch sources, demands := s.Traffic.Sources, s.Traffic.Demands; {
	case len(sources)+len(demands) > 1:
		parts = append(parts, readable.Count(len(sources)+len(demands), "rate")+" changed")
	case len(sources) == 1:
		parts = append(parts, v.units.JobRate(sources[0].Rate, readable.Stated)+" into "+readable.Name(sources[0].Node))
	case len(demands) == 1:
		parts = append(parts, readable.Name(demands[0].Name)+" at "+v.units.Bandwidth(demands[0].Rate, readable.Stated))
	}
	if s.Scale != 0 && s.Scale != 1 {
		direction := "more"
		if s.Scale < 1 {
			direction = "less"
		}
		parts = append(parts, fmt.Sprintf("traffic × %s (%s %s)", readable.Stated.Number(s.Scale), readable.Percent(math.Abs(s.Scale-1)), direction))
	}
	if len(s.Down) > 0 {
		parts = append(parts, readable.List(s.Down, 3)+" down")
	}
	if s.EachLink {
		parts = append(parts, "each link down in turn")
	}
	if s.EachSite {
		parts = append(parts, "each site down in turn")
	}
	if s.EachRisk {
		parts = append(parts, "the links of each shared risk down in turn")
	}
	for _, o := range s.Lose[:min(len(s.Lose), 3)] {
		parts = append(parts, v.outage(o))
	}
	if len(s.Lose) > 3 {
		parts = append(parts, "and losses at more nodes")
	}
	return cmp.Or(strings.Join(parts, ", "), "the same as base")
}

// outage says what a scenario loses: "33% of the replicas lost at each node".
func (v *report) outage(o model.Outage) string {
	var nouns []string
	for i := range v.network.Nodes {
		r, noun := &v.network.Nodes[i], "server"
		if r.Replicated() {
			noun = "replica"
		}
		if model.Match(o.Pattern, r.Name) && !r.Servers.Infinite && !slices.Contains(nouns, noun) {
			nouns = append(nouns, noun)
		}
	}
	plural, at := cmp.Or(strings.Join(nouns, "s or "), "server")+"s", " lost at "+readable.Matching("node", o.Pattern)
	switch {
	case o.Share > 0:
		return readable.Stated.Percent(o.Share) + " of the " + plural + at
	case o.Count == 1:
		return "1 " + cmp.Or(strings.Join(nouns, " or "), "server") + at
	}
	return readable.Whole(o.Count) + " " + plural + at
}

// peakElsewhere explains a peak that would seem to break a limit of the scenario
// that sizes its resource.
func (v *report) peakElsewhere(shown []int) string {
	for _, i := range shown {
		if q, sizing := v.busiest[i], v.sizingScenario(i); q != nil && sizing != "" && q.Scenario != sizing {
			return fmt.Sprintf("The peak is over all scenarios: %s is sized by %s, but busiest in %s.",
				readable.Name(q.Resource), readable.Name(sizing), readable.Name(q.Scenario))
		}
	}
	return ""
}

func (v *report) lost(s *result.Scenario) string {
	text := v.units.Bandwidth(s.LostTraffic, readable.Figure)
	if s.LostDemands > 0 {
		text += " in " + readable.Count(s.LostDemands, "demand")
	}
	return text
}

// worstLoss returns the scenario that cuts off most traffic, and how many cut off any.
func (v *report) worstLoss() (worst *result.Scenario, count int) {
	for i := range v.Scenarios {
		if s := &v.Scenarios[i]; s.LostTraffic > 0 {
			count++
			if worst == nil || s.LostTraffic > worst.LostTraffic {
				worst = s
			}
		}
	}
	return worst, count
}

// losses says what failures cut off, which no capacity can mend.
func (v *report) losses() string {
	worst, count := v.worstLoss()
	if v.hasNoRoute() {
		return "The links that are built give no route to " + v.lost(&v.Scenarios[0]) + ", which the targets then leave out."
	}
	if count > 1 {
		return fmt.Sprintf("In %s a failure cuts off traffic, which the targets then leave out: at worst %s, in %s.",
			readable.Count(count, "scenario"), v.lost(worst), readable.Name(worst.Name))
	}
	if count == 1 {
		return fmt.Sprintf("Scenario %s cuts off %s, which the targets then leave out.", readable.Name(worst.Name), v.lost(worst))
	}
	for _, s := range v.network.Scenarios {
		if s.Fails() && len(v.Scenarios) > 1 {
			return "None of the failures in the scenarios cuts off any traffic."
		}
	}
	return ""
}
