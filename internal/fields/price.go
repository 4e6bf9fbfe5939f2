package fields

import (
	"fmt"
	"math"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/money"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// priced is what a price pays for.
type priced int

const (
	whole priced = iota // a resource, an option or a module
	eachServer
	eachRate
)

// priceKey is a price whose default is 0.
func priceKey[T any](key string, of priced, at func(*T) *float64, help string) field[T] {
	return amount(key, quantity.Number, at, help).reads(func(d *decoder, v *T, n *doc.Node) { *at(v) = d.price(n, of) })
}

// price reads an amount of money, and converts any unit that it has to the model's.
func (d *decoder) price(n *doc.Node, of priced) float64 {
	if !d.is(n, doc.Scalar) {
		return math.NaN()
	}
	if strings.Trim(n.Text, "0123456789.") == "" {
		return d.amount(n, quantity.Number)
	}
	p, isPrice := money.Split(n.Text)
	if !isPrice || p.Unit == (money.Unit{}) && !strings.ContainsAny(n.Text, "kKM") {
		return d.amount(n, quantity.Number)
	}
	if d.ledger == nil {
		d.ledger = money.NewLedger(d.network.Units.Cost)
	}
	value, bad := p.Value()
	if bad == nil {
		value, bad = d.ledger.Convert(value, p.Unit)
	}
	if bad == nil && p.Unit.Per != "" {
		value, bad = d.perModelsUnit(value, p.Unit.Per, of)
	}
	if bad != nil {
		d.fail(n, bad.Cause, bad.Remedy)
		return math.NaN()
	}
	return value
}

// perModelsUnit converts a price for so much rate to one for the model's unit of rate,
// and checks that any other is under the key for what it pays for.
func (d *decoder) perModelsUnit(value float64, per string, of priced) (float64, *quantity.Error) {
	_, kind, isUnit := quantity.Unit(per)
	isWhole := strings.Contains(" link circuit node port module card option site ", " "+strings.ToLower(per)+" ")
	switch {
	case per == money.Server && of == eachServer, isWhole && of == whole:
		return value, nil
	case per == money.Server:
		return 0, &quantity.Error{Cause: "the price is per server, and this key's is not", Remedy: "give it as cost.per_server, or for an option give the price of all its servers"}
	case isWhole:
		return 0, &quantity.Error{Cause: "the price is per " + per + ", and this key's is not", Remedy: "give it as cost.fixed, or as the cost of an option or a module"}
	case !isUnit || kind != d.rateKind || of != eachRate:
		return 0, &quantity.Error{Cause: "the price is per " + suggest.Quote(per) + ", which is not what this key pays for",
			Remedy: "work out the price of a unit of rate, a server or the whole, and give it as cost, cost.per_server or cost.fixed"}
	}
	stated, _ := quantity.Parse("1", kind, per)
	own, _ := quantity.Parse("1", kind, d.bare[kind])
	if stated != own && d.settings.get("cost").Get("exponent") != nil {
		return 0, &quantity.Error{Cause: fmt.Sprintf("the price is per %s, which is not the model's unit, and has an exponent", per), Remedy: "set units to the one that the price is for"}
	}
	return value * own / stated, nil
}
