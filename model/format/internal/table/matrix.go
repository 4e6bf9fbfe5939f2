package table

import (
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// matrixTop returns the first row whose names mostly recur down the side, or -1.
func matrixTop(head []row) int {
	for i, r := range head[:max(len(head)-1, 0)] {
		side, top := map[string]bool{}, map[string]bool{}
		for _, below := range head[i+1:] {
			side[strings.ToLower(below.cells[0].Text)] = true
		}
		names, shared := 0, 0
		for _, c := range r.cells {
			if name := strings.ToLower(c.Text); c.At.Column > head[i+1].cells[0].At.Column {
				if names++; side[name] && !top[name] {
					shared, top[name] = shared+1, true
				}
			}
		}
		if 2*shared > min(names, len(side)) && 2*names >= min(len(side), 4) {
			return i
		}
	}
	return -1
}

// readMatrixHeader reads the names along the top, which is the first row of head.
func (t *Table) readMatrixHeader(above, head []row, schema *Schema) {
	t.Matrix = true
	t.setHeader(head[0])
	side := doc.Pos{Line: head[0].cells[0].At.Line, Column: head[1].cells[0].At.Column}
	t.addColumn(Column{At: side})
	spellings, remarks := t.surveyMatrix(side.Column)
	column, seen := Column{Field: *schema.Entries}, map[string]bool{}
	t.readSides(above, side.Column)
	for i, c := range head[0].cells {
		name, onSide := spellings[c.Text]
		if !onSide {
			name, onSide = spellings[strings.ToLower(c.Text)]
		}
		if !onSide {
			name = c.Text
		}
		switch {
		case c.At.Column <= side.Column:
			t.readCorner(c, &column)
		case i == len(head[0].cells)-1 && totalHeading().MatchString(name) && !schema.refers(name):
			t.index[c.At.Column] = -1
		case seen[name]:
			t.Fail(c, "two columns are named "+suggest.Quote(name), "remove or rename one")
		case !onSide && remarks[c.At.Column]:
			t.ignore(c, "")
		default:
			column.Key, column.At, seen[name] = name, c.At, true
			t.addColumn(column)
		}
	}
}

// surveyMatrix returns each name down the side under itself and in lower case, and
// the positions of the columns that hold words and no numbers.
func (t *Table) surveyMatrix(side int32) (spellings map[string]string, remarks map[int32]bool) {
	spellings, remarks = map[string]string{}, map[int32]bool{}
	for r := range t.body() {
		for _, c := range r.cells {
			if c.At.Column == side {
				if spellings[c.Text] = c.Text; spellings[strings.ToLower(c.Text)] == "" {
					spellings[strings.ToLower(c.Text)] = c.Text
				}
			} else if words, seen := remarks[c.At.Column]; words || !seen {
				remarks[c.At.Column] = strings.IndexAny(c.Text, "0123456789+-.,") != 0
			}
		}
	}
	return spellings, remarks
}

// readCorner takes the entries' unit from a corner such as "Gbps" or "from/to (%)".
func (t *Table) readCorner(c Cell, entries *Column) {
	if _, kind, known := quantity.Unit(c.Text); known && kind == entries.Kind {
		entries.Unit = c.Text
	} else if parts := bandwidthIn().FindStringSubmatch(c.Text); parts != nil {
		entries.Unit = parts[1]
	} else if _, unit := heading(c.Text); unit != "" && !sideWord().MatchString(unit) {
		entries.Unit = unit
	}
	if t.checkUnit(c, entries); entries.Unit == "" {
		t.readTitle([]row{{cells: []Cell{c}}}, false)
	}
}

// sideWord finds, in this order of its groups, a word for the origins, for the
// destinations, for the side of a matrix and for its top.
var sideWord = lazy.Regexp(`(?i)\b(from|origins?|sources?|src|a-end|ingress|senders?|tx|von)\b|\b(to|destinations?|dest|dst|targets?|z-end|egress|receivers?|rx|nach)\b|(↓|▼|\brows?\b)|(→|►|->|\bcol(?:umn)?s?\b)`)

// sideWords returns a letter for each such word of a text: F, T, S or C.
func sideWords(text string) (letters string) {
	for _, parts := range sideWord().FindAllStringSubmatch(strings.ReplaceAll(text, "_", " "), 4) {
		letters += string("FTSC"[slices.IndexFunc(parts[1:], func(part string) bool { return part != "" })])
	}
	return letters
}

// onTop tells, from the letters of a corner, whether the origins are along the top. By
// custom "To \ From" names the side first, and the arrow of "From → To" is the traffic's.
var onTop = map[string]bool{
	"TF": true, "FT": false, "TS": true, "ST": true, "FC": true, "CF": true, "FS": false, "SF": false, "TC": false, "CT": false, "FCT": false,
	"TSFC": true, "FCTS": true, "STCF": true, "CFST": true, "TFC": true, "TSF": true, "STFC": true,
	"FSTC": false, "TCFS": false, "SFCT": false, "CTSF": false, "FTC": false, "FST": false, "SFTC": false,
}

// readSides finds which side has the origins: from the corner, from a word that
// stands over the names along the top, or from a title such as "rows: to, columns: from".
func (t *Table) readSides(above []row, side int32) {
	corner := t.header.at(side)
	letters := sideWords(corner.Text)
	if isSentence := !strings.ContainsAny(corner.Text, `\/|,;:(`) && len(strings.Fields(corner.Text)) > 3; isSentence && letters == "TF" {
		letters = "" // as in "Traffic to and from the sites"
	}
	var known bool
	if t.OriginsOnTop, known = onTop[letters]; known {
		return
	}
	for _, r := range slices.Backward(above) {
		for _, c := range r.cells {
			said := sideWords(c.Text)
			if c.At.Column > side && len(said) == 1 && len(strings.Fields(c.Text)) <= 2 {
				said += "C"
			} else if c.At.Column <= side && !strings.Contains(said, "S") && !strings.Contains(strings.ToLower(c.Text), "col") {
				continue
			}
			if t.OriginsOnTop, known = onTop[said]; known {
				return
			}
		}
	}
	if letters == "T" && len(strings.Fields(corner.Text)) <= 2 || letters == "TCF" {
		t.Fail(corner, suggest.Quote(corner.Text)+" does not say which side of the matrix has the origins",
			"write `From \\ To` if they are down the side, or `To \\ From` if they are along the top")
	}
}
