package fields

import (
	"slices"
	"strconv"
	"strings"
)

// Schema returns the JSON Schema of a model file, one key a line.
func Schema() string {
	linkSettings := slices.Concat(linkOnlyPart.specs, inherited("node", nodePart.specs))
	var oneMetric []string
	for _, key := range MetricKeys {
		oneMetric = append(oneMetric, `{"required": [`+quoted(key)+`]}`)
	}
	definitions := []string{
		`"quantity": {"description": "A number, bare or with a unit: 50ms, 120/s, 10Gbps, 1500B, 20%.", "type": ["number", "string"], "pattern": "^\\s*[-+]?\\.?[0-9]"}`,
		`"count": {"type": ["integer", "string"], "minimum": 1, "pattern": "^[0-9]"}`,
		`"whole": {"type": ["integer", "string"], "minimum": 0, "pattern": "^[0-9]"}`,
		`"name": {"type": ["string", "number", "boolean"], "minLength": 1}`,
		`"names": {` + anyOf(ref("name"), listOf(ref("name"))+`, "minItems": 1`) + `}`,
		`"file": {"type": "string", "minLength": 1}`,
		define("units", unitsPart.specs),
		define("defaults", defaultsPart.specs),
		define("node", nodePart.specs),
		define("linkSettings", linkSettings),
		define("link", slices.Concat(linkEndsPart.specs, inherited("linkSettings", linkSettings))),
		define("cost", costPart.specs),
		define("servers", serversPart.specs),
		define("option", nodeOptionPart.specs),
		define("module", moduleSpecs),
		define("current", currentPart.specs),
		property(spec{key: "adds", help: "Other amounts that add up along a route, such as km.", schema: mapOf(ref("quantity"))}),
		property(spec{key: "arrivals", help: "The rate at which jobs enter each node from outside.", schema: mapOf(anyOf(ref("quantity"), ref("arrival")))}),
		define("arrival", arrivalPart.specs),
		define("log", logPart.specs),
		`"routing": ` + block(
			`"description": "For each node, the probability of each next node. What a row leaves over exits the network."`,
			`"type": "object"`, `"additionalProperties": {`+mapOf(ref("quantity"))+`}`),
		define("flow", flowPart.specs),
		define("transit", transitPart.specs),
		define("site", sitePart.specs),
		define("demand", demandPart.specs),
		define("target", targetPart.specs, `"oneOf": [`+strings.Join(oneMetric, ", ")+`]`),
		define("scenario", scenarioPart.specs),
		define("scenarioFlow", scenarioFlowSpecs),
		define("plan", planPart.specs),
		define("period", periodSpecs),
	}
	last := len(networkPart.specs) - 1 // $schema, which messages name last and editors show first
	return block(slices.Concat(
		[]string{`"$schema": "http://json-schema.org/draft-07/schema#"`, `"title": "Headroom model"`},
		object(slices.Concat(networkPart.specs[last:], networkPart.specs[:last])),
		[]string{`"definitions": ` + block(definitions...)},
	)...) + "\n"
}

func define(name string, specs []spec, more ...string) string {
	return quoted(name) + ": " + block(append(object(specs), more...)...)
}

// object returns the members of the schema of a map with the given keys.
func object(specs []spec) []string {
	var properties, required []string
	for _, s := range specs {
		if properties = append(properties, property(s)); s.required {
			required = append(required, s.key)
		}
	}
	listed := block(properties...)
	if len(properties) <= 2 {
		listed = "{" + strings.Join(properties, ", ") + "}"
	}
	members := []string{`"type": "object"`, `"properties": ` + listed, `"additionalProperties": false`}
	if len(required) > 0 {
		members = append(members, `"required": [`+quoted(required...)+`]`)
	}
	return members
}

func property(s spec) string {
	if s.help == "" {
		return quoted(s.key) + ": {" + s.schema + "}"
	}
	return quoted(s.key) + `: {"description": ` + quoted(s.help) + ", " + s.schema + "}"
}

// inherited refers to the keys of another definition.
func inherited(from string, specs []spec) (refs []spec) {
	for _, s := range specs {
		refs = append(refs, spec{key: s.key, schema: ref(from + "/properties/" + s.key)})
	}
	return refs
}

// block writes a JSON object, one member a line.
func block(members ...string) string {
	return "{\n  " + strings.ReplaceAll(strings.Join(members, ",\n"), "\n", "\n  ") + "\n}"
}

// quoted lists printable texts, which Go and JSON quote alike.
func quoted(texts ...string) string {
	all := make([]string, len(texts))
	for i := range texts {
		all[i] = strconv.Quote(texts[i])
	}
	return strings.Join(all, ", ")
}

// These build the schema of a field.

func ref(definition string) string   { return `"$ref": "#/definitions/` + definition + `"` }
func enum(words ...string) string    { return `"enum": [` + quoted(words...) + `]` }
func listOf(schema string) string    { return `"type": "array", "items": {` + schema + `}` }
func mapOf(schema string) string     { return `"type": "object", "additionalProperties": {` + schema + `}` }
func orNull(schema string) string    { return anyOf(schema, `"type": "null"`) }
func anyOf(schemas ...string) string { return `"anyOf": [{` + strings.Join(schemas, "}, {") + `}]` }
