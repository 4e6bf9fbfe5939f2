package model

import "strings"

// Metric is what a target limits.
type Metric string

const (
	// Delay is time in the network: waiting, service and latency.
	Delay Metric = "delay"
	// Wait is time spent waiting for a server.
	Wait Metric = "wait"
	// Jitter is the standard deviation of delay, the choice of route included.
	Jitter Metric = "jitter"
	// Overflow is the probability of Buffer or more jobs present.
	Overflow Metric = "overflow"
	// Utilization is the share of time that servers are busy.
	Utilization Metric = "utilization"
	// Loss is the share of jobs that are turned away or give up.
	Loss Metric = "loss"
	// WaitProbability is the share of jobs that cannot start at once.
	WaitProbability Metric = "wait_probability"
)

// Target is an upper limit on one metric. Without Flow, Node, Link or From, it
// applies to all traffic as one.
type Target struct {
	Metric Metric
	Limit  float64
	// Percentile, between 0 and 100, limits that percentile of Delay or Wait in
	// place of the mean.
	Percentile float64
	// Buffer is the K of Overflow.
	Buffer int
	// PerBusyCycle limits the probability that the whole network reaches Buffer
	// jobs before it next empties.
	PerBusyCycle bool

	// Flow is a pattern: the target applies to each matching flow or demand.
	// With From and To, it says whose routing applies.
	Flow string
	// Node and Link are patterns: the target applies to each queue of each
	// matching resource, per visit.
	Node, Link string
	// From and To name nodes: the target applies to jobs from entering From until
	// they first leave To, given that they get there.
	From, To string
	// LoopFree counts only jobs that repeat no node between From and To.
	LoopFree bool

	// Scenarios are patterns over the names of cases. None means all.
	Scenarios []string
}

// AppliesIn reports whether the target must hold in the named case. A pattern
// that matches a scenario covers the cases that it stands for: "n-1" covers
// "n-1/A--B".
func (t Target) AppliesIn(name string) bool {
	for _, pattern := range t.Scenarios {
		if Match(pattern, name) || Match(pattern+"/*", name) {
			return true
		}
	}
	return len(t.Scenarios) == 0
}

// Match reports whether name fits pattern, in which * stands for any text.
func Match(pattern, name string) bool {
	head, rest, wild := strings.Cut(pattern, "*")
	if !wild {
		return pattern == name
	}
	name, fits := strings.CutPrefix(name, head)
	for fits {
		var part string
		if part, rest, wild = strings.Cut(rest, "*"); !wild {
			return strings.HasSuffix(name, part)
		}
		_, name, fits = strings.Cut(name, part)
	}
	return false
}
