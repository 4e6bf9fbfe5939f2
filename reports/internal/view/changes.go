package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/reports/internal/drawing"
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

// replicas counts a node without replicas as one.
func replicas(count *int) int { return servers(count) }

// isNone reports whether a size has nothing that serves, as an idle pool has not.
func isNone(rate float64, serverCount, replicaCount *int) bool {
	return rate == 0 || servers(serverCount) == 0 || replicas(replicaCount) == 0
}

// actionOn calls it growing or shrinking where just one of the rate, the servers and
// the replicas changes.
func actionOn(r *result.Resource) action {
	today := r.Current
	noneToday := today == nil || isNone(today.Rate, today.Servers, today.Replicas)
	switch none := isNone(r.Rate, r.Servers, r.Replicas); {
	case noneToday && none:
		return unused
	case noneToday:
		return buy
	case none:
		return shrink
	}
	changes := []int{servers(r.Servers) - servers(today.Servers), replicas(r.Replicas) - replicas(today.Replicas)}
	if !same(r.Rate, today.Rate) {
		changes = append(changes, cmp.Compare(r.Rate, today.Rate))
	}
	changes = slices.DeleteFunc(changes, func(change int) bool { return change == 0 })
	switch {
	case len(changes) == 0 && (!swapsOption(r) || same(r.Cost, valueOr(today.Cost, r.Cost))):
		return keep
	case len(changes) != 1:
		return replace
	case changes[0] < 0:
		return shrink
	}
	return grow
}

// swapsOption reports whether the design buys another option than today's.
func swapsOption(r *result.Resource) bool {
	return r.Current.Option != "" && r.Option != "" && r.Option != r.Current.Option
}

// change says what to do to a resource that runs today.
func (v *report) change(r *result.Resource) string {
	if step := stepAt(r); step == drawing.Build || step == drawing.Retire {
		return step.String()
	} else if isLeftOut(r) {
		return "leave out"
	}
	what := actionOn(r)
	if (what == grow || what == shrink) && swapsOption(r) { // nobody can add to an option
		what = replace
	}
	if what == replace && v.length == Screen {
		return "replace " + v.sizeToday(r)
	}
	if what != grow && what != shrink {
		return string(what)
	}
	if isNone(r.Rate, r.Servers, r.Replicas) {
		return "release all"
	}
	verb, rounding := "add ", readable.AtLeast
	if what == shrink {
		verb, rounding = "release ", readable.AtMost
	}
	if extra := replicas(r.Replicas) - replicas(r.Current.Replicas); extra != 0 {
		return verb + readable.Count(max(extra, -extra), "replica")
	}
	amount, several := v.units.Rate(math.Abs(r.Rate-r.Current.Rate), r.Kind == result.Link, rounding), servers(r.Servers) > 1
	if extra := servers(r.Servers) - servers(r.Current.Servers); extra != 0 {
		amount, several = readable.Count(max(extra, -extra), "server"), false
	}
	if several || replicas(r.Replicas) > 1 {
		amount += " each"
	}
	return verb + amount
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
		if len(v.linksToChange()) > 0 {
			return "Buy nothing: today's capacity is enough."
		}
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
	if top.Option != "" && top.Replicas != nil {
		size = readable.Purchase(top)
	} else if top.Option != "" {
		size = readable.Purchase(top) + " (" + size + ")"
	}
	switch what := actionOn(top); {
	case stepAt(top) == drawing.Retire:
		return fmt.Sprintf("%s. The largest change is to retire %s.", readable.Join(steps), name)
	case (what == grow || what == shrink) && !swapsOption(top):
		return fmt.Sprintf("%s. The largest change is to %s at %s.", readable.Join(steps), v.change(top), name)
	case what == grow || what == shrink || what == replace:
		return fmt.Sprintf("%s. The largest change is at %s, from %s to %s.", readable.Join(steps), name, v.sizeToday(top), size)
	}
	return fmt.Sprintf("%s. The largest purchase is %s at %s, for %s.", readable.Join(steps), size, name, v.units.Cost(top.Cost))
}
