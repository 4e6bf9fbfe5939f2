package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/suggest"
)

// columns returns those that a row would give as a header. Headings of the trade stand
// in for the keys that it lacks.
func (s *Schema) columns(r row) (columns []Column) {
	var own, all []string
	for _, c := range r.cells[:min(len(r.cells), MaxColumns)] {
		if column, known := s.column(c); known {
			columns, all = append(columns, column), append(all, column.Key)
			if !column.trade {
				own = append(own, column.Key)
			}
		}
	}
	isWhole, wouldBeWhole := len(s.missing(own)) == 0, len(s.missing(all)) == 0
	completes := func(key string) bool {
		return slices.ContainsFunc(s.Required, func(keys []string) bool { return slices.Contains(keys, key) && len(lacking(keys, all)) == 0 })
	}
	return slices.DeleteFunc(columns, func(c Column) bool {
		isNeeded := c.optional || !isWhole && (!wouldBeWhole || completes(c.Key))
		return c.trade && (slices.Contains(own, c.Key) || !isNeeded)
	})
}

// keys returns the schema's keys that a row holds.
func (s *Schema) keys(r row) (keys []string) {
	r.cells = r.cells[:min(len(r.cells), 1000)]
	for _, column := range s.columns(r) {
		if !slices.Contains(keys, column.Key) {
			keys = append(keys, column.Key)
		}
	}
	return keys
}

// missing returns the fewest keys that a header lacks.
func (s *Schema) missing(keys []string) (fewest []string) {
	for i, required := range s.Required {
		if lacks := lacking(required, keys); i == 0 || len(lacks) < len(fewest) {
			fewest = lacks
		}
	}
	return fewest
}

func lacking(required, keys []string) []string {
	return slices.DeleteFunc(slices.Clone(required), func(key string) bool { return slices.Contains(keys, key) })
}

// Fits reports whether a sheet has a header with all that a schema requires.
func (s *Schema) Fits(sheet *Sheet) bool {
	_, keys := s.header(sheet.head())
	return len(keys) > 0 && len(s.missing(keys)) == 0
}

// header returns the row most like a header, and the keys that it holds. That is
// the first with every required key, unless it has one key only and the next has
// more: then it is a title.
func (s *Schema) header(head []row) (at int, keys []string) {
	for i, r := range head {
		complete := len(keys) > 0 && len(s.missing(keys)) == 0
		if complete && (len(head[at].cells) > 1 || i > at+3) {
			break
		}
		found := s.keys(r)
		if len(found) > len(keys) && !complete || len(found) > 0 && len(s.missing(found)) == 0 && (!complete || len(found) > 1) {
			at, keys = i, found
		}
	}
	return at, keys
}

// Open finds a sheet's header. It returns nil if the report says why it could not.
func Open(sheet *Sheet, schema *Schema, report *doc.Report) *Table {
	t := &Table{Sheet: sheet, report: report, schema: schema}
	before := report.Count()
	head := sheet.head()
	if report.Count() > before {
		return nil
	}
	at, keys := schema.header(head)
	top := -1
	if schema.Entries != nil && (len(keys) < 2 || len(schema.missing(keys)) > 0 && !schema.isList(head[at])) {
		top = matrixTop(head)
	}
	switch missing := schema.missing(keys); {
	case len(head) == 0:
		report.Fail(sheet.Source.Place(doc.Pos{}), "the table is empty", schema.advice())
	case len(head[max(at, top)].cells) > MaxColumns+1:
		t.Fail(head[max(at, top)].cells[0], fmt.Sprintf("the table has more than %d columns, which is the limit", MaxColumns), "write it as a list")
	case top >= 0:
		at = top
		t.readMatrixHeader(head[:top], head[top:], schema)
	case len(keys) == 0:
		t.Fail(head[0].cells[0], "no row of the table is a header", schema.advice())
	case len(missing) > 0:
		t.Fail(head[at].cells[0], "the header has no column "+suggest.List(missing, 3), schema.renaming(head[at], missing)+schema.advice())
	default:
		t.readHeader(head[at], head[at+1:], schema)
	}
	if report.Count() > before {
		return nil
	}
	t.readTitle(head[:at], false)
	t.readTitle(t.findFoot(schema), true)
	t.checkRepeats(schema)
	t.checkWholePrice()
	if t.checkOneTime(); report.Count() > before {
		return nil
	}
	return t
}

// isList reports whether a row heads a list, though one that lacks a column. In a
// matrix, names such as "source" and "target" only look like headings.
func (s *Schema) isList(r row) bool {
	columns := s.columns(r)
	isOwn := func(c Column) bool { return !c.trade }
	return len(slices.DeleteFunc(slices.Clone(columns), isOwn)) <= len(columns)-2
}

