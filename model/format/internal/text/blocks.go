package text

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// blockSize is the length of a block, and so the longest line.
const blockSize = 1 << 20

// The faults that Blocks finds itself.
var (
	ErrNotText  = errors.New("this is not a text file")
	ErrLongLine = errors.New("a line is longer than 1 MiB, which is the limit")
)

// Blocks is [Decode] for a text that may not fit in memory. It yields whole lines, and ends
// at the first fault. Bytes that are not UTF-8 are read as Windows-1252 without a word,
// since a server logs whatever it is sent.
func Blocks(from io.Reader) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		in := bufio.NewReader(from)
		start, _ := in.Peek(4)
		if wide := wideEncoding(start); wide != nil {
			in = bufio.NewReader(wide.NewDecoder().Reader(in))
		}
		buffer, held := make([]byte, blockSize), 0
		for first := true; ; first = false {
			var err error
			for read := 0; held < len(buffer) && err == nil; held += read {
				read, err = in.Read(buffer[held:])
			}
			end := held
			if err == nil {
				end = endOfLines(buffer)
			}
			switch {
			case err != nil && err != io.EOF:
				yield("", err)
			case first && bytes.IndexByte(buffer[:min(held, 1024)], 0) >= 0:
				yield("", ErrNotText)
			case end == 0 && err == nil:
				yield("", ErrLongLine)
			case yield(plainLines(buffer[:end]), nil) && err == nil:
				held = copy(buffer, buffer[end:held])
				continue
			}
			return
		}
	}
}

// endOfLines returns the length of the whole lines. A last \r may be half of a line's end.
func endOfLines(data []byte) int {
	if end := bytes.LastIndexByte(data, '\n'); end >= 0 {
		return end + 1
	}
	return bytes.LastIndexByte(data[:len(data)-2], '\r') + 1
}

func plainLines(data []byte) string {
	lines := string(bytes.TrimRight(data, "\x1a"))
	if !utf8.ValidString(lines) {
		var decoded []byte
		for rest := lines; rest != ""; {
			r, size := utf8.DecodeRuneInString(rest)
			if r == utf8.RuneError && size == 1 {
				r = charmap.Windows1252.DecodeByte(rest[0])
			}
			decoded, rest = utf8.AppendRune(decoded, r), rest[size:]
		}
		lines = string(decoded)
	}
	// Files that were joined have a byte-order mark each.
	for _, change := range [...][2]string{{"\ufeff", ""}, {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}} {
		lines = strings.ReplaceAll(lines, change[0], change[1])
	}
	return lines
}
