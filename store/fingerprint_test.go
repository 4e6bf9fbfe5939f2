package store

import (
	"bytes"
	"reflect"
	"testing"
)

func TestANewFieldLeftAtZeroKeepsTheFingerprint(t *testing.T) {
	type released struct {
		Name string
		Rate float64
	}
	type extended struct {
		Count    int
		Name     string
		Word     string
		Flag     bool
		Amount   float64
		Optional *float64
		Rate     float64
		List     []released
		Nested   released
	}
	before := canonical(nil, reflect.ValueOf(&released{Name: "db", Rate: 2}))
	if after := canonical(nil, reflect.ValueOf(&extended{Name: "db", Rate: 2})); !bytes.Equal(before, after) {
		t.Errorf("%s became %s", before, after)
	}
}
