package simulate_test

import (
	"fmt"
	"math"
	"testing"
)

// gapDelay is the mean delay of GI/M/1 with gamma gaps and a service rate of 1: 1/(1 − σ),
// where σ is the root of σ = A*(1 − σ) below 1.
func gapDelay(rate, scv float64) float64 {
	sigma := 0.5
	for range 10_000 {
		if scv == 0 {
			sigma = math.Exp(-(1 - sigma) / rate)
		} else {
			sigma = math.Pow(1+scv*(1-sigma)/rate, -1/scv)
		}
	}
	return 1 / (1 - sigma)
}

func TestBurstySourcesMatchGIM1(t *testing.T) {
	for _, scv := range []float64{0, 0.25, 4} {
		for _, source := range []string{
			"nodes: {q: {rate: 1}, other: {rate: 9}}\narrivals: {other: 1, q: {rate: 0.6, scv: %g}}\ntargets: [{delay: 99, node: q}]",
			"nodes: {q: {rate: 1}}\nflows: {f: {path: [q], rate: 0.1}}\nscenarios: {s: {flows: {f: {rate: 0.6, scv: %g}}}}\ntargets: [{delay: 99, scenarios: [s]}]",
			"packet_size: 125B\nlinks: [{from: a, to: b, rate: 1kbps}]\ndemands: [{from: a, to: b, rate: 600bps, scv: %g}]\ntargets: [{delay: 99}]",
		} {
			text := fmt.Sprintf(source, scv)
			near(t, text, simulated(t, text).Targets[0].Value, gapDelay(0.6, scv), 0.05)
		}
	}
}
