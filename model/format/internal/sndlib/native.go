package sndlib

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/suggest"
)

var nativeStart = lazy.Regexp(`^(?:\s|#.*)*(?:\?SNDlib|(?:META|NODES|DEMANDS)\s*\()`)

// IsNative reports whether text is in SNDlib's native format.
func IsNative(text string) bool { return nativeStart().MatchString(text[:min(len(text), 4096)]) }

// ReadNative reads the native format, which has one entry a line. It returns nil
// if the report says why it could not.
func ReadNative(source *doc.Source, text string, report *doc.Report) *File {
	r := nativeReader{builder: newBuilder(source, report)}
	r.demands = make([]doc.Node, 0, min(strings.Count(text, "\n"), 1<<20))
	var number int32
	for line := range strings.Lines(text) {
		if number++; report.Full() {
			return nil
		}
		if r.split(line, number); len(r.words) > 0 && r.words[0].text[0] != '?' {
			r.readLine()
			report.Spend(len(r.words)/2+1, source, r.words[0].at)
		}
	}
	if r.section.text != "" {
		r.fail(r.section.at, "the section "+suggest.Quote(r.section.text)+" is never closed", "the file may be cut short; a section ends with )")
	}
	return r.finish()
}

type nativeReader struct {
	*builder
	section word
	depth   int // of brackets inside ADMISSIBLE_PATHS
	// words are those of the current line. Its shape has a w for each word, and
	// the brackets between them.
	words []word
	shape []byte
}

// longestEntry is more words than any entry has. A longer line is cut, and so refused.
const longestEntry = 100_000

func (r *nativeReader) split(line string, number int32) {
	r.words, r.shape = r.words[:0], r.shape[:0]
	for i := 0; i < len(line) && line[i] != '#' && len(r.words) < longestEntry; {
		start, kind := i, line[i]
		if i++; kind <= ' ' {
			continue
		}
		if kind != '(' && kind != ')' {
			for kind = 'w'; i < len(line) && line[i] > ' ' && line[i] != '(' && line[i] != ')' && line[i] != '#'; {
				i++
			}
		}
		r.words = append(r.words, word{line[start:i], doc.Pos{Line: number, Column: int32(start + 1)}})
		r.shape = append(r.shape, kind)
	}
}

func (r *nativeReader) readLine() {
	w := r.words
	switch section := r.section.text; {
	case section == "":
		r.openSection()
	case string(r.shape) == ")" && r.depth == 0:
		r.section = word{}
	case section == "META":
		r.readMeta()
	case section == "NODES" && string(r.shape) == "w":
		r.addSite(w[0], word{}, word{})
	case section == "NODES" && r.expect(string(r.shape) == "w(ww)", "NAME ( LONGITUDE LATITUDE )"):
		r.addSite(w[0], w[2], w[3])
	case section == "LINKS" && r.expect(linkShape().Match(r.shape), "ID ( SOURCE TARGET ) INSTALLED ITS_COST ROUTING_COST SETUP_COST ( CAPACITY COST ... )"):
		r.links = append(r.links, link{w[0], w[2], w[3], w[5], w[6], w[7], w[8], append([]word(nil), w[10:len(w)-1]...)})
	case section == "DEMANDS" && r.expect(string(r.shape) == "w(ww)www", "ID ( SOURCE TARGET ) ROUTING_UNIT VALUE MAX_PATH_LENGTH"):
		r.addDemand(w[0].at, demand{w[2], w[3], w[5], w[6], w[7]})
	case section == "ADMISSIBLE_PATHS":
		r.unused(w[0].at, "admissible paths")
		r.depth += strings.Count(string(r.shape), "(") - strings.Count(string(r.shape), ")")
	}
}

var linkShape = lazy.Regexp(`^w\(ww\)wwww\((ww)*\)$`)

func (r *nativeReader) expect(fits bool, form string) bool {
	if !fits {
		r.fail(r.words[0].at, fmt.Sprintf("the line that starts with %s is not an entry of %s", suggest.Quote(r.words[0].text), r.section.text), "write "+form)
	}
	return fits
}

var sections = []string{"META", "NODES", "LINKS", "DEMANDS", "ADMISSIBLE_PATHS"}

func (r *nativeReader) openSection() {
	name := r.words[0]
	switch string(r.shape) {
	case "w(":
		r.section = name
	case "w()":
	default:
		r.fail(name.at, suggest.Quote(name.text)+" stands outside any section", "start a section with a line such as `NODES (`")
		return
	}
	if !slices.Contains(sections, name.text) {
		r.fail(name.at, "unknown section "+suggest.Quote(name.text), suggest.Remedy(name.text, sections))
	}
}

func (r *nativeReader) readMeta() {
	var line strings.Builder
	for _, w := range r.words {
		line.WriteString(w.text + " ")
	}
	key, value, _ := strings.Cut(line.String(), "=")
	switch setting := (word{strings.TrimSpace(value), r.words[0].at}); strings.TrimSpace(key) {
	case "unit":
		if len(r.demands) > 0 {
			r.fail(setting.at, "the unit comes after the demands", "move META to the top")
		}
		r.setUnit(setting)
	case "time":
		r.time = setting
	}
}
