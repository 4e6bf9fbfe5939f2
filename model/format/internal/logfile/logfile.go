// Package logfile opens a request log as a sheet: a table, JSON lines, or the lines of a
// web server or a load balancer. Text may be gzipped, and is never in memory all at once.
package logfile

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/model/format/internal/table"
	"github.com/headroom/headroom/model/format/internal/text"
)

const (
	// maxSize is the most bytes of one file, once unpacked.
	maxSize = 32 << 30
	// Logs pack to a tenth or a fiftieth. A file that has unpacked to more than trustedSize
	// at over maxPacking times its own length is refused at once, and not after maxSize.
	maxPacking, trustedSize = 200, 64 << 20
	// maxLines keeps a line's number within 32 bits.
	maxLines = 2_000_000_000
)

var errTooLarge = fmt.Errorf("the log holds more than %d GiB or %d lines, which is the limit", maxSize>>30, maxLines)
var errOverpacked = fmt.Errorf("the file unpacks to more than %d times its size, which is the limit", maxPacking)

// Open returns the sheet of a file that exists, or nil if the report says why it could not.
// It is nil too for a file without lines, such as rotating a log leaves.
// wanted lists the columns that the model names.
func Open(path string, wanted []string, report *doc.Report) *table.Sheet {
	f, before := &file{source: &doc.Source{Path: path}, report: report}, report.Count()
	if f.isWorkbook() {
		return f.firstSheet()
	}
	var head []string
	for _, line := range f.lines {
		if head = append(head, line); len(head) == 2 {
			break
		}
	}
	if report.Count() > before || len(head) == 0 {
		return nil
	}
	switch first, declared := head[0], f.declaredHeadings(); {
	case len(declared) > 0:
		return f.w3cSheet(declared)
	case strings.HasPrefix(first, "{"):
		return f.keyedSheet(jsonLines, wanted)
	case strings.HasPrefix(first, "[{") || first == "[":
		report.Fail(path, "this is one JSON array, and a log has one job a line", "write JSON lines, as `jq -c '.[]'` does")
		return nil
	case splitRequest(first, make([]string, len(requestHeadings))):
		return f.requestSheet(wanted)
	case !slices.ContainsFunc(head, func(line string) bool { return !isSpaced(line) }): // a title may be, but then no heading
		return f.keyedSheet(spacedLines, wanted)
	}
	return table.FromBlocks(f.source, f.blocks, report)
}

type file struct {
	source *doc.Source
	report *doc.Report
}

func (f *file) isWorkbook() bool {
	opened, err := os.Open(f.source.Path)
	if err != nil {
		return false
	}
	defer opened.Close()
	start, _ := bufio.NewReader(opened).Peek(8)
	return table.IsWorkbook(start)
}

func (f *file) firstSheet() *table.Sheet {
	data, err := text.ReadFile(f.source.Path)
	if err != nil {
		f.fail(err)
		return nil
	}
	book := table.OpenWorkbook(f.source.Path, data, f.report)
	if book == nil {
		return nil
	}
	if len(book.Names) != 1 {
		f.report.Fail(f.source.Path, fmt.Sprintf("the workbook has %d sheets, and a log is one", len(book.Names)), "save the log's sheet as CSV")
		return nil
	}
	return book.Sheet(book.Names[0])
}

// blocks yields the file's text from its start, and reports what ends it early.
func (f *file) blocks(yield func(string) bool) {
	opened, err := os.Open(f.source.Path)
	if err != nil {
		f.fail(err)
		return
	}
	defer opened.Close()
	packed := &counter{Reader: opened}
	buffered := bufio.NewReaderSize(packed, 1<<16)
	var unpacked io.Reader = buffered
	if start, _ := buffered.Peek(2); string(start) == "\x1f\x8b" {
		unpacked, err = gzip.NewReader(buffered)
	} else if info, statErr := opened.Stat(); statErr == nil && info.Size() > maxSize {
		err = errTooLarge
	}
	if err != nil {
		f.fail(err)
		return
	}
	var size, lines int64
	for block, err := range text.Blocks(unpacked) {
		if size, lines = size+int64(len(block)), lines+int64(strings.Count(block, "\n")); size > maxSize || lines > maxLines {
			err = errTooLarge
		} else if size > trustedSize && size > maxPacking*packed.read {
			err = errOverpacked
		}
		if err != nil {
			f.fail(err)
			return
		}
		if !yield(block) {
			return
		}
	}
}

func (f *file) fail(err error) {
	cause, remedy := doc.Printable(err.Error()), "check the file and its permissions"
	switch {
	case errors.Is(err, errTooLarge), errors.Is(err, text.ErrTooLarge):
		remedy = "take a part of it"
	case errors.Is(err, errOverpacked):
		remedy = "if it is a log, unpack it first"
	case errors.Is(err, text.ErrNotText), errors.Is(err, text.ErrLongLine):
		remedy = "give a table, JSON lines or a web server's log, plain or gzipped, with one job a line"
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, gzip.ErrChecksum), errors.Is(err, gzip.ErrHeader):
		cause, remedy = "the gzipped file is cut short or damaged", "copy it again"
	}
	f.report.Fail(f.source.Path, cause, remedy)
}

// lines yields each line that is neither blank nor a comment, with its number.
func (f *file) lines(yield func(int32, string) bool) {
	for number, line := range f.linesAndComments {
		isComment := line[0] == '#' || strings.HasPrefix(line, "//") || strings.HasPrefix(line, "```")
		if !isComment && !yield(number, line) {
			return
		}
	}
}

func (f *file) linesAndComments(yield func(int32, string) bool) {
	var number int32
	for block := range f.blocks {
		for line := range strings.Lines(block) {
			number++
			if line = strings.TrimSpace(line); line != "" && !yield(number, line) {
				return
			}
		}
	}
}

// counter counts the bytes that are read through it.
type counter struct {
	io.Reader
	read int64
}

func (c *counter) Read(into []byte) (int, error) {
	n, err := c.Reader.Read(into)
	c.read += int64(n)
	return n, err
}
