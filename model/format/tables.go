package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/table"
)

// tableReader turns a table into the keys that a model file would have in its place.
type tableReader struct {
	*table.Table
	report *doc.Report
}

// readTable returns a map with the table's own key, and with flows where it has a
// column for them. It returns nil if the table cannot be read.
func readTable(key string, t *table.Table, report *doc.Report) *doc.Node {
	if t == nil {
		return nil
	}
	r, before := &tableReader{Table: t, report: report}, report.Count()
	rows := r.records
	if t.Matrix {
		rows = func() []doc.Node { return r.matrixRecords(key) }
	}
	top := doc.Pos{Line: t.Columns[0].At.Line}
	part := t.Source.Map(top, "")
	switch key {
	case "nodes", "sites":
		part.Add(t.Source.Map(top, key, r.byName(rows())...))
	case "arrivals", "routing":
		r.byFlow(&part, key, rows())
	default:
		part.Add(t.Source.List(top, key, rows()...))
	}
	if report.Count() > before || report.Full() {
		return nil
	}
	return &part
}

// records returns each row as a map of the cells that it has.
func (r *tableReader) records() (records []doc.Node) {
	for cells := range r.Rows() {
		record := r.Source.Map(doc.Pos{Line: cells[0].At.Line}, "")
		for i, c := range cells {
			if c.Text != "" {
				r.set(&record, &r.Columns[i], c)
			}
		}
		records = append(records, record)
		r.report.Spend(1+len(record.Items), r.Source, record.At)
	}
	return records
}

// set puts a cell into a record, under its column's key.
func (r *tableReader) set(record *doc.Node, column *table.Column, c table.Cell) {
	value := r.Source.Text(c.At, "", c.Text)
	separator := column.Separator
	switch isYAML := c.Text[0] == '{' || c.Text[0] == '[' || strings.Contains(c.Text, ": "); {
	case isYAML && (column.Numeric || separator != nil):
		value = r.structure(c)
	case column.Numeric:
		value.Text, _ = r.Quantity(c, column)
	case separator != nil:
		value = r.Source.List(c.At, "")
		for _, name := range separator.Split(c.Text, -1) {
			value.Add(r.Source.Text(c.At, "", name))
		}
	}
	key := column.Key
	if key == "cost" && value.Kind == doc.Scalar && slices.ContainsFunc(r.Columns, isCostPart) {
		key = "cost.per_rate"
	}
	if name, isAmount := strings.CutPrefix(key, "adds."); isAmount { // the name may hold dots
		value.Key = name
		if adds := record.Get("adds"); adds != nil && adds.Kind == doc.Map {
			adds.Add(value)
			return
		}
		key, value = "adds", r.Source.Map(c.At, "", value)
	}
	record.Set(key, value)
}

func isCostPart(c table.Column) bool { return strings.HasPrefix(c.Key, "cost.") }

// structure reads a cell that holds YAML, such as {per_rate: 6, fixed: 40}.
func (r *tableReader) structure(c table.Cell) doc.Node {
	var inner doc.Report
	root := doc.ParseYAML(r.Source, strings.ReplaceAll(c.Text, "\r", ""), &inner)
	if problems, failed := errors.AsType[model.Problems](inner.Err()); failed {
		r.Fail(c, problems[0].Cause, problems[0].Remedy)
		return doc.Node{Source: r.Source}
	}
	r.report.Spend(relocate(root, c.At), r.Source, c.At)
	return *root
}

// relocate places a tree at one cell, and returns the number of its values.
func relocate(n *doc.Node, at doc.Pos) int {
	n.At, n.KeyAt = at, at
	values := 1
	for i := range n.Items {
		values += relocate(&n.Items[i], at)
	}
	return values
}

