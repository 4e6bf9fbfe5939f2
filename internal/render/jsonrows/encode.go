package jsonrows

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/render/readable"
)

// encoder appends the JSON of one value.
type encoder func([]byte, reflect.Value) []byte

// encoderOf inspects a type once, so that each value costs little. It takes what
// results are made of, and panics on any other type.
func encoderOf(t reflect.Type) encoder {
	if t == reflect.TypeFor[time.Time]() {
		return func(out []byte, v reflect.Value) []byte {
			return appendString(out, v.Interface().(time.Time).Format(time.RFC3339Nano))
		}
	}
	switch t.Kind() {
	case reflect.String:
		return func(out []byte, v reflect.Value) []byte { return appendString(out, v.String()) }
	case reflect.Float64:
		return func(out []byte, v reflect.Value) []byte { return appendFloat(out, v.Float()) }
	case reflect.Int, reflect.Int64:
		return func(out []byte, v reflect.Value) []byte { return strconv.AppendInt(out, v.Int(), 10) }
	case reflect.Bool:
		return func(out []byte, v reflect.Value) []byte { return strconv.AppendBool(out, v.Bool()) }
	case reflect.Pointer:
		return orNull(encoderOf(t.Elem()))
	case reflect.Interface:
		return orNull(func(out []byte, v reflect.Value) []byte { return encoderOf(v.Type())(out, v) })
	case reflect.Slice:
		return listEncoder(encoderOf(t.Elem()))
	case reflect.Map:
		return mapEncoder(encoderOf(t.Elem()))
	case reflect.Struct:
		return structEncoder(fieldsOf(t))
	}
	panic("jsonrows: cannot encode " + t.String())
}

func orNull(encode encoder) encoder {
	return func(out []byte, v reflect.Value) []byte {
		if v.IsNil() {
			return append(out, "null"...)
		}
		return encode(out, v.Elem())
	}
}

// enclose finishes the items after start, each written with a comma before it.
func enclose(out []byte, start int, opening, closing byte) []byte {
	if len(out) == start {
		return append(out, opening, closing)
	}
	out[start] = opening
	return append(out, closing)
}

func listEncoder(encode encoder) encoder {
	return func(out []byte, v reflect.Value) []byte {
		start := len(out)
		for i := range v.Len() {
			out = encode(append(out, ','), v.Index(i))
		}
		return enclose(out, start, '[', ']')
	}
}

func mapEncoder(encode encoder) encoder {
	return func(out []byte, v reflect.Value) []byte {
		start, keys := len(out), v.MapKeys()
		slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
		for _, key := range keys {
			out = encode(append(appendString(append(out, ','), key.String()), ':'), v.MapIndex(key))
		}
		return enclose(out, start, '{', '}')
	}
}

// field is a struct's field, as its json tag describes it.
type field struct {
	// key is `,"name":`.
	key       string
	index     []int
	omitEmpty bool
	encode    encoder
}

// in returns the field's value in a struct, or false if it belongs to an embedded pointer that is nil.
func (f *field) in(v reflect.Value) (value reflect.Value, present bool) {
	value = v.Field(f.index[0])
	for _, inner := range f.index[1:] {
		if value = reflect.Indirect(value); !value.IsValid() {
			return value, false
		}
		value = value.Field(inner)
	}
	return value, true
}

func fieldsOf(t reflect.Type) []field {
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		name, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		if f.IsExported() && !f.Anonymous && name != "-" {
			key := `,"` + cmp.Or(name, f.Name) + `":`
			fields = append(fields, field{key, f.Index, options == "omitempty", encoderOf(f.Type)})
		}
	}
	return fields
}

func structEncoder(fields []field) encoder {
	return func(out []byte, v reflect.Value) []byte {
		start := len(out)
		for i := range fields {
			f := &fields[i]
			if value, present := f.in(v); present && !(f.omitEmpty && isEmpty(value)) {
				out = f.encode(append(out, f.key...), value)
			}
		}
		return enclose(out, start, '{', '}')
	}
}

func isEmpty(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return v.IsNil()
	case reflect.Slice, reflect.Map, reflect.String:
		return v.Len() == 0
	}
	return v.Kind() != reflect.Struct && v.IsZero()
}

func appendFloat(out []byte, v float64) []byte {
	switch size := math.Abs(v); {
	case size < 1e15 && v == math.Trunc(v):
		return strconv.AppendInt(out, int64(v), 10)
	case size >= 1e-6 && size < 1e21:
		return strconv.AppendFloat(out, v, 'f', -1, 64)
	case size <= math.MaxFloat64:
		out = strconv.AppendFloat(out, v, 'e', -1, 64)
		if end := len(out); string(out[end-4:end-1]) == "e-0" {
			out = append(out[:end-2], out[end-1])
		}
		return out
	}
	return append(out, "null"...)
}

func appendString(out []byte, text string) []byte {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			return appendEscaped(out, text)
		}
	}
	return append(append(append(out, '"'), text...), '"')
}

// appendEscaped also escapes what JSON allows but a terminal would act on.
func appendEscaped(out []byte, text string) []byte {
	var quoted bytes.Buffer
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // A string always encodes.
	for _, r := range strings.TrimSuffix(quoted.String(), "\n") {
		if r <= 0xffff && readable.Active(r) {
			out = append(append(out, `\u`...), strconv.FormatInt(0x10000+int64(r), 16)[1:]...)
		} else {
			out = append(out, string(r)...)
		}
	}
	return out
}
