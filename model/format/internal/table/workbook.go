package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
)

// Limits on a workbook.
const (
	maxUnpacked = 256 << 20 // bytes
	maxCells    = 5_000_000
)

// IsWorkbook reports whether a file is a spreadsheet program's own.
func IsWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte(compoundFile))
}

// compoundFile starts an .xls file, and an .xlsx file that has a password.
const compoundFile = "\xd0\xcf\x11\xe0"

// Workbook is an .xlsx file.
type Workbook struct {
	// Names are those of the sheets, in order.
	Names []string

	path    string
	report  *doc.Report
	parts   map[string]*zip.File
	sheets  map[string]string // the part that holds each
	strings []string
	formats []numberFormat // by style
	is1904  bool
	// uncalculated is set where the program that saved the workbook left its formulas to the next.
	uncalculated bool
	cells        int
}

// OpenWorkbook returns nil if the report says why a workbook cannot be read.
func OpenWorkbook(file string, data []byte, report *doc.Report) *Workbook {
	if bytes.HasPrefix(data, []byte(compoundFile)) {
		report.Fail(file, "this is an old .xls workbook, or one with a password", "save it as .xlsx, without a password")
		return nil
	}
	w := &Workbook{path: file, report: report, parts: map[string]*zip.File{}, sheets: map[string]string{}}
	if err := w.open(data); err != nil {
		w.fail(file, err)
		return nil
	}
	return w
}

var (
	errUnpacked = fmt.Errorf("the workbook unpacks to more than %d MiB, which is the limit", maxUnpacked>>20)
	errCells    = fmt.Errorf("the workbook has more than %d cells, which is the limit", maxCells)
)

func (w *Workbook) fail(place string, err error) {
	if errors.Is(err, errUnpacked) || errors.Is(err, errCells) {
		w.report.Fail(place, err.Error(), "keep its large tables in CSV files")
		return
	}
	w.report.Fail(place, fmt.Sprintf("this is not a whole .xlsx workbook (%.200q)", err.Error()), "open it in a spreadsheet program, and save it as .xlsx")
}

func (w *Workbook) open(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return err
	}
	var unpacked uint64
	for _, part := range archive.File { // archive/zip fails a part that outgrows its stated size
		if unpacked += min(part.UncompressedSize64, maxUnpacked+1); unpacked > maxUnpacked {
			return errUnpacked
		}
		w.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	top, err := w.relations("")
	if err != nil {
		return err
	}
	book := top["officeDocument"]
	related, err := w.relations(book)
	if err != nil {
		return err
	}
	return errors.Join(w.readSheetList(book, related), w.readStrings(related["sharedStrings"]), w.readStyles(related["styles"]))
}

// relations returns the parts to which a part refers, both by id and by type.
func (w *Workbook) relations(part string) (map[string]string, error) {
	folder, name := path.Split(part)
	related := map[string]string{}
	return related, w.walk(folder+"_rels/"+name+".rels", func(_ *tokens, e xml.StartElement) error {
		target, absolute := strings.CutPrefix(attr(e, "Target"), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		related[attr(e, "Id")], related[path.Base(attr(e, "Type"))] = target, target
		return nil
	})
}

func (w *Workbook) readSheetList(book string, related map[string]string) error {
	return w.walk(book, func(_ *tokens, e xml.StartElement) error {
		switch name := attr(e, "name"); e.Name.Local {
		case "workbookPr":
			w.is1904 = w.is1904 || slices.Contains([]string{"1", "true"}, attr(e, "date1904"))
		case "calcPr":
			w.uncalculated = slices.Contains([]string{"1", "true"}, attr(e, "fullCalcOnLoad"))
		case "sheet":
			w.Names, w.sheets[name] = append(w.Names, name), related[attr(e, "id")]
		}
		return nil
	})
}

func (w *Workbook) readStrings(part string) error {
	if part == "" {
		return nil
	}
	return w.walk(part, func(in *tokens, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		c, err := in.content()
		if w.strings = append(w.strings, c.text); len(w.strings) > maxCells {
			return errCells
		}
		return err
	})
}

// walk calls visit at the start of each element of a part.
func (w *Workbook) walk(name string, visit func(*tokens, xml.StartElement) error) error {
	part := w.parts[strings.ToLower(name)]
	if part == nil {
		return errors.New("it has no " + name)
	}
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	in := &tokens{decoder: xml.NewDecoder(content)}
	for {
		token, err := in.next()
		if start, ok := token.(xml.StartElement); ok && err == nil {
			err = visit(in, start)
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// tokens reads XML, to a limited depth.
type tokens struct {
	decoder *xml.Decoder
	depth   int
}

func (in *tokens) next() (xml.Token, error) {
	token, err := in.decoder.RawToken()
	switch token.(type) {
	case xml.StartElement:
		in.depth++
	case xml.EndElement:
		in.depth--
	}
	if in.depth > doc.MaxDepth || in.depth != 0 && errors.Is(err, io.EOF) {
		return nil, errors.New("its XML is cut short or nested too deeply")
	}
	return token, err
}

// content is what a cell or a shared string holds.
type content struct {
	text    string
	formula bool
	value   bool // it has one, though that may be empty text
}

// content reads to the end of the element that has just started.
func (in *tokens) content() (c content, err error) {
	var text []byte
	inside, phonetic := "", false
	for depth := in.depth; in.depth >= depth; {
		token, err := in.next()
		if err != nil {
			return c, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			inside = token.Name.Local
			c.formula, c.value = c.formula || inside == "f", c.value || inside == "v"
			phonetic = phonetic || inside == "rPh"
		case xml.EndElement:
			inside, phonetic = "", phonetic && token.Name.Local != "rPh"
		case xml.CharData:
			if (inside == "v" || inside == "t") && !phonetic {
				text = append(text, token...)
			}
		}
	}
	c.text = unescape(string(text))
	return c, nil
}

var escaped = lazy.Regexp(`_x[0-9A-Fa-f]{4}_`)

// unescape restores the characters that XML cannot hold, written as in _x000D_.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped().ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseInt(code[2:6], 16, 32)
		return string(rune(r))
	})
}

func attr(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
