package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// This file finds where a table's rows end, and its totals and notes begin.

// tailRows is how far up they are looked for.
const tailRows = 30

const totalWords = `(?i)^[*\s]*(?:(?:grand|sub|overall|row|column)[ -]?)?(?:totals?|sum|summe|gesamt|totaal|total[et]|somme|summa|razem|итого|合計|合计|[Σ∑]|average|avg|mean)`

var (
	totalHeading = lazy.Regexp(totalWords + `(?: (?:in|out|from|to|sent|received|traffic))?[\s:*]*(?:[(\[].*)?$`)
	// mayBeTotal is a name that is one only if its row adds up.
	mayBeTotal = lazy.Regexp(`(?i)^(?:all|overall|combined|everything)(?: \pL+)?:?$| totals?:?$`)
	// extreme may follow a total, as in a dashboard's legend.
	extreme   = lazy.Regexp(`(?i)^(?:(?:max|min)(?:imum)?|peak|median):?$`)
	subtotal  = lazy.Regexp(`(?i)^(?:(?:grand|sub)[ -]?)?totals?:?$`)
	totalName = lazy.Regexp(totalWords + `(?:[\s:*]*(?:[(\[].*)?$|[ :])`)
	// noteStart is the start of a note that cannot be a name.
	noteStart = lazy.Regexp(`(?i)^(?:[*†]|\(?\d\)\s|©|(?:sources?|notes?|n\.?b\.?|remarks?|comments?|quelle)\s*\d?:(?:\s|$)|` +
		`page \d+(?: ?(?:of|/) ?\d+)?$|\(?\d+ (?:rows?|records?)\b|(?:company |strictly )?confidential$|end of report|` +
		`(?:exported|generated|printed|created|updated|last updated|prepared)(?:\s*:|\s+(?:on|at|by|from)\b|\s+\d))`)
)

// findFoot sets where the body ends, and returns the notes under it. A row whose name
// the model refers to stays in the body.
func (t *Table) findFoot(schema *Schema) (notes []row) {
	tail := slices.DeleteFunc(t.tail(), func(r row) bool { return r.line() <= t.top || isComment(r.cells[0].Text) })
	start, unnamed := len(tail), map[int32]bool{}
	for i := len(tail) - 1; i > 0; i-- { // the first row of a table is never its foot
		r := tail[i]
		starts, continues := t.isFoot(r, r.line() > tail[i-1].line()+1, schema)
		if !starts && i > 1 && t.isUnnamedTotal(r, schema) {
			starts, unnamed[r.line()] = true, true
		}
		if !starts && !continues || schema.refers(r.cells[0].Text) {
			break
		}
		if starts {
			start = i
		}
	}
	if start == len(tail) {
		return nil
	}
	t.end = tail[start].line()
	for _, r := range tail[start:] {
		first := r.cells[0]
		switch isTotal := totalName().MatchString(first.Text); {
		case unnamed[first.At.Line], extreme().MatchString(first.Text):
		case isTotal && (t.Matrix || !t.isComplete(r, schema) || t.addsUp(r)):
		case isTotal:
			t.report.Warn(t.Source.Place(first.At), "the row "+suggest.Quote(first.Text)+" is left out as a total, though it is not the sum of the rows above; rename it if it is none")
		case noteStart().MatchString(first.Text):
			notes = append(notes, r)
		default:
			notes = append(notes, r)
			t.report.Warn(t.Source.Place(first.At), suggest.Quote(first.Text)+" is left out as a note")
		}
	}
	return notes
}

// isUnnamedTotal reports whether a row adds up those above it, under a name such as "All" or under none.
func (t *Table) isUnnamedTotal(r row, schema *Schema) bool {
	first := r.cells[0]
	column := t.columnAt(first.At.Column)
	hasNoName := column > 0 && t.Columns[column-1].Numeric && !t.isComplete(r, schema)
	if !hasNoName && (!mayBeTotal().MatchString(first.Text) || !t.namesNothingElse(r, schema)) {
		return false
	}
	t.end = r.line()
	defer func() { t.end = 0 }()
	return t.addsUp(r)
}

