package model

import (
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/headcount"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// maxWaitingRoom keeps the formulas quick, which may list every length of the queue.
const maxWaitingRoom = 100_000

// checkQueue checks, each by itself, the keys that say what kind of queue a resource has.
func (v *validator) checkQueue(p place, r *Resource) {
	if !(0 <= r.Shrinkage && r.Shrinkage < 1) {
		v.fail(p.at("shrinkage"), fmt.Sprintf("cannot be %g", r.Shrinkage), "give a share from 0 to below 1, such as 0.3 or 30%")
	}
	if d := r.Discipline; d != "" && d != Shared && d != Priority {
		v.fail(p.at("discipline"), "unknown discipline "+suggest.Quote(string(d)), "use shared or priority, or leave it empty for first come, first served")
	}
	if room := r.WaitingRoom; room != nil && (*room < 0 || *room > maxWaitingRoom) {
		v.fail(p.at("waiting_room"), fmt.Sprintf("cannot be %d", *room), fmt.Sprintf("give a count from 0 to the limit of %d; for more, leave it out and limit the overflow at that buffer", maxWaitingRoom))
	}
	v.nonNegative(p.at("patience"), r.Patience, quantity.Time)
}

// queueKeys names the keys by which a resource differs from one queue that is first
// come, first served, with endless room and patience.
func queueKeys(r *Resource) (keys []string) {
	add := func(key string, used bool) {
		if used {
			keys = append(keys, key)
		}
	}
	add("replicas", r.Replicated())
	add("shrinkage", r.Shrinkage != 0)
	add("discipline", r.Discipline != "")
	add("waiting_room", r.WaitingRoom != nil)
	add("patience", r.Patience != 0)
	return keys
}

// checkKindOfQueue refuses the keys of a queue that do not go with the resource's others.
func (v *validator) checkKindOfQueue(p place, r *Resource, link bool) {
	for _, key := range queueKeys(r) {
		switch sheds := key == "waiting_room" || key == "patience"; {
		case r.Servers.Infinite:
			v.fail(p.at(key), "cannot stand beside infinite servers, since a pure delay has no queue", "remove one of the two")
		case sheds && r.Discipline != "":
			v.fail(p.at(key), fmt.Sprintf("applies to discipline: fcfs, not to %s", r.Discipline), "remove one of the two")
		case key == "replicas":
			v.checkReplicas(p, r, link)
		case key == "shrinkage":
			v.checkShrinkage(p.at(key), r)
		}
	}
}

func (v *validator) checkReplicas(resource place, r *Resource, link bool) {
	const free = "replicas are both free and unbounded"
	p := resource.at("replicas")
	least, most := r.Replicas.Range()
	unbounded := least < most && most == MaxServers
	freeOption := slices.IndexFunc(r.Options, func(o Option) bool { return o.Cost == 0 })
	switch {
	case link:
		v.fail(p, "applies to nodes, not to links", "list parallel links with a name each, or use modules")
	case len(r.Modules) > 0:
		v.fail(p, "cannot stand beside modules, which add up to one server", "remove it, or use options")
	case r.Owned > 0:
		v.fail(p, "cannot stand beside owned, which applies to one server only", "remove owned, and say what runs today with current: {replicas: ...}")
	case unbounded && freeOption >= 0:
		v.fail(resource.at(item("options", freeOption)), free, "give the option a cost, or set replicas: {max: ...}")
	case unbounded && len(r.Options) == 0 && r.Cost.PerRate == 0 && r.Cost.PerServer == 0:
		v.fail(resource.at("cost"), free, "give a cost per_server, or set replicas: {max: ...}")
	}
}

// checkShrinkage refuses a shrinkage that leaves nobody to serve, whatever is bought.
func (v *validator) checkShrinkage(p place, r *Resource) {
	_, most := r.Servers.Range()
	for _, o := range r.Options {
		most = max(most, o.Servers)
	}
	if headcount.AfterShrinkage(most, r.Shrinkage) == 0 {
		v.fail(p, fmt.Sprintf("leaves no server of the %d that a queue can have, since whole servers are absent", most),
			"allow more, as with servers: auto; to have a share of the replicas absent, use a scenario's lose")
	}
}

// checkCurrent checks what today's capacity says of replicas and options.
func (v *validator) checkCurrent(p place, r *Resource) {
	switch c := r.Current; {
	case c == nil:
	case c.Replicas > 1 && !r.Replicated():
		v.fail(p.at("replicas"), fmt.Sprintf("is %d, but the resource has no replicas", c.Replicas), "give a node replicas: auto or a count, or remove this")
	case c.Option != "" && r.OptionOf(*c) == nil:
		v.fail(p.at("option"), "no option of this rate and servers is named "+suggest.Quote(c.Option), "check the name, and give the option's rate and servers")
	}
}

func (v *validator) checkPriority(p place, priority int) {
	if priority < 0 || priority > maxPriority {
		v.fail(p.at("priority"), fmt.Sprintf("cannot be %d", priority), fmt.Sprintf("give a whole number from 1, which goes first, to %d", maxPriority))
	}
}

const maxPriority = 1_000_000

func (v *validator) checkOutages(scenario place, outages []Outage) {
	for _, o := range outages {
		p := scenario.inside("lose", o.Pattern)
		v.checkText(p, o.Pattern)
		switch {
		case o.Count < 0 || o.Count > MaxServers:
			v.fail(p, fmt.Sprintf("cannot be %d", o.Count), fmt.Sprintf("give a count from 0 to %d", MaxServers))
		case !(0 <= o.Share && o.Share <= 1):
			v.fail(p, fmt.Sprintf("cannot be %g%%", 100*o.Share), "give a share from 0% to 100%")
		case o.Count > 0 && o.Share > 0:
			v.fail(p, "has both a count and a share", "keep one of the two")
		case v.nodes.match(o.Pattern):
		case v.links.match(o.Pattern):
			v.fail(p, suggest.Quote(o.Pattern)+" matches only links, and lose applies to nodes", "cut links with down")
		default:
			v.matchesNothing(p, o.Pattern, &v.nodes)
		}
	}
}

// checkBusyCycle refuses a limit per busy cycle where its bounds do not hold. They are
// derived for networks of plain queues that keep all their servers.
func (v *validator) checkBusyCycle(p place) {
	const remedy = "remove per, to limit the share of time at buffer or more jobs"
	for _, r := range v.Resources() {
		if keys := queueKeys(r); len(keys) > 0 {
			v.fail(p, fmt.Sprintf("busy-cycle cannot stand beside the %s of %s", keys[0], suggest.Quote(r.Name)), remedy)
			return
		}
	}
	if i := slices.IndexFunc(v.Scenarios, func(s Scenario) bool { return len(s.Lose) > 0 }); i >= 0 {
		v.fail(p, "busy-cycle cannot stand beside the lose of scenario "+suggest.Quote(v.Scenarios[i].Name), remedy)
	}
}
