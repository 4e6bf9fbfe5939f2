// Package jsonrows writes a struct with long lists as JSON, one row a line. Names
// and values are those of encoding/json, except that a nil list is [] and a number
// that is not finite is null.
//
// It is written by hand because encoding/json refuses such numbers, and for speed:
// BenchmarkWrite of reports compares the two. This one does less work a row, which
// shows with -cpu 1, and uses every core.
package jsonrows

import (
	"context"
	"io"
	"reflect"
	"slices"

	"github.com/headroom/headroom/internal/parallel"
)

// Write writes the struct that v points to.
func Write(w io.Writer, v any) error {
	value := reflect.ValueOf(v).Elem()
	out := output{Writer: w, pending: []byte("{")}
	separator := "\n  "
	for _, f := range fieldsOf(value.Type()) {
		field := value.FieldByIndex(f.index)
		if f.omitEmpty && isEmpty(field) {
			continue
		}
		out.pending = append(out.pending, separator+f.key[1:]+" "...)
		separator = ",\n  "
		if field.Kind() == reflect.Slice && field.Len() > 0 {
			out.rows(field)
		} else {
			out.pending = f.encode(out.pending, field)
		}
	}
	out.write(append(out.pending, "\n}\n"...))
	return out.err
}

// output holds short parts back, and keeps the first error.
type output struct {
	io.Writer
	pending []byte
	err     error
}

func (out *output) write(data []byte) {
	if out.err == nil {
		_, out.err = out.Write(data)
	}
}

// blockRows keeps a block within a core's cache.
const blockRows = 1024

// rows encodes a list in blocks, several at once, and writes them in order.
func (out *output) rows(list reflect.Value) {
	encode := encoderOf(list.Type().Elem())
	out.write(append(out.pending, '['))
	out.pending = append(out.pending[:0], "\n  ]"...)
	blocks := make([][]byte, 4*parallel.Workers())
	for first := 0; first < list.Len() && out.err == nil; first += len(blocks) * blockRows {
		count := min(len(blocks), (list.Len()-first+blockRows-1)/blockRows)
		_ = parallel.For(context.Background(), count, func(_, b int) {
			start := first + b*blockRows
			blocks[b] = appendRows(blocks[b][:0], encode, list, start, min(start+blockRows, list.Len()))
		})
		for _, block := range blocks[:count] {
			out.write(block)
		}
	}
}

func appendRows(block []byte, encode encoder, list reflect.Value, start, end int) []byte {
	for i := start; i < end; i++ {
		if i > 0 {
			block = append(block, ',')
		}
		block = encode(append(block, "\n    "...), list.Index(i))
		if i == start { // The first row foretells the size of the rest.
			block = slices.Grow(block, min(len(block), 512)*(end-start)*9/8)
		}
	}
	return block
}