// isSubtotal reports whether a row above the foot holds totals: by its name alone, or as a
// pivot table's "Oslo Total" does, which lacks the other names.
func (t *Table) isSubtotal(r row) bool {
	name := r.cells[0].Text
	end := strings.TrimRight(name, "s:S")
	if len(end) < len("total") || !strings.EqualFold(end[len(end)-len("total"):], "total") || t.schema == nil {
		return false
	}
	isTotal := subtotal().MatchString(name) || strings.Contains(name, " ") && !t.Matrix && !t.isComplete(r, t.schema)
	return isTotal && t.namesNothingElse(r, t.schema) && !t.schema.refers(name)
}

// isFoot reports whether a row may start the foot, and whether it may go on with one
// that has started. The more a row looks like those of the table, the more it must
// read like a sentence.
func (t *Table) isFoot(r row, afterGap bool, schema *Schema) (starts, continues bool) {
	first := r.cells[0].Text
	if totalName().MatchString(first) {
		return t.namesNothingElse(r, schema), false
	}
	if extreme().MatchString(first) {
		return false, true
	}
	hasValue := slices.ContainsFunc(r.cells[1:], func(c Cell) bool {
		i := t.columnAt(c.At.Column)
		return i > 0 && t.Columns[i-1].Numeric && (t.isComplete(r, schema) && !strings.Contains(c.Text, " ") || strings.ContainsAny(c.Text, "0123456789{") && len(strings.Fields(c.Text)) < 3)
	})
	if noteStart().MatchString(first) && len(first) > 1 {
		return !hasValue || strings.Contains(first, ": "), false
	}
	if hasValue || isDigit(first[0]) {
		return false, false
	}
	words := len(strings.Fields(first))
	if afterGap || strings.Contains(first, ": ") || strings.HasSuffix(first, ".") {
		words += 2
	}
	if t.isComplete(r, schema) {
		return words >= 6 || words >= 5 && len(r.cells) == 1, words >= 3 && len(r.cells) == 1
	}
	return words >= 4 && (len(r.cells) == 1 || words >= 5), len(r.cells) == 1 || words >= 3
}

// isComplete reports whether a row has every cell that a row of the table needs.
func (t *Table) isComplete(r row, schema *Schema) bool {
	if t.Matrix {
		return t.Find(r.cells[0].Text) > 0
	}
	var keys []string
	for _, c := range r.cells {
		if i := t.columnAt(c.At.Column); i > 0 {
			keys = append(keys, t.Columns[i-1].Key)
		}
	}
	return len(schema.missing(keys)) == 0
}

// namesNothingElse tells a row of totals from, say, a link from a site named Total.
func (t *Table) namesNothingElse(r row, schema *Schema) bool {
	return !slices.ContainsFunc(r.cells[1:], func(c Cell) bool {
		i := t.columnAt(c.At.Column)
		isName := i > 0 && !t.Columns[i-1].Numeric && schema.needs(t.Columns[i-1].Key)
		return isName && strings.Trim(c.Text, "-–—*") != "" && !strings.EqualFold(c.Text, "all") && !totalName().MatchString(c.Text)
	})
}

// addsUp reports whether any number of a row is the sum of those above it, give or take rounding.
func (t *Table) addsUp(total row) bool {
	value := func(c Cell, mark quantity.Marks) float64 {
		digits, _ := quantity.SplitNumber(strings.Trim(c.Text, currencies)).Plain(func() quantity.Marks { return mark })
		number, _ := strconv.ParseFloat(digits, 64)
		return number
	}
	for _, mark := range []quantity.Marks{quantity.Point, quantity.Comma} {
		sums := map[int32]float64{}
		for r := range t.body() {
			for _, c := range r.cells {
				sums[c.At.Column] += value(c, mark)
			}
		}
		if slices.ContainsFunc(total.cells, func(c Cell) bool { return math.Abs(value(c, mark)-sums[c.At.Column]) < 0.02*sums[c.At.Column] }) {
			return true
		}
	}
	return false
}
