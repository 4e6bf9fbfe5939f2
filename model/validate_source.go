package model

import (
	"fmt"

	"github.com/headroom/headroom/internal/text/quantity"
)

// maxGapSCV is far above real traffic's. Beyond it nearly every gap rounds to zero.
const maxGapSCV = 10_000

// checkGaps checks the scv of the source at p.
func (v *validator) checkGaps(p place, scv *float64) {
	if scv != nil && v.nonNegative(p.at("scv"), *scv, quantity.Number) && *scv > maxGapSCV {
		v.fail(p.at("scv"), fmt.Sprintf("is %g, and the limit is %d", *scv, maxGapSCV), "give the gaps' variance over the square of their mean")
	}
}
