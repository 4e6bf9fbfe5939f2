package cli

import (
	"github.com/headroom/headroom/internal/text/money"
	"github.com/headroom/headroom/model"
)

// parseBudget reads a cost as a model's prices are read, and brings it to their unit. It
// returns 0 where there is no text.
func parseBudget(text string, units model.Units) (float64, error) {
	if text == "" {
		return 0, nil
	}
	price, isPrice := money.Split(text)
	if !isPrice {
		return 0, usageErrorf("--budget: %v", money.NotAPrice(text))
	}
	value, bad := price.Value()
	if bad == nil {
		value, bad = money.NewLedger(units.Cost).Convert(value, price.Unit)
	}
	switch {
	case bad != nil:
		return 0, usageErrorf("--budget: %v", bad)
	case !(value > 0):
		return 0, usageErrorf("--budget: cannot be %s; give a cost above zero", text)
	}
	return value, nil
}
