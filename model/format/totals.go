package format

import (
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/model/format/internal/table"
)

// totals decides whether a last row such as "Total" is one of the model's names. That
// is known only once all its files have been read, so they are read without such rows,
// and again with those that the rest refers to.
type totals struct{ asked, kept map[string]bool }

// in returns a schema whose tables ask t.
func (t *totals) in(schema *table.Schema) *table.Schema {
	asking := *schema
	asking.Refers = func(name string) bool {
		if t.asked == nil {
			t.asked = map[string]bool{}
		}
		t.asked[name] = true
		return t.kept[name]
	}
	return &asking
}

// referred adds the names that were asked about, and that a document has, to those
// kept. It reports whether any is new.
func (t *totals) referred(n *doc.Node) (found bool) {
	if len(t.asked) == 0 {
		return false
	}
	names := []string{n.Key, n.Text}
	if slices.Contains([]string{"name", "description"}, n.Key) {
		names = names[:1]
	}
	for _, name := range names {
		if t.asked[name] && !t.kept[name] {
			t.kept[name], found = true, true
		}
	}
	for i := range n.Items {
		found = t.referred(&n.Items[i]) || found
	}
	return found
}
