package view

import (
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
)

// queueKind is one way in which a queue differs from a single line that is first
// come, first served, with endless room and patience.
type queueKind struct {
	has func(*model.Resource) bool
	// brief goes before the names of such resources, and full after them. JOB stands
	// for a job or a packet.
	brief, full string
	// reorders says that the queue is not simply first come, first served.
	reorders bool
}

var queueKinds = []queueKind{
	{has: (*model.Resource).Replicated, brief: "JOBs spread at random over the replicas of",
		full: "each replica has its own queue, and JOBs spread over them at random. A balancer that sends each JOB to the shortest queue does better."},
	{has: func(r *model.Resource) bool { return r.Discipline == model.Shared }, reorders: true, brief: "servers are shared at",
		full: "the JOBs present share the servers equally. A JOB's wait is its delay less its own service time."},
	{has: func(r *model.Resource) bool { return r.Discipline == model.Priority }, reorders: true, brief: "priority counts at",
		full: "a free server takes the waiting JOB whose priority is first, and no service is interrupted."},
	{has: func(r *model.Resource) bool { return r.WaitingRoom != nil }, reorders: true, brief: "room is limited at",
		full: "a JOB that finds the waiting room full is lost."},
	{has: func(r *model.Resource) bool { return r.Patience > 0 }, reorders: true, brief: "JOBs give up at",
		full: "a JOB that waits gives up after a random (exponential) time, and is lost."},
	{has: func(r *model.Resource) bool { return r.Shrinkage > 0 }, brief: "some servers are absent at",
		full: "a share of the servers is paid for and absent (shrinkage). Utilization is that of the others."},
}

// having names the resources of a kind, or returns "".
func (v *report) having(kind queueKind) string {
	var names []string
	all := v.network.Resources()
	for _, r := range all {
		if kind.has(r) {
			names = append(names, r.Name)
		}
	}
	if len(names) == len(all) && len(all) > 2 {
		return "each " + v.noun()
	}
	return readable.List(names, v.rows(2, 4))
}

func (v *report) forItems(text string) string { return strings.ReplaceAll(text, "JOB", v.units.Item()) }

// plainAndOther reports whether some queues are simply first come, first served, and
// whether some are not.
func (v *report) plainAndOther() (plain, other bool) {
	for _, r := range v.network.Resources() {
		reorders := slices.ContainsFunc(queueKinds, func(k queueKind) bool { return k.reorders && k.has(r) })
		plain, other = plain || !reorders && !r.Servers.Infinite, other || reorders
	}
	return plain, other
}

// queuesInBrief says in part of a sentence how the queues work.
func (v *report) queuesInBrief() string {
	var parts []string
	for _, kind := range queueKinds {
		if names := v.having(kind); names != "" {
			parts = append(parts, v.forItems(kind.brief)+" "+names)
		}
	}
	if plain, other := v.plainAndOther(); !other {
		parts = append(parts, "queues are first come, first served")
	} else if plain {
		parts = append(parts, "other queues are first come, first served")
	}
	return strings.Join(parts, "; ")
}

func (v *report) plainQueues() string {
	if _, other := v.plainAndOther(); other {
		return v.forItems("Unless said below, a queue serves JOBs in order of arrival and turns none away.")
	}
	return v.forItems("Each queue serves JOBs in order of arrival and turns none away.")
}

// otherQueues explains each kind of queue that the model has.
func (v *report) otherQueues() (points []string) {
	for _, kind := range queueKinds {
		if names := v.having(kind); names != "" {
			points = append(points, "At "+names+", "+v.forItems(kind.full))
		}
	}
	if slices.ContainsFunc(v.network.Resources(), (*model.Resource).Sheds) {
		points = append(points, v.forItems("A lost JOB leaves the network and does not try again. It is late for every percentile, "+
			"but means and jitter are those of the JOBs that are served."))
	}
	return points
}
