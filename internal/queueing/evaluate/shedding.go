package evaluate

import "github.com/headroom/headroom/model"

// sheddingWarnings names the queues that can lose jobs while no target limits how many.
func (d Design) sheddingWarnings() []string {
	sys := d.Set.System
	if !sys.Sheds {
		return nil
	}
	watched := make([]bool, len(sys.Resources))
	for i := range d.Set.Targets {
		if t := &d.Set.Targets[i]; t.Metric == model.Loss || t.Percentile > 0 {
			for _, id := range d.Set.IDs(t) {
				for _, q := range d.Set.Constraint(id).Queues {
					watched[q.Resource] = true
				}
			}
		}
	}
	var names []string
	for i, r := range sys.Resources {
		if r.Sheds() && sys.Peaks[i] > 0 && !watched[i] {
			names = append(names, r.Name)
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []string{"No target limits the loss at " + Some(names) + ". Means count only the jobs that are served, so they can be met " +
		"by losing more; add a `loss` target, or a percentile, for which a lost job is late."}
}
