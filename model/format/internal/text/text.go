// Package text is the one reader of files, and of text in whatever encoding it
// was saved.
package text

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/suggest"
)

// MaxFileSize is the most bytes that one file may hold.
const MaxFileSize = 256 << 20

// ErrTooLarge is the error for a file of more than MaxFileSize bytes.
var ErrTooLarge = fmt.Errorf("the file is larger than %d MiB, which is the limit", MaxFileSize>>20)

// ReadFile returns a file's bytes. It also reads pipes, up to the same limit.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() > MaxFileSize {
		return nil, ErrTooLarge
	}
	data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(file, MaxFileSize+1)); err != nil {
		return nil, err
	}
	if data.Len() > MaxFileSize {
		return nil, ErrTooLarge
	}
	return data.Bytes(), nil
}

// Decode returns a file's text as UTF-8, with no byte-order mark and with lines
// that end in \n. It returns false, and says why, if the file is not text.
func Decode(source *doc.Source, data []byte, report *doc.Report) (string, bool) {
	if wide := wideEncoding(data); wide != nil {
		data, _ = wide.NewDecoder().Bytes(data) // decoders replace what they cannot read
	}
	data = bytes.TrimRight(data, "\x1a") // DOS ends a file so
	for bytes.HasPrefix(data, []byte("\ufeff")) {
		data = data[len("\ufeff"):]
	}
	if bytes.IndexByte(data, 0) >= 0 {
		report.Fail(source.Path, "this is not a text file", "save it as UTF-8 text, or as an .xlsx workbook")
		return "", false
	}
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(data, []byte("\r\r\n"), []byte("\n"))
		data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	if !utf8.Valid(data) {
		return decodeLegacy(source, data, report)
	}
	return string(data), true
}

// wideEncoding spots UTF-16 and UTF-32 by a byte-order mark, or by the zero bytes
// in a first character from ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 4 {
		return nil
	}
	switch start := string(data[:4]); {
	case start == "\xff\xfe\x00\x00", start[0] != 0 && start[1:] == "\x00\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case start == "\x00\x00\xfe\xff", start[3] != 0 && start[:3] == "\x00\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case start[:2] == "\xff\xfe", start[0] != 0 && start[1] == 0:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case start[:2] == "\xfe\xff", start[0] == 0 && start[1] != 0:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}

// declaration finds the encoding in an XML declaration or in a first-line comment.
var declaration = lazy.Regexp(`^\s*(?:<\?xml[^>]*encoding\s*=\s*["']|"?#[^\n]*coding[:=]\s*)([\w.:-]+)`)

// decodeLegacy reads text in the code page that it declares, or else in that of
// Western Windows. The bytes cannot say which is right, so the warning shows a word.
func decodeLegacy(source *doc.Source, data []byte, report *doc.Report) (string, bool) {
	if found := declaration().FindSubmatch(data[:min(len(data), 200)]); found != nil {
		page, err := htmlindex.Get(string(found[1]))
		if err != nil {
			report.Fail(source.Place(doc.Pos{Line: 1}), fmt.Sprintf("unknown encoding %q", found[1]), "save the file as UTF-8")
			return "", false
		}
		if name, _ := htmlindex.Name(page); !strings.HasPrefix(name, "utf-") {
			decoded, _ := page.NewDecoder().Bytes(data)
			return string(decoded), true
		}
	}
	decoded, first, doubtful := decodeWestern(data)
	inWord := func(r rune) bool { return r >= utf8.RuneSelf || unicode.IsLetter(r) }
	start := len(strings.TrimRightFunc(decoded[:first], inWord))
	end := len(decoded) - len(strings.TrimLeftFunc(decoded[first:], inWord))
	place := source.Place(doc.Pos{Line: int32(strings.Count(decoded[:first], "\n") + 1)})
	word := suggest.Quote(decoded[start:end])
	const remedy = "save it as UTF-8, or name its code page in a first line such as `# encoding: windows-1251`"
	if doubtful {
		report.Fail(place, "the file is not UTF-8, and its encoding cannot be told: Windows-1252 would give "+word, remedy)
		return "", false
	}
	report.Warn(place, "the file is not UTF-8, and was read in the encoding Windows-1252, which gives "+word+"; if that is wrong, "+remedy)
	return decoded, true
}

// decodeWestern reads as Windows-1252 each byte that is not part of UTF-8, and returns
// where the first stands in the result. It stops, in doubt, at four bytes in a row
// from outside ASCII: Western words have none, and those of other scripts do.
func decodeWestern(data []byte) (decoded string, first int, doubtful bool) {
	var out []byte
	first, run, legacy := -1, 0, false
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if run += size; r < utf8.RuneSelf {
			if doubtful {
				break
			}
			run, legacy = 0, false
		} else if size == 1 {
			r, legacy = charmap.Windows1252.DecodeByte(data[0]), true
		}
		if doubt := legacy && (run >= 4 || r == utf8.RuneError); doubt && !doubtful || legacy && first < 0 {
			first, doubtful = len(out), doubt
		}
		out, data = utf8.AppendRune(out, r), data[size:]
	}
	return string(out), first, doubtful
}
