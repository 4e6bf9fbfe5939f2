// Package jsonrows writes a struct with long lists as JSON, one row a line. Names
// and values are those of encoding/json, except that a nil list is [] and a number
// that is not finite is null.
//
// It is written by hand because encoding/json refuses such numbers, and for speed:
// BenchmarkWrite of reports compares the two. This one does less work a row, which
// shows with -cpu 1, and uses every core.
package jsonrows

import (
	"io"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"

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
	// Each worker writes its block once the one before it has been written, while the others encode.
	turns := make([]chan struct{}, (list.Len()+blockRows-1)/blockRows+1)
	for i := range turns {
		turns[i] = make(chan struct{})
	}
	close(turns[0])
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(parallel.Workers()+1, len(turns)-1) {
		workers.Go(func() {
			var block []byte
			for b := int(next.Add(1)) - 1; b < len(turns)-1; b = int(next.Add(1)) - 1 {
				block = appendRows(block[:0], encode, list, b*blockRows, min((b+1)*blockRows, list.Len()))
				<-turns[b]
				out.write(block)
				close(turns[b+1])
			}
		})
	}
	workers.Wait()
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
