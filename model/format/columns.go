package format

import (
	"maps"
	"slices"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model/format/internal/table"
)

// tableKeys are the model's keys that take a table, and the names of a workbook's sheets.
var tableKeys = []string{"nodes", "arrivals", "routing", "transit", "sites", "links", "demands", "targets"}

// fields describes columns by their keys. Rates are of the given kind.
func fields(rate quantity.Kind, keys ...[]string) (all []table.Field) {
	for _, key := range slices.Concat(keys...) {
		f := table.Field{Key: key, Numeric: true}
		switch key {
		case "rate", "min_rate", "max_rate", "owned", "current", "current.rate":
			f.Kind = rate
		case "service_time", "latency", "latency_per_km", "delay", "wait", "jitter":
			f.Kind = quantity.Time
		case "probability", "overflow", "utilization", "max_utilization", "percentile":
			f.Kind = quantity.Fraction
		case "packet_size":
			f.Kind = quantity.Size
		case "name", "description", "from", "to", "flow", "node", "link", "path", "paths", "per", "scenarios", "duplex",
			"time", "date", "import", "traffic", "units.cost":
			f.Numeric = false
		}
		all = append(all, f)
	}
	return all
}

// partColumns are those that give one part of a resource's key.
var (
	partColumns = []string{
		"cost.per_rate", "cost.exponent", "cost.fixed", "cost.per_server",
		"servers.min", "servers.max", "current.rate", "current.servers",
	}
	partAliases = map[string]string{
		"per_rate": "cost.per_rate", "exponent": "cost.exponent", "fixed": "cost.fixed", "per_server": "cost.per_server",
		"fixed_cost": "cost.fixed", "cost/server": "cost.per_server", "server_cost": "cost.per_server", "price_per_server": "cost.per_server",
		"min_servers": "servers.min", "max_servers": "servers.max",
	}
)

func columns(keys ...string) []string { return keys }

func withAlias(aliases map[string]string, alias, key string) map[string]string {
	aliases = maps.Clone(aliases)
	aliases[alias] = key
	return aliases
}

var demandEntries = &table.Field{Numeric: true, Kind: quantity.Bandwidth}

var schemas = map[string]*table.Schema{
	"nodes": {
		Fields:  fields(quantity.Rate, columns("name"), nodeKeys, partColumns),
		Aliases: withAlias(partAliases, "node", "name"), Required: [][]string{{"name"}},
	},
	"arrivals": {Fields: fields(quantity.Rate, columns("flow", "node", "rate")), Required: [][]string{{"node", "rate"}}},
	"routing": {
		Fields:   fields(quantity.Rate, columns("flow", "from", "to", "probability")),
		Required: [][]string{{"from", "to", "probability"}}, Entries: &table.Field{Numeric: true, Kind: quantity.Fraction},
	},
	"transit": {Fields: fields(quantity.Rate, transitKeys), Required: [][]string{{"from", "to"}}},
	"sites": {
		Fields:  fields(quantity.Rate, columns("name"), siteKeys),
		Aliases: map[string]string{"site": "name"}, Required: [][]string{{"name"}},
	},
	"links": {
		Fields:  fields(quantity.Bandwidth, linkKeys, partColumns),
		Aliases: withAlias(partAliases, "link", "name"), Required: [][]string{{"from", "to"}},
	},
	"demands": {
		Fields:  fields(quantity.Bandwidth, demandKeys),
		Aliases: map[string]string{"flow": "name"}, Required: [][]string{{"from", "to", "rate"}, {"path", "rate"}}, Entries: demandEntries,
	},
	"targets": {
		Fields:   fields(quantity.Rate, targetKeys),
		Aliases:  map[string]string{"utilisation": "utilization", "scenario": "scenarios"},
		Required: [][]string{{"delay"}, {"wait"}, {"jitter"}, {"overflow"}, {"utilization"}},
	},
}

// eitherRate is the rate of a table that may hold demands or arrivals.
var eitherRate = table.Field{Key: "rate", Numeric: true, Kind: quantity.Bandwidth, Or: quantity.Rate}

var (
	// trafficSchema is that of a file that the traffic key names.
	trafficSchema = &table.Schema{
		Fields:   append(fields(0, columns("time", "flow", "node", "from", "to", "path")), eitherRate),
		Aliases:  map[string]string{"name": "flow", "timestamp": "time", "date": "time"},
		Required: [][]string{{"from", "to", "rate"}, {"node", "rate"}}, Entries: demandEntries,
	}
	measuredSchema = &table.Schema{
		Fields:  append(fields(0, columns("time", "date", "flow", "node", "from", "to")), eitherRate),
		Aliases: map[string]string{"name": "flow", "timestamp": "time", "datetime": "time"},
		Required: [][]string{
			{"time", "node", "rate"}, {"time", "from", "to", "rate"}, {"date", "node", "rate"}, {"date", "from", "to", "rate"},
		},
	}
)