func (s *Schema) advice() string {
	if s.Advice != "" {
		return s.Advice
	}
	var sets []string
	for _, required := range s.Required {
		sets = append(sets, "`"+strings.Join(required, ", ")+"`")
	}
	advice := "it needs a header with at least " + strings.Join(sets, " or ")
	if s.Entries != nil {
		advice += ", or else the same names along the top and down the side"
	}
	return advice
}

// renaming suggests a heading that stands for nothing, and is near one that is missing.
func (s *Schema) renaming(header row, missing []string) string {
	for _, c := range header.cells {
		key, _ := heading(c.Text)
		_, known := s.field(key)
		if near := suggest.Nearest(key, missing); near != "" && !known {
			return fmt.Sprintf("is %s meant to be %q? ", suggest.Quote(c.Text), near)
		}
	}
	return ""
}

func (t *Table) setHeader(header row) {
	t.header, t.top, t.index = header, header.line(), make([]int, header.cells[len(header.cells)-1].At.Column+1)
}

func (t *Table) addColumn(c Column) {
	t.Columns = append(t.Columns, c)
	t.index[c.At.Column] = len(t.Columns)
}

// readHeader reads the columns of a list. Below are the first rows under its header.
func (t *Table) readHeader(header row, below []row, schema *Schema) {
	t.setHeader(header)
	columns := slices.DeleteFunc(schema.columns(header), func(c Column) bool {
		return c.Key == "zone" && len(below) > 0 && isAvailabilityZone(below[0].at(c.At.Column).Text)
	})
	var units map[int32]string
	var under row
	if len(below) > 0 {
		if units = unitsRow(below[0], columns); units != nil {
			t.top, under, below = below[0].line(), below[0], below[1:]
		}
	}
	for _, column := range columns {
		c := header.at(column.At.Column)
		if column.Series == "" && t.Find(column.Key) >= 0 {
			t.Fail(c, "two columns give "+suggest.Quote(column.Key), "remove one, or head it as in "+asNote(c))
		}
		t.checkUnit(c, &column)
		if unit := units[c.At.Column]; unit != "" {
			t.addUnit(c, &column, unit)
		}
		if t.addColumn(column); t.report.Full() {
			return
		}
	}
	for i, c := range header.cells {
		if t.index[c.At.Column] > 0 || t.addUnitColumn(c, schema) || t.report.Full() {
			continue
		}
		if i == len(header.cells)-1 && totalHeading().MatchString(c.Text) {
			t.index[c.At.Column] = -1
			continue
		}
		var cells []Cell
		for _, r := range below[:min(len(below), 20)] {
			if cell := r.at(c.At.Column); cell.Text != "" {
				cells = append(cells, cell)
			}
		}
		if t.addColumnOfUnits(c, cells) {
			continue
		}
		if units != nil && under.at(c.At.Column).Text != "" {
			c.Text += " (" + strings.Trim(under.at(c.At.Column).Text, "()[]") + ")"
		}
		t.leaveOut(c, cells, schema)
	}
}

// addUnit gives a column the unit that stands under its heading.
func (t *Table) addUnit(heading Cell, column *Column, unit string) {
	if !column.Numeric {
		column.Unit = strings.TrimSpace(column.Unit + " " + unit)
		return
	}
	above := *column
	column.Unit = unit
	t.checkUnit(Cell{Text: heading.Text + " (" + unit + ")", At: heading.At}, column)
	if above.Unit != "" && above.Unit != column.Unit || column.price.Or(above.price) != above.price.Or(column.price) {
		t.Fail(heading, "the row of units gives "+suggest.Quote(heading.Text)+" another unit, "+suggest.Quote(unit), "keep one of the two")
	}
	column.price = column.price.Or(above.price)
}

// checkWholePrice warns of a "Price" beside a size, which is more likely that of the whole.
func (t *Table) checkWholePrice() {
	if _, hasParts := t.schema.field("cost.fixed"); !hasParts || t.Find("cost") < 0 || !slices.ContainsFunc(t.Columns, isSpeed) {
		return
	}
	if price := t.Columns[t.Find("cost")]; price.trade && price.price.Per == "" && t.title.price.Per == "" {
		t.report.Warn(t.Source.Place(price.At), "the column "+suggest.Quote(t.header.at(price.At.Column).Text)+
			" is read as the price of one unit of rate; head it `cost` if it is, or `cost.fixed` if it is the price of the whole")
	}
}
