// Package diff says what changed between two models or two designs, and what
// that did to the cost.
package diff

import (
	"fmt"
	"io"

	"github.com/headroom/headroom/internal/render/jsonrows"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/reports"
)

// Side is one of the two things compared.
type Side struct {
	// Label is how the user named it: a file, NAME@VERSION or "design 17".
	Label   string
	Network *model.Network
	// Design is nil where there is none.
	Design *result.Result
}

// Report is the JSON form of a comparison, in SI units.
type Report struct {
	Before Summary `json:"before"`
	After  Summary `json:"after"`
	// CostChange is nil unless both sides have a cost, in one unit, and both or neither are plans.
	CostChange *float64 `json:"cost_change"`
	// Changes are those of the model, and Resources those of the design.
	Changes   []Change `json:"changes"`
	Resources []Resize `json:"resources"`
}

// Summary names a side. The fields of its design are nil where it has none.
type Summary struct {
	Label    string         `json:"label"`
	Network  string         `json:"network"`
	DesignID *int64         `json:"design_id"`
	Status   *result.Status `json:"status"`
	Cost     *float64       `json:"cost"`
}

// Action says what happened to a part.
type Action string

const (
	Added   Action = "added"
	Removed Action = "removed"
	Changed Action = "changed"
)

// Write compares two sides, as text or JSON.
func Write(w io.Writer, f reports.Format, before, after Side) error {
	switch f {
	case reports.Text:
		return describe(before, after).WriteText(w)
	case reports.JSON:
		return jsonrows.Write(w, compare(before, after))
	}
	return model.Problems{{Cause: fmt.Sprintf("a comparison cannot be written as %q", f), Remedy: "use text or json"}}
}

func compare(before, after Side) *Report {
	r := &Report{Before: before.summary(), After: after.summary(), Changes: compareModels(before.Network, after.Network)}
	if r.Before.Cost == nil || r.After.Cost == nil {
		return r
	}
	r.Resources = compareDesigns(before.Design, after.Design)
	// A plan's total over its periods is no figure to set against the price of one design.
	if was, is := before.Network, after.Network; was.Units.Cost == is.Units.Cost && (was.Plan == nil) == (is.Plan == nil) {
		r.CostChange = new(*r.After.Cost - *r.Before.Cost)
	}
	return r
}

func (s Side) summary() Summary {
	summary := Summary{Label: s.Label, Network: s.Network.Name}
	if d := s.Design; d != nil {
		summary.DesignID, summary.Status, summary.Cost = d.DesignID, &d.Status, d.Cost
	}
	return summary
}

// pair walks two lists by key. It calls visit for each item of after, with its
// match in before or nil, and then for each item of before that had no match.
// Items with one key are matched in order.
func pair[T any, K comparable](before, after []T, key func(*T) K, visit func(before, after *T)) {
	waiting := make(map[K][]int, len(before))
	for i := range before {
		k := key(&before[i])
		waiting[k] = append(waiting[k], i)
	}
	matched := make([]bool, len(before))
	for i := range after {
		k := key(&after[i])
		if places := waiting[k]; len(places) > 0 {
			waiting[k], matched[places[0]] = places[1:], true
			visit(&before[places[0]], &after[i])
		} else {
			visit(nil, &after[i])
		}
	}
	for i := range before {
		if !matched[i] {
			visit(&before[i], nil)
		}
	}
}
