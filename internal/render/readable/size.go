package readable

import (
	"strconv"
	"strings"

	"github.com/headroom/headroom/model/result"
)

// Capacity writes what a design has of a resource: "3 replicas of 4 × 150/s".
func (u Units) Capacity(bought *result.Resource, r Rounding) string {
	size := u.Size(bought.Rate, bought.Servers, bought.Kind == result.Link, r)
	switch {
	case bought.Replicas == nil || size == none:
		return size
	case *bought.Replicas == 0:
		return none
	}
	return Count(*bought.Replicas, "replica") + " of " + size
}

const none = "none"

// Size writes the capacity of one replica: "4 × 150/s". Nil servers are a pure delay.
func (u Units) Size(rate float64, servers *int, link bool, r Rounding) string {
	switch {
	case rate == 0 || servers != nil && *servers == 0:
		return none
	case servers == nil && !link:
		return u.Time(1/rate, Stated) + " delay"
	case servers == nil:
		return "unlimited × " + u.Rate(rate, link, r)
	case !link && u.byServiceTime(rate, *servers):
		return Count(*servers, "server") + ", " + u.Time(1/rate, Stated) + " a " + u.item
	case *servers > 1:
		return Whole(*servers) + " × " + u.Rate(rate, link, r)
	}
	return u.Rate(rate, link, r)
}

// byServiceTime reports whether a rate is better told by the time that it was
// most likely given as: 22 min, not 0.04545/min.
func (u Units) byServiceTime(rate float64, servers int) bool {
	slow := rate*max(u.stated.Seconds(), 1) < 1
	return isShort(1/rate/u.timeUnit(1/rate).size, 3) && (!isShort(rate*u.period.size, shortDigits) || slow && servers > 1)
}

// Purchase names the option or the modules bought for a resource, if any.
func Purchase(r *result.Resource) string {
	var parts []string
	switch {
	case r.Option == "":
	case r.Replicas == nil:
		parts = append(parts, Name(r.Option))
	case *r.Replicas > 0:
		parts = append(parts, Whole(*r.Replicas)+" × "+Name(r.Option))
	}
	for _, m := range r.Modules {
		if m.Count > 0 {
			parts = append(parts, Whole(m.Count)+" × "+Name(m.Name))
		}
	}
	return strings.Join(parts, " + ")
}

// Weight writes a link's weight as it is typed into a router, or nothing if it has none.
func Weight(weight *float64) string {
	if weight == nil {
		return ""
	}
	return strconv.FormatFloat(*weight, 'f', -1, 64)
}
