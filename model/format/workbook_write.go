package format

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/headroom/headroom/internal/fields"
	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

// starterColumns are written even where no row needs them, so that a person sees
// what can be filled in.
var starterColumns = map[string][]string{
	"nodes":    {"name", "cost", "current", "max_rate", "service_time", "scv", "servers", "cost.per_server", "current.servers"},
	"arrivals": {"node", "rate"},
	"routing":  {"from", "to", "probability"},
	"links":    {"from", "to", "name", "cost", "latency", "weight", "current"},
	"demands":  {"from", "to", "rate", "name"},
	"targets":  {"delay", "wait", "jitter", "overflow", "utilization", "percentile", "buffer", "flow", "node", "link"},
}

var settingNotes = map[string]string{
	"name":        "Names the network in the database and in reports.",
	"description": "Any text.",
	"units.time":  "For times and rates that have no unit: ns, us, ms, s, min, h, d or week.",
	"units.cost":  "A label for prices, such as USD/month.",
	"packet_size": "The mean, such as 1000B. Needed once the links sheet has rows.",
	"scenarios":   "Other traffic or failures that a design must hold in, such as {peak: {scale: 1.4}}.",
}

// record is one row of a sheet: its cells, each under the key of its column.
type record = []doc.Node

func scalar(key, text string) doc.Node { return doc.Node{Kind: doc.Scalar, Key: key, Text: text} }

// WriteWorkbook writes a network as an .xlsx workbook that [Load] reads: a sheet
// for each table, with headers even where it is empty, and a settings sheet for
// the other keys. Spaces around a name, and control characters in one, are lost.
func WriteWorkbook(w io.Writer, n *model.Network) error {
	book := excelize.NewFile()
	defer book.Close()
	root := fields.Encode(n)
	err := book.SetSheetName("Sheet1", settingsSheet)
	err = errors.Join(err, writeSheet(book, settingsSheet, []string{"key", "value", "note"}, settingRows(&root)))
	for _, key := range tableKeys {
		if section := root.Get(key); section != nil || starterColumns[key] != nil {
			_, added := book.NewSheet(key)
			err = errors.Join(err, added, writeSheet(book, key, starterColumns[key], tableRows(key, section)))
		}
	}
	if err != nil {
		return fmt.Errorf("writing the workbook: %w", err)
	}
	return book.Write(w)
}

func settingRows(root *doc.Node) (rows []record) {
	add := func(key string, value doc.Node) {
		value.Key = "value"
		rows = append(rows, record{scalar("key", key), value, scalar("note", settingNotes[key])})
	}
	written := map[string]bool{}
	for _, entry := range root.Items {
		switch written[entry.Key] = true; {
		case entry.Key == "units":
			for _, unit := range entry.Items {
				add("units."+unit.Key, unit)
				written["units."+unit.Key] = true
			}
		case !slices.Contains(tableKeys, entry.Key):
			add(entry.Key, entry)
		}
	}
	for _, key := range []string{"description", "units.time", "units.cost", "packet_size", "scenarios"} {
		if !written[key] {
			add(key, scalar("", ""))
		}
	}
	return rows
}

// tableRows returns a section of the model as one record a row.
func tableRows(key string, section *doc.Node) (rows []record) {
	if section == nil {
		return nil
	}
	for _, item := range section.Items {
		switch key {
		case "nodes", "sites":
			rows = append(rows, append(record{scalar("name", item.Key)}, spread(item.Items)...))
		case "arrivals":
			if item.Kind == doc.Scalar {
				item.Items = record{scalar("rate", item.Text)}
			}
			rows = append(rows, append(record{scalar("node", item.Key)}, item.Items...))
		case "routing":
			for _, to := range item.Items {
				rows = append(rows, record{scalar("from", item.Key), scalar("to", to.Key), scalar("probability", to.Text)})
			}
		default:
			rows = append(rows, item.Items)
		}
	}
	return rows
}

// spread gives each part of a cost or of today's size a column, so that nobody has to edit YAML in a cell.
func spread(keys []doc.Node) (cells record) {
	for _, key := range keys {
		if key.Kind != doc.Map || key.Key != "cost" && key.Key != "current" {
			cells = append(cells, key)
			continue
		}
		for _, part := range key.Items {
			part.Key = key.Key + "." + part.Key
			cells = append(cells, part)
		}
	}
	return cells
}

func writeSheet(book *excelize.File, name string, header []string, rows []record) error {
	header = slices.Clone(header)
	widths := map[string]int{}
	for _, row := range rows {
		for i := range row {
			if !slices.Contains(header, row[i].Key) {
				header = append(header, row[i].Key)
			}
			width := len(cellText(&row[i]))
			if widths[row[i].Key] = max(widths[row[i].Key], width); width > excelize.TotalCellChars {
				return fmt.Errorf("a %s on the sheet %s is too long for one cell", row[i].Key, name)
			}
		}
	}
	sheet, err := book.NewStreamWriter(name)
	if err != nil {
		return err
	}
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}, Border: []excelize.Border{{Type: "bottom", Style: 1, Color: "000000"}}})
	cells := make([]any, len(header))
	for i, key := range header {
		cells[i] = excelize.Cell{Value: key, StyleID: bold}
		err = errors.Join(err, sheet.SetColWidth(i+1, i+1, float64(min(max(widths[key], len(key), 10), 80)+2)))
	}
	err = errors.Join(err, sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}), sheet.SetRow("A1", cells))
	for i := 0; i < len(rows) && err == nil; i++ {
		clear(cells)
		for _, cell := range rows[i] {
			cells[slices.Index(header, cell.Key)] = cellValue(&cell)
		}
		err = sheet.SetRow("A"+strconv.Itoa(i+2), cells)
	}
	return errors.Join(err, sheet.Flush())
}

func cellText(n *doc.Node) string {
	if n.Kind == doc.Scalar {
		return n.Text
	}
	return doc.Inline(n)
}

// cellValue makes a number of what is one, unless a spreadsheet would change its
// spelling or cut it to 15 digits.
func cellValue(n *doc.Node) any {
	text := cellText(n)
	if text == "" {
		return nil
	}
	value, err := strconv.ParseFloat(text, 64)
	if err == nil && len(text) <= 15 && !strings.ContainsAny(text, "IN") && quantity.Format(value, quantity.Number) == text {
		return value
	}
	return text
}
