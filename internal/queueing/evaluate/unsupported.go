package evaluate

import (
	"slices"

	"github.com/headroom/headroom/model"
)

// refuseUnsupported names the first key that has no formulas yet.
func refuseUnsupported(n *model.Network) error {
	var problems model.Problems
	refuse := func(place, key string, used bool) {
		if used && problems == nil {
			problems = model.Problems{{Place: place, Cause: key + " cannot be evaluated yet", Remedy: "remove it"}}
		}
	}
	for _, r := range n.Resources() {
		refuse(r.Name, "replicas", r.Replicated())
		refuse(r.Name, "min: 0", r.Servers.MayBeIdle)
		refuse(r.Name, "shrinkage", r.Shrinkage != 0)
		refuse(r.Name, "discipline", r.Discipline != "")
		refuse(r.Name, "waiting_room", r.WaitingRoom != nil)
		refuse(r.Name, "patience", r.Patience != 0)
	}
	for _, f := range n.Flows {
		refuse(f.Name, "work for each visit", slices.ContainsFunc(f.Work, func(w model.Work) bool { return w.Visit > 0 }))
	}
	for _, s := range n.Scenarios {
		refuse(s.Name, "lose", len(s.Lose) > 0)
	}
	for _, t := range n.Targets {
		refuse("targets", string(t.Metric), t.Metric == model.Loss || t.Metric == model.WaitProbability)
	}
	if problems != nil {
		return problems
	}
	return nil
}
