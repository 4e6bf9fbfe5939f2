package model

import (
	"math"
	"time"
)

// MaxLogJobs is the most jobs in all the logs of a model.
const MaxLogJobs = 100_000_000

// Log is the jobs of one source as they really came, which are replayed in place of
// drawn arrivals. Networks share a Log, so it must not change once it is in one.
//
// The source's Rate sets the speed: at [Network.LogRate] the log runs as it was
// recorded, at twice that rate twice as fast, and at 0 not at all.
type Log struct {
	// Times are the arrivals in ascending order, in nanoseconds since 1970 or since
	// any origin that all the network's logs share.
	Times []int64
	Work  []LogWork
}

// LogWork is what each job of a log brings to one node: it takes that value over the
// node's rate. For a demand, Node is empty and the values are the packets' bytes.
type LogWork struct {
	Node string
	// Values has one entry for each of the log's Times.
	Values []float64
}

// Total is the sum of the values.
func (w *LogWork) Total() (sum float64) {
	for _, value := range w.Values {
		sum += value
	}
	return sum
}

// LogSpan returns the first and the last arrival of all the network's logs. It is
// false if there is none.
func (n *Network) LogSpan() (start, end time.Time, found bool) {
	first, last := int64(math.MaxInt64), int64(math.MinInt64)
	add := func(log *Log) {
		if log != nil && len(log.Times) > 0 {
			first, last, found = min(first, log.Times[0]), max(last, log.Times[len(log.Times)-1]), true
		}
	}
	for _, f := range n.AllFlows() {
		add(f.Log)
		for _, a := range f.Arrivals {
			add(a.Log)
		}
	}
	for i := range n.Demands {
		add(n.Demands[i].Log)
	}
	return time.Unix(0, first).UTC(), time.Unix(0, last).UTC(), found
}

// LogRate returns the mean rate of one of the network's logs over [Network.LogSpan]:
// in jobs a second, or in bit/s if it is a demand's.
func (n *Network) LogRate(log *Log, ofDemand bool) float64 {
	start, end, _ := n.LogSpan()
	amount := float64(len(log.Times))
	if ofDemand && len(log.Work) > 0 {
		amount = 8 * log.Work[0].Total()
	} else if ofDemand {
		amount *= 8 * n.PacketSize
	}
	return amount / end.Sub(start).Seconds()
}
