package model

import (
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/text/suggest"
)

// latestLogTime is early in 2116. Up to it, the difference of two times cannot overflow.
const latestLogTime = 1 << 62

// checkLogs checks each log, and that together they span some time.
func (v *validator) checkLogs() {
	var first *place
	jobs, sound := 0, true
	check := func(source place, log *Log, scv *float64, checkWork func(place, LogWork)) {
		if log == nil {
			return
		}
		p := source.at("log")
		if jobs += len(log.Times); first == nil {
			first = &p
		}
		if scv != nil {
			v.fail(source.at("scv"), "cannot stand beside a log, which has its own gaps", "remove one of the two")
		}
		sound = v.checkLogTimes(p, log) && sound
		for i, w := range log.Work {
			at := p.at("work").at(w.Node)
			checkWork(at, w)
			if slices.ContainsFunc(log.Work[:i], func(other LogWork) bool { return other.Node == w.Node }) {
				v.fail(at, "is given twice", "remove one")
			}
			v.checkLogValues(at, w.Values, len(log.Times))
		}
	}
	for i, f := range v.AllFlows() {
		owner := place{section: "flows", name: f.Name}
		if i == 0 && len(v.Arrivals) > 0 {
			owner = place{}
		}
		if f.Log != nil && len(f.Path) == 0 {
			v.fail(owner.at("log"), "needs a path", "add path: [...], or write arrivals: {NODE: {log: FILE}}")
			continue
		}
		check(owner, f.Log, f.SCV, func(p place, w LogWork) { v.checkLoggedNode(p, &f, f.Path[0], w.Node) })
		for _, a := range f.Arrivals {
			if a.Log != nil {
				check(owner.inside("arrivals", a.Node), a.Log, a.SCV, func(p place, w LogWork) { v.checkLoggedNode(p, &f, a.Node, w.Node) })
			}
		}
	}
	for i := range v.Demands {
		check(place{section: "demands", name: v.Demands[i].Name}, v.Demands[i].Log, v.Demands[i].SCV, func(p place, w LogWork) {
			if w.Node != "" {
				v.fail(p, "a demand's work is one column, of the packets' bytes", "write work: COLUMN")
			}
		})
	}
	v.checkScenarioLogs(first != nil)
	if first == nil || !sound {
		return
	}
	if start, end, _ := v.LogSpan(); start.Equal(end) {
		v.fail(*first, "all jobs arrive at one instant, so the span is 0 and there is no mean rate", "give a log that covers some time, or check its time column")
	}
	if jobs > MaxLogJobs {
		v.fail(*first, fmt.Sprintf("the model's logs hold %d jobs, and the limit is %d", jobs, MaxLogJobs), "take a part of them with start and end")
	}
}

func (v *validator) checkLogTimes(p place, log *Log) bool {
	switch {
	case len(log.Times) == 0:
		v.fail(p, "holds no job", "give it some, or remove it")
	case !slices.IsSorted(log.Times):
		v.fail(p, "its times are not in ascending order", "sort them, together with their work")
	case log.Times[0] <= -latestLogTime || log.Times[len(log.Times)-1] >= latestLogTime:
		v.fail(p, "a time lies more than 146 years from 1970", "check the unit of the times")
	default:
		return true
	}
	return false
}

func (v *validator) checkLogValues(p place, values []float64, jobs int) {
	outOfRange := func(x float64) bool { return x != 0 && !(smallestAmount <= x && x <= largestAmount) }
	if len(values) != jobs {
		v.fail(p, fmt.Sprintf("has %d values for %d jobs", len(values), jobs), "give one for each job")
	} else if i := slices.IndexFunc(values, outOfRange); i >= 0 {
		v.fail(p, fmt.Sprintf("cannot be %g, as it is for job %d", values[i], i+1), fmt.Sprintf("give 0, or a number between %g and %g", smallestAmount, largestAmount))
	} else if jobs > 0 && slices.Max(values) == 0 {
		v.fail(p, "is 0 for every job", "name another column, or remove it")
	}
}

// checkLoggedNode checks a node at which a log gives the work of jobs that enter at entry.
func (v *validator) checkLoggedNode(p place, f *Flow, entry, node string) {
	switch {
	case v.find(p, node, &v.nodes) < 0:
	case !f.reaches(entry, node):
		v.fail(p, "the jobs of this log never visit "+suggest.Quote(node), "add it to their path or routing, or remove it here")
	case slices.ContainsFunc(f.Work, func(w Work) bool { return w.Node == node }):
		v.fail(p, "the flow's own work also names "+suggest.Quote(node), "keep one of the two: a job takes exactly its value in the log")
	}
}

// reaches reports whether the flow's jobs that enter at one node can visit another.
func (f *Flow) reaches(entry, node string) bool {
	if len(f.Path) > 0 {
		return slices.Contains(f.Path, node)
	}
	next := map[string][]string{}
	for _, m := range f.Routing {
		if m.Probability > 0 {
			next[m.From] = append(next[m.From], m.To)
		}
	}
	for pending := []string{entry}; len(pending) > 0; pending = pending[1:] {
		from := pending[0]
		if from == node {
			return true
		}
		pending = append(pending, next[from]...)
		delete(next, from)
	}
	return false
}

// checkScenarioLogs refuses a scenario's own log, and its scv for a source that has a log.
func (v *validator) checkScenarioLogs(anyLogged bool) {
	logged := map[[2]string]bool{}
	if anyLogged {
		for _, f := range v.AllFlows() {
			if len(f.Path) > 0 {
				logged[[2]string{f.Name, f.Path[0]}] = f.Log != nil
			}
			for _, a := range f.Arrivals {
				logged[[2]string{f.Name, a.Node}] = a.Log != nil
			}
		}
		for i := range v.Demands {
			logged[[2]string{v.Demands[i].Name}] = v.Demands[i].Log != nil
		}
	}
	const hasLog, giveRate = "the source has a log, which has its own gaps", "remove the scv; a rate alone speeds the log up or slows it down"
	demands := func(p place, demands []Demand) {
		for i := range demands {
			if d := &demands[i]; d.Log != nil {
				v.fail(p.inside("", d.Name).at("log"), "a scenario cannot bring a log of its own", "give the log to the model's demand, and a rate or a scale here")
			} else if d.SCV != nil && logged[[2]string{d.Name}] {
				v.fail(p.inside("", d.Name).at("scv"), hasLog, giveRate)
			}
		}
	}
	for _, s := range v.Scenarios {
		p := place{section: "scenarios", name: s.Name}
		for _, source := range s.Traffic.Sources {
			if source.SCV != nil && logged[[2]string{source.Flow, source.Node}] {
				v.fail(p.inside("flows", source.Flow).inside("arrivals", source.Node).at("scv"), hasLog, giveRate)
			}
		}
		demands(p.inside("demands", ""), s.Traffic.Demands)
		for _, m := range s.Matrices {
			demands(p.inside("matrices."+m.Name, ""), m.Demands)
		}
	}
}
