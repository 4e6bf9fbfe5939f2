package format

import (
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/suggest"
)

// expand replaces each name of a file in a document by what the file holds.
func (l *loader) expand(root *doc.Node) {
	l.expandTables(root)
	if name := root.Get("import"); l.namesFile(name) {
		if imported := l.readImport(name); imported != nil {
			merge(root, imported)
		} else {
			l.lost = true
		}
	}
	l.expandCatalogs(root)
	if name := root.Get("traffic"); l.namesFile(name) {
		if traffic := l.readTraffic(name, resolve(name)); traffic != nil {
			l.replaceTraffic(root, traffic)
		} else {
			l.lost = true
		}
	}
	if scenarios := root.Get("scenarios"); scenarios != nil && scenarios.Kind == doc.Map {
		var expanded []doc.Node
		for _, scenario := range scenarios.Items {
			expanded = append(expanded, l.expandScenario(root, scenario)...)
		}
		scenarios.Items = expanded
	}
	l.expandPeriods(root)
}

// expandTables reads the tables that a document names in place of their content.
func (l *loader) expandTables(root *doc.Node) {
	for _, key := range tableKeys {
		name := root.Get(key)
		if name == nil || name.Kind != doc.Scalar || !isFileName().MatchString(name.Text) {
			continue
		}
		source := &doc.Source{Path: resolve(name)}
		var part *doc.Node
		if data, ok := l.follow(name, source.Path); ok {
			part = readTable(key, openTable(source, recognize(source, data, &l.Report), l.totals.in(schemas[key]), &l.Report, key), &l.Report)
		}
		i := slices.IndexFunc(root.Items, func(n doc.Node) bool { return n.Key == key })
		root.Items = slices.Delete(root.Items, i, i+1)
		l.addPart(root, part)
	}
}

var isFileName = lazy.Regexp(`\.[A-Za-z]\w*$`)

// addPart adds what a table gave to a document. Nil stands for a table that failed.
func (l *loader) addPart(root, part *doc.Node) {
	if part == nil {
		l.lost = true
		return
	}
	for _, entry := range part.Items {
		if entry.Key != "flows" {
			root.Add(entry)
			continue
		}
		changeFlows(root, &entry, func(flow *doc.Node, keys []doc.Node) { flow.Items = slices.Concat(flow.Items, keys) })
	}
}

// changeFlows gives change each of a table's flows and the document's of that name.
// Those that the document lacks are added to it.
func changeFlows(root, flows *doc.Node, change func(flow *doc.Node, keys []doc.Node)) {
	own := root.Get("flows")
	if own == nil {
		root.Add(*flows)
		return
	}
	index := map[string]int{}
	own.Items = slices.Clone(own.Items)
	for i := range own.Items {
		index[own.Items[i].Key] = i
	}
	for _, flow := range flows.Items {
		if i, known := index[flow.Key]; known {
			change(&own.Items[i], flow.Items)
		} else {
			own.Add(flow)
		}
	}
}

func (l *loader) namesFile(n *doc.Node) bool {
	if n != nil && (n.Kind != doc.Scalar || n.Text == "") {
		l.Fail(n.Place(), n.Label()+"this is not the name of a file", "write one, as in network.xml")
		l.lost = true
		return false
	}
	return n != nil
}

func (l *loader) readImport(name *doc.Node) *doc.Node {
	path := resolve(name)
	data, ok := l.follow(name, path)
	if !ok {
		return nil
	}
	found := recognize(&doc.Source{Path: path}, data, &l.Report)
	if found.book != nil {
		book := l.readWorkbook(path, found.book)
		if inner := book.Get("import"); inner != nil {
			l.Fail(inner.Place(), "a workbook that is imported cannot import another file", "import that file in the model itself")
		}
		if book != nil {
			l.expandTables(book)
		}
		return book
	}
	if found.text != nil {
		l.Fail(name.Place(), "import: "+suggest.Quote(name.Text)+" is not in a format that can be imported",
			"give an SNDlib, GraphML, JMT or .xlsx file; a table goes under its own key, as in `links: links.csv`")
	}
	return found.foreign
}

// merge adds an imported document to a model. Its lists and maps go before the
// model's own, and its other keys count where the model does not set them.
func merge(root, imported *doc.Node) {
	for _, entry := range imported.Items {
		own := root.Get(entry.Key)
		switch {
		case own == nil:
			root.Add(entry)
		case own.Kind != entry.Kind || own.Kind == doc.Scalar:
		case entry.Key == "sites" || entry.Key == "units": // the model may correct these
			own.Items = overlay(entry.Items, own.Items)
		default:
			own.Items = slices.Concat(entry.Items, own.Items)
		}
	}
}

// overlay returns the entries of two maps, those of the second replacing the first's.
func overlay(under, over []doc.Node) []doc.Node {
	entries, index := slices.Clone(under), map[string]int{}
	for i := range entries {
		index[entries[i].Key] = i
	}
	for _, entry := range over {
		if i, known := index[entry.Key]; known {
			entries[i] = entry
			delete(index, entry.Key)
		} else {
			entries = append(entries, entry)
		}
	}
	return entries
}

// put sets a map's entry. It leaves the old entries as they were, since an alias
// may share them.
func put(n *doc.Node, entry doc.Node) {
	n.Items = overlay(n.Items, []doc.Node{entry})
}
