package station

import "github.com/headroom/headroom/internal/queueing/numeric"

// JobCount is the distribution of the number L of jobs at one queue, by its generating
// function G(z) = E[z^L]. It is not safe for concurrent use.
type JobCount interface {
	// Tilt returns log G at a positive z, or +Inf beyond its radius of
	// convergence. Calls of Around that follow are relative to that z.
	Tilt(z Point) float64
	// Around returns G(z)/G(|z|) and the slope of log G(z).
	Around(z Point) (ratio, slope complex128)
	// Tail states P(L ≥ k) as simply as closed forms allow.
	Tail(k int) Tail
}

// Tail says that a probability is e^Log times P(N ≥ From), where N has the distribution
// Of. With a From of 0 it is in closed form.
type Tail struct {
	Log  Jet
	Of   JobCount
	From int
}

// Point is a complex z in the two forms that keep their precision near 1.
type Point struct{ Log, Less1 complex128 }

// PointAt returns the z with the given logarithm of its radius, and angle.
func PointAt(logRadius, angle float64) Point {
	log := complex(logRadius, angle)
	return Point{log, numeric.Expm1(log)}
}
