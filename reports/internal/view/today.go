package view

import (
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

// changesToday reports whether the result is a design for a network of which some runs today.
func (v *report) changesToday() bool {
	isDesign := v.Status == result.Optimal || v.Status == result.Feasible
	return isDesign && slices.ContainsFunc(v.Resources, func(r result.Resource) bool { return r.Current != nil })
}

// todaysReport returns the report that analyze would give, since a meeting's first question
// about a design is what happens without it. It is nil where the result lacks that analysis.
func (v *report) todaysReport() *report {
	if v.Today == nil {
		return nil
	}
	return newReport(v.network, v.Today, v.length)
}

// todaysVerdict says whether what runs today would do, and where it fails worst.
func (v *report) todaysVerdict() string {
	today, all := v.today, len(v.network.Targets)
	if today == nil {
		return ""
	}
	doubt := ""
	if today.Accuracy == result.Approximate {
		doubt = ", by formulas that are approximate here"
	}
	switch failed := today.countTargets(missed); {
	case today.Status == result.Unstable:
		return "What runs today cannot keep up: " + today.bottleneck()
	case failed > 0:
		t := today.weightiest()
		return sentences("What runs today misses "+some(failed, all)+doubt+".", today.worstMiss(), today.whereWorst(t))
	case today.Status == result.Missed:
		return sentences("What runs today is not enough.", today.bottleneck(), today.losses())
	case today.Status != result.Met:
		return "It is not settled whether what runs today meets the targets."
	case all == 0:
		return "What runs today keeps every queue stable."
	}
	return "What runs today meets " + every(all) + doubt + "."
}

// todaysMisses lists the targets that are missed without the design.
func (v *report) todaysMisses() document.Section {
	if v.today == nil || v.today.countTargets(missed) == 0 {
		return document.Section{}
	}
	misses := slices.DeleteFunc(slices.Clone(v.today.targets), func(t target) bool { return t.verdict() != missed })
	shown := choose(len(misses), 20, func(i int) float64 { return misses[i].weight() })
	table := &document.Table{
		Columns: []document.Column{document.Left("Target"), document.Right("Limit"), document.Right("Today"), document.Left("Accuracy")},
	}
	if len(shown) < len(misses) {
		table.Footer = fmt.Sprintf("The worst %d of %s. headroom analyze shows all.", len(shown), readable.Whole(len(misses)))
	}
	for _, i := range shown {
		t := &misses[i]
		cells := document.Cells(v.targetName(t.index), v.units.Limit(t.Target), v.today.figure(t.worst), readable.Accuracy(t.accuracy))
		if cells[2].Tone = document.Bad; t.worst.Value == nil {
			cells[2].Text = "without bound"
		}
		table.Rows = append(table.Rows, document.Row{Cells: cells, Note: v.today.whereWorst(t)})
	}
	return document.Section{Title: "Where today's capacity fails", Table: table}
}
