package doc

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/headroom/headroom/model"
)

// Lists longer than these help nobody.
const (
	maxProblems = 200
	maxWarnings = 50
	maxIgnored  = 10
)

// Report gathers what is wrong with the files of one model, each thing once.
type Report struct {
	problems model.Problems
	ignored  model.Problems
	count    int
	Warnings []string
	values   int // made from tables and other tools' files
}

// Fail records a problem.
func (r *Report) Fail(place, cause, remedy string) {
	problem := model.Problem{Place: place, Cause: cause, Remedy: remedy}
	if r.count++; !r.Full() && !slices.Contains(r.problems, problem) {
		r.problems = append(r.problems, problem)
	}
}

// Warn records something that was read in a way the user may not expect.
func (r *Report) Warn(place, message string) {
	if warning := place + ": " + message; len(r.Warnings) < maxWarnings && !slices.Contains(r.Warnings, warning) {
		r.Warnings = append(r.Warnings, warning)
	}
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
		x, y := lineAndColumn.FindStringSubmatch(a.Place), lineAndColumn.FindStringSubmatch(b.Place)
		number := func(s string) int { n, _ := strconv.Atoi(s); return n }
		return cmp.Or(cmp.Compare(x[1], y[1]), number(x[2]+x[4])-number(y[2]+y[4]), number(x[3])-number(y[3]))
	})
}

var lineAndColumn = regexp.MustCompile(`(?s)^(.*?)(?::(\d+):(\d+)|![A-Z]+(\d+))?$`)
