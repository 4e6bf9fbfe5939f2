// Package headcount works out how many servers or replicas are in service. It stands apart
// because both the checks of a model and the formulas need it.
package headcount

import "math"

// roundoff makes shares round as on paper: in floating point, 7% of 100 is a hair above 7,
// and 90·(1 − 0.3) a hair below 63.
const roundoff = 1e-9

// AfterOutage returns how many of n are left if a number and a share, rounded up, are lost.
func AfterOutage(n, lost int, share float64) int {
	return max(n-lost-int(math.Ceil(share*float64(n)-roundoff)), 0)
}

// AfterShrinkage returns how many of n are present if a share, rounded up, is absent.
func AfterShrinkage(n int, shrinkage float64) int { return AfterOutage(n, 0, shrinkage) }
