package fields

import (
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

var loseField = custom[model.Scenario]("lose", mapOf(ref("quantity")),
	"By pattern, how many of each node's replicas, or else of its servers, are out of service: a count, or a share such as 33%.").
	reads(func(d *decoder, s *model.Scenario, n *doc.Node) {
		if n.Kind == doc.Scalar {
			d.fail(n, "does not say which nodes", `write a map, as in {"*": `+n.Text+"}")
			return
		}
		entries := d.entries(n)
		for i := range entries {
			s.Lose = append(s.Lose, d.outage(&entries[i]))
		}
	}).
	writes(func(r *record, s *model.Scenario) {
		r.nested("lose", each(s.Lose, func(o *model.Outage) doc.Node { return scalar(o.Pattern, outageText(o)) }))
	}).
	compares(func(s *model.Scenario) (facts []Fact) {
		for i := range s.Lose {
			facts = append(facts, Fact{Key: "lose." + s.Lose[i].Pattern, Value: outageText(&s.Lose[i])})
		}
		return facts
	})

func (d *decoder) outage(n *doc.Node) model.Outage {
	o := model.Outage{Pattern: n.Key}
	switch value, err := quantity.Parse(n.Text, quantity.Number, ""); {
	case strings.HasSuffix(n.Text, "%"):
		o.Share = d.amount(n, quantity.Fraction)
	case err == nil && 0 < value && value < 1:
		d.fail(n, n.Text+" is no count, and a share has %", "write "+percent(value))
	default:
		o.Count = d.whole(n)
	}
	return o
}

func outageText(o *model.Outage) string {
	if o.Share != 0 {
		return percent(o.Share)
	}
	return strconv.Itoa(o.Count)
}

// percent writes a share so that it reads back bit for bit. It moves the decimal
// point, where multiplying by 100 would round.
func percent(share float64) string {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(share, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	exact := digits + "e" + strconv.Itoa(power+2)
	value, _ := strconv.ParseFloat(exact, 64)
	plain := strconv.FormatFloat(value, 'f', -1, 64) + "%"
	if back, err := quantity.Parse(plain, quantity.Fraction, ""); err == nil && back == share {
		return plain
	}
	return exact + "%"
}
