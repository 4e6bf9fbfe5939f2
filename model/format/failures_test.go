package format

import (
	"strings"
	"testing"
)

func TestFaultsInFailuresAndChoices(t *testing.T) {
	const links = "packet_size: 1000B\ndemands: [{from: a, to: b, rate: 1}]\nlinks: [{from: a, to: b"
	for yaml, want := range map[string]string{
		links + "}]\nscenarios: {s: {down: each-risk}}":                                   "no link has risks",
		links + "}]\nscenarios: {s: {down: each_site}}":                                   "each-site",
		links + "}]\nscenarios: {s: {down: [\"x*\"]}}":                                    "matches no link or site",
		links + ", risks: [duct]}]\nscenarios: {s: {down: [duct]}}":                       "is a risk",
		links + ", risks: [duct, duct]}]":                                                 "given twice",
		links + "}]\nnodes: {a: {}}\narrivals: {a: 1}\nscenarios: {s: {down: each-site}}": "flows of jobs visit",
		"route_by: optimized\nnodes: {a: {}}\narrivals: {a: 1}":                           "has no links",
		"nodes: {a: {}}\narrivals: {a: 1}\noverrides: {a: {optional: true}}":              "applies to links",
	} {
		if _, err := Parse("m.yaml", []byte(yaml)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q, for:\n%s", err, want, yaml)
		}
	}
}
