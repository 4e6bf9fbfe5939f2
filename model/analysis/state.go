package analysis

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/dist"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// mostJobs is the longest queue that a state may name.
const mostJobs = 1_000_000_000

// addState gives the probability that the named queues hold these numbers of
// jobs, whatever the others hold.
func addState(d evaluate.Design, r *result.Result, state map[string]int) error {
	if len(state) == 0 {
		return nil
	}
	sys := d.Set.System
	queues, err := namedQueues(sys, state)
	if err != nil {
		return err
	}
	log := 0.0
	for _, q := range queues {
		name, at := sys.Queues[q].Name, sys.Queue(sys.Cases[0], q, d.Sizes)
		if !at.Stable() {
			r.Warnings = append(r.Warnings, fmt.Sprintf("The state has no probability, because %s has no steady state.", name))
			return nil
		}
		log += dist.NewPopulation(at).LogProbability(state[name], nil)
	}
	r.StateProbability = evaluate.Figure(math.Exp(log))
	if !constraint.NewExactness(sys, sys.Cases[0], d.Sizes).Joint(queues) {
		r.Warnings = append(r.Warnings, "The probability of the state is approximate: the queues' lengths do not have the product form.")
	}
	return nil
}

func namedQueues(sys *network.System, state map[string]int) ([]int32, error) {
	index := make(map[string]int32, len(sys.Queues))
	for q := range sys.Queues {
		index[sys.Queues[q].Name] = int32(q)
	}
	var queues []int32
	var problems model.Problems
	for _, name := range slices.Sorted(maps.Keys(state)) {
		q, known := index[name]
		if !known {
			problems = append(problems, model.Problem{Place: "--state", Cause: "there is no queue named " + suggest.Quote(name), Remedy: queueRemedy(sys, name)})
		}
		if jobs := state[name]; jobs < 0 || jobs > mostJobs {
			problems = append(problems, model.Problem{Place: "--state", Cause: fmt.Sprintf("%s cannot hold %d jobs", suggest.Quote(name), jobs),
				Remedy: fmt.Sprintf("give a number from 0 to %d", mostJobs)})
		}
		queues = append(queues, q)
	}
	if len(problems) > 0 {
		return nil, problems
	}
	return queues, nil
}

// queueRemedy suggests the queues of a link of that name, or else the nearest name.
func queueRemedy(sys *network.System, name string) string {
	var all, ofLink []string
	for _, q := range sys.Queues {
		if all = append(all, q.Name); sys.Resources[q.Resource].Name == name {
			ofLink = append(ofLink, q.Name)
		}
	}
	if len(ofLink) > 0 {
		return "a link has a queue for each direction: " + evaluate.Some(ofLink)
	}
	return suggest.Remedy(name, all)
}
