// Package reports writes a result for people and for programs: as text, JSON,
// Markdown, a self-contained HTML page, CSV or an XLSX workbook.
package reports

import (
	"fmt"
	"io"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/jsonrows"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/reports/internal/view"
)

// Format is a kind of report. Its value is the name that the command takes.
type Format string

const (
	// Text is about a screen long, however large the network.
	Text Format = "text"
	// JSON is the JSON form of [result.Result], with [] for a nil list.
	JSON Format = "json"
	// Markdown says what Text does, with longer tables.
	Markdown Format = "md"
	// HTML is one page that needs no network, with a picture and charts.
	HTML Format = "html"
	// CSV has one row for each resource or, without a design, for each conflict.
	CSV Format = "csv"
	// XLSX has a summary, and a sheet for each list in the result.
	XLSX Format = "xlsx"
)

// Write writes a report on r, the result of optimizing, analyzing or simulating n.
func Write(w io.Writer, f Format, n *model.Network, r *result.Result) error {
	if n == nil || r == nil {
		return model.Problems{{Cause: "a report needs a network and a result", Remedy: "pass the network that the result is for"}}
	}
	switch f {
	case JSON:
		return jsonrows.Write(w, r)
	case Text:
		return view.Document(n, r, view.Screen).WriteText(w)
	case Markdown:
		return view.Document(n, r, view.Full).WriteMarkdown(w)
	case HTML:
		return view.Document(n, r, view.Illustrated).WriteHTML(w)
	case CSV:
		return view.Sheet(n, r).WriteCSV(w)
	case XLSX:
		return document.WriteXLSX(w, view.Workbook(n, r))
	}
	return model.Problems{{Cause: fmt.Sprintf("%q is not a report format", f), Remedy: "use text, json, md, html, csv or xlsx"}}
}
