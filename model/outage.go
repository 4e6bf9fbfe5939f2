package model

import "slices"

// Outage takes some of each matching node's replicas out of service, or some of its
// servers where it is not [Resource.Replicated]. Pure delays lose nothing.
type Outage struct {
	// Pattern is over the names of nodes. Of several that match, the last counts.
	Pattern string
	// Count is a number, and Share a fraction that rounds up. At most one is set.
	Count int
	Share float64
}

// OutageAt returns the outage that applies to a node in this case, which is the zero
// value where there is none.
func (c *Case) OutageAt(node string) Outage {
	for _, o := range slices.Backward(c.Lose) {
		if Match(o.Pattern, node) {
			return o
		}
	}
	return Outage{}
}
