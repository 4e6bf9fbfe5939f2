package store

import (
	"bytes"
	"crypto/sha256"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/headroom/headroom/internal/fields"
	"github.com/headroom/headroom/internal/logs"
	"github.com/headroom/headroom/model"
)

// significantDigits hides the rounding of a change of units: 0.05s and 50ms may
// differ in their last bit.
const significantDigits = 12

// fingerprint hashes what a model means. It is the same whether defaults are spelled
// out or not, and in whatever order the entries of an unordered list stand. Zero
// fields are left out, so that a field added later changes no stored fingerprint.
func fingerprint(n *model.Network) []byte {
	sum := sha256.Sum256(canonical(nil, reflect.ValueOf(n)))
	return sum[:]
}

// canonical appends a value's canonical form, which is empty for a zero value.
func canonical(out []byte, v reflect.Value) []byte {
	switch v.Kind() {
	case reflect.Pointer:
		if log, isLog := v.Interface().(*model.Log); isLog && log != nil {
			out = canonical(append(out, logs.Digest(log)...), reflect.ValueOf(new(logs.Nodes(log))))
		} else if !v.IsNil() {
			out = canonical(append(out, '&'), v.Elem())
		}
	case reflect.Struct:
		if moment, isTime := v.Addr().Interface().(*time.Time); isTime && moment.IsZero() {
			break
		} else if isTime {
			return strconv.AppendInt(out, moment.UnixMicro(), 10)
		}
		out = canonicalStruct(out, reflect.ValueOf(fields.WithoutDefaults(v.Addr().Interface())).Elem())
	case reflect.Slice:
		out = canonicalSlice(out, v)
	case reflect.String:
		if v.Len() > 0 {
			out = strconv.AppendInt(out, int64(v.Len()), 10)
			out = append(append(out, '"'), v.String()...)
		}
	case reflect.Float64:
		if v.Float() != 0 {
			out = strconv.AppendFloat(out, v.Float(), 'e', significantDigits-1, 64)
		}
	case reflect.Int:
		if v.Int() != 0 {
			out = strconv.AppendInt(out, v.Int(), 10)
		}
	case reflect.Bool:
		if v.Bool() {
			out = append(out, 't')
		}
	default:
		panic("store: no canonical form for " + v.Type().String())
	}
	return out
}

func canonicalStruct(out []byte, v reflect.Value) []byte {
	for i := range v.NumField() {
		start := len(out)
		if out = canonical(append(out, '('), v.Field(i)); len(out) == start+1 {
			out = out[:start]
		} else {
			out = append(append(out, ')'), v.Type().Field(i).Name...)
		}
	}
	if flow, ok := v.Addr().Interface().(*model.Flow); ok && flow.Routing != nil {
		out = append(out, "own routing"...)
	}
	return out
}

func canonicalSlice(out []byte, v reflect.Value) []byte {
	elements := make([][]byte, v.Len())
	var scratch []byte
	for i := range elements {
		scratch = canonical(scratch[:0], v.Index(i))
		elements[i] = bytes.Clone(scratch)
	}
	switch v.Addr().Interface().(type) {
	case *[]model.Arrival, *[]model.Move, *[]model.Work, *[]model.Amount, *[]model.Source, *[]model.ServiceTime:
		slices.SortFunc(elements, bytes.Compare)
	}
	for _, element := range elements {
		out = append(append(append(out, '['), element...), ']')
	}
	return out
}
