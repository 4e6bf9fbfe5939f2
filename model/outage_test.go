package model_test

import (
	"testing"

	"github.com/headroom/headroom/model"
)

func TestTheLastOutageThatMatchesCounts(t *testing.T) {
	c := model.Case{Lose: []model.Outage{{Pattern: "*", Count: 9}, {Pattern: "db"}}}
	if api, db := c.OutageAt("api").Count, c.OutageAt("db").Count; api != 9 || db != 0 {
		t.Errorf("the api loses %d and the db %d; want 9 and 0", api, db)
	}
}