// matrixRecords returns a record for each entry that is not zero.
func (r *tableReader) matrixRecords(key string) (records []doc.Node) {
	entry := map[string]string{"routing": "probability", "demands": "rate"}[key]
	seen, side, top := map[string]bool{}, "from", "to"
	if r.OriginsOnTop {
		side, top = top, side
	}
	for cells := range r.Rows() {
		from := cells[0]
		if from.Text == "" || seen[from.Text] {
			r.Fail(from, "the row's name "+suggest.Quote(from.Text)+" is empty or repeated", "give each row a name of its own")
		}
		if seen[from.Text] = true; len(seen) > table.MaxColumns {
			r.Fail(from, fmt.Sprintf("the matrix has more than %d rows, which is the limit", table.MaxColumns), "write it as a list")
			break
		}
		for i, c := range cells[1:] {
			to := &r.Columns[i+1]
			text, present := r.matrixEntry(c, to, from.Text == to.Key)
			if present && key == "demands" && from.Text == to.Key {
				r.report.Warn(r.Source.Place(doc.Pos{}), "demands from a site to itself are not used")
			} else if present {
				records = append(records, r.Source.Map(c.At, "",
					r.Source.Text(from.At, side, from.Text), r.Source.Text(to.At, top, to.Key), r.Source.Text(c.At, entry, text)))
				r.report.Spend(4, r.Source, c.At)
			}
		}
	}
	return records
}

// matrixEntry returns a cell's quantity, and false if it is empty, a dash or zero.
func (r *tableReader) matrixEntry(c table.Cell, column *table.Column, diagonal bool) (string, bool) {
	if strings.Trim(c.Text, "-–—") == "" || diagonal && strings.EqualFold(c.Text, "x") {
		return "", false
	}
	text, _ := r.Quantity(c, column)
	value, err := quantity.Parse(text, column.Kind, "")
	return text, err != nil || value != 0
}

// take removes a cell that a record must have, and returns it.
func (r *tableReader) take(record *doc.Node, key string) doc.Node {
	i := slices.IndexFunc(record.Items, func(n doc.Node) bool { return n.Key == key })
	if i < 0 {
		r.Fail(table.Cell{At: doc.Pos{Line: record.At.Line, Column: r.Columns[max(r.Find(key), 0)].At.Column}}, key+" is empty", "fill it in, or remove the row")
		return doc.Node{}
	}
	cell := record.Items[i]
	record.Items = slices.Delete(record.Items, i, i+1)
	return cell
}

// byName makes each record an entry under its name.
func (r *tableReader) byName(records []doc.Node) []doc.Node {
	for i := range records {
		name := r.take(&records[i], "name")
		records[i].Key, records[i].KeyAt = name.Text, name.At
	}
	return records
}

// byFlow adds arrivals or routing to part: at the top for records with no flow or
// the default one, and under flows for the others.
func (r *tableReader) byFlow(part *doc.Node, key string, records []doc.Node) {
	var flows doc.Groups
	content := map[string]*doc.Groups{model.DefaultFlow: {}}
	for i := range records {
		record, name := &records[i], model.DefaultFlow
		if flow := record.Get("flow"); flow != nil && flow.Text != name {
			name = flow.Text
			flows.At(name, flow)
		}
		if content[name] == nil {
			content[name] = &doc.Groups{}
		}
		if key == "arrivals" {
			content[name].Entries = append(content[name].Entries, r.arrival(record))
		} else {
			from := r.take(record, "from")
			content[name].At(from.Text, &from).Add(keyed(r.take(record, "to"), r.take(record, "probability")))
		}
	}
	part.Add(r.Source.Map(part.At, key, content[model.DefaultFlow].Entries...))
	for i := range flows.Entries {
		flow := &flows.Entries[i]
		flow.Add(r.Source.Map(flow.At, key, content[flow.Key].Entries...))
	}
	if len(flows.Entries) > 0 {
		part.Add(r.Source.Map(part.At, "flows", flows.Entries...))
	}
}

// arrival returns a record as an entry under its node: a bare rate, or a map of its keys.
func (r *tableReader) arrival(record *doc.Node) doc.Node {
	var node doc.Node // a traffic file may leave it to the flow
	if r.Find("node") >= 0 || record.Get("flow") == nil || record.Get("flow").Text == model.DefaultFlow {
		node = r.take(record, "node")
	}
	record.Items = slices.DeleteFunc(record.Items, func(n doc.Node) bool { return n.Key == "flow" })
	if slices.ContainsFunc(record.Items, func(n doc.Node) bool { return n.Key != "rate" }) {
		return keyed(node, *record)
	}
	return keyed(node, r.take(record, "rate"))
}

func keyed(key, value doc.Node) doc.Node {
	value.Key, value.KeyAt = key.Text, key.At
	return value
}
