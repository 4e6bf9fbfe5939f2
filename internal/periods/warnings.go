package periods

import (
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// mostWarnings bounds those that differ from period to period.
const mostWarnings = 20

// warnings states each of the periods' warnings once, and where it arose unless that is everywhere.
func warnings(n *model.Network, each []*result.Result) []string {
	var texts []string
	where := map[string][]string{}
	for k, own := range each {
		for _, text := range own.Warnings {
			if where[text] == nil {
				texts = append(texts, text)
			}
			where[text] = append(where[text], n.Plan.Periods[k].Name)
		}
	}
	all, local := []string{}, 0
	for _, text := range texts {
		switch {
		case len(where[text]) >= len(each):
			all = append(all, text)
		case strings.HasPrefix(text, evaluate.IdleWarning): // a quiet hour is no slip
		case local < mostWarnings:
			all, local = append(all, "In "+Some(where[text])+": "+text), local+1
		}
	}
	return append(all, ofFixedScenarios(n)...)
}

// Some names a few periods, and counts the rest.
func Some(names []string) string {
	const shown = 3
	switch {
	case len(names) == 1:
		return "period " + names[0]
	case len(names) > shown:
		names = append(slices.Clone(names[:shown-1]), readable.Whole(len(names)-shown+1)+" more")
	}
	return "periods " + readable.Join(names)
}

// ofFixedScenarios warns of scenarios that state rates, which then stay the same in every period.
func ofFixedScenarios(n *model.Network) []string {
	var names []string
	for _, s := range n.Scenarios {
		if len(s.Matrices)+len(s.Traffic.Sources)+len(s.Traffic.Demands) > 0 {
			names = append(names, s.Name)
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []string{"The rates that scenario " + evaluate.Some(names) + " states replace those of each period, and do not grow with them; " +
		"for a scenario that follows the plan, give it a `scale`."}
}
