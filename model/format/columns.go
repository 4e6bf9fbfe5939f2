package format

import (
	"maps"
	"slices"

	"github.com/headroom/headroom/internal/fields"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model/format/internal/table"
)

// tableKeys are the model's keys that take a table, and the names of a workbook's sheets.
var tableKeys = []string{"nodes", "arrivals", "routing", "transit", "sites", "links", "demands", "targets"}

// columns returns columns of text with the given keys, and then those of a part.
func columns(part []fields.Column, text ...string) (all []table.Field) {
	for _, key := range text {
		all = append(all, table.Field{Key: key})
	}
	for _, c := range part {
		all = append(all, table.Field{Key: c.Key, Numeric: c.Numeric, Kind: c.Kind, Separator: c.Separator})
	}
	return all
}

// columnOf returns one column of a part. A key that it lacks takes a number or YAML.
func columnOf(part []fields.Column, key string) table.Field {
	if i := slices.IndexFunc(part, func(c fields.Column) bool { return c.Key == key }); i >= 0 {
		return columns(part[i : i+1])[0]
	}
	return table.Field{Key: key, Numeric: true}
}

// partAliases are other headings for the columns that give one part of a resource's key.
var partAliases = map[string]string{
	"per_rate": "cost.per_rate", "exponent": "cost.exponent", "fixed": "cost.fixed", "per_server": "cost.per_server",
	"fixed_cost": "cost.fixed", "cost/server": "cost.per_server", "server_cost": "cost.per_server", "price_per_server": "cost.per_server",
	"min_servers": "servers.min", "max_servers": "servers.max",
}

func withAlias(aliases map[string]string, alias, key string) map[string]string {
	aliases = maps.Clone(aliases)
	aliases[alias] = key
	return aliases
}

var demandEntries = &table.Field{Numeric: true, Kind: quantity.Bandwidth}

var schemas = map[string]*table.Schema{
	"nodes": {
		Fields:  columns(fields.NodeColumns, "name"),
		Aliases: withAlias(partAliases, "node", "name"), Required: [][]string{{"name"}},
	},
	"arrivals": {
		Fields:   columns(fields.ArrivalColumns, "flow", "node"),
		Required: [][]string{{"node", "rate"}}, OneTime: true,
	},
	"routing": {
		Fields:   columns([]fields.Column{{Key: "probability", Numeric: true, Kind: quantity.Fraction}}, "flow", "from", "to"),
		Required: [][]string{{"from", "to", "probability"}}, Entries: &table.Field{Numeric: true, Kind: quantity.Fraction},
	},
	"transit": {Fields: columns(fields.TransitColumns), Required: [][]string{{"from", "to"}}},
	"sites": {
		Fields:  columns(fields.SiteColumns, "name"),
		Aliases: map[string]string{"site": "name"}, Required: [][]string{{"name"}},
	},
	"links": {
		Fields:  columns(fields.LinkColumns),
		Aliases: withAlias(partAliases, "link", "name"), Required: [][]string{{"from", "to"}},
	},
	"demands": {
		Fields:  columns(fields.DemandColumns),
		Aliases: map[string]string{"flow": "name"}, Required: [][]string{{"from", "to", "rate"}, {"path", "rate"}}, Entries: demandEntries, OneTime: true,
	},
	"targets": {
		Fields:   columns(fields.TargetColumns),
		Aliases:  map[string]string{"utilisation": "utilization", "scenario": "scenarios"},
		Required: slices.Collect(slices.Chunk(fields.MetricKeys, 1)),
	},
}

// eitherRate is the rate of a table that may hold demands or arrivals.
var eitherRate = table.Field{Key: "rate", Numeric: true, Kind: quantity.Bandwidth, Or: quantity.Rate}

// trafficSchema is that of a file that the traffic key names.
var trafficSchema = &table.Schema{
	Fields:   append(columns(nil, "flow", "node", "from", "to"), columnOf(fields.DemandColumns, "path"), eitherRate),
	Aliases:  map[string]string{"name": "flow"},
	Required: [][]string{{"from", "to", "rate"}, {"node", "rate"}, {"flow", "rate"}}, Entries: demandEntries, OneTime: true,
}
