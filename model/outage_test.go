package model_test

import (
	"testing"

	"github.com/headroom/headroom/model"
)

// Whole percentages have exact answers in integers, which floating point must not miss.
func TestSharesRoundAsOnPaper(t *testing.T) {
	for percent := range 100 {
		share := float64(percent) / 100
		for n := 1; n <= 300; n++ {
			if got, want := (model.Outage{Share: share}).Left(n), n-(n*percent+99)/100; got != want {
				t.Fatalf("losing %d%% of %d leaves %d, want %d", percent, n, got, want)
			}
			if got, want := (&model.Resource{Shrinkage: share}).Serving(n), n*(100-percent)/100; got != want {
				t.Fatalf("a shrinkage of %d%% of %d leaves %d, want %d", percent, n, got, want)
			}
		}
	}
}

func TestTheLastOutageThatMatchesCounts(t *testing.T) {
	c := model.Case{Lose: []model.Outage{{Pattern: "*", Count: 9}, {Pattern: "db"}}}
	if api, db := c.OutageAt("api").Left(3), c.OutageAt("db").Left(3); api != 0 || db != 3 {
		t.Errorf("of 3, the api keeps %d and the db %d; want 0 and 3", api, db)
	}
}
