package result

import "time"

// Replay describes the logs that a result's figures were replayed from.
type Replay struct {
	// Jobs counts those of all the logs.
	Jobs int `json:"jobs"`
	// Start and End are the first and the last arrival. Offsets count from 1970.
	Start time.Time `json:"start"`
	End   time.Time `json:"end"`
	// PoissonCost is that of the design for Poisson traffic of the same mean rates and
	// work. HalfCosts are those of a design for each half of the span. The optimizer
	// alone gives them, and each is nil where it found no such design.
	PoissonCost *float64   `json:"poisson_cost"`
	HalfCosts   []*float64 `json:"half_costs"`
	// Replays is the number that the figures are means over. It is 1 where nothing is drawn.
	Replays int `json:"replays"`
	// SpreadSeconds is 1 or 60 where a log's times are whole seconds or minutes and some
	// repeat, so that each was moved to a random point of its second or minute.
	SpreadSeconds float64  `json:"spread_seconds,omitempty"`
	Timeline      Timeline `json:"timeline"`
}

// Timeline follows one replay of the base scenario through equal steps of time.
type Timeline struct {
	// Step is in seconds.
	Step float64 `json:"step"`
	// Arrivals counts the jobs that entered in each step. MeanDelays and MaxDelays are
	// of those among them that were served, and 0 where none was.
	Arrivals   []int     `json:"arrivals"`
	MeanDelays []float64 `json:"mean_delays"`
	MaxDelays  []float64 `json:"max_delays"`
}
