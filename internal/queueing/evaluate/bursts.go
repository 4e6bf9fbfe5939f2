package evaluate

import (
	"slices"

	"github.com/headroom/headroom/internal/queueing/constraint"
)

// BurstWarnings names the flows with a target of their own that are much burstier than the queue
// that they enter. Their jobs meet their own bursts, which the formulas spread over all traffic.
func (d Design) BurstWarnings() []string {
	sys := d.Set.System
	var names []string
	for i, c := range sys.Cases {
		for _, flow := range sys.DilutedBursts(c) {
			watched := slices.ContainsFunc(d.Set.Targets, func(t constraint.Target) bool { return t.Flow != "" && t.Cases[i] && t.Flows[flow] })
			if name := sys.Flows[flow].Name; watched && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []string{"The bursts of " + Some(names) + " share a queue with smoother traffic. The formulas give all flows there the average " +
		"wait and loss, and a bursty one can fare several times worse: trust only its simulated figures, from `simulate` or `--verify`."}
}
