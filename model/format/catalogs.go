package format

import (
	"maps"
	"slices"

	"github.com/headroom/headroom/internal/fields"
	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/table"
)

// catalogAliases are the headings of price lists.
var catalogAliases = map[string]string{
	"option": "name", "module": "name", "type": "name", "instance": "name", "instance_type": "name",
	"instance_name": "name", "machine_type": "name", "api_name": "name", "vm_size": "name",
	"price": "cost", "capacity": "rate", "bandwidth": "rate", "speed": "rate", "port_speed": "rate",
}

// catalogSchema is that of a table of options or modules, whose rates are of a kind.
func catalogSchema(key string, rate quantity.Kind) *table.Schema {
	s := &table.Schema{Fields: columns(fields.OptionColumns(rate)), Aliases: maps.Clone(catalogAliases), Required: [][]string{{"rate", "cost"}}}
	if key == "modules" {
		s.Fields = slices.DeleteFunc(s.Fields, func(f table.Field) bool { return f.Key == "servers" })
		return s
	}
	for _, cores := range []string{"cores", "vcpu", "vcpus", "cpus", "cpu", "virtual_cpus", "cpu_cores"} {
		s.Aliases[cores] = "servers"
	}
	s.Required = append(s.Required, []string{"name", "cost"}, []string{"servers", "cost"}) // options may take the node's rate
	return s
}

// catalogs replaces the names of tables under options and modules by their rows.
type catalogs struct {
	*loader
	// read holds each table's rows, or nil if it failed, since many resources may name one.
	read map[catalogID]*doc.Node
}

type catalogID struct {
	path, key string
	rate      quantity.Kind
}

// expandCatalogs visits every map of a document that holds a resource's keys.
func (l *loader) expandCatalogs(root *doc.Node) {
	c := catalogs{l, map[catalogID]*doc.Node{}}
	c.expand(root.Get("defaults").Get("node"), quantity.Rate)
	c.expand(root.Get("defaults").Get("link"), quantity.Bandwidth)
	nodes := itemsOf(root.Get("nodes"))
	for i := range nodes {
		c.expand(&nodes[i], quantity.Rate)
	}
	links := itemsOf(root.Get("links"))
	for i := range links {
		c.expand(&links[i], quantity.Bandwidth)
	}
	overrides := itemsOf(root.Get("overrides"))
	for i := range overrides {
		o, rate := &overrides[i], quantity.Bandwidth
		namesTable := o.Get("options") != nil || o.Get("modules") != nil
		if namesTable && slices.ContainsFunc(nodes, func(n doc.Node) bool { return model.Match(o.Key, n.Key) }) {
			rate = quantity.Rate
		}
		c.expand(o, rate)
	}
}

func itemsOf(n *doc.Node) []doc.Node {
	if n == nil {
		return nil
	}
	return n.Items
}

// expand puts the rows in the place of the name. Resources that share their keys
// through an alias share the result too.
func (c catalogs) expand(resource *doc.Node, rate quantity.Kind) {
	for _, key := range [...]string{"options", "modules"} {
		name := resource.Get(key)
		if name == nil || name.Kind != doc.Scalar || !isFileName().MatchString(name.Text) {
			continue
		}
		id := catalogID{resolve(name), key, rate}
		rows, known := c.read[id]
		if !known {
			rows = c.readCatalog(name, id)
			c.read[id] = rows
		}
		if rows == nil {
			c.lost = true
			resource.Items = slices.DeleteFunc(slices.Clone(resource.Items), func(n doc.Node) bool { return n.Key == key })
			continue
		}
		name.Kind, name.Text, name.Items = doc.List, "", rows.Items
	}
}

func (l *loader) readCatalog(name *doc.Node, id catalogID) *doc.Node {
	source := &doc.Source{Path: id.path}
	data, ok := l.follow(name, id.path)
	if !ok {
		return nil
	}
	t := openTable(source, recognize(source, data, &l.Report), catalogSchema(id.key, id.rate), &l.Report, id.key)
	return readTable(id.key, t, &l.Report).Get(id.key)
}
