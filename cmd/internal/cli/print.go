package cli

import (
	"encoding/json"
	"fmt"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/headroom/headroom/internal/render/readable"
)

// printf prints one message. Control characters in it are shown, not obeyed.
func (a *app) printf(format string, args ...any) {
	a.stdout.WriteString(printable(fmt.Sprintf(format, args...)))
}

func (a *app) printJSON(value any) error {
	encoder := json.NewEncoder(a.stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// printAnswer prints the value if the format is json, and otherwise the message.
func (a *app) printAnswer(format string, value any, message string, args ...any) error {
	if format == "json" {
		return a.printJSON(value)
	}
	a.printf(message, args...)
	return nil
}

// printTable prints aligned columns, one line a row.
func (a *app) printTable(header []string, rows [][]string) {
	var table strings.Builder
	columns := tabwriter.NewWriter(&table, 0, 0, 2, ' ', 0)
	for _, row := range append([][]string{header}, rows...) {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = readable.Inert(cell)
		}
		fmt.Fprintln(columns, strings.Join(cells, "\t"))
	}
	columns.Flush()
	for line := range strings.Lines(table.String()) {
		fmt.Fprintln(a.stdout, strings.TrimRight(line, " \n"))
	}
}

// printable keeps the lines of text, and spells out all else that a terminal would obey.
func printable(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = readable.Inert(line)
	}
	return strings.Join(lines, "\n")
}

// timeText shows a moment in the user's time zone.
func timeText(t time.Time) string { return t.Local().Format("2006-01-02 15:04 MST") }

// shellWord quotes a name where a shell needs that, for commands that are suggested.
func shellWord(name string) string {
	plain := func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-_./@:", r)
	}
	if name != "" && !strings.ContainsFunc(name, func(r rune) bool { return !plain(r) }) {
		return name
	}
	return "'" + strings.ReplaceAll(readable.Inert(name), "'", `'\''`) + "'"
}

// costText shows a cost that may not exist, with its label.
func costText(cost *float64, unit string) string {
	if cost == nil {
		return readable.None
	}
	return strings.TrimSpace(readable.Money(*cost) + " " + unit)
}

// orEmpty makes a list print as [] in JSON, never as null.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}

// logWarnings is for commands whose output has no place for warnings.
func (a *app) logWarnings(warnings []string) {
	for _, warning := range warnings {
		a.log.Warn().Msg(printable(warning))
	}
}
