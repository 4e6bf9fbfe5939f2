package fields

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

// The common kinds of field. Each takes its key, a function that finds its value
// in the part, and the help that editors show.

// amount is a quantity whose default is 0.
func amount[T any](key string, kind quantity.Kind, at func(*T) *float64, help string) field[T] {
	return quantityKey[T](key, kind, help).
		reads(func(d *decoder, v *T, n *doc.Node) { *at(v) = d.amount(n, kind) }).
		writes(func(r *record, v *T) { r.unless(key, *at(v), kind, 0) }).
		compares(func(v *T) []Fact { return []Fact{{key, *at(v), kind}} })
}

// requiredAmount is a quantity that must be given, and so is written even if 0.
func requiredAmount[T any](key string, kind quantity.Kind, at func(*T) *float64, help string) field[T] {
	return amount(key, kind, at, help).require().writes(func(r *record, v *T) { r.amount(key, *at(v), kind) })
}

// nonZero is a quantity that cannot be 0, so that zero stands for its default.
func nonZero[T any](key string, kind quantity.Kind, byDefault float64, at func(*T) *float64, help string) field[T] {
	return quantityKey[T](key, kind, help).
		reads(func(d *decoder, v *T, n *doc.Node) { *at(v) = d.nonZero(n, kind, byDefault) }).
		writes(func(r *record, v *T) { r.unless(key, *at(v), kind, byDefault) }).
		compares(func(v *T) []Fact { return []Fact{{key, cmp.Or(*at(v), byDefault), kind}} }).
		clears(func(v *T) { *at(v) = unless(*at(v), byDefault) })
}

// optional is a quantity that is nil where it is not given.
func optional[T any](key string, kind quantity.Kind, at func(*T) **float64, help string) field[T] {
	return quantityKey[T](key, kind, help).
		reads(func(d *decoder, v *T, n *doc.Node) { *at(v) = new(d.amount(n, kind)) }).
		writes(func(r *record, v *T) { r.optional(key, *at(v), kind) }).
		compares(func(v *T) []Fact {
			if *at(v) == nil {
				return []Fact{{key, nil, kind}}
			}
			return []Fact{{key, **at(v), kind}}
		})
}

// optionalOr is a quantity that may be 0, so that nil stands for its default.
func optionalOr[T any](key string, kind quantity.Kind, byDefault float64, at func(*T) **float64, help string) field[T] {
	stated := func(value *float64) *float64 {
		if value != nil && *value == byDefault {
			return nil
		}
		return value
	}
	return quantityKey[T](key, kind, help).
		reads(func(d *decoder, v *T, n *doc.Node) { *at(v) = stated(new(d.amount(n, kind))) }).
		writes(func(r *record, v *T) { r.optional(key, stated(*at(v)), kind) }).
		compares(func(v *T) []Fact { return []Fact{{key, *cmp.Or(*at(v), &byDefault), kind}} }).
		clears(func(v *T) { *at(v) = stated(*at(v)) })
}

// quantityKey starts a custom field whose value is one quantity.
func quantityKey[T any](key string, kind quantity.Kind, help string) field[T] {
	return custom[T](key, ref("quantity"), help).inCell(Column{Numeric: true, Kind: kind})
}

// count is a whole number from 1, and 0 where it is not given.
func count[T any](key string, at func(*T) *int, help string) field[T] {
	return custom[T](key, ref("count"), help).
		reads(func(d *decoder, v *T, n *doc.Node) { *at(v) = d.count(n) }).
		writes(func(r *record, v *T) { r.count(key, *at(v), 1) }).
		compares(func(v *T) []Fact { return fact(key, *at(v)) })
}

// name is text that cannot be empty.
func name[T any](key string, at func(*T) *string, help string) field[T] {
	return custom[T](key, ref("name"), help).inCell(Column{}).
		reads(func(d *decoder, v *T, n *doc.Node) { *at(v) = d.name(n) }).
		writes(func(r *record, v *T) { r.text(key, *at(v)) }).
		compares(func(v *T) []Fact { return fact(key, *at(v)) })
}

// text is any text.
func text[T any](key string, at func(*T) *string, help string) field[T] {
	return name(key, at, help).reads(func(d *decoder, v *T, n *doc.Node) { *at(v) = d.text(n) })
}

// names is a list of names that cannot be empty, or a single one.
func names[T any](key string, at func(*T) *[]string, help string) field[T] {
	return custom[T](key, ref("names"), help).inCell(listCell).
		reads(func(d *decoder, v *T, n *doc.Node) { *at(v) = d.path(n) }).
		writes(func(r *record, v *T) { r.names(key, *at(v)) }).
		compares(func(v *T) []Fact { return namesFact(key, *at(v)) })
}

// flag is true or false. Its struct field is set where it is not the default, as
// OneWay is for duplex.
func flag[T any](key string, byDefault bool, at func(*T) *bool, help string) field[T] {
	return custom[T](key, `"enum": [true, false, "yes", "no"]`, help).inCell(Column{}).
		reads(func(d *decoder, v *T, n *doc.Node) { *at(v) = d.boolean(n, byDefault) != byDefault }).
		writes(func(r *record, v *T) { r.flag(key, strconv.FormatBool(!byDefault), *at(v)) }).
		compares(func(v *T) []Fact { return fact(key, *at(v) != byDefault) })
}

// either is one of two words, of which the second sets its struct field. The
// first is empty where the default has no word.
func either[T any](key, byDefault, other string, at func(*T) *bool, help string) field[T] {
	words := strings.Fields(byDefault + " " + other)
	return custom[T](key, enum(words...), help).inCell(Column{}).
		reads(func(d *decoder, v *T, n *doc.Node) { *at(v) = d.word(n, words...) == other }).
		writes(func(r *record, v *T) { r.flag(key, other, *at(v)) }).
		compares(func(v *T) []Fact {
			if *at(v) {
				return fact(key, other)
			}
			return fact(key, byDefault)
		})
}

// file names a file, which has been replaced by its content before decoding.
func file[T any](key, help string) field[T] {
	return custom[T](key, ref("file"), help).inCell(Column{})
}

// adds is a map of the amounts that add up along a route.
func adds[T any](at func(*T) *[]model.Amount) field[T] {
	return custom[T]("adds", ref("adds"), "").
		reads(func(d *decoder, v *T, n *doc.Node) { *at(v) = d.adds(n) }).
		writes(func(r *record, v *T) {
			r.nested("adds", each(*at(v), func(a *model.Amount) doc.Node { return number(a.Name, a.Value, quantity.Number) }))
		}).
		compares(func(v *T) (facts []Fact) {
			for _, a := range *at(v) {
				facts = append(facts, Fact{Key: "adds." + a.Name, Value: a.Value})
			}
			return facts
		})
}

// unless returns a value, or zero where it is the default.
func unless[T comparable](value, byDefault T) (zero T) {
	if value == byDefault {
		return zero
	}
	return value
}

// cvField gives an scv by its root, which is what statistics packages report.
func cvField[T any](scv field[T]) field[T] {
	return quantityKey[T]("cv", quantity.Fraction, "Standard deviation over mean, in place of scv, which is its square.").
		reads(func(d *decoder, v *T, n *doc.Node) {
			if cv := d.amount(n, quantity.Fraction); cv < 0 {
				d.fail(n, "cannot be "+n.Text, "give the standard deviation over the mean")
			} else if cv >= 0 {
				square := *n
				square.Text = strconv.FormatFloat(cv*cv, 'g', 15, 64) // so that 0.1 gives exactly 0.01
				scv.read(d, v, &square)
			}
		})
}
