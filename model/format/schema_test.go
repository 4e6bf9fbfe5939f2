package format

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v4"
	"pgregory.net/rapid"

	"github.com/headroom/headroom/model"
)

const releasedResourceKeys = "cost servers scv rate service_time min_rate max_rate options modules owned current latency adds"

// releasedKeys are those of each definition in the schema, and so of the reader.
// Add to them at a release, and never take from them.
var releasedKeys = map[string]string{
	"": "$schema name description units import traffic defaults overrides max_utilization sizing nodes arrivals routing " +
		"flows transit packet_size keep_packet_size route_by latency_per_km sites links demands targets scenarios",
	"units":        "time bandwidth cost",
	"defaults":     "node link",
	"node":         releasedResourceKeys,
	"linkSettings": releasedResourceKeys + " duplex weight",
	"link":         releasedResourceKeys + " duplex weight name from to",
	"cost":         "per_rate exponent fixed per_server",
	"servers":      "min max",
	"option":       "name rate servers cost",
	"module":       "name rate cost",
	"current":      "rate servers",
	"flow":         "arrivals routing path rate work",
	"transit":      "from to latency adds",
	"site":         "longitude latitude x y",
	"demand":       "name from to rate path",
	"target":       "delay wait jitter overflow utilization percentile buffer per flow node link from to paths scenarios",
	"scenario":     "scale arrivals flows demands traffic matrices down",
	"scenarioFlow": "arrivals rate",
}

func TestSchemaHasTheReleasedKeys(t *testing.T) {
	type definition struct {
		Properties  map[string]json.RawMessage
		Definitions map[string]definition
	}
	var top definition
	if err := json.Unmarshal(Schema(), &top); err != nil {
		t.Fatal(err)
	}
	top.Definitions[""] = top
	for name, keys := range releasedKeys {
		for key := range strings.FieldsSeq(keys) {
			if top.Definitions[name].Properties[key] == nil {
				t.Errorf("%q has lost the key %s", name, key)
			}
		}
	}
}

func TestSchemaJudgesModelsAsTheReaderDoes(t *testing.T) {
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(Schema()))
	compiler := jsonschema.NewCompiler()
	if err != nil || compiler.AddResource("model.json", document) != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("model.json")
	check := func(text string) error {
		var tree yaml.Node
		if err := yaml.Unmarshal([]byte(text), &tree); err != nil {
			t.Fatal(err)
		}
		return schema.Validate(asJSON(t, tree.Content[0]))
	}
	for _, text := range []string{fixture(t, "every-key.yaml"), fixture(t, "kinds-of-queue.yaml"), plannersModel, ring, "import: a.xml\ntraffic: b.xml\nlinks: c.csv"} {
		if err := check(text); err != nil {
			t.Error(err)
		}
	}
	for seed := range 20 {
		if err := check(yamlOf(rapid.Custom(func(t *rapid.T) *model.Network { return (&maker{T: t}).network() }).Example(seed))); err != nil {
			t.Error(err)
		}
	}
	for _, text := range []string{
		"nodes: {a: {cots: 1}}", "nodes: {a: {cost: much}}", "nodes: {a: {servers: 0}}", "nodes: [a]",
		"nodes: {a}\nsizing: free", "nodes: {a}\ntargets: [{delay: 1, wait: 1}]", "packet_size: 1\nlinks: [{from: A}]",
	} {
		if _, err := Parse("m.yaml", []byte(text)); err == nil || check(text) == nil {
			t.Errorf("the reader or the schema takes %q", text)
		}
	}
}

// asJSON returns what an editor makes of YAML: its keys are text, whatever they look like.
func asJSON(t *testing.T, n *yaml.Node) (value any) {
	switch n.Kind {
	case yaml.MappingNode:
		object := map[string]any{}
		for pair := range slices.Chunk(n.Content, 2) {
			object[pair[0].Value] = asJSON(t, pair[1])
		}
		return object
	case yaml.SequenceNode:
		list := []any{}
		for _, item := range n.Content {
			list = append(list, asJSON(t, item))
		}
		return list
	}
	if err := n.Decode(&value); err != nil {
		t.Fatal(err)
	}
	return value
}
