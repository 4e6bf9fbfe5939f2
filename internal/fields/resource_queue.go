package fields

import (
	"cmp"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

// Each of these keys has a word for its default, by which one resource takes back
// what defaults give to all.
const (
	fcfs      = "fcfs"
	unlimited = "unlimited"
	endless   = "endless"
)

// queueKeys are those that a pure delay cannot have.
var queueKeys = []string{"replicas", "shrinkage", "discipline", "waiting_room", "patience"}

var disciplines = []string{fcfs, string(model.Shared), string(model.Priority)}

var disciplineField = custom[model.Resource]("discipline", enum(disciplines...),
	"fcfs (the default) is first come, first served; shared is processor sharing; priority serves flows by their priority.").inCell(Column{}).
	reads(func(d *decoder, r *model.Resource, n *doc.Node) {
		r.Discipline = model.Discipline(unless(d.word(n, disciplines...), fcfs))
	}).
	writes(func(out *record, r *model.Resource) { out.text("discipline", string(r.Discipline)) }).
	compares(func(r *model.Resource) []Fact { return fact("discipline", cmp.Or(string(r.Discipline), fcfs)) })

var waitingRoomField = custom[model.Resource]("waiting_room", anyOf(ref("whole"), enum(unlimited)),
	"Places to wait in each queue. A job that finds none is lost. Default unlimited.").
	reads(func(d *decoder, r *model.Resource, n *doc.Node) {
		if !isWord(n, unlimited) {
			r.WaitingRoom = new(d.whole(n))
		}
	}).
	writes(func(out *record, r *model.Resource) {
		if r.WaitingRoom != nil {
			out.count("waiting_room", *r.WaitingRoom, 0)
		}
	}).
	compares(func(r *model.Resource) []Fact {
		if r.WaitingRoom == nil {
			return fact("waiting_room", unlimited)
		}
		return fact("waiting_room", *r.WaitingRoom)
	})

var patienceField = amount("patience", quantity.Time, func(r *model.Resource) *float64 { return &r.Patience },
	"The mean of the exponential time after which a job that waits gives up. Default endless.").
	withSchema(anyOf(ref("quantity"), enum(endless))).
	reads(func(d *decoder, r *model.Resource, n *doc.Node) {
		if isWord(n, endless) {
			return
		}
		if r.Patience = d.amount(n, quantity.Time); r.Patience == 0 {
			d.fail(n, "cannot be 0", "write waiting_room: 0 if nobody waits, or patience: endless if nobody gives up")
		}
	}).
	compares(func(r *model.Resource) []Fact {
		if r.Patience == 0 {
			return fact("patience", endless)
		}
		return []Fact{{"patience", r.Patience, quantity.Time}}
	})

// isWord reports whether a node is the word, or infinite, in any letter case.
func isWord(n *doc.Node, word string) bool {
	return n.Kind == doc.Scalar && (strings.EqualFold(n.Text, word) || strings.EqualFold(n.Text, "infinite"))
}

// whole reads a whole number from 0.
func (d *decoder) whole(n *doc.Node) int {
	if n.Kind != doc.Scalar {
		return d.count(n)
	}
	switch value, err := quantity.Parse(n.Text, quantity.Number, ""); {
	case err != nil || value >= 1 && value == float64(int64(value)):
		return d.count(n)
	case value != 0:
		d.fail(n, "cannot be "+n.Text, "give a whole number from 0")
	}
	return 0
}

// priority is the key of a flow or a demand.
func priority[T any](at func(*T) *int) field[T] {
	return count("priority", at, "At a queue with discipline: priority, 1 goes first, and those without it go last.").
		compares(func(v *T) []Fact {
			if *at(v) == 0 {
				return fact("priority", nil)
			}
			return fact("priority", *at(v))
		})
}
