package logfile

import (
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/model/format/internal/table"
)

// requestHeadings name the parts of a line of a web server's log. Servers are often told to
// end it with the time taken, which is `last`.
var requestHeadings = []string{"time", "host", "method", "path", "status", "bytes", "referer", "agent", "last"}

const notARequest, mendIt = "the line is not in the common or combined log format, as the first is", "correct or remove it"

// requestSheet splits lines into all their fields only if the usual parts lack a column, since that is slower.
func (f *file) requestSheet(wanted []string) *table.Sheet {
	isUnusual := func(name string) bool {
		return !slices.ContainsFunc(requestHeadings, func(heading string) bool { return table.SameHeading(heading, name) })
	}
	if slices.ContainsFunc(wanted, isUnusual) {
		return f.keyedSheet(keyed{splitWholeRequest, notARequest, mendIt}, wanted)
	}
	return table.FromRecords(f.source, requestHeadings, f.requests)
}

func (f *file) requests(yield func(int32, []string) bool) {
	values := make([]string, len(requestHeadings))
	for number, line := range f.lines {
		if !splitRequest(line, values) {
			f.report.Fail(f.source.Place(doc.Pos{Line: number}), notARequest, mendIt)
			return
		}
		if !yield(number, values) {
			return
		}
	}
}

// splitWholeRequest visits the usual parts of a line, and then each of its fields.
func splitWholeRequest(line string, visit func(key, value string)) bool {
	values := make([]string, len(requestHeadings))
	if !splitRequest(line, values) {
		return false
	}
	for i, value := range values {
		visit(requestHeadings[i], value)
	}
	eachField(line, func(key, value string) {
		if !slices.Contains(requestHeadings, key) {
			visit(key, value)
		}
	})
	return true
}

// splitRequest fills in the values of a line such as
//
//	host - user [02/Mar/2026:09:00:00 +0100] "GET /path HTTP/1.1" 200 512 "referer" "agent"
//
// and reports whether it is one.
func splitRequest(line string, values []string) bool {
	who, rest, _ := strings.Cut(line, " [")
	when, rest, _ := strings.Cut(rest, "] ")
	request, rest, isQuoted := cutQuoted(rest)
	for isQuoted && !startsWithStatus(rest) { // old servers leave a quote in the request as it is
		_, rest, isQuoted = cutQuoted(`"` + rest)
	}
	if !isQuoted || when == "" || strings.Count(who, " ") < 2 || strings.Contains(who, `"`) {
		return false
	}
	host, _, _ := strings.Cut(who, " ")
	method, target, _ := strings.Cut(request, " ")
	path, _, _ := strings.Cut(target, " ")
	status, rest, _ := strings.Cut(rest, " ")
	bytes, rest, _ := strings.Cut(rest, " ")
	if bytes == "-" {
		bytes = "0"
	}
	referer, rest, _ := cutQuoted(rest)
	agent, rest, _ := cutQuoted(rest)
	last := rest[strings.LastIndexAny(rest, " =")+1:]
	copy(values, []string{when, host, method, path, status, bytes, referer, agent, strings.Trim(last, `"`)})
	return true
}

func startsWithStatus(text string) bool {
	status, _, _ := strings.Cut(text, " ")
	return status == "-" || len(status) == 3 && strings.Trim(status, "0123456789") == ""
}

// cutQuoted takes a field in quotes off the start of a text. A backslash escapes what follows it.
func cutQuoted(text string) (field, rest string, found bool) {
	for i := 1; i < len(text) && text[0] == '"'; i++ {
		if text[i] == '\\' {
			i++
		} else if text[i] == '"' {
			return text[1:i], strings.TrimLeft(text[i+1:], " "), true
		}
	}
	return "", text, false
}
