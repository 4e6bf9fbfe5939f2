// Package fields holds the one table of a model's keys. It turns a document into a
// network and back, and gives the JSON Schema, the columns of tables and workbooks,
// the facts that two models are compared by, and the defaults that a version's
// fingerprint leaves out.
//
// Each part of a model has its table in a file of its name. A plain key is one
// entry there, of a kind from kinds.go:
//
//	amount("latency", quantity.Time, func(r *model.Resource) *float64 { return &r.Latency },
//		"A fixed delay added to each visit."),
//
// The zero value of its struct field must mean what models meant without the key.
// They then keep their text and their fingerprint.
package fields

import (
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
)

// spec is what the schema and tables need to know of a key.
type spec struct {
	key, help string
	// schema holds the members of the key's JSON Schema, without the braces.
	schema   string
	required bool
	// cell says how a table's column holds the value, and inner how those of the
	// keys within it do, such as cost.fixed.
	cell  Column
	inner []Column
}

// field is one key of a part of a model, whose Go type is T. A function is nil
// where the key has nothing to do, or where the part's own code does it because
// several keys act together.
type field[T any] struct {
	spec
	// read is called where the key is present or required.
	read func(d *decoder, v *T, n *doc.Node)
	// write adds the key unless it has its default.
	write func(r *record, v *T)
	facts func(v *T) []Fact
	// clearDefault zeroes a value that spells out the default. It must not write
	// through a pointer or slice in v, which is a shallow copy.
	clearDefault func(v *T)
}

// custom starts a field of no common kind. The methods below complete it, or
// replace one thing about a field of any kind.
func custom[T any](key, schema, help string) field[T] {
	return field[T]{spec: spec{key: key, help: help, schema: schema, cell: Column{Numeric: true}}}
}

func (f field[T]) reads(read func(*decoder, *T, *doc.Node)) field[T] { f.read = read; return f }
func (f field[T]) writes(write func(*record, *T)) field[T]           { f.write = write; return f }
func (f field[T]) compares(facts func(*T) []Fact) field[T]           { f.facts = facts; return f }
func (f field[T]) clears(clearDefault func(*T)) field[T]             { f.clearDefault = clearDefault; return f }
func (f field[T]) withSchema(schema string) field[T]                 { f.schema = schema; return f }
func (f field[T]) inCell(cell Column) field[T]                       { f.cell = cell; return f }
func (f field[T]) holding(inner []spec) field[T]                     { f.inner = columnsOf(f.key+".", inner); return f }
func (f field[T]) require() field[T]                                 { f.required = true; return f }

// order names the keys that go first when a part is read, written or compared.
// The others follow as the table has them, so a new key need not be named.
type order struct{ read, write, compare string }

// part is the table of one kind of map in a model, such as a node or a target.
// Messages, the schema and columns list its keys in the table's order.
type part[T any] struct {
	keys  []string
	specs []spec

	readers, writers, comparers, clearers []*field[T]
}

func newPart[T any](first order, fields ...field[T]) *part[T] {
	if i := slices.IndexFunc(fields, func(f field[T]) bool { return f.key == "scv" }); i >= 0 {
		fields = slices.Insert(fields, i+1, cvField(fields[i]))
	}
	p := &part[T]{
		readers:   arrange(fields, first.read, func(f *field[T]) bool { return f.read == nil }),
		writers:   arrange(fields, first.write, func(f *field[T]) bool { return f.write == nil }),
		comparers: arrange(fields, first.compare, func(f *field[T]) bool { return f.facts == nil }),
		clearers:  arrange(fields, "", func(f *field[T]) bool { return f.clearDefault == nil }),
	}
	p.specs = make([]spec, len(fields))
	for i := range fields {
		p.specs[i] = fields[i].spec
	}
	p.keys = keysOf(p.specs)
	return p
}

func keysOf(specs []spec) (keys []string) {
	for _, s := range specs {
		keys = append(keys, s.key)
	}
	return keys
}

// arrange returns the fields that are not idle, those named by first in front.
func arrange[T any](fields []field[T], first string, idle func(*field[T]) bool) (arranged []*field[T]) {
	rest := make([]*field[T], 0, len(fields))
	for i := range fields {
		if !idle(&fields[i]) {
			rest = append(rest, &fields[i])
		}
	}
	for key := range strings.FieldsSeq(first) {
		i := slices.IndexFunc(rest, func(f *field[T]) bool { return f.key == key })
		arranged = append(arranged, rest[i])
		rest = slices.Delete(rest, i, i+1)
	}
	return append(arranged, rest...)
}

// decode checks that n is a map of the part's keys, and reads them into v.
func (p *part[T]) decode(d *decoder, v *T, n *doc.Node) (isMap bool) {
	if isMap = d.record(n, p.keys); isMap {
		p.read(d, v, n)
	}
	return isMap
}

// read is decode for a map whose keys have been checked.
func (p *part[T]) read(d *decoder, v *T, n *doc.Node) {
	for i := range p.readers {
		if f := p.readers[i]; f.required {
			f.read(d, v, d.required(n, f.key))
		} else if entry := n.Get(f.key); entry != nil {
			f.read(d, v, entry)
		}
	}
}

// readSettings is read for a resource, whose keys may come from several maps.
func (p *part[T]) readSettings(d *decoder, v *T) {
	for i := range p.readers {
		if entry := d.settings.get(p.readers[i].key); entry != nil {
			p.readers[i].read(d, v, entry)
		}
	}
}

// write adds v's keys to r.
func (p *part[T]) write(r *record, v *T) {
	for i := range p.writers {
		p.writers[i].write(r, v)
	}
}

// encode returns v as a map without a key of its own, as a list holds it.
func (p *part[T]) encode(v *T) doc.Node { return p.encodeAs("", v) }

func (p *part[T]) encodeAs(key string, v *T) doc.Node {
	var r record
	p.write(&r, v)
	return r.node(key)
}

func (p *part[T]) facts(v *T) (facts []Fact) {
	for i := range p.comparers {
		facts = append(facts, p.comparers[i].facts(v)...)
	}
	return facts
}

func (p *part[T]) withoutDefaults(v *T) *T {
	if len(p.clearers) == 0 {
		return v
	}
	cleared := *v
	for i := range p.clearers {
		p.clearers[i].clearDefault(&cleared)
	}
	return &cleared
}
