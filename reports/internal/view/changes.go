package view

import (
	"fmt"
	"math"
	"strings"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

// action is what a design does to a resource, against today.
type action string

const (
	buy     action = "buy"
	grow    action = "grow"
	shrink  action = "shrink"
	replace action = "replace"
	keep    action = "keep"
	unused  action = "unused"
)

func servers(count *int) int {
	if count == nil {
		return 1
	}
	return *count
}

func actionOn(r *result.Resource) action {
	today := r.Current
	switch {
	case (today == nil || today.Rate == 0) && r.Rate == 0:
		return unused
	case today == nil || today.Rate == 0:
		return buy
	}
	sameRate, extra := same(r.Rate, today.Rate), servers(r.Servers)-servers(today.Servers)
	switch {
	case sameRate && extra == 0:
		return keep
	case r.Rate == 0 || sameRate && extra < 0 || extra == 0 && r.Rate < today.Rate:
		return shrink
	case sameRate || extra == 0:
		return grow
	}
	return replace
}

// change says what to do to a resource that runs today.
func (v *report) change(r *result.Resource) string {
	what := actionOn(r)
	if what == replace && v.length == Screen {
		return "replace " + v.sizeToday(r)
	}
	if what != grow && what != shrink {
		return string(what)
	}
	if r.Rate == 0 {
		return "release all"
	}
	verb, rounding := "add ", readable.AtLeast
	if what == shrink {
		verb, rounding = "release ", readable.AtMost
	}
	if extra := servers(r.Servers) - servers(r.Current.Servers); extra != 0 {
		return verb + readable.Count(max(extra, -extra), "server")
	}
	text := verb + v.units.Rate(math.Abs(r.Rate-r.Current.Rate), r.Kind == result.Link, rounding)
	if servers(r.Servers) > 1 {
		text += " each"
	}
	return text
}

func (v *report) countActions() map[action]int {
	counts := map[action]int{}
	for i := range v.Resources {
		counts[actionOn(&v.Resources[i])]++
	}
	return counts
}

// noun names the model's resources.
func (v *report) noun() string {
	switch {
	case len(v.network.Links) == 0:
		return "node"
	case len(v.network.Nodes) == 0:
		return "link"
	}
	return "resource"
}

// purchaseSummary says in a sentence or two what the table of purchases does.
func (v *report) purchaseSummary() string {
	if len(v.Resources) == 0 || v.length == Screen && len(v.Resources) <= purchaseRows {
		return ""
	}
	counts := v.countActions()
	if counts[keep]+counts[unused] == len(v.Resources) {
		return "Change nothing: what runs today is enough."
	}
	var steps []string
	for _, step := range []struct {
		action
		verb string
	}{{buy, "buy capacity for"}, {grow, "enlarge"}, {replace, "replace"}, {shrink, "reduce"}, {keep, "keep"}} {
		if count := counts[step.action]; count > 0 && len(steps) == 0 {
			steps = append(steps, strings.ToUpper(step.verb[:1])+step.verb[1:]+" "+readable.Count(count, v.noun()))
		} else if count > 0 {
			steps = append(steps, step.verb+" "+readable.Whole(count))
		}
	}
	if v.length == Screen {
		return readable.Join(steps) + "."
	}
	at := heaviest(len(v.Resources), 1, v.stake)[0]
	top := &v.Resources[at]
	name, size := readable.Name(top.Name), v.size(top)
	if ends := v.ends(at); ends != "" {
		name += " (" + ends + ")"
	}
	if top.Option != "" {
		size = readable.Name(top.Option) + " (" + size + ")"
	}
	switch actionOn(top) {
	case grow, shrink:
		return fmt.Sprintf("%s. The largest change is to %s at %s.", readable.Join(steps), v.change(top), name)
	case replace:
		return fmt.Sprintf("%s. The largest change is at %s, from %s to %s.", readable.Join(steps), name, v.sizeToday(top), size)
	}
	return fmt.Sprintf("%s. The largest purchase is %s at %s, for %s.", readable.Join(steps), size, name, v.units.Cost(top.Cost))
}
