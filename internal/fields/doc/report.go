package doc

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

// Lists longer than these help nobody.
const (
	maxProblems = 200
	maxWarnings = 50
	maxIgnored  = 10
	maxNamed    = 10
)

// Report gathers what is wrong with the files of one model, each thing once.
type Report struct {
	problems    model.Problems
	ignored     model.Problems
	count       int
	Warnings    []string
	kinds       map[string]*warning
	assumptions []Assumption
	values      int // made from tables and other tools' files
}

// Fail records a problem.
func (r *Report) Fail(place, cause, remedy string) {
	problem := model.Problem{Place: place, Cause: cause, Remedy: remedy}
	if r.count++; !r.Full() && !slices.Contains(r.problems, problem) {
		r.problems = append(r.problems, problem)
	}
}

// Warn records something that was read in a way the user may not expect. Warnings of
// one kind, which differ only in their places, names and numbers, make one.
func (r *Report) Warn(place, message string) {
	name := quoted().FindString(message)
	kind := particulars().ReplaceAllString(message, "")
	w := r.kinds[kind]
	switch {
	case w == nil && len(r.Warnings) < maxWarnings:
		if r.kinds == nil {
			r.kinds = map[string]*warning{}
		}
		first := place + ": " + message
		r.kinds[kind] = &warning{index: len(r.Warnings), first: first, names: []string{name}, seen: map[string]bool{first: true}}
		r.Warnings = append(r.Warnings, first)
	case w != nil && !w.seen[place+": "+message]:
		w.seen[place+": "+message] = true
		if len(w.names) <= maxNamed && !slices.Contains(w.names, name) {
			w.names = append(w.names, name)
		}
		r.Warnings[w.index] = w.String()
	}
}

const quotedText = `"(?:[^"\\]|\\.)*"`

var (
	quoted      = lazy.Regexp(quotedText)
	particulars = lazy.Regexp(quotedText + `|\d[\d.e+-]*`)
)

// warning gathers those of one kind.
type warning struct {
	index int
	first string
	names []string // the first that each quotes
	seen  map[string]bool
}

func (w *warning) String() string {
	others, more := strings.Join(w.names[1:], ", "), len(w.seen)-1
	if others == "" {
		return fmt.Sprintf("%s (and %d more like it)", w.first, more)
	}
	if more > len(w.names)-1 {
		others += ", …"
	}
	return fmt.Sprintf("%s (and %d more like it: %s)", w.first, more, others)
}

// Assumption is a doubt about the bare numbers of a table, which the model's units settle.
type Assumption struct {
	Kind quantity.Kind
	// Unit is the model's unit in which the doubt makes no difference, if there is one.
	// In a Plausible one it gets a warning, and in any other it is a problem.
	Unit                 string
	Plausible            []string
	Place, Cause, Remedy string
}

// Assume records a doubt for Settle.
func (r *Report) Assume(a Assumption) { r.assumptions = append(r.assumptions, a) }

// Settle judges the doubts, given the unit of a bare number of each kind.
func (r *Report) Settle(bare [quantity.Size + 1]string) {
	bare[quantity.Time], bare[quantity.Rate] = cmp.Or(bare[quantity.Time], "s"), cmp.Or(bare[quantity.Rate], "/s")
	for _, a := range r.assumptions {
		switch unit := bare[a.Kind]; {
		case unit == a.Unit:
		case slices.Contains(a.Plausible, unit):
			r.Warn(a.Place, fmt.Sprintf("%s; its numbers are read in the model's unit, %s; to be sure, %s", a.Cause, unit, a.Remedy))
		default:
			r.Fail(a.Place, fmt.Sprintf("%s, and the model's unit is %s", a.Cause, unit), a.Remedy)
		}
	}
	r.assumptions = nil
}

// Ignore warns of input that is left out. That may be why a model is refused, so
// the warning then follows its problems.
func (r *Report) Ignore(place, cause, remedy string) {
	warning := model.Problem{Cause: cause, Remedy: remedy}
	r.Warn(place, warning.String())
	warning.Place, warning.Cause = place, "warning: "+cause
	if len(r.ignored) < maxIgnored && !slices.Contains(r.ignored, warning) {
		r.ignored = append(r.ignored, warning)
	}
}

// Count returns the number of calls of Fail, so that a reader can tell whether it failed.
func (r *Report) Count() int { return r.count }

// Full reports whether further problems would go unlisted, so that reading may stop.
func (r *Report) Full() bool { return len(r.problems) >= maxProblems || r.values > MaxValues }

// Spend counts values that a reader has made. Past the limit for all the files of
// a model, it fails and the report is full.
func (r *Report) Spend(values int, source *Source, at Pos) {
	if r.values+values > MaxValues {
		r.Fail(source.Place(at), fmt.Sprintf("the model's files hold more than %d values, which is the limit", MaxValues), "split the model")
	}
	r.values += values
}

// Err returns the problems as [model.Problems], or nil if there are none.
func (r *Report) Err() error {
	if len(r.problems) == 0 {
		return nil
	}
	problems := slices.Clone(r.problems)
	sortByPlace(problems)
	if len(problems) == maxProblems {
		problems = append(problems, model.Problem{Cause: fmt.Sprintf("only the first %d problems are listed", maxProblems)})
	}
	return append(problems, r.ignored...)
}

// sortByPlace puts each file's problems in the order of its lines.
func sortByPlace(problems model.Problems) {
	slices.SortStableFunc(problems, func(a, b model.Problem) int {
		x, y := lineAndColumn().FindStringSubmatch(a.Place), lineAndColumn().FindStringSubmatch(b.Place)
		number := func(s string) int { n, _ := strconv.Atoi(s); return n }
		return cmp.Or(cmp.Compare(x[1], y[1]), number(x[2]+x[4])-number(y[2]+y[4]), number(x[3])-number(y[3]))
	})
}

var lineAndColumn = lazy.Regexp(`(?s)^(.*?)(?::(\d+):(\d+)|![A-Z]+(\d+))?$`)
